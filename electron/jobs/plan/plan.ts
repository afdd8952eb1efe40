// A tree is listed once, before any work on it. That gives the totals and the space needed, and a job can never
// chase its own output. The plan says what to expect; whether that is still so is asked when the work gets there.
import { toFsError } from '../../base/errors';
import { allFinished } from '../../base/semaphore';
import { formatSlot, locationOfSlot, type Folder, type Slot } from '../../volumes/folder';
import { formatLocation, joinPath } from '../../volumes/location';
import { refuseGangwayMount } from '../../volumes/mount-points';
import type { Entry } from '../../volumes/volume';
import { handles } from '../work/budget';
import { HALTED, isHostAway, refusal } from '../work/failures';
import { FILES_AT_ONCE, type Job } from '../work/job';
import { Lanes } from '../work/lanes';
import { jobTooLarge, listFolderWithinLimit, MAX_DEPTH, MAX_JOB_ENTRIES, tooDeep } from '../work/limits';
import { PlanEntries, type PlanEntry, type PlanFolder } from './plan-entries';
import { withTrueVersions } from './true-versions';

/** More than run at once, so that a folder's files mostly follow each other, while what is known of it is still new. */
const LEAVES_IN_LINE = 4 * FILES_AT_ONCE;

export interface Planning {
  /** For work that must find each file as it was listed. */
  keepsVersions: boolean;
  /** Sees each batch, and gives the entries that belong in the plan. */
  sift?: ((entries: Entry[], depth: number, folderPath: string) => Entry[]) | undefined;
  /** What `sift` is told for the path of the entry that is planned. Default: `/`. */
  path?: string | undefined;
}

type Contents = Pick<PlanFolder, 'entries' | 'problems'>;

/** One folder's entries, with nothing below them. */
export function listFolder(job: Job, folder: Folder, keepsVersions: boolean, sift = (all: Entry[]) => all) {
  return handles.run(1, async (): Promise<Contents> => {
    const contents: Contents = { entries: new PlanEntries(), problems: [] };
    for await (const { entries, problems } of listFolderWithinLimit(folder)) {
      if (job.stopped) throw HALTED;
      const wanted = sift(entries);
      contents.entries.add(keepsVersions ? await withTrueVersions(folder, wanted) : wanted, keepsVersions);
      for (const problem of problems) contents.problems.push(problem);
    }
    return contents;
  });
}

/** Counts the entries as they come, so that a job over its limit ends in the middle of a folder too. */
async function listAndCount(job: Job, folder: Folder, { keepsVersions, sift, path = '/' }: Planning, depth: number) {
  const { tally } = job;
  let counted = 0;
  const count = (listed: Entry[]): Entry[] => {
    const entries = sift?.(listed, depth, path) ?? listed;
    counted += entries.length;
    tally.totalEntries += entries.length;
    if (tally.totalEntries > MAX_JOB_ENTRIES && !job.stopped) {
      const error = jobTooLarge(job.request.kind, formatLocation(folder.location));
      job.fail(error);
      job.stop(error);
    }
    return entries;
  };
  try {
    return await listFolder(job, folder, keepsVersions, count);
  } catch (error) {
    if (error !== HALTED) tally.totalEntries -= counted;
    throw error;
  }
}

async function fill(job: Job, entry: PlanEntry, slot: Slot, planning: Planning, depth: number): Promise<void> {
  const planned = entry.folder;
  if (!planned) return;
  await job.waitOutPause();
  job.tally.current = slot;
  let folder: Folder | undefined;
  try {
    if (depth > MAX_DEPTH) throw tooDeep(formatSlot(slot));
    if (depth > 0) await refuseGangwayMount(locationOfSlot(slot));
    const entered = (folder = await slot.folder.enter(slot.name, planned.info));
    Object.assign(planned, await listAndCount(job, entered, planning, depth));
    await job.lanes.each(planned.entries.subfolders, (child) => {
      const below = { ...planning, path: joinPath(planning.path ?? '/', child.name) };
      return fill(job, child, { folder: entered, name: child.name }, below, depth + 1);
    });
  } catch (error) {
    if (error === HALTED || isHostAway(error)) throw error;
    planned.failure = toFsError(error, { operation: 'list', path: formatSlot(slot) });
  } finally {
    await folder?.close();
  }
  const { subfolders, count, fileBytes } = planned.entries;
  job.tally.totalBytes += fileBytes;
  entry.sizeBytes = subfolders.reduce((sum, child) => sum + child.sizeBytes, fileBytes);
  planned.entryCount = subfolders.reduce((sum, child) => sum + (child.folder?.entryCount ?? 0), count);
}

/** Lists all that is below the entry, and adds it and the entry to the job's totals. */
export async function plan(job: Job, entry: PlanEntry, slot: Slot, planning: Planning): Promise<void> {
  const { tally } = job;
  tally.totalEntries++;
  tally.totalBytes += entry.sizeBytes;
  await tally.whileCounting(() => fill(job, entry, slot, planning, 0));
  if (job.stopped) throw HALTED;
}

/** Works on the leaves, and on the subfolders once the last leaf has begun. Says whether all were done. */
export async function eachEntry(
  job: Job,
  { entries, problems }: Contents,
  work: (entry: PlanEntry) => Promise<boolean>,
): Promise<boolean> {
  for (const problem of problems) job.fail(problem);
  let isWhole = problems.length === 0;
  const doOne = async (entry: PlanEntry) => {
    if (!(await work(entry))) isWhole = false;
  };
  let onLastLeaf!: () => void;
  const lastLeafBegun = new Promise<void>((resolve) => (onLastLeaf = resolve));
  function* leaves() {
    yield* entries.leaves();
    onLastLeaf();
  }
  const onLeaves = new Lanes(LEAVES_IN_LINE).each(leaves(), doOne);
  const onSubfolders = Promise.race([lastLeafBegun, onLeaves]).then(() => job.lanes.each(entries.subfolders, doOne));
  await allFinished([onLeaves, onSubfolders]);
  return isWhole;
}

/** Counts what is below a folder as done, when the folder is skipped or fails. */
export function passOver({ tally }: Job, { folder, sizeBytes }: PlanEntry): void {
  tally.doneEntries += folder?.entryCount ?? 0;
  tally.doneBytes += sizeBytes;
}

/** Emptying what only looks like a folder would empty the place that a link points to. */
export function refuseHiddenLinks(operation: string, slot: Slot): void {
  if (slot.folder.capabilities.showsLinks) return;
  const cause = 'With the mount option follow_symlinks, a link cannot be told from the folder it points to.';
  throw refusal('EPERM', operation, locationOfSlot(slot), cause, 'Turn that option off for this.');
}
