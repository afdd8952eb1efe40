// A tree is listed once, before any work on it. That gives the totals and the space needed, and a job can never
// chase its own output. Only what is needed later is kept: about 100 bytes an entry.
import { FsError, toFsError } from '../base/errors';
import { childPlace, formatPlace, type Entry, type FileType, type Place } from '../volumes/volume';
import { handles } from './budget';
import { HALTED, isHostAway, refusal, type Job } from './job';
import { listWithinLimit, MAX_DEPTH, MAX_JOB_ENTRIES, overLimit, tooDeep } from './limits';

export interface PlanEntry {
  name: string;
  type: FileType;
  /** For a folder, of all files below it. */
  sizeBytes: number;
  folder?: PlanFolder;
}

export interface PlanFolder {
  mode: number;
  hostMode: number;
  atimeNs: bigint;
  mtimeNs: bigint;
  entries: PlanEntry[];
  /** Everything below it. */
  entryCount: number;
  /** Names that had to be left out. */
  problems: FsError[];
  /** Why it could not be listed. */
  failure?: FsError;
}

export const entryCountOf = ({ folder }: PlanEntry): number => 1 + (folder?.entryCount ?? 0);

export function toPlanEntry({ name, stat }: Entry): PlanEntry {
  const { type, sizeBytes, mode, hostMode, atimeNs, mtimeNs } = stat;
  if (type !== 'directory') return { name, type, sizeBytes: type === 'file' ? sizeBytes : 0 };
  const folder = { mode, hostMode, atimeNs, mtimeNs, entries: [], entryCount: 0, problems: [] };
  return { name, type, sizeBytes: 0, folder };
}

/** One folder's entries, with nothing below them. */
export function listFolder(job: Job, place: Place): Promise<Pick<PlanFolder, 'entries' | 'problems'>> {
  return handles.run(1, async () => {
    const entries: PlanEntry[] = [];
    const problems: FsError[] = [];
    for await (const batch of listWithinLimit(place)) {
      if (job.stopped) throw HALTED;
      for (const entry of batch.entries) entries.push(toPlanEntry(entry));
      for (const problem of batch.problems) problems.push(problem);
    }
    return { entries, problems };
  });
}

async function fill(job: Job, entry: PlanEntry, place: Place, depth: number): Promise<void> {
  const { folder } = entry;
  if (!folder) return;
  await job.proceed();
  job.tally.current = place;
  try {
    if (depth > MAX_DEPTH) throw tooDeep(formatPlace(place));
    Object.assign(folder, await listFolder(job, place));
  } catch (error) {
    if (error === HALTED || isHostAway(error)) throw error;
    folder.failure = toFsError(error, { operation: 'list', path: formatPlace(place) });
    return;
  }
  job.tally.totalEntries += folder.entries.length;
  for (const { sizeBytes } of folder.entries) job.tally.totalBytes += sizeBytes;
  if (job.tally.totalEntries > MAX_JOB_ENTRIES) {
    throw overLimit(job.request.kind, formatPlace(place), 'The size of the job', MAX_JOB_ENTRIES, 'entries');
  }
  const subfolders = folder.entries.filter(({ type }) => type === 'directory');
  if (subfolders.length > 0) {
    const inside = await enter(place);
    await job.lanes.each(subfolders, (child) => fill(job, child, childPlace(inside, child.name), depth + 1));
  }
  for (const child of folder.entries) {
    entry.sizeBytes += child.sizeBytes;
    folder.entryCount += entryCountOf(child);
  }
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
