// Guest paths that lead into a FUSE mount of our own. They name the same place as the share, and in the process that
// serves the mount, a thread that went in would wait for its own answer.
import { readlink } from 'node:fs/promises';
import { FsError, stated } from '../../base/errors';
import { isWithin, joinPath, MAX_LINKS, MAX_PATH_BYTES, normalizePath, parentPath } from '../location';
import type { Place, Volume } from '../volume';

/** By mount point: those that this process serves, from before they are mounted, or that the window has found. */
export type OwnMounts = () => ReadonlyMap<string, Volume>;

export function refuseOwnMount(ownMounts: ReadonlyMap<string, Volume>, operation: string, path: string): void {
  for (const [point, { share }] of ownMounts) {
    if (!isWithin(point, path)) continue;
    const reason = stated(`Gangway has mounted the share ${String(share)} there.`, 'Name the share itself.');
    throw new FsError('EXDEV', { operation, path, reason });
  }
}

/** Walks as the kernel would, but stops at the mount point. `last` says whether a link at the very end is followed. */
export async function placeInOwnMount(
  ownMounts: ReadonlyMap<string, Volume>,
  path: string,
  last: 'follow' | 'look',
): Promise<Place | undefined> {
  // The kernel refuses a path that is too long before it looks at any name.
  if (ownMounts.size === 0 || path.length > MAX_PATH_BYTES) return undefined;
  const names = path.split('/');
  let folder = '/';
  for (let name, links = 0; (name = names.shift()) !== undefined && links <= MAX_LINKS;) {
    if (name === '' || name === '.') continue;
    const next = name === '..' ? parentPath(folder) : joinPath(folder, name);
    const volume = ownMounts.get(next);
    if (volume && names[0] !== '..') return { volume, path: normalizePath(`/${names.join('/')}`) };
    const isFollowed = !volume && (names.length > 0 || last === 'follow');
    const target = isFollowed ? await readlink(next).catch(() => undefined) : undefined;
    if (target === undefined) folder = next;
    else {
      links++;
      if (target.startsWith('/')) folder = '/';
      names.unshift(...target.split('/'));
    }
  }
  return undefined;
}
