import type { Folder } from '../../volumes/folder';
import type { EntryBatch } from '../../volumes/volume';
import { handles } from './budget';
import { listFolderWithinLimit } from './limits';

/** Reads a folder to its end, so that its handle is free again before anything in it is worked on. */
export async function listWhole(folder: Folder): Promise<EntryBatch> {
  const batches: EntryBatch[] = [];
  await handles.run(1, async () => {
    for await (const batch of listFolderWithinLimit(folder)) batches.push(batch);
  });
  return { entries: batches.flatMap(({ entries }) => entries), problems: batches.flatMap(({ problems }) => problems) };
}
