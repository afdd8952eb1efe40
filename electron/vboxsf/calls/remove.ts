import { randomBytes } from 'node:crypto';
import { hasCode } from '../../base/errors';
import { failure } from '../names';
import type { Inode } from '../tree/inode';
import { Listing } from '../tree/listing';
import type { Place } from '../tree/name-cache';
import type { Walk } from '../tree/walk';
import type { Where } from '../types';
import { removeJunction } from './remove-junction';

export async function remove(walk: Walk, where: Where, wanted: 'directory' | 'non-directory'): Promise<void> {
  const { place, wantsDirectory } = await walk.find(where, 'leave');
  // Never the root: the host would delete the shared folder itself.
  if (!place) throw failure(wanted === 'directory' ? 'EBUSY' : 'EISDIR');
  await walk.requireChangeIn(place.directory);
  await walk.sb.nameLocks.with(place, async () => {
    const inode = await walk.lookupLocked(place);
    if (!inode) throw failure('ENOENT');
    const type = walk.sb.junctions.entryTypeOf(inode);
    if (type === 'directory' && wanted !== 'directory') throw failure('EISDIR');
    if (type !== 'directory' && (wanted === 'directory' || wantsDirectory)) throw failure('ENOTDIR');
    await removeLocked(walk, place, inode);
  });
}

export async function removeLocked(walk: Walk, place: Place, inode: Inode): Promise<void> {
  if (walk.sb.junctions.has(inode)) return removeJunction(walk, place, inode);
  const { share, names, handles } = walk.sb;
  const removeName = async () => {
    await share.remove(names.pathOf(place), inode.type, walk.seen(inode));
    inode.markChanged();
    names.changed(place, undefined, walk.origin);
  };
  // An open file must outlive its name. It waits in the root, where it keeps no folder from being removed.
  const hideUntilClosed = async () => {
    const hidden = { directory: names.root, name: `.gangway-unlinked-${randomBytes(6).toString('hex')}` };
    const source = walk.seen(inode);
    await share.rename(
      names.pathOf(place),
      names.pathOf(hidden),
      inode.type,
      false,
      source && { source, target: undefined },
    );
    inode.doomed = true;
    names.changed(hidden, inode, walk.origin);
    await handles.removeIfDoomed(inode);
  };
  await handles.revive(inode);
  try {
    await handles.whileStill([inode], removeName, inode.type === 'file' ? hideUntilClosed : removeName);
  } catch (error) {
    throw hasCode(error, 'ENOTEMPTY') && (await looksEmpty(walk, inode))
      ? error.with({ reason: { kind: 'hidden-names' } })
      : error;
  }
}

async function looksEmpty({ sb }: Walk, directory: Inode): Promise<boolean> {
  let isEmpty = true;
  const finished = await Listing.attempt(sb, directory, ({ entries }) => (isEmpty &&= entries.length === 0));
  return finished && isEmpty;
}
