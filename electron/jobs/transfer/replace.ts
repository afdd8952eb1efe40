// Taking one step, which may replace what has the name.
//
// A file that the user was asked about is kept in the trash, so that undo can bring it back. That takes two renames:
// the old file to the trash, and the new one to the name. In between the name is free, and both files are whole. If
// the second does not come about, the first is taken back: at once, or by whoever next reads the steps.
import { FsError, stated } from '../../base/errors';
import { withoutCtime, type Version } from '../../base/identity';
import { formatSlot, type Slot } from '../../volumes/folder';
import type { FileInfo } from '../../volumes/volume';
import { takenBack, type Step } from '../journal/step';
import { writeStep, type StepDetails } from './steps';
import type { Destination, Pair, Transfer } from './transfer';

type Replacement = Exclude<Destination, { action: 'create' }>;

/** Gives the entry its name, and fails with EEXIST if anything has that but what it is `replacing`. */
type Act = (replacing: Version | undefined) => Promise<void>;

/** What may be replaced. Replacing one name of a file moves the ctime that its other names show. */
export const replaceable = (existing: FileInfo): Version =>
  (existing.hostLinks ?? 1) > 1 ? withoutCtime(existing) : existing;

export async function takeBack({ job, journal, replaced }: Transfer, step: Step, slot: Slot): Promise<void> {
  try {
    await replaced.bringBack(step, slot);
    journal.steps.add(takenBack(step));
  } catch {
    job.hasChangedSomething = true;
    const reason = stated('It may have been moved to the trash, to be replaced.', 'If so, restore it from there.');
    job.tally.warn(new FsError('EIO', { operation: 'put back', path: formatSlot(slot), reason }));
  }
}

async function replaceKeeping(transfer: Transfer, pair: Pair, old: Replacement, details: StepDetails, act: Act) {
  const { journal, replaced } = transfer;
  const kept = { at: await replaced.reserve(old.slot), was: withoutCtime(old.existing) };
  const step = await writeStep(transfer, pair, old, { ...details, kept });
  try {
    await replaced.take({ ...old.slot, seen: replaceable(old.existing) }, kept.at);
    await act(undefined);
  } catch (error) {
    await takeBack(transfer, step, old.slot);
    throw error;
  }
  journal.steps.add({ ...step, isComplete: true });
}

/** Writes the step down and takes it. False if what is `inUse` stays so, and the user skips it. */
export async function takeStep(
  transfer: Transfer,
  pair: Pair,
  destination: Destination,
  details: StepDetails,
  act: Act,
  inUse = destination.slot,
): Promise<boolean> {
  const { job } = transfer;
  const old = destination.action === 'replace' ? destination : undefined;
  if (old?.goesTo === 'trash')
    return job.retryWhileBusy(inUse, () => replaceKeeping(transfer, pair, old, details, act));
  await writeStep(transfer, pair, destination, details);
  const isDone = await job.retryWhileBusy(inUse, () => act(old && replaceable(old.existing)));
  if (isDone && old) job.isBeyondUndo = true;
  return isDone;
}
