import { createHash } from 'node:crypto';
import { chmod, readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import vue from '@vitejs/plugin-vue';
import { build, type InlineConfig, type Plugin } from 'vite';
import { DIST, PROJECT } from './paths';

const COMMON = { configFile: false, publicDir: false, logLevel: 'warn' } satisfies InlineConfig;
const SOURCES = ['electron', 'renderer', 'build'];

/** Electron's `fs` takes any `.asar` file for a folder. The user's files must be seen as they are. */
const originalFs: Plugin = {
  name: 'original-fs',
  enforce: 'pre',
  resolveId: {
    filter: { id: /^(node:)?fs(\/promises)?$/ },
    handler: (id) => (id.endsWith('/promises') ? '\0fs-promises.cjs' : { id: 'original-fs', external: true }),
  },
  load: { filter: { id: /^\0fs-promises/ }, handler: () => "module.exports = require('original-fs').promises;" },
};

/** Half of a bundle would be iconv-lite's tables, which few runs need and every start would have to parse. */
const charsetsApart: Plugin = {
  name: 'charsets-apart',
  enforce: 'pre',
  resolveId: {
    filter: { id: /^\.\.\/encodings$/ },
    handler: (_, importer) =>
      importer?.endsWith('/iconv-lite/lib/index.js') ? { id: `./${BUNDLES.charsets[0]}`, external: true } : undefined,
  },
};

/** For base/compiled-code.ts, which would otherwise have to read through all of a bundle to know it again. */
const withDigest: Plugin = {
  name: 'with-digest',
  generateBundle(_, files) {
    for (const file of Object.values(files))
      if (file.type === 'chunk') file.code = `// ${createHash('sha256').update(file.code).digest('hex')}\n${file.code}`;
  },
};

/** One CommonJS file that holds everything but Electron and koffi. The oldest Electron we run on has Node 18. */
const nodeBundle = (entry: string, file: string, { banner = '', plugins = [] as Plugin[] } = {}): InlineConfig => ({
  ...COMMON,
  root: PROJECT,
  plugins: [charsetsApart, ...plugins],
  ssr: { noExternal: true },
  build: {
    ssr: entry,
    target: 'node18',
    outDir: DIST,
    emptyOutDir: false,
    license: { fileName: `licenses/${file}.md` },
    rolldownOptions: {
      external: ['electron', 'original-fs', 'koffi'],
      makeAbsoluteExternalsRelative: false,
      output: { format: 'cjs', entryFileNames: file, codeSplitting: false, postBanner: banner, comments: false },
    },
  },
});

const page = (): InlineConfig => ({
  ...COMMON,
  root: join(PROJECT, 'renderer'),
  plugins: [vue({ features: { optionsAPI: false } })],
  html: { cspNonce: 'GANGWAY_NONCE' },
  build: {
    target: 'chrome114',
    outDir: join(DIST, 'renderer'),
    emptyOutDir: true,
    license: { fileName: 'licenses.md' },
    rolldownOptions: { input: ['index.html', 'scaler.html'].map((name) => join(PROJECT, 'renderer', name)) },
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
  },
});

const LAUNCHER = 'electron/base/launcher.ts';
const inElectron = { plugins: [originalFs, withDigest] };

/** By the name that `npm run build` takes: what it writes in dist/, and how. */
const BUNDLES = {
  cli: ['gangway-bundle.cjs', (file) => nodeBundle('electron/cli/main.ts', file, { plugins: [withDigest] })],
  'cli-launcher': ['gangway.cjs', (file) => nodeBundle(LAUNCHER, file, { banner: '#!/usr/bin/env node' })],
  charsets: ['charsets.cjs', (file) => nodeBundle('node_modules/iconv-lite/encodings/index.js', file)],
  replayer: ['replayer.cjs', (file) => nodeBundle('electron/fuse/events/replayer-main.ts', file)],
  main: ['main-bundle.cjs', (file) => nodeBundle('electron/shell/main.ts', file, inElectron)],
  'main-launcher': ['main.cjs', (file) => nodeBundle(LAUNCHER, file)],
  worker: ['worker-bundle.cjs', (file) => nodeBundle('electron/ipc/worker.ts', file, inElectron)],
  'worker-launcher': ['worker.cjs', (file) => nodeBundle(LAUNCHER, file)],
  'clipboard-owner': [
    'clipboard-owner.cjs',
    (file) => nodeBundle('electron/shell/electron25/clipboard-owner.ts', file),
  ],
  'wayland-relay': ['wayland-relay.cjs', (file) => nodeBundle('electron/shell/electron25/wayland-relay.ts', file)],
  preload: ['preload.cjs', (file) => nodeBundle('electron/shell/preload.ts', file)],
  renderer: ['renderer/index.html', page],
} satisfies Record<string, [string, (file: string) => InlineConfig]>;

export type BundleName = keyof typeof BUNDLES;
export const BUNDLE_NAMES = Object.keys(BUNDLES) as BundleName[];

export function configOf(name: BundleName): InlineConfig {
  const [file, configure] = BUNDLES[name];
  return configure(file);
}

export async function buildBundles(names: BundleName[]): Promise<void> {
  const hasEngine = names.includes('cli') || names.includes('worker');
  const all = new Set<BundleName>(hasEngine ? [...names, 'charsets', 'replayer'] : names);
  if (all.has('main')) all.add('clipboard-owner').add('wayland-relay');
  for (const name of ['cli', 'main', 'worker'] as const) if (all.has(name)) all.add(`${name}-launcher`);
  await Promise.all([...all].map((name) => build(configOf(name))));
  if (names.includes('cli')) await chmod(join(DIST, BUNDLES['cli-launcher'][0]), 0o755);
}

const changedMs = (path: string): Promise<number> =>
  stat(path).then(
    ({ mtimeMs }) => mtimeMs,
    () => -Infinity,
  );

/** Builds those that are missing, or older than any source. */
export async function refreshBundles(names: BundleName[]): Promise<void> {
  const sources = ['package.json', 'package-lock.json', ...SOURCES];
  for (const folder of SOURCES) {
    const paths = await readdir(join(PROJECT, folder), { recursive: true });
    sources.push(...paths.map((path) => join(folder, path)));
  }
  const newestMs = Math.max(...(await Promise.all(sources.map((path) => changedMs(join(PROJECT, path))))));
  const builtMs = await Promise.all(names.map((name) => changedMs(join(DIST, BUNDLES[name][0]))));
  await buildBundles(names.filter((_, index) => (builtMs[index] ?? -Infinity) <= newestMs));
}
