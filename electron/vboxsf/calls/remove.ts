import { hasCode, type FsError } from '../../base/errors';
import type { Version } from '../../base/identity';
import { versionOf } from '../attributes';
import { isGuestOnly } from '../metadata/special-info';
import { failure } from '../names';
import type { Superblock } from '../superblock';
import type { Inode } from '../tree/inode';
import { Listing } from '../tree/listing';
import type { Place } from '../tree/name-cache';
import type { Walk } from '../tree/walk';
import type { Where } from '../types';
import { destroyEntry } from '../windows/denials';
import { mayLinger, noteRemoval } from '../windows/lingering';
import { hideUntilClosed } from './hide';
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
    const { metadata } = walk.sb;
    metadata?.checkMayTakeName(walk.credentials, place.directory, inode);
    if (type === 'directory' && wanted !== 'directory') throw failure('EISDIR');
    if (type !== 'directory' && (wanted === 'directory' || wantsDirectory)) throw failure('ENOTDIR');
    if (metadata && isGuestOnly(inode.info)) return metadata.specials.remove(place, inode, walk.origin);
    walk.sb.prefetch.noteUse(inode);
    await removeLocked(walk, place, inode);
    metadata?.removed(place);
  });
}

export async function removeLocked(walk: Walk, place: Place, inode: Inode): Promise<void> {
  if (walk.sb.junctions.has(inode)) return removeJunction(walk, place, inode);
  const { sb } = walk;
  const { share, names, handles } = sb;
  if (sb.metadata?.specials.anyIn(inode)) throw failure('ENOTEMPTY');
  const removeName = async () => {
    const path = names.pathOf(place);
    const send = (seen?: Version) => share.remove(path, inode.type, walk.once ? undefined : seen);
    await destroyEntry(sb, inode, versionOf(inode.info), send);
    inode.markChanged();
    names.changed(place, undefined, walk.origin);
    noteRemoval(sb, place);
  };
  const whenClosed = inode.type === 'file' ? () => hideUntilClosed(walk, place, inode) : removeName;
  await handles.revive(inode);
  try {
    await handles.whileStill([inode], removeName, whenClosed);
  } catch (error) {
    throw hasCode(error, 'ENOTEMPTY') ? await explainNotEmpty(sb, inode, error) : error;
  }
}

async function explainNotEmpty(sb: Superblock, directory: Inode, error: FsError): Promise<FsError> {
  const listed: string[] = [];
  const mayEmptyItself = () => listed.every((name) => mayLinger(sb, { directory, name }));
  const finished = await Listing.attempt(sb, directory, ({ entries }) => {
    for (const { name } of entries) listed.push(name);
    return mayEmptyItself();
  });
  if (!finished || !mayEmptyItself()) return error;
  return error.with({ outlook: 'may-pass', reason: listed.length === 0 ? { kind: 'hidden-names' } : error.reason });
}
