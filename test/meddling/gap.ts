// The only excuse: an intruder came between Gangway's last look at an entry and the call that acted on it, and no
// system offers a way to close that gap. It is read from the trace, so that acting on an old look is not excused.
import { dirname } from 'node:path';
import { elsewhereFor } from './meddlers';
import type { Violation } from './oracle';
import type { Intrusion, Run } from './run';
import type { Step } from './steps/step';
import { hasTemporaryName, isAtOrBelow } from './world/snapshot';
import { diskOf } from './world/world';

const MAX_ROUND_TRIPS = 2;
export const MAX_ENTRIES_IN_GAP = 32;
/** How old a look may be for opening a file to read it, or for entering a folder. */
const READING_TRUST_MS = 200;

export type Gap =
  'share-change' | 'share-read' | 'guest-write' | 'guest-folder' | 'delete-hard-link' | 'read-only-lifted';

/** Whether the step's answer describes the entry at this name. */
export const shows = ({ effect, paths: [first] }: Step, path: string) =>
  effect === 'list' ? first === dirname(path) : first === path && (effect === 'look' || effect === 'open');

const reaches = (step: Step, victim: string) => step.paths.some((path) => isAtOrBelow(victim, path));
const harms = (step: Step, path: string) => step.landings.some((landing) => isAtOrBelow(landing, path));

/** On a share: the host showed the victim, and the change followed within two round trips, for a file with no newer answer. */
function isInShareGap({ trace }: Run, { victim, at, before }: Intrusion, { path }: Violation): boolean {
  const lastLook = trace
    .slice(0, at)
    .findLast((step) => shows(step, victim) || (step.effect === 'make' && step.paths[0] === victim));
  const later = trace.slice(at);
  // A folder is looked at for many entries at once, and a look for one does not stop an act that is under way for another.
  const isFolder = before.get(victim)?.type === 'folder';
  const nextLook = later.find((step) => !isFolder && shows(step, victim) && step.effect !== 'open');
  const lastRound = Math.min((lastLook?.round ?? -Infinity) + MAX_ROUND_TRIPS, nextLook?.round ?? Infinity);
  return later.some((step) => reaches(step, victim) && harms(step, path) && step.round <= lastRound);
}

/** On a share: a folder that had just been seen was looked into, though it had become a link. */
function wasEnteredOnTrust({ trace }: Run, { victim, at, before }: Intrusion): boolean {
  const lastLook = trace.slice(0, at).findLast((step) => shows(step, victim));
  const isInside = (step: Step) =>
    reaches(step, victim) &&
    (step.effect === 'list' || step.name === 'READLINK' || (step.effect === 'look' && !shows(step, victim)));
  const entering = trace.slice(at).find((step) => isInside(step));
  return (
    before.get(victim)?.type === 'folder' &&
    !!lastLook &&
    !!entering &&
    entering.atMs - lastLook.atMs <= READING_TRUST_MS
  );
}

/** On the guest: a write into the very file, after its last check or, if size and mtime hide it, after its first. */
function isWriteDuringRemoval({ trace }: Run, { victim, at, intruder }: Intrusion): boolean {
  const lastLook = trace.slice(0, at).findLast((step) => shows(step, victim));
  const next = trace.slice(at).find((step) => step.paths.includes(victim));
  if (!intruder.inPlace || !next) return false;
  if (hasTemporaryName(victim)) return intruder.inPlace === 'invisibly' || next.effect === 'remove';
  return intruder.inPlace === 'invisibly' && next.effect === 'rename' && lastLook?.round === next.round;
}

/** On the guest: a call lands in a folder that was moved away after the last look at it, with no wait in between. */
function isCallInMovedFolder({ trace }: Run, { victim, at }: Intrusion, { path }: Violation): boolean {
  const moved = elsewhereFor(victim);
  const later = trace.slice(at);
  const call = later.findIndex((step) => harms(step, path));
  if (call < 0 || !isAtOrBelow(moved, path)) return false;
  const folder = later[call].landings.find((landing) => isAtOrBelow(landing, path))!;
  const wasSeenMoved = later
    .slice(0, call)
    .some((step) => step.name === 'readlink' && step.paths[0] === dirname(folder));
  const lastLook = trace.slice(0, at).findLast((step) => step.effect === 'look' && reaches(step, victim));
  // Entries in flight take turns, so several checks may have passed. Each allows one call.
  const isCheck = (step: Step) => step.name === 'readlink';
  const passedChecks = at - 1 - trace.slice(0, at).findLastIndex((step) => !isCheck(step));
  const isAllowed = later.slice(0, call).filter((step) => !isCheck(step)).length < Math.max(passedChecks, 1);
  return (isAllowed || !wasSeenMoved) && lastLook?.round === later[call].round;
}

/**
 * A delete moves the ctime of a file itself when it removes another hard link to it, and Windows does not tell which
 * files have one. For those, nothing shows a write that keeps size and mtime.
 */
function isHiddenWriteInDelete({ wish, world, before }: Run, intrusion: Intrusion): boolean {
  const { victim, intruder } = intrusion;
  const names = [...before.values()].filter(({ inode }) => inode === intrusion.before.get(victim)?.inode);
  return wish.deletes.length > 0 && intruder.inPlace === 'invisibly' && (names.length > 1 || world.isOnWindows(victim));
}

/** Once the file has been moved away, nothing can find it to put the attribute back. */
function wasLeftWritable({ world, endings }: Run, { after, intruder }: Intrusion, { path, rule }: Violation): boolean {
  const [then, now] = [after.get(path), endings.at(-1)!.disks.get(path)];
  const isOnlyWritable = then?.mode === 0 && now?.mode === 0o200 && then.content === now.content;
  return rule === 'strayed' && !!intruder.swaps && world.isOnWindows(path) && isOnlyWritable;
}

/** Undefined if there is no excuse. */
export function gapThatExcuses(run: Run, violation: Violation): Gap | undefined {
  const { intrusion } = run;
  // What a sync takes in the gap is not destroyed, since it goes to the trash. The gap is the same.
  if (violation.rule === 'overruled') return gapThatExcuses(run, { ...violation, rule: 'lost' });
  if (!intrusion || run.struck || !['lost', 'strayed', 'leaked'].includes(violation.rule)) return undefined;
  if (violation.rule === 'lost' && isHiddenWriteInDelete(run, intrusion)) return 'delete-hard-link';
  if (wasLeftWritable(run, intrusion, violation)) return 'read-only-lifted';
  if (diskOf(intrusion.victim) !== 'guest') {
    const { before, victim, intruder } = intrusion;
    // A write shows under every hard link of the file.
    if (intruder.inPlace && before.get(violation.path)?.inode === before.get(victim)?.inode)
      return isInShareGap(run, { ...intrusion, victim: violation.path }, violation) ? 'share-change' : undefined;
    if (violation.rule === 'leaked' && wasEnteredOnTrust(run, intrusion)) return 'share-read';
    return isInShareGap(run, intrusion, violation) ? 'share-change' : undefined;
  }
  if (violation.rule === 'lost' && isWriteDuringRemoval(run, intrusion)) return 'guest-write';
  return isCallInMovedFolder(run, intrusion, violation) ? 'guest-folder' : undefined;
}
