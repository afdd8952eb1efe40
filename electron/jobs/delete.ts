// Deleting for good. A link is removed, never what it points to.
import { hasCode } from '../base/errors';
import { isBusy, retryBriefly } from '../volumes/busy';
import { baseName, type Location } from '../volumes/location';
import { childPlace, type Place, type Resolve } from '../volumes/volume';
import { refusal, type Job } from './job';
import { locator } from './locate';
import { enter, passOver, plan, refuseHiddenLinks } from './plan';
import { toPlanEntry, type PlanEntry, type PlanFolder } from './plan-entries';

const mayPass = (error: unknown): boolean => isBusy(error) || hasCode(error, 'ENOTEMPTY');

export function refuseRoot(operation: string, place: Place): void {
  if (place.path !== '/') return;
  const top = place.volume.share === null ? "the guest's disk" : 'the share';
  throw refusal('EPERM', operation, place, `It is the top of ${top}.`, 'Name what is in it instead.');
}

/** Removes a folder that should be empty by now. `beforeRetry` runs when the user asks for another try. */
export async function removeFolder(job: Job, place: Place, beforeRetry?: () => Promise<unknown>): Promise<boolean> {
  for (;;) {
    try {
      await retryBriefly(() => place.volume.rmdir(place.path), mayPass);
      return true;
    } catch (error) {
      if (!hasCode(error, 'EBUSY', 'ETXTBSY', 'ENOTEMPTY')) throw error;
      if (!(await job.offerRetry(place, error))) return false;
    }
    await beforeRetry?.();
  }
}

async function planRemoval(job: Job, source: Place): Promise<PlanEntry> {
  refuseRoot('delete', source);
  const entry = toPlanEntry({ name: baseName(source.path), stat: await source.volume.lstat(source.path) });
  if (entry.folder) refuseHiddenLinks('delete', source);
  await plan(job, [{ entry, source }]);
  return entry;
}

async function empty(job: Job, place: Place, { entries, problems, failure }: PlanFolder): Promise<boolean> {
  if (failure) throw failure;
  for (const problem of problems) job.fail(problem);
  let isEmpty = problems.length === 0;
  if (entries.count === 0) return isEmpty;
  const inside = await enter(place);
  await job.lanes.each(entries, async (entry) => {
    const isGone = await removeEntry(job, childPlace(inside, entry.name), entry);
    isEmpty &&= isGone;
  });
  return isEmpty;
}

/** What has appeared in the folder since it was listed. */
async function emptyAgain(job: Job, place: Place): Promise<void> {
  const { folder } = await planRemoval(job, place);
  job.tally.doneEntries++;
  if (folder) await empty(job, place, folder);
}

async function removeEntry(job: Job, place: Place, entry: PlanEntry): Promise<boolean> {
  const { folder } = entry;
  const remove = async (): Promise<boolean> =>
    folder
      ? (await empty(job, place, folder)) && removeFolder(job, place, () => emptyAgain(job, place))
      : job.persist(place, () => place.volume.unlink(place.path));
  const isGone = await job.attempt(place, async () => {
    // What someone else has removed meanwhile is gone all the same.
    const isRemoved = await remove().catch((error: unknown) => {
      if (!hasCode(error, 'ENOENT')) throw error;
      return true;
    });
    if (isRemoved) job.tally.succeed(entry.type, folder ? 0 : entry.sizeBytes);
    return isRemoved;
  });
  job.tally.doneEntries++;
  if (!folder) passOver(job, entry);
  return isGone;
}

/** Says whether all of it is gone. */
export const removeTree = (job: Job, place: Place): Promise<boolean> =>
  job.attempt(place, async () => removeEntry(job, place, await planRemoval(job, place)));

/** Does `work` on each source, and gives those for which it was not done. Failures go to the job. */
export async function forEachSource(
  job: Job,
  sources: Location[],
  resolve: Resolve,
  work: (place: Place) => Promise<boolean>,
): Promise<Location[]> {
  const locate = locator(resolve);
  const unfinished = new Set(sources);
  const doOne = async (source: Location): Promise<void> => {
    await job.proceed();
    if (await work(await locate(source))) unfinished.delete(source);
  };
  await job.lanes.each(sources, (source) => doOne(source).catch((error: unknown) => job.fail(error)));
  return [...unfinished];
}
