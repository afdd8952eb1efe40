// Writing down what a transfer is about to do, and what has come of it.
import type { Version } from '../../base/identity';
import { realMode } from '../../vboxsf/attributes';
import { locationOfSlot, type Slot } from '../../volumes/folder';
import { sameLocation, type Location } from '../../volumes/location';
import type { FileInfo } from '../../volumes/volume';
import type { Step } from '../journal/step';
import type { Destination, Pair, Transfer } from './transfer';

const SET_ID_BITS = 0o6000;

/** An undo makes the entry anew as ours, so it must not bring back set-id bits that meant somebody else. */
const modeToRestore = (info: FileInfo): number =>
  realMode(info) & 0o7777 & (info.uid === process.geteuid?.() && info.gid === process.getegid?.() ? ~0 : ~SET_ID_BITS);

export interface StepDetails extends Pick<Step, 'by' | 'newText' | 'kept'> {
  source: FileInfo;
  is: Version | undefined;
  targetMode?: number | undefined;
}

/** For an entry that keeps its name, where that is free. */
export function stepOfCreation(from: Slot, target: Location, details: StepDetails): Step {
  const { by, source, is, targetMode, newText, kept } = details;
  return {
    source: locationOfSlot(from),
    target,
    askedName: from.name,
    action: 'create',
    by,
    was: source,
    is,
    sourceMode: modeToRestore(source),
    targetMode: targetMode === undefined ? undefined : targetMode & 0o7777,
    newText,
    kept,
  };
}

/**
 * To be awaited before the step is taken. It is flushed unless a run after a power cut could do without it: in a folder
 * of our own making everything is ours, and a rename leaves no source to be moved twice.
 */
export async function writeStep(
  { journal }: Transfer,
  pair: Pair,
  { action, slot }: Destination,
  details: StepDetails,
): Promise<Step> {
  const { by, kept } = details;
  const step = stepOfCreation(pair.source, locationOfSlot(slot), details);
  step.askedName = pair.target.name;
  if (action !== 'keep') step.action = action;
  journal.steps.add(step);
  const isInOwnFolder = pair.parent === 'made' || pair.parent === 'made-earlier';
  if (kept || slot.name !== pair.target.name || (!isInOwnFolder && (by === 'copying' || action !== 'create')))
    await journal.steps.flush();
  return step;
}

/** Before a named folder is removed. Without this, a source that is merely away would pass for one that has moved. */
export async function noteCompletion({ journal }: Transfer, pair: Pair): Promise<void> {
  const step = pair.parent === 'named' && stepFrom(pair.source, pair.steps.named(pair.target.name));
  if (!step) return;
  journal.steps.add({ ...step, isComplete: true });
  await journal.steps.flush();
}

export const stepFrom = (source: Slot, steps: Step[]): Step | undefined =>
  steps.find((step) => sameLocation(step.source, locationOfSlot(source)));

/** The entry stands under its new name. */
export function noteArrival({ job }: Transfer, pair: Pair, { action, slot }: Destination): void {
  if (pair.parent === 'named') job.tally.summary.results.push(locationOfSlot(slot));
  if (action !== 'merge') job.hasChangedSomething = true;
  if (pair.moves && pair.parent === 'named' && sameLocation(pair.source.folder.location, slot.folder.location))
    job.tally.summary.newPlaces.push({ source: locationOfSlot(pair.source), target: locationOfSlot(slot) });
}
