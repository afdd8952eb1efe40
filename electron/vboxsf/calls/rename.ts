import { hasCode } from '../../base/errors';
import type { Version } from '../../base/identity';
import { versionOf } from '../attributes';
import { isGuestOnly } from '../metadata/special-info';
import { failure, stale } from '../names';
import type { Inode } from '../tree/inode';
import type { Place } from '../tree/name-cache';
import type { Walk } from '../tree/walk';
import { RENAME_NOREPLACE, type Where } from '../types';
import { destroyEntry, explainDeniedMove, isWindowsDenial } from '../windows/denials';
import { isFolderLink } from '../windows/links';
import { withAttributeHandle } from '../windows/read-only';
import { mkdir } from './create';
import { displace } from './hide';
import { removeLocked } from './remove';
import { replaceJunction } from './remove-junction';
import { isRespelling, respell } from './respell';

/** Returns false, having done nothing, if the source is a directory and the path lock is only shared. */
export async function rename(
  walk: Walk,
  from: Where,
  to: Where,
  flags: number,
  hasPathsToItself: boolean,
): Promise<boolean> {
  if (flags & ~RENAME_NOREPLACE)
    throw failure('EINVAL', { kind: 'not-in-protocol', feature: 'way to exchange two names' });
  const { names, nameLocks, metadata } = walk.sb;
  const [origin, destination] = [await walk.find(from, 'leave'), await walk.find(to, 'leave')];
  const [source, target] = [origin.place, destination.place];
  if (!source || !target) throw failure('EBUSY');
  await walk.requireChangeIn(source.directory);
  await walk.requireChangeIn(target.directory);
  const mayReplace = !(flags & RENAME_NOREPLACE);

  const renameLocked = async () => {
    const inode = await walk.lookupLocked(source);
    if (!inode) throw failure('ENOENT');
    if (inode.type === 'directory' && !hasPathsToItself) return false;
    if (inode.type !== 'directory' && (origin.wantsDirectory || destination.wantsDirectory)) throw failure('ENOTDIR');
    if (names.contains(inode, target.directory)) throw failure('EINVAL');
    if (source.directory === target.directory && source.name === target.name) {
      if (!mayReplace) throw failure('EEXIST');
      return true;
    }
    metadata?.checkMayTakeName(walk.credentials, source.directory, inode);
    if (await isRespelling(walk, inode, source, target)) {
      if (isGuestOnly(inode.info)) return moveSpecial(walk, inode, target, undefined);
      await respell(walk, source, target, (place) => move(walk, inode, place, false, undefined));
      return true;
    }
    const replaced = mayReplace ? await walk.lookupLocked(target) : undefined;
    if (!mayReplace && metadata?.specials.has(target)) throw failure('EEXIST');
    if (replaced) metadata?.checkMayTakeName(walk.credentials, target.directory, replaced);
    if (isGuestOnly(inode.info)) return moveSpecial(walk, inode, target, replaced);
    if (replaced && walk.sb.junctions.has(replaced)) {
      if (!hasPathsToItself) return false;
      await replaceJunction(walk, target, replaced, inode, (what, place) => move(walk, what, place, false, undefined));
      return true;
    }
    if (replaced?.type === 'directory' && walk.sb.junctions.has(inode)) throw failure('EISDIR');
    if (replaced && (replaced.type === 'directory') !== (inode.type === 'directory')) {
      throw failure(inode.type === 'directory' ? 'ENOTDIR' : 'EISDIR');
    }
    if (inode.type === 'directory' && source.directory !== target.directory)
      metadata?.checkMayReparent(walk.credentials, inode);
    // The host never replaces a folder, not even an empty one.
    const folder = replaced?.type === 'directory' ? replaced : undefined;
    const makeRoom = folder && (() => removeLocked(walk, target, folder).then(() => void (removed = folder)));
    const isOnHost = replaced && !folder && !isGuestOnly(replaced.info);
    await move(walk, inode, target, mayReplace, isOnHost ? replaced : undefined, makeRoom);
    return true;
  };

  let removed: Inode | undefined;
  try {
    return await nameLocks.withBoth(source, target, renameLocked);
  } catch (error) {
    names.doubt(target);
    // A failed rename leaves both names as they were.
    if (removed) await remake(walk, to, removed).catch(() => undefined);
    // Something took the name after it was looked up, so look again.
    throw mayReplace && hasCode(error, 'EEXIST') ? stale() : error;
  }
}

