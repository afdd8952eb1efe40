// The folder that a share is mounted on.
import { opendir, realpath, statfs } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { FsError, stated, toFsError, type Errno } from '../base/errors';
import { readMountTable } from '../base/mount-table';
import { FILE_SYSTEM_TYPE, type Fusermount } from './fusermount';

export const unfitPoint = (code: Errno, path: string, cause: string, remedy: string): FsError =>
  new FsError(code, { operation: 'mount on', path, reason: stated(cause, remedy) });

/** As the kernel's table spells it. Works where the folder is missing, or is a mount that no longer answers. */
export function realPoint(path: string): Promise<string> {
  return realpath(path).catch(async () => join(await realPoint(dirname(path)), basename(path)));
}

export async function hasOurMount(point: string): Promise<boolean> {
  return (await readMountTable()).findLast((mount) => mount.point === point)?.type === FILE_SYSTEM_TYPE;
}

/** Removes a mount of ours whose server has died. `statfs` finds out, as the kernel never answers that from its cache. */
export async function clearStaleMount(fusermount: Fusermount, point: string): Promise<void> {
  const isDead = () =>
    statfs(point).then(
      () => false,
      (error: unknown) => ['ENOTCONN', 'ECONNABORTED'].includes(toFsError(error, { operation: 'examine' }).code),
    );
  while ((await hasOurMount(point)) && (await isDead())) await fusermount.unmount(point, { detach: true });
}

/** A mount hides what is in its folder, and files that seem to have vanished are as bad as lost ones. */
export async function checkVacant(point: string): Promise<void> {
  if (await hasOurMount(point))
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
