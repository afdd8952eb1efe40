// Which paths are sure to answer. A call on any other may wait for a server or a FUSE daemon, perhaps for ever.
import { lstatSync, readlinkSync } from 'node:fs';
import { mountHolding, readMountTableNow, type GuestMount } from './mount-table';
import { joinPath, MAX_LINKS, parentPath } from './paths';

/** File systems that answer from this machine's own disk or memory. */
const LOCAL_TYPES = new Set(['ext2', 'ext3', 'ext4', 'xfs', 'btrfs', 'f2fs', 'zfs', 'bcachefs', 'tmpfs', 'overlay']);

export const isLocalDisk = (mount: GuestMount | undefined): boolean => LOCAL_TYPES.has(mount?.type ?? '');

/**
 * Follows an absolute path as far as it exists, links included, and stops before it would touch anything but a local
 * disk. The root counts as one, since no program would start without it.
 */
export function staysOnLocalDisks(path: string): boolean {
  const mounts = readMountTableNow();
  const ahead = path.split('/');
  for (let reached = '/', links = 0, name; (name = ahead.shift()) !== undefined;) {
    if (name === '' || name === '.') continue;
    const next = name === '..' ? parentPath(reached) : joinPath(reached, name);
    const mount = mountHolding(mounts, next);
    if (mount && mount.point !== '/' && !isLocalDisk(mount)) return false;
    const stats = lstatSync(next, { throwIfNoEntry: false });
    if (!stats) return true;
    const target = stats.isSymbolicLink() ? readlinkSync(next) : undefined;
    if (target === undefined) reached = next;
    else if (++links > MAX_LINKS) return false;
    else {
      ahead.unshift(...target.split('/'));
      if (target.startsWith('/')) reached = '/';
    }
  }
  return true;
}
