import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { PROJECT } from '../../../build/paths';
import { Initramfs } from './initramfs';

export const USER_ID = 1000;

export interface GuestContents {
  /** Programs of this machine, by name or path. They go to /usr/bin with their libraries, ahead of busybox's. */
  programs?: string[];
  /** Files or folders of this machine, by their path in the guest. */
  files?: Record<string, string>;
}

const KOFFI_BINARY_PACKAGE = 'node_modules/@koromix/koffi-linux-x64';

/** Busybox, the kernel's modules, this Node, and the built command line as `gangway`. */
export function writeGuestImage(
  path: string,
  kernel: string,
  bundle: string,
  { programs = [], files = {} }: GuestContents,
): void {
  const image = new Initramfs(path);
  for (const folder of ['dev', 'proc', 'sys', 'tmp', 'run', 'mnt', 'root', 'home/user'])
    image.addDirectory(`/${folder}`);
  image.addText('/init', fs.readFileSync(new URL('init.sh', import.meta.url), 'utf8'), 0o755);
  image.addText('/etc/passwd', `root:x:0:0::/root:/bin/sh\nuser:x:${USER_ID}:${USER_ID}::/home/user:/bin/sh\n`);
  image.addText('/etc/group', `root:x:0:\nuser:x:${USER_ID}:\n`);
  image.addLink('/etc/mtab', '/proc/mounts');
  image.addCopy('/modules', join(kernel, 'modules'));

  image.addBusybox('/busybox');
  // Busybox's own shell would run its applets whatever PATH says.
  image.addProgram('dash', 'sh');
  image.addLink('/bin', 'usr/bin');
  image.addProgram(process.execPath, 'node');
  for (const program of ['setpriv', ...programs]) image.addProgram(program);

  for (const file of ['gangway.cjs', 'gangway-bundle.cjs', 'charsets.cjs', 'replayer.cjs'])
    image.addCopy(`/opt/gangway/${file}`, join(dirname(bundle), file));
  image.addText('/usr/bin/gangway', '#!/bin/sh\nexec node /opt/gangway/gangway.cjs "$@"\n', 0o755);
  for (const folder of ['node_modules/koffi', KOFFI_BINARY_PACKAGE])
    image.addCopy(join('/opt/gangway', folder), join(PROJECT, folder));
  image.addLibrariesOf(join(PROJECT, KOFFI_BINARY_PACKAGE, 'linux_x64/koffi.node'));

  for (const [inGuest, source] of Object.entries(files)) image.addCopy(inGuest, source);
  image.finish();
}
