import js from '@eslint/js';
import prettier from 'eslint-config-prettier';
import vue from 'eslint-plugin-vue';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** What each folder of `electron/` may import besides `base`. docs/architecture.md draws it. */
const LAYERS = {
  base: [],
  hgcm: [],
  shfl: ['hgcm'],
  host: ['hgcm', 'shfl'],
  vboxsf: ['hgcm', 'shfl'],
  fuse: ['vboxsf'],
  settings: ['vboxsf'],
  volumes: ['vboxsf'],
  jobs: ['vboxsf', 'volumes', 'documents'],
  documents: ['vboxsf', 'volumes'],
  app: ['hgcm', 'shfl', 'host', 'vboxsf', 'fuse', 'settings', 'volumes', 'jobs'],
  cli: ['hgcm', 'host', 'vboxsf', 'fuse', 'settings', 'volumes', 'jobs', 'app'],
  ipc: ['vboxsf', 'fuse', 'settings', 'volumes', 'jobs', 'documents', 'app'],
  shell: ['settings', 'volumes', 'app', 'ipc', 'cli'],
};

const restrictImports = (files, patterns) => ({
  files,
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
});

/** Of node:fs, what can neither remove, rename nor overwrite. */
const HARMLESS_FS = ['constants', 'existsSync', 'fstatSync', 'mkdir', 'mkdtemp', 'stat', 'statSync'].concat(
  ['readdir', 'readFile'].flatMap((name) => [name, `${name}Sync`]),
);
const GUARDED_LAYERS = ['jobs', 'documents', 'app', 'cli', 'ipc'];
/** These destroy only in folders that Gangway made for itself. */
const OWN_STORAGE = ['electron/jobs/journal/{journal,line-store,renaming}.ts'];
const ONLY_FOLDER = 'Only a Folder (volumes/folder.ts) may remove, rename or replace.';

const ROUND_THE_GUARDS = [
  { regex: '^(node:)?fs(/promises)?$', allowImportNames: HARMLESS_FS, allowTypeImports: true, message: ONLY_FOLDER },
  {
    regex: '/volumes/(directory$|guest/(?!local-volume|own-mounts|mounts)|share/(?!share-volume))',
    message: ONLY_FOLDER,
  },
];

const PRIVATE_KEYWORD = {
  selector: "[accessibility='private']:not([kind='constructor'])",
  message: 'A private member is written #name.',
};

function layerRule([layer, below], isGuarded = GUARDED_LAYERS.includes(layer)) {
  const forbidden = Object.keys(LAYERS).filter((other) => ![layer, 'base', ...below].includes(other));
  return restrictImports(
    [`electron/${layer}/**`],
    [
      {
        regex: `^(\\.\\./)+(${[...forbidden, 'renderer'].join('|')})/`,
        message: `${layer} may not import that layer.`,
      },
      { regex: '^zod$', message: 'Use zod/mini: the large build slows every start.' },
      ...(layer === 'shell' ? [] : [{ regex: '^electron$', message: 'Only the shell imports Electron.' }]),
      ...(isGuarded ? ROUND_THE_GUARDS : []),
      ...(layer === 'host'
        ? [{ regex: '/(shfl/client|hgcm/(device|socket))$', message: 'The host uses only the wire formats.' }]
        : []),
    ],
  );
}

export default defineConfig(
  { ignores: ['dist', 'release', '.cache', 'test-results'] },
  js.configs.recommended,
  {
    files: ['electron/**/*.ts', 'renderer/**/*.{ts,vue}', 'build/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, extraFileExtensions: ['.vue'] } },
    rules: {
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': 'off',
      // The checker keeps its narrowing across `await`, where any state may have changed.
      '@typescript-eslint/no-unnecessary-condition': 'off',
    },
  },
  {
    files: ['test/**/*.ts', '*.ts'],
    extends: [typescript.configs.recommended],
  },
  { files: ['**/*.js', 'test/**'], languageOptions: { globals: globals.node } },
  {
    files: ['renderer/**/*.vue'],
    extends: [vue.configs['flat/recommended']],
    languageOptions: { globals: globals.browser, parserOptions: { parser: typescript.parser } },
    rules: { 'vue/no-v-html': 'error', 'vue/require-default-prop': 'off' },
  },
  ...Object.entries(LAYERS).map((entry) => layerRule(entry)),
  ...OWN_STORAGE.map((files) => {
    const layer = files.split('/')[1];
    return { ...layerRule([layer, LAYERS[layer]], false), files: [files] };
  }),
  {
    files: ['electron/**', 'renderer/**/*.{ts,vue}', 'build/**/*.ts'],
    rules: { 'no-restricted-syntax': ['error', PRIVATE_KEYWORD] },
  },
  {
    files: GUARDED_LAYERS.map((layer) => `electron/${layer}/**`),
    rules: {
      'no-restricted-syntax': [
        'error',
        PRIVATE_KEYWORD,
        // The engine's own system calls are for the mount, where the program that makes them answers for them.
        {
          selector: 'MemberExpression[property.name=/^(fs|as|unlink|rmdir)$/]',
          message: ONLY_FOLDER,
        },
        { selector: 'ImportExpression[source.value=/^(node:)?fs/]', message: ONLY_FOLDER },
      ],
    },
  },
  restrictImports(
    ['renderer/**'],
    [
      { regex: '^(node:|electron$)', message: 'The renderer has no Node and no Electron.' },
      { regex: '/electron/(?!ipc/contract)', message: 'The renderer knows the main process only as the IPC contract.' },
    ],
  ),
  {
    rules: {
      eqeqeq: 'error',
      'no-restricted-properties': [
        'error',
        { object: 'koffi', property: 'view', message: "It passes under Node and fails in Electron's memory cage." },
      ],
    },
  },
  prettier,
);
