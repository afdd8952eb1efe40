// Taking away what a job made, as far as it can be had again: a copy while its original holds the same, a folder while
// it is empty.
import { hasCode, ignoring } from '../../base/errors';
import { isSameFile, isUnchanged, mayBeOfOneType, type Version } from '../../base/identity';
import type { Slot } from '../../volumes/folder';
import { formatLocation } from '../../volumes/location';
import { SamePlace } from '../../volumes/same-place';
import { temporaryName } from '../../volumes/temporary-names';
import type { Step } from '../journal/step';
import type { StepLog } from '../journal/step-log';
import type { ReplacedInTrash } from '../trash/replaced-files';
import { removeIfDuplicate } from '../work/duplicates';
import { refusal } from '../work/failures';
import type { Job } from '../work/job';

const CHANGED = 'It has changed since it was made.';

/** Gives why the entry must stay, if it must. */
async function removeCopy(job: Job, samePlace: SamePlace, step: Step, copy: Slot, seen: Version) {
  const original = formatLocation(step.source);
  const removeBeside = (source: Slot) => removeIfDuplicate(job, samePlace, { ...copy, seen }, source, step.newText);
  const outcome = await job.named
    .withReal(step.source, removeBeside)
    // The original is only read, so it may lie behind a junction.
    .catch((error: unknown) => {
      if (!hasCode(error, 'EXDEV')) throw error;
      return job.named.with(step.source, removeBeside);
    })
    .catch(ignoring('ENOENT', 'ENOTDIR', 'ELOOP', 'ESTALE'));
  if (outcome === 'removed') return undefined;
  if (outcome === 'changed') return CHANGED;
  return outcome === 'different'
    ? `It or its original, ${original}, has changed since.`
    : `Its original, ${original}, is gone.`;
}

async function removeEmptyFolder({ folder, name }: Slot, seen: Version): Promise<string | undefined> {
  return folder.remove(name, seen).then(
    () => undefined,
    (error: unknown) => (hasCode(error, 'ENOTEMPTY') ? 'It is not empty.' : Promise.reject(error as Error)),
  );
}

async function unmakeOne(
  job: Job,
  samePlace: SamePlace,
  replaced: ReplacedInTrash,
  step: Step,
  slot: Slot,
): Promise<string | undefined> {
  const made = step.is;
  const found = await slot.folder.look(slot.name);
  if (!found || !made) return undefined;
  // With nothing to take its place the copy stays. bring-back.ts says so.
  if (step.kept && (await replaced.whereIsOld(step, found)) !== 'trash') return undefined;
  // A replacement whose call failed may have been carried out all the same.
  if (step.action === 'replace' && !step.kept)
    return isSameFile(made, found) ? 'The copy replaced an older file, which cannot be brought back.' : undefined;
  // Later jobs, and their undoing, may have made it anew. A link has a new time then, and a file only a new number.
  const isAsMade =
    found.type === 'file'
      ? isUnchanged({ ...made, hostId: undefined, btimeNs: undefined }, found)
      : mayBeOfOneType(found, made);
  if (!isAsMade) return CHANGED;
  let cause: string | undefined;
  const isDone = await job.retryWhileBusy(slot, async () => {
    cause = await (found.type === 'directory'
      ? removeEmptyFolder(slot, found)
      : removeCopy(job, samePlace, step, slot, found));
  });
  if (isDone && cause === undefined) job.tally.succeed(found.type, found.type === 'file' ? found.sizeBytes : 0);
  return cause;
}

interface Unmaking {
  replaced: ReplacedInTrash;
  /** Which steps to take back. */
  only?: (step: Step) => Promise<boolean>;
  /** Whether an entry that must stay is a failure. */
  reportsKept: boolean;
}

export async function unmake(job: Job, steps: StepLog, { replaced, only, reportsKept }: Unmaking): Promise<void> {
  const samePlace = new SamePlace(() => Promise.resolve(temporaryName()));
  const takeBack = async (step: Step): Promise<void> => {
    await job.waitOutPause();
    if (step.action === 'merge' || (only && !(await only(step)))) return;
    const inFolder = async (slot: Slot) => {
      job.tally.current = slot;
      const cause = await unmakeOne(job, samePlace, replaced, step, slot);
      if (cause === undefined || !reportsKept) return;
      throw refusal('EPERM', 'remove', step.target, cause, 'It was kept; delete it yourself if you want it gone.');
    };
    await job.named.withReal(step.target, inFolder).catch(ignoring('ENOENT'));
  };
  job.tally.totalEntries += steps.count;
  for (const folderSteps of steps.byFolder('innermost-first')) {
    await job.lanes.each(folderSteps, async (step) => {
      await takeBack(step).catch((error: unknown) => job.fail(error));
      job.tally.doneEntries++;
    });
    await job.waitOutPause();
  }
}
