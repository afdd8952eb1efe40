// The folder that a share is mounted on.
import { execFile } from 'node:child_process';
import { chmod, opendir, rmdir, stat, statfs } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { FsError, hasCode, stated, toFsError, type Errno } from '../base/errors';
import { realPath } from '../base/exact-paths';
import { GANGWAY_MOUNT_TYPE, readMountTable, type GuestMount } from '../base/mount-table';
import { checkLength } from '../vboxsf/names';
import type { Fusermount } from './fusermount';

const PROBE_PATIENCE_MS = 5000;
const OWNER_WRITES = 0o200;

export const unfitPoint = (code: Errno, path: string, cause: string, remedy: string): FsError =>
  new FsError(code, { operation: 'mount on', path, reason: stated(cause, remedy) });

/** As the kernel's table spells it. Works where the folder is missing, or is a mount that no longer answers. */
export async function realPoint(path: string): Promise<string> {
  checkLength('path', path, { operation: 'mount on', path });
  return realPath(path, 'the mount point').catch(async (error: unknown) => {
    if (hasCode(error, 'EILSEQ')) throw error;
    return join(await realPoint(dirname(path)), basename(path));
  });
}

export async function ourMountOn(point: string): Promise<GuestMount | undefined> {
  const top = (await readMountTable()).findLast((mount) => mount.point === point);
  return top?.type === GANGWAY_MOUNT_TYPE ? top : undefined;
}

/** A mount goes along when a folder above it is renamed. Undefined once it is unmounted or detached. */
export async function presentPointOf({ id, minor }: GuestMount): Promise<string | undefined> {
  const isIt = (mount: GuestMount) => mount.id === id && mount.minor === minor && mount.type === GANGWAY_MOUNT_TYPE;
  return (await readMountTable()).find(isIt)?.point;
}

/** A child asks, because a thread that is left waiting would keep us from exiting. */
function answersInTime(point: string): Promise<boolean> {
  return new Promise((resolve) => {
    const child = execFile('/bin/sh', ['-c', 'test -r "$0"', point], { cwd: '/' }, () => {
      clearTimeout(timer);
      resolve(true);
    });
    const timer = setTimeout(() => {
      child.kill('SIGKILL');
      resolve(false);
    }, PROBE_PATIENCE_MS);
  });
}

/** The kernel never answers `statfs` from its cache. */
const isDead = (point: string): Promise<boolean> =>
  statfs(point).then(
    () => false,
    (error: unknown) => hasCode(toFsError(error, { operation: 'examine' }), 'ENOTCONN', 'ECONNABORTED'),
  );

/** Removes a mount of ours whose server has died. */
export async function clearStaleMount(fusermount: Fusermount, point: string): Promise<void> {
  for (let mount; (mount = await ourMountOn(point));) {
    if (!(await answersInTime(point))) {
      const remedy = `Resume or end its Gangway. If that was killed, run: echo 1 > /sys/fs/fuse/connections/${mount.minor}/abort`;
      throw unfitPoint('EBUSY', point, 'An earlier mount is still there, and does not answer.', remedy);
    }
    if (!(await isDead(point))) return;
    await fusermount.unmount(point, { detach: true });
  }
}

/** A mount hides what is in its folder, and files that seem to have vanished are as bad as lost ones. */
export async function checkVacant(point: string): Promise<void> {
  if (await ourMountOn(point))
    throw unfitPoint('EBUSY', point, 'Gangway already has a share mounted there.', 'Choose another folder.');
  const folder = await opendir(point).catch((error: unknown) => {
    const failure = toFsError(error, { operation: 'mount on', path: point });
    throw failure.code === 'ENOENT'
      ? failure.with({ reason: stated('There is no such folder.', 'Make it first.') })
      : failure;
  });
  if (await folder.read().finally(() => folder.close()))
    throw unfitPoint('ENOTEMPTY', point, 'The mount would hide what is in that folder.', 'Choose an empty one.');
}

/** Only for an empty folder of the user's own, with nothing mounted on it. */
async function changeBareMode(directory: string, change: (mode: number) => number): Promise<void> {
  const point = await realPoint(directory);
  if ((await readMountTable()).some((mount) => mount.point === point)) return;
  await checkVacant(point);
  const mode = (await stat(point)).mode & 0o7777;
  if (change(mode) !== mode) await chmod(point, change(mode));
}

/** A file that is saved into the bare folder never reaches the host, and keeps the share from being mounted there. */
export const sealPoint = (directory: string): Promise<void> =>
  changeBareMode(directory, (mode) => mode & ~OWNER_WRITES).catch(() => undefined);

/** `fusermount3` mounts only on a folder that the user may write to. */
export const unsealPoint = (directory: string): Promise<void> =>
  changeBareMode(directory, (mode) => mode | OWNER_WRITES).catch(() => undefined);

/** Leaves a folder that holds anything, or that is mounted on. */
export const removeEmptyPoint = (point: string): Promise<void> => rmdir(point).catch(() => undefined);
