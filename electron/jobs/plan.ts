// A tree is listed once, before any work on it. That gives the totals and the space needed, and a job can never
// chase its own output.
import { toFsError } from '../base/errors';
import { childPlace, formatPlace, type Place } from '../volumes/volume';
import { handles } from './budget';
import { HALTED, isHostAway, refusal, type Job } from './job';
import { jobTooLarge, listWithinLimit, MAX_DEPTH, MAX_JOB_ENTRIES, tooDeep } from './limits';
import { PlanEntries, type PlanEntry, type PlanFolder } from './plan-entries';

type Contents = Pick<PlanFolder, 'entries' | 'problems'>;

/** One folder's entries, with nothing below them. `onBatch` hears how many have come. */
export function listFolder(job: Job, place: Place, onBatch?: (count: number) => void): Promise<Contents> {
  return handles.run(1, async () => {
    const contents: Contents = { entries: new PlanEntries(), problems: [] };
    for await (const { entries, problems } of listWithinLimit(place)) {
      if (job.stopped) throw HALTED;
      contents.entries.add(entries);
      for (const problem of problems) contents.problems.push(problem);
      onBatch?.(entries.length);
    }
    return contents;
  });
}

/** Counts the entries as they come, so that a job over its limit ends in the middle of a folder too. */
async function listAndCount(job: Job, folder: PlanFolder, place: Place, depth: number): Promise<void> {
  const { tally } = job;
  let counted = 0;
  const count = (more: number): void => {
    counted += more;
    tally.totalEntries += more;
    if (tally.totalEntries > MAX_JOB_ENTRIES) throw jobTooLarge(job.request.kind, formatPlace(place));
  };
  try {
    if (depth > MAX_DEPTH) throw tooDeep(formatPlace(place));
    Object.assign(folder, await listFolder(job, place, count));
  } catch (error) {
    if (error === HALTED || isHostAway(error) || tally.totalEntries > MAX_JOB_ENTRIES) throw error;
    tally.totalEntries -= counted;
    folder.failure = toFsError(error, { operation: 'list', path: formatPlace(place) });
  }
}

async function fill(job: Job, entry: PlanEntry, place: Place, depth: number): Promise<void> {
  const { folder } = entry;
  if (!folder) return;
  await job.proceed();
  job.tally.current = place;
  await listAndCount(job, folder, place, depth);
  const { subfolders, count, fileBytes } = folder.entries;
  job.tally.totalBytes += fileBytes;
  if (subfolders.length > 0) {
    const inside = await enter(place);
    await job.lanes.each(subfolders, (child) => fill(job, child, childPlace(inside, child.name), depth + 1));
  }
  entry.sizeBytes = subfolders.reduce((sum, child) => sum + child.sizeBytes, fileBytes);
  folder.entryCount = subfolders.reduce((sum, child) => sum + (child.folder?.entryCount ?? 0), count);
}

/** Lists all that is below the entries, and adds it and them to the job's totals. */
export async function plan(job: Job, tops: { entry: PlanEntry; source: Place }[]): Promise<void> {
  const { tally } = job;
  const wasCounting = tally.counting;
  tally.counting = true;
  try {
    await job.lanes.each(tops, ({ entry, source }) => {
      tally.totalEntries++;
      tally.totalBytes += entry.sizeBytes;
      return fill(job, entry, source, 0);
    });
  } finally {
    tally.counting &&= wasCounting;
  }
}

/** Counts what is below a folder as done, when the folder is skipped or fails. */
export function passOver({ tally }: Job, { folder, sizeBytes }: PlanEntry): void {
  tally.doneEntries += folder?.entryCount ?? 0;
  tally.doneBytes += sizeBytes;
}

export const enter = async ({ volume, path }: Place): Promise<Place> => ({ volume: await volume.inside(path), path });

/** Emptying what only looks like a folder would empty the place that a link points to. */
export function refuseHiddenLinks(operation: string, folder: Place): void {
  if (folder.volume.capabilities.showsLinks) return;
  const cause = 'With the mount option follow_symlinks, a link cannot be told from the folder it points to.';
  throw refusal('EPERM', operation, folder, cause, 'Turn that option off for this.');
}