/** Puts an empty folder in place of the one that was removed for a rename. */
async function remake(walk: Walk, where: Where, folder: Inode): Promise<void> {
  const { mode, dos } = folder.info;
  const records = walk.sb.metadata?.records;
  await mkdir(walk, where, mode);
  records?.replace(await walk.existing(where, 'look'), records.of(folder) ?? {});
  if (walk.sb.share.isWindows)
    await withAttributeHandle(walk.sb, await walk.existing(where, 'look'), (_, set) => set({ mode, dos }));
}

async function moveSpecial(walk: Walk, inode: Inode, target: Place, replaced: Inode | undefined): Promise<true> {
  const { junctions, metadata } = walk.sb;
  if (replaced && junctions.entryTypeOf(replaced) === 'directory') throw failure('EISDIR');
  const removeFromHost =
    replaced && !isGuestOnly(replaced.info) ? () => removeLocked(walk, target, replaced) : undefined;
  await metadata?.specials.move(inode, target, walk.origin, removeFromHost);
  return true;
}

/** `makeRoom` runs only once the store has taken the move, since a store that is full could not undo it. */
function move(
  walk: Walk,
  inode: Inode,
  target: Place,
  mayReplace: boolean,
  replaced: Inode | undefined,
  makeRoom?: () => Promise<void>,
): Promise<void> {
  const onHost = async (onMoved?: () => void) => {
    if (makeRoom) await makeRoom();
    await moveOnHost(walk, inode, target, { mayReplace, replaced, onMoved });
  };
  return walk.sb.metadata?.moves.during(inode, target, replaced, onHost) ?? onHost();
}

interface Manner {
  mayReplace: boolean;
  replaced: Inode | undefined;
  onMoved: (() => void) | undefined;
}

async function moveOnHost(walk: Walk, inode: Inode, target: Place, manner: Manner): Promise<void> {
  const { mayReplace, replaced, onMoved } = manner;
  const { sb } = walk;
  const { share, names, handles } = sb;
  // A file that is renamed into place must be whole. The one it replaces may be unable to take its data afterwards.
  await inode.data?.flush();
  await replaced?.data?.flush().catch(() => undefined);
  if (replaced) await handles.revive(replaced);

  const send = async (replace: boolean, victim?: Version) => {
    handles.checkWritten(inode);
    const source = walk.seen(inode);
    const seen = source && { source, target: victim };
    await share.rename(names.pathOf(inode), names.pathOf(target), inode.type, replace, seen);
    onMoved?.();
    inode.markChanged();
    replaced?.markChanged();
    names.changed(target, inode, walk.origin);
  };
  // Without REPLACE, Windows says plainly when the name is taken after all.
  const toFreeName = () =>
    send(mayReplace && !replaced && !share.isWindows).catch((error: unknown) => {
      throw isWindowsDenial(share, error) ? explainDeniedMove(inode, error) : error;
    });
  if (!replaced) return handles.whileStill([inode], toFreeName);

  const inOneStep = () => destroyEntry(sb, replaced, versionOf(replaced.info), (victim) => send(true, victim));
  const inTwoSteps = () => displace(walk, target, replaced, inode, toFreeName);
  // Windows replaces no link to a folder, and lets one replace only by a call that would let a real folder do so.
  const needsTwoSteps = share.isWindows && (isFolderLink(inode) || isFolderLink(replaced));
  await handles.whileStill([inode, replaced], needsTwoSteps ? inTwoSteps : inOneStep, () =>
    needsTwoSteps || handles.anyOf(replaced) ? inTwoSteps() : inOneStep(),
  );
}
