// What goes into a package besides Electron: the bundles, their licences, and koffi for one architecture.
import { cpSync, existsSync, mkdirSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, mergeConfig, type Plugin } from 'vite';
import lock from '../../package-lock.json';
import pkg from '../../package.json';
import { BUNDLE_NAMES, configOf } from '../bundles';
import { PROJECT } from '../paths';
import { fetchFromRegistry } from '../registry';
import { run } from '../run';
import type { Architecture } from './config';

/** Of koffi's package, what runs. The rest is its C++ source and its manual. */
const KOFFI_FILES = ['package.json', 'LICENSE.txt', 'index.cjs', 'src/koffi/index.cjs', 'src/koffi/src/static.cjs'];

const withVersion = (version: string): Plugin => ({
  name: 'with-version',
  enforce: 'pre',
  load: (id) => (id === join(PROJECT, 'package.json') ? JSON.stringify({ ...pkg, version }) : undefined),
});

/** Builds afresh into `folder`, so that nothing stale in dist/ can be shipped. */
export async function stageBundles(folder: string, version: string): Promise<void> {
  await Promise.all(
    BUNDLE_NAMES.map((name) => {
      const outDir = join(folder, 'dist', name === 'renderer' ? name : '');
      return build(mergeConfig(configOf(name), { plugins: [withVersion(version)], build: { outDir } }));
    }),
  );
}

export function stageManifest(folder: string, version: string): void {
  mkdirSync(folder);
  const { name, productName, desktopName, description, license, main } = pkg;
  const manifest = { name, productName, desktopName, version, description, license, main };
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
  // electron-builder takes this folder for the project, and its configuration names files in build/.
  symlinkSync(join(PROJECT, 'build'), join(folder, 'build'));
}

/** npm installs koffi's binary for this machine only. Another is fetched as the lock file names it. */
export function addKoffi(modules: string, arch: Architecture, scratch: string): void {
  for (const file of KOFFI_FILES) cpSync(join(PROJECT, 'node_modules/koffi', file), join(modules, 'koffi', file));
  const name = `@koromix/koffi-linux-${arch}` as const;
  const installed = join(PROJECT, 'node_modules', name);
  if (existsSync(installed)) return cpSync(installed, join(modules, name), { recursive: true });
  const { version, integrity } = lock.packages[`node_modules/${name}`];
  run('tar', ['-xzf', fetchFromRegistry(`${name}@${version}`, integrity, scratch), '--no-same-owner', '-C', scratch]);
  mkdirSync(join(modules, '@koromix'));
  renameSync(join(scratch, 'package'), join(modules, name));
}
