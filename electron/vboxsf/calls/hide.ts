// An open file must outlive its name. Where the host forbids that, the file gets a hidden name until its last close.
// It waits in the root, where it keeps no folder from being removed.
//
// Callers hold the name's lock, and have closed the file's handles.
import { randomBytes } from 'node:crypto';
import { FsError, hasCode, stated } from '../../base/errors';
import { changeBetween } from '../../base/identity';
import { mayPass, retryBriefly } from '../../base/retry';
import { allFinished } from '../../base/semaphore';
import { versionOf } from '../attributes';
import { stale } from '../names';
import type { Superblock } from '../superblock';
import type { Inode } from '../tree/inode';
import type { Place } from '../tree/name-cache';
import type { Walk } from '../tree/walk';
import { destroyEntry } from '../windows/denials';

const HIDDEN_PREFIX = '.gangway-unlinked-';

export const newHiddenName = (): string => HIDDEN_PREFIX + randomBytes(6).toString('hex');

export const isHiddenName = (name: string): boolean => name.startsWith(HIDDEN_PREFIX);

export async function hideUntilClosed(walk: Walk, place: Place, inode: Inode): Promise<void> {
  await doom(walk, inode, await hide(walk, place, inode));
}

/** Frees the name for `takeName`, which must not replace. If that fails, the entry gets its name back. */
export async function displace(
  walk: Walk,
  place: Place,
  inode: Inode,
  successor: Inode,
  takeName: () => Promise<void>,
): Promise<void> {
  const { sb } = walk;
  const hidden = await hide(walk, place, inode);
  try {
    await allFinished([confirmLink(sb, inode, hidden), confirmLink(sb, successor, successor)]);
    await takeName();
  } catch (error) {
    const putBack = () => sb.share.rename(sb.names.pathOf(hidden), sb.names.pathOf(place), inode.type, false);
    await retryOwnName(sb, putBack).catch(() => {
      sb.names.changed(hidden, inode, walk.origin);
      sb.names.doubt(place);
      const cause = `The old file was moved aside, to ${sb.location(sb.names.pathOf(hidden))}, and could not be put back.`;
      throw new FsError('EIO', { operation: 'rename', reason: stated(cause, 'Rename it back, or delete it.') });
    });
    await excuseRenames(sb, inode);
    throw error;
  }
  await doom(walk, inode, hidden);
}

/** Windows renames a link without checking that it is one, and a folder must neither replace nor be replaced. */
async function confirmLink({ share, names }: Superblock, inode: Inode, at: Inode | Place): Promise<void> {
  if (inode.type !== 'symlink') return;
  const found = await share.lookup(names.pathOf(at));
  if (!found || !inode.isSameObject(found)) throw stale();
}

/** The name cache is not told yet, so that nobody in the guest sees a name that is being replaced as absent. */
async function hide(walk: Walk, place: Place, inode: Inode): Promise<Place> {
  const { share, names } = walk.sb;
  const name = newHiddenName();
  const source = walk.seen(inode);
  const moveTo = async (directory: Inode) => {
    const hidden = { directory, name };
    await share.rename(
      names.pathOf(place),
      names.pathOf(hidden),
      inode.type,
      false,
      source && { source, target: undefined },
    );
    return hidden;
  };
  return moveTo(names.root).catch((error: unknown) => {
    // The root may be closed to us, or on another volume.
    if (place.directory === names.root || !hasCode(error, 'EPERM', 'EXDEV')) throw error;
    return moveTo(place.directory);
  });
}

async function doom({ sb, origin }: Walk, inode: Inode, hidden: Place): Promise<void> {
  inode.doomed = true;
  sb.names.changed(hidden, inode, origin);
  await sb.handles.afterLastClose(inode, () => removeHidden(sb, inode));
}

/** A failure leaves the hidden file behind, for all to see and delete. */
async function removeHidden(sb: Superblock, inode: Inode): Promise<void> {
  const { share, names } = sb;
  const { dentry } = inode;
  if (!dentry) return;
  const remove = async () => {
    const path = names.pathOf(inode);
    await destroyEntry(sb, inode, undefined, () => share.remove(path, inode.type));
  };
  await retryOwnName(sb, remove).catch(() => undefined);
  names.changed(dentry, undefined, undefined);
}

/** The hidden name is random, so no other file can have taken it and a call on it is safe to repeat. */
const retryOwnName = ({ resources }: Superblock, call: () => Promise<void>): Promise<void> =>
  retryBriefly(call, (error) => mayPass(error) || error.code === 'ESTALE', resources.clock);

/** Whoever tries again must not take the ctime of our two renames for somebody's change. */
async function excuseRenames({ share, names }: Superblock, inode: Inode): Promise<void> {
  const before = inode.info;
  const now = await share.lookup(names.pathOf(inode)).catch(() => undefined);
  if (now && changeBetween(versionOf(before), versionOf(now)) === 'touched') inode.excuseTouch(before.ctime, now.ctime);
}
