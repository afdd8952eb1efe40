// Undo reads a job's steps. It moves things back without ever replacing, and deletes only what can be had again.
import { FsError, stated } from '../../base/errors';
import { isSameFile, isUnchanged, withoutCtime } from '../../base/identity';
import { sameLocation, type Location } from '../../volumes/location';
import { lstatIfPresent } from '../../volumes/volume';
import type { Step } from '../journal/step';
import type { StepLog } from '../journal/step-log';
import type { Trash } from '../trash/trash';
import { restore } from '../trash/trash-jobs';
import type { JobKind } from '../types';
import { refusal } from '../work/failures';
import type { Job } from '../work/job';
import { bringBackReplaced } from './bring-back';
import { moveBack } from './move-back';
import { progressOf, type Surroundings } from './progress';
import { unmake } from './unmake';

export const canBeUndone = (kind: JobKind): boolean =>
  ['copy', 'move', 'rename', 'rename-several', 'mkdir', 'trash', 'sync'].includes(kind);

async function untrash(job: Job, steps: StepLog, trash: Trash, around: Surroundings): Promise<void> {
  const sources: Location[] = [];
  const find = async ({ source, target, was, is }: Step): Promise<boolean> => {
    const stored = await job.resolve(target);
    const found = await lstatIfPresent(stored);
    const atSource = found ? undefined : await lstatIfPresent(await job.resolve(source));
    // It never went, or has come back already.
    if (atSource && isUnchanged(withoutCtime(was), atSource)) return true;
    // The trash may have been emptied, and the name given to something else.
    const isOurs =
      found && is && isSameFile(is, found) && sameLocation((await trash.describe(stored)).original, source);
    if (!isOurs)
      throw refusal('ENOENT', 'restore', source, 'It is no longer in the trash.', 'It cannot be brought back.');
    return sources.push(target) > 0;
  };
  for (const folderSteps of steps.byFolder('outermost-first')) await job.eachItem([...folderSteps], find);
  await progressOf(steps).transfer(around, (own) => restore(job, { sources, onConflict: 'fail' }, trash, own));
}

export async function undo(job: Job, kind: JobKind, steps: StepLog, trash: Trash, around: Surroundings): Promise<void> {
  const { replaced } = around;
  await replaced.mend(steps);
  if (kind === 'trash') await untrash(job, steps, trash, around);
  else if (kind === 'move' || kind === 'rename') await moveBack(job, steps, around);
  else await unmake(job, steps, { replaced, reportsKept: true });
  await bringBackReplaced(job, steps, replaced);
  refuseLostSteps(steps);
}

export function refuseLostSteps(steps: StepLog): void {
  if (steps.isWhole) return;
  const reason = stated('Not all of the job could be written down.', 'Look at both ends for what is left.');
  throw new FsError('EIO', { operation: 'undo all of it', reason });
}
