import { FsError } from '../base/errors';
import { formatPlace, type EntryBatch, type Place } from '../volumes/volume';

export const MAX_DEPTH = 500;
export const MAX_FOLDER_ENTRIES = 2_000_000;
export const MAX_JOB_ENTRIES = 5_000_000;
export const MAX_QUERY_CHARACTERS = 1000;
export const MAX_LISTED_PROBLEMS = 10_000;

export const overLimit = (operation: string, path: string, what: string, limit: number, unit: string): FsError =>
  new FsError('E2BIG', {
    operation,
    path,
    reason: { kind: 'limit', what, limit: `${limit.toLocaleString('en')} ${unit}` },
  });

export const tooDeep = (path: string): FsError =>
  overLimit('enter', path, 'The depth of the tree', MAX_DEPTH, 'folders');

/** A listing for whoever keeps all of it. One who only passes over a folder needs no limit. */
export async function* listWithinLimit(folder: Place): AsyncIterable<EntryBatch> {
  let count = 0;
  for await (const batch of folder.volume.list(folder.path)) {
    count += batch.entries.length + batch.problems.length;
    if (count > MAX_FOLDER_ENTRIES)
      throw overLimit('list', formatPlace(folder), 'The size of the folder', MAX_FOLDER_ENTRIES, 'entries');
    yield batch;
  }
}
