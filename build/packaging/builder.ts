// The steps that electron-builder does.
import { copyFileSync, cpSync, renameSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Arch, build, Platform, type Configuration } from 'electron-builder';
import { PROJECT } from '../paths';
import { run } from '../run';
import { builderConfig, type Architecture, type Format, type Output, type UnpackedApp } from './config';
import { addKoffi } from './stage';
import { writeSystemFiles } from './system-files';

export interface Ingredients {
  /** Holds the staged app in `app`. */
  scratch: string;
  /** Puts the bundles there. It is called only once there is an Electron to pack them with. */
  addBundles: () => Promise<void>;
  version: string;
  electronVersion: string;
  /** An unpacked Electron, instead of the official download. */
  electronDist?: string;
}

const FIRST_WITH_FILE_PROTOCOL_FUSE = 29;

function runBuilder(
  { scratch, electronVersion }: Ingredients,
  [target, arch]: [Format | 'dir', Architecture],
  changes: Configuration,
  prepackaged?: string,
): Promise<string[]> {
  const config = { ...builderConfig(), directories: { output: join(scratch, 'out') }, electronVersion, ...changes };
  const targets = Platform.LINUX.createTarget(target, Arch[arch]);
  return build({ projectDir: join(scratch, 'app'), config, targets, prepackaged, publish: 'never' });
}

/** electron-builder's `dir` target, with the fuses set, and then the launcher in the place of the binary. */
export async function unpackApp(ingredients: Ingredients, arch: Architecture): Promise<UnpackedApp> {
  const { scratch, version, electronVersion, electronDist, addBundles } = ingredients;
  const electronFuses = { ...builderConfig().electronFuses };
  if (parseInt(electronVersion) < FIRST_WITH_FILE_PROTOCOL_FUSE) delete electronFuses.grantFileProtocolExtraPrivileges;
  await runBuilder(ingredients, ['dir', arch], { electronDist, electronFuses, afterExtract: addBundles });

  const folder = join(scratch, 'out', arch === 'x64' ? 'linux-unpacked' : `linux-${arch}-unpacked`);
  renameSync(join(folder, 'gangway'), join(folder, 'gangway-runtime'));
  cpSync(join(PROJECT, 'build/linux/gangway'), join(folder, 'gangway'));
  copyFileSync(join(PROJECT, 'LICENSE'), join(folder, 'LICENSE.gangway.txt'));
  // The fallback runtime has a link to the checkout there.
  rmSync(join(folder, 'resources/app'), { force: true });
  addKoffi(join(folder, 'resources/node_modules'), arch, scratch);
  // Whatever the umask was, every user must be able to run it.
  run('chmod', ['-R', 'u+w,go-w,a+rX', folder]);
  return { folder, arch, version };
}

/** Each format needs a tool that electron-builder downloads. Gives the package's path. */
export async function wrapWithBuilder(
  ingredients: Ingredients,
  app: UnpackedApp,
  format: Format,
  output: Output,
): Promise<string> {
  const root = join(ingredients.scratch, 'system');
  const fpm = writeSystemFiles(root, app.version).map((path) => `${join(root, path)}=${path}`);
  const deb = { ...builderConfig().deb, fpm };
  const changes: Configuration = output.quick ? { compression: 'store', deb: { ...deb, compression: 'gz' } } : { deb };
  const made = await runBuilder(ingredients, [format, app.arch], changes, app.folder)
    // Its deb target leaves this behind, and nothing installs it.
    .finally(() => rmSync(join(app.folder, 'resources/apparmor-profile'), { force: true }));
  const file = made.find((path) => path.endsWith(`.${format}`));
  if (!file) throw new Error(`electron-builder made no ${format}.`);
  run('mv', [file, output.folder]);
  return join(output.folder, basename(file));
}
