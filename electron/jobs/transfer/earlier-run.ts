// Recognising the work of an earlier run, so that this one ends with the tree that one run would have made. The journal
// says what was done; the disk must bear it out. Anything else that has the name is a conflict like any other.
import { toMicroseconds } from '../../base/file-times';
import { isUnchanged, mayBeOfOneType } from '../../base/identity';
import { locationOfSlot, type Sighting, type Slot } from '../../volumes/folder';
import { baseName, sameLocation } from '../../volumes/location';
import type { FileInfo } from '../../volumes/volume';
import type { Step } from '../journal/step';
import { holdTheSame } from '../work/duplicates';
import { isRemnantOf } from '../work/pieces';
import { stepFrom } from './steps';
import type { Destination, Pair, Transfer } from './transfer';

type Seen = Sighting<FileInfo>;

export function earlierStepOf({ steps, source, target }: Pick<Pair, 'steps' | 'source' | 'target'>): Step | undefined {
  return stepFrom(source, steps.earlier(target.name));
}

async function isEmpty({ folder, name, seen }: Seen): Promise<boolean> {
  return (await folder.enter(name, seen)).during(async (entered) => {
    for await (const { entries, problems } of entered.list()) if (entries.length + problems.length > 0) return false;
    return true;
  });
}

async function recogniseFolder(transfer: Transfer, pair: Pair, source: Seen, target: Seen, step: Step | undefined) {
  const { journal, request, reversal } = transfer;
  if (step && !journal.isStillSameFile(step.was, source.seen)) return undefined;
  if (step?.is && journal.isStillSameFile(step.is, target.seen)) return step.action === 'merge' ? 'merge' : 'keep';
  if (step?.is) return undefined;
  // The run may have ended between making the folder and writing that down.
  const mayBeOurs = step !== undefined || pair.parent === 'made-earlier';
  if (mayBeOurs && ((!step && !journal.knowsAllSteps) || (await isEmpty(target)))) return 'keep';
  const wasEntered = journal.record.foldersOfVersion1?.some(({ entered }) =>
    sameLocation(entered, locationOfSlot(target)),
  );
  const isOfVersion1 = wasEntered === true || (wasEntered === false && request.onConflict !== 'ask');
  // A move that got only part of the way has left its source folder to merge with.
  return isOfVersion1 || reversal?.(pair.source)?.by === 'copying' ? 'merge' : undefined;
}

async function recogniseLeaf(transfer: Transfer, pair: Pair, source: Seen, target: Seen, step: Step | undefined) {
  const { job, journal, request } = transfer;
  const isAsLeft = step?.is !== undefined && isUnchanged(journal.asOfNow(step.is, target.seen), target.seen);
  const isTrusted = journal.isSameBoot && !pair.moves && !request.verify;
  if (isAsLeft && isTrusted && isUnchanged(step.was, source.seen)) return 'keep';

  const hasItsTime = toMicroseconds(source.seen.mtimeNs) === toMicroseconds(target.seen.mtimeNs);
  const isOfVersion1 = journal.record.foldersOfVersion1 !== undefined && (hasItsTime || source.seen.type === 'symlink');
  const isUnrecorded = !step && (pair.parent === 'made-earlier' || isOfVersion1) && !journal.knowsAllSteps;
  // A power cut can take the bytes of a file that was not flushed, and its times with them.
  const mayBeTorn = !journal.isSameBoot && !pair.moves && (step ? step.action === 'create' : isUnrecorded);
  if (!isAsLeft && !isUnrecorded && !mayBeTorn) return undefined;
  if (await holdTheSame(job, source, target, step?.newText))
    return isAsLeft || hasItsTime || !mayBeTorn ? 'keep' : 'replace';
  return mayBeTorn && source.seen.type === 'file' && (await isRemnantOf(job, source, target)) ? 'replace' : undefined;
}

/** Where an earlier run put the entry, if one is known to have. */
function earlierSlot({ journal }: Transfer, { target }: Pair, step: Step | undefined): Slot {
  const named = locationOfSlot(target);
  const landed =
    step?.target ?? journal.record.foldersOfVersion1?.findLast((one) => sameLocation(one.named, named))?.entered;
  return landed ? { ...target, name: baseName(landed.path) || '.' } : target;
}

/** Whether a source that is gone went to its target in an earlier run, and all of it. */
export async function hasMovedEarlier({ journal }: Transfer, ends: Omit<Pair, 'entry'>): Promise<boolean> {
  const { source, target } = ends;
  const step = earlierStepOf(ends);
  if (!ends.moves || (!step && journal.knowsAllSteps)) return false;
  const found = await target.folder.look(step ? baseName(step.target.path) || '.' : target.name);
  if (!found) return false;
  // Only the step of a rename is not flushed.
  if (!step) return journal.record.foldersOfVersion1 !== undefined || source.folder.canRenameInto(target.folder);
  const wentInPieces = found.type === 'directory' && (step.by === 'copying' || step.action === 'merge');
  return wentInPieces
    ? step.isComplete === true
    : step.is !== undefined && isUnchanged(journal.asOfNow(step.is, found), found);
}

/** Undefined if no earlier run has done anything for the entry that still stands. */
export async function takeUpEarlierWork(transfer: Transfer, pair: Pair): Promise<Destination | undefined> {
  const { journal, reversal, samePlace } = transfer;
  const step = pair.parent === 'made' ? undefined : earlierStepOf(pair);
  const mayBeUnrecorded = pair.parent === 'made-earlier' || journal.record.foldersOfVersion1 || reversal;
  if (!step && !mayBeUnrecorded) return undefined;

  const slot = earlierSlot(transfer, pair, step);
  const existing = await slot.folder.look(slot.name);
  const source = existing && (await pair.source.folder.look(pair.source.name));
  if (!existing || !source || !mayBeOfOneType(source, existing)) return undefined;
  const [from, to] = [
    { ...pair.source, seen: source },
    { ...slot, seen: existing },
  ];
  if (await samePlace.areOneEntry(from, to)) return undefined;
  const action =
    source.type === 'directory'
      ? await recogniseFolder(transfer, pair, from, to, step)
      : await recogniseLeaf(transfer, pair, from, to, step);
  return action && { action, slot, existing, source };
}
