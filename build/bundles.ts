import { chmod } from 'node:fs/promises';
import { join } from 'node:path';
import { build, type InlineConfig } from 'vite';
import { DIST, PROJECT } from './paths';

/** One CommonJS file that holds everything but Electron and koffi. The oldest Electron we run on has Node 18. */
const nodeBundle = (entry: string, file: string, banner = ''): InlineConfig => ({
  configFile: false,
  root: PROJECT,
  publicDir: false,
  logLevel: 'warn',
  ssr: { noExternal: true },
  build: {
    ssr: entry,
    target: 'node18',
    outDir: DIST,
    emptyOutDir: false,
    rolldownOptions: {
      external: ['electron', 'koffi'],
      output: { format: 'cjs', entryFileNames: file, codeSplitting: false, postBanner: banner, comments: false },
    },
  },
});

export const BUNDLES = {
  cli: () => nodeBundle('electron/cli/main.ts', 'gangway.cjs', '#!/usr/bin/env node'),
} satisfies Record<string, () => InlineConfig>;

export type BundleName = keyof typeof BUNDLES;
export const BUNDLE_NAMES = Object.keys(BUNDLES) as BundleName[];

export async function buildBundles(names: BundleName[]): Promise<void> {
  await Promise.all(names.map((name) => build(BUNDLES[name]())));
  if (names.includes('cli')) await chmod(join(DIST, 'gangway.cjs'), 0o755);
}
