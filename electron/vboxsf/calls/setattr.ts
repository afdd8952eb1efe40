// Modes, times and sizes. The host sets them only through a handle.
import { constants } from 'node:fs';
import { isSameFile } from '../../base/identity';
import { CREATE, DOS } from '../../shfl/protocol';
import { PERMISSION_BITS, refusal, versionOf } from '../attributes';
import { failure, stale } from '../names';
import type { RemoteFile } from '../remote/remote-file';
import type { Superblock } from '../superblock';
import { learnFromHandle } from '../tree/hearsay';
import { nextTick, type Inode } from '../tree/inode';
import type { Walk } from '../tree/walk';
import type { AttributeChange, Stat, Where } from '../types';
import { modeAndDosBits } from '../windows/modes';

/** To the host a time of 0 means "leave it alone", and it keeps microseconds. So 1970 begins a nanosecond late. */
const hostTime = (ns: bigint | undefined) => (ns === 0n ? 1n : ns);

function modeToSend(
  { hostKind }: Superblock,
  { info }: Inode,
  { mode, dosBits }: AttributeChange,
): { mode?: number; dos?: number } {
  if (hostKind === 'windows') return mode === undefined && !dosBits ? {} : modeAndDosBits(info, mode, dosBits);
  // Without its type bits the host ignores a mode.
  return mode === undefined ? {} : { mode: (info.mode & constants.S_IFMT) | (mode & PERMISSION_BITS) };
}

/** Returns what the host has afterwards, since it reports success even when it has changed nothing. */
export async function setAttributes(
  sb: Superblock,
  inode: Inode,
  file: RemoteFile,
  change: AttributeChange,
  origin: object,
): Promise<Stat> {
  // Data written later would move the mtime again.
  await inode.data?.flush();
  const { mode, dos } = modeToSend(sb, inode, change);
  const sent = { mode, dos, atime: hostTime(change.atimeNs), mtime: hostTime(change.mtimeNs) };
  const info = await inode.change(() => file.setInformation(sent));
  learnFromHandle(sb, inode, info, nextTick());
  sb.announce({ kind: 'attributes', ino: inode.ino, origin });
  return sb.stat(inode);
}

/** As on FAT, where one owner is mapped onto everything: whoever may write to it may also set its mode and times. */
export function checkMaySetAttributes(walk: Pick<Walk, 'sb' | 'credentials' | 'may'>, inode: Inode): void {
  const { sb, credentials } = walk;
  sb.checkWritable();
  if (credentials.uid !== sb.options.uid && !walk.may(inode, constants.W_OK)) {
    throw failure('EPERM', refusal(inode.info.mode, sb.options, credentials, constants.W_OK));
  }
}

export async function setattr(walk: Walk, where: Where, change: AttributeChange): Promise<Stat> {
  const { metadata } = walk.sb;
  const inode = await walk.existing(where, 'follow');
  if (metadata) return metadata.changes.setattr(walk, inode, change, (forHost) => setOnHost(walk, inode, forHost));
  checkMaySetAttributes(walk, inode);
  return setOnHost(walk, inode, change);
}

async function setOnHost(walk: Walk, inode: Inode, change: AttributeChange): Promise<Stat> {
  const { sb } = walk;
  // Opening a real link would change its target, wherever that is. A stored one has times, but no mode.
  const isFixed = inode.type === 'symlink' || (inode.isLink && change.mode !== undefined);
  if (isFixed) throw failure('ENOTSUP', { kind: 'not-in-protocol', feature: 'way to change a link' });
  if (inode.type === 'other') throw failure('ENOTSUP', { kind: 'not-regular' });
  const apply = (file: RemoteFile) => setAttributes(sb, inode, file, change, walk.origin);
  const unlinked = sb.names.isNamed(inode) ? undefined : sb.handles.anyOf(inode);
  if (unlinked) return apply(unlinked);
  // Before the open tells which DOS bits to keep, since a write sets the archive bit.
  await inode.data?.flush();
  const access = CREATE.ATTR_READ | CREATE.ATTR_WRITE | (inode.type === 'directory' ? CREATE.DIRECTORY : 0);
  return walk.withNameOf(inode, () =>
    sb.resources.traffic.ownHandles.run(1, async () => {
      const seen = versionOf(inode.info);
      const file = await sb.handles.open(inode, access);
      // A folder keeps its inode when another takes its place.
      const isAnother = walk.once && !isSameFile(seen, versionOf(inode.info));
      return (isAnother ? Promise.reject(stale()) : apply(file)).finally(() => sb.handles.close(file));
    }),
  );
}

/** Fails if the host keeps the mode that it had, unless the guest keeps the new one. */
export async function chmod(walk: Walk, where: Where, mode: number): Promise<Stat> {
  if (walk.sb.metadata) return setattr(walk, where, { mode });
  const isWindows = walk.sb.hostKind === 'windows';
  const inode = await walk.existing(where, 'follow');
  if (isWindows) await walk.refresh(inode, 0);
  const { mode: modeBefore, dos: dosBefore } = inode.info;
  const before = modeBefore & PERMISSION_BITS;
  const stat = await setattr(walk, where, { mode });
  if ((stat.hostMode & PERMISSION_BITS) !== before || (mode & PERMISSION_BITS) === before) return stat;
  // A folder's mode does not show that it has ceased to be read-only.
  if (isWindows && dosBefore & ~inode.info.dos & DOS.READ_ONLY) return stat;
  throw failure('EPERM', { kind: 'mode-kept', mode: before, isWindows });
}
