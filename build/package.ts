// npm run package [-- OPTIONS]: makes every package that this machine can, and says why not the others.
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Command, Option } from 'commander';
import { fallbackFolder } from '../electron/cli/window/electron-runtime';
import pkg from '../package.json';
import { unpackApp, wrapWithBuilder, type Ingredients } from './packaging/builder';
import {
  ARCHITECTURES,
  FORMATS,
  type Architecture,
  type Format,
  type Output,
  type UnpackedApp,
} from './packaging/config';
import { stageBundles, stageManifest } from './packaging/stage';
import { makeDeb, makeTar } from './packaging/system-tools';
import { PROJECT } from './paths';
import { script } from './run';
import { FALLBACK_VERSION, installFallback } from './runtime';

interface Options {
  arch: Architecture[];
  format: Format[];
  out?: string;
  quick?: boolean;
  fallbackRuntime?: boolean;
}

const BY_SYSTEM_TOOLS: Partial<Record<Format, typeof makeDeb | typeof makeTar>> = { deb: makeDeb, 'tar.gz': makeTar };

const options = new Command('npm run package --')
  .addOption(new Option('--arch <names...>', 'architectures').choices(ARCHITECTURES).default(ARCHITECTURES))
  .addOption(new Option('--format <names...>', 'formats').choices(FORMATS).default(FORMATS))
  .option('--out <folder>', 'where to put them, instead of release/')
  .option('--quick', 'compress little or not at all')
  .option('--fallback-runtime', `build on Electron ${FALLBACK_VERSION}, for testing only`)
  .parse()
  .opts<Options>();

const made: string[] = [];
const missed: string[] = [];

const causeOf = (error: unknown): string =>
  (error instanceof Error ? error.message : String(error)).trim().split('\n')[0] ?? '';

function chooseElectron(): Omit<Ingredients, 'scratch' | 'addBundles'> {
  if (!options.fallbackRuntime) {
    const electron = JSON.parse(
      readFileSync(join(PROJECT, 'node_modules/electron/package.json'), 'utf8'),
    ) as typeof pkg;
    return { version: pkg.version, electronVersion: electron.version };
  }
  installFallback();
  return {
    version: `${pkg.version}-fallback.electron${parseInt(FALLBACK_VERSION)}`,
    electronVersion: FALLBACK_VERSION,
    electronDist: fallbackFolder(PROJECT),
  };
}

async function wrap(ingredients: Ingredients, app: UnpackedApp, format: Format, output: Output): Promise<void> {
  let cause: string;
  try {
    return void made.push(await wrapWithBuilder(ingredients, app, format, output));
  } catch (error) {
    cause = `electron-builder could not get or run its tools (${causeOf(error)}).`;
  }
  const make = BY_SYSTEM_TOOLS[format];
  if (!make) return void missed.push(`${format} for ${app.arch}: ${cause}`);
  console.error(`${cause} Making the ${format} with the system's.`);
  try {
    made.push(await make(app, output));
  } catch (error) {
    missed.push(`${format} for ${app.arch}: ${cause} ${causeOf(error)}`);
  }
}

async function packageFor(arch: Architecture, ingredients: Ingredients, output: Output): Promise<void> {
  const miss = (why: string): void => void missed.push(`${options.format.join(', ')} for ${arch}: ${why}`);
  if (options.fallbackRuntime && arch !== 'x64') return miss('the fallback runtime is x64 only.');
  let app: UnpackedApp;
  try {
    app = await unpackApp(ingredients, arch);
  } catch (error) {
    return miss(`Electron ${ingredients.electronVersion} could not be fetched and packed (${causeOf(error)}).`);
  }
  for (const format of options.format) await wrap(ingredients, app, format, output);
}

await script(async () => {
  const folder = options.out ? resolve(process.env.INIT_CWD ?? '', options.out) : join(PROJECT, 'release');
  const electron = chooseElectron();
  const scratch = mkdtempSync(join(tmpdir(), 'gangway-package-'));
  let bundling: Promise<void> | undefined;
  const addBundles = () => (bundling ??= stageBundles(join(scratch, 'app'), electron.version));
  const ingredients = { ...electron, scratch, addBundles };
  try {
    mkdirSync(folder, { recursive: true });
    stageManifest(join(scratch, 'app'), electron.version);
    for (const arch of options.arch) await packageFor(arch, ingredients, { folder, quick: options.quick ?? false });
    // An error in the sources is told in full, and not as a package that could not be made.
    await bundling;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  console.log(['', ...made.map((file) => `Made ${file}`), ...missed.map((what) => `Not made: ${what}`)].join('\n'));
  if (made.length === 0 && !options.fallbackRuntime) {
    console.log('Where Electron cannot be downloaded, “npm run package -- --fallback-runtime” makes test packages.');
  }
  return made.length > 0 ? 0 : 1;
});
