import { constants } from 'node:fs';
import { hasCode } from '../../base/errors';
import { CREATE } from '../../shfl/protocol';
import { failure, stale } from '../names';
import { isReadable, isWritable, OpenFile } from '../open-file';
import type { RemoteFile } from '../remote/remote-file';
import type { Superblock } from '../superblock';
import type { Inode } from '../tree/inode';
import type { Place } from '../tree/name-cache';
import type { Walk } from '../tree/walk';
import type { Where } from '../types';
import { explainDeniedWrite, isWindowsDenial } from '../windows/denials';
import { mayLinger } from '../windows/lingering';
import { createOnHost, withNewName } from './create';

const { O_APPEND, O_CREAT, O_DIRECTORY, O_EXCL, O_NOFOLLOW, O_TRUNC, R_OK, S_IFMT, S_IFREG, W_OK } = constants;

const changesFile = (flags: number): boolean => isWritable(flags) || (flags & O_TRUNC) !== 0;

const accessOf = (flags: number): number =>
  (isReadable(flags) ? CREATE.READ : 0) |
  (changesFile(flags) ? CREATE.WRITE : 0) |
  (isWritable(flags) && flags & O_APPEND ? CREATE.APPEND : 0);

export async function open(walk: Walk, where: Where, flags: number, mode: number): Promise<OpenFile> {
  const creates = (flags & O_CREAT) !== 0;
  const exclusive = creates && (flags & O_EXCL) !== 0;
  if (creates && flags & O_DIRECTORY) throw failure('EINVAL');
  const { place, inode, wantsDirectory } = await walk.find(
    where,
    exclusive ? 'leave' : flags & O_NOFOLLOW ? 'look' : 'follow',
  );
  if (inode && exclusive) throw failure('EEXIST');
  if (inode) return openExisting(walk, inode, flags);
  if (!creates || !place) throw failure('ENOENT');
  if (wantsDirectory) throw failure('EISDIR');
  // Always exclusively: the name may have been taken since it was looked up, and by a pipe or a link.
  return create(walk, place, flags, mode).catch((error: unknown) => {
    if (isWindowsDenial(walk.sb.share, error) && mayLinger(walk.sb, place)) throw error.with({ outlook: 'may-pass' });
    throw !exclusive && hasCode(error, 'EEXIST') && !error.reason ? stale() : error;
  });
}

async function create(walk: Walk, place: Place, flags: number, mode: number): Promise<OpenFile> {
  const { sb } = walk;
  const access = accessOf(flags);
  sb.resources.traffic.checkRoomForFile();
  return withNewName(walk, place, async (name) => {
    const { lease } = await createOnHost(walk, place, name, access, S_IFREG | (mode & ~S_IFMT));
    const inode = sb.names.created(place, lease.info, walk.origin);
    return new OpenFile(walk, inode, sb.handles.adopt(inode, lease, access), flags);
  });
}

/** The open has shown a version that nobody has read, and the host may have written a link into it. */
async function closeUnlessFile(sb: Superblock, inode: Inode, handle: RemoteFile): Promise<void> {
  try {
    if ((await sb.storedLinks.settle(inode)) !== inode) throw stale();
  } catch (error) {
    await sb.handles.close(handle);
    throw error;
  }
}

async function openExisting(walk: Walk, inode: Inode, flags: number): Promise<OpenFile> {
  const { sb } = walk;
  if (flags & O_DIRECTORY && inode.type !== 'directory') throw failure('ENOTDIR');
  if (inode.isLink) throw failure('ELOOP');
  // Opening a pipe would hang the host's service for the whole VM.
  if (inode.type === 'other') throw failure('ENXIO', { kind: 'not-regular' });
  if (inode.type === 'directory' && (changesFile(flags) || flags & O_CREAT)) throw failure('EISDIR');
  if (changesFile(flags)) sb.checkWritable();
  await walk.require(inode, (isReadable(flags) ? R_OK : 0) | (changesFile(flags) ? W_OK : 0));
  if (inode.type === 'directory') return new OpenFile(walk, inode, undefined, flags);

  sb.resources.traffic.checkRoomForFile();
  sb.prefetch.noteUse(inode);
  const file = await walk.withNameOf(inode, async () => {
    const handle = await sb.handles.open(inode, accessOf(flags)).catch(async (error: unknown) => {
      throw changesFile(flags) && isWindowsDenial(sb.share, error) ? await explainDeniedWrite(sb, inode, error) : error;
    });
    if (sb.storedLinks.isInDoubt(inode)) await closeUnlessFile(sb, inode, handle);
    return new OpenFile(walk, inode, handle, flags);
  });
  // Only now that it is known to be the file we meant. The host's own truncating open would follow a link.
  if (flags & O_TRUNC) await file.emptyOrClose();
  return file;
}
