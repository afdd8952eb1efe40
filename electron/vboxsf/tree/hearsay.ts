// Windows lists a file from a copy of its size and times that it keeps in the folder. The copy lags while the file is
// open for writing, by us or by a host program, and after a change through another hard link. So there:
//
//   - A listing is hearsay. It describes a file of which nothing better is known, until any other answer comes.
//   - Where it contradicts what a lookup or a handle has told, it only makes the next stat ask the host.
//   - A listed size of 0 is never given to a stat, since programs do not even open a file that looks empty.
//   - Of a file that is open, a handle has the last word.
import type { ObjectInfo } from '../../shfl/structures';
import { typeOfMode } from '../attributes';
import type { RemoteFile } from '../remote/remote-file';
import type { Superblock } from '../superblock';
import { withExecuteBits } from '../windows/modes';
import { nextTick, type Inode } from './inode';
import type { Place } from './name-cache';

/** `NameCache.learn` for an entry of a listing. */
export function learnListed(sb: Superblock, place: Place, info: ObjectInfo, tick: number): Inode | undefined {
  const { names, handles } = sb;
  if (sb.hostKind !== 'windows' || typeOfMode(info.mode) !== 'file') return names.learn(place, info, tick);
  const dentry = names.peek(place);
  if (dentry?.inode?.type !== 'file' || !handles.anyOf(dentry.inode))
    return names.learn(place, Object.assign(info, { isHearsay: true }), tick);
  // All that it tells of an open file is that the name is still in use.
  dentry.tick = Math.max(dentry.tick, tick);
  dentry.inode.doubtUnless(info, tick);
  return dentry.inode;
}

/** To be told what a lookup found under the inode's name, even if a listing that began later has been faster. */
export async function heedLookup(sb: Superblock, inode: Inode, info: ObjectInfo, tick: number): Promise<void> {
  if (sb.hostKind !== 'windows' || inode.type !== 'file' || !inode.isSameObject(info)) return;
  const file = sb.handles.anyOf(inode);
  const mayLag = info.size < inode.info.size || info.mtime < inode.info.mtime;
  if (file && mayLag) await askHandle(sb, inode, file).catch(() => undefined);
  sb.names.learnAttributes(inode, info, tick);
}

export async function askHandle(sb: Superblock, inode: Inode, file: RemoteFile): Promise<void> {
  const tick = nextTick();
  learnFromHandle(sb, inode, await file.getInformation(), tick);
}

export function learnFromHandle(sb: Superblock, inode: Inode, info: ObjectInfo, tick: number): void {
  sb.names.learnAttributes(inode, sb.hostKind === 'windows' ? withExecuteBits(info) : info, tick);
}
