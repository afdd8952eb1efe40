import { FsError } from '../../base/errors';
import type { Folder } from '../../volumes/folder';
import { formatLocation } from '../../volumes/location';
import { formatPlace, type EntryBatch, type Place } from '../../volumes/volume';

export const MAX_DEPTH = 500;
export const MAX_FOLDER_ENTRIES = 2_000_000;
export const MAX_JOB_ENTRIES = 5_000_000;
export const MAX_QUERY_CHARACTERS = 1000;
export const MAX_LISTED_PROBLEMS = 10_000;

export function overLimit(operation: string, path: string, what: string, limit: number, unit: string, remedy?: string) {
  const reason = { kind: 'limit', what, limit: `${limit.toLocaleString('en')} ${unit}`, remedy } as const;
  return new FsError('E2BIG', { operation, path, reason });
}

export const tooDeep = (path: string): FsError =>
  overLimit('enter', path, 'The depth of the tree', MAX_DEPTH, 'folders', 'Start from a folder further down.');

export const jobTooLarge = (operation: string, path: string): FsError =>
  overLimit(operation, path, 'The size of the job', MAX_JOB_ENTRIES, 'entries', 'Take it in several parts.');

function folderTooLarge(path: string): FsError {
  const remedy = 'Search in it, or use another program: neither a search nor a mounted share has this limit.';
  return overLimit('list', path, 'The size of the folder', MAX_FOLDER_ENTRIES, 'entries', remedy);
}

async function* withinLimit(
  path: string,
  isSurelyOver: Promise<boolean> | undefined,
  batches: AsyncIterable<EntryBatch>,
) {
  if (await isSurelyOver) throw folderTooLarge(path);
  let count = 0;
  for await (const batch of batches) {
    count += batch.entries.length + batch.problems.length;
    if (count > MAX_FOLDER_ENTRIES) throw folderTooLarge(path);
    yield batch;
  }
}

/** A listing for whoever keeps all of it. One who only passes over a folder needs no limit. */
export const listWithinLimit = ({ volume, path }: Place): AsyncIterable<EntryBatch> =>
  withinLimit(formatPlace({ volume, path }), volume.surelyHoldsMoreThan?.(path, MAX_FOLDER_ENTRIES), volume.list(path));

export const listFolderWithinLimit = (folder: Folder): AsyncIterable<EntryBatch> =>
  withinLimit(formatLocation(folder.location), folder.surelyHoldsMoreThan(MAX_FOLDER_ENTRIES), folder.list());
