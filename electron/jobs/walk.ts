import { FsError, toFsError } from '../base/errors';
import { joinPath } from '../volumes/location';
import { formatPlace, type EntryBatch, type FileInfo, type Place } from '../volumes/volume';
import { isHostAway } from './job';
import { MAX_DEPTH, tooDeep } from './limits';

const FOLDERS_AT_ONCE = 4;

export interface Found {
  path: string;
  stat: FileInfo;
}

export interface FoundBatch {
  entries: Found[];
  problems: FsError[];
}

interface Folder extends Place {
  depth: number;
}

/** A listing whose next batch is already on its way. */
interface Listing {
  folder: Folder;
  batches: AsyncIterator<EntryBatch>;
  next: Promise<IteratorResult<EntryBatch> | FsError>;
}

const advance = (folder: Folder, batches = folder.volume.list(folder.path)[Symbol.asyncIterator]()): Listing => ({
  folder,
  batches,
  next: batches.next().catch((error: unknown) => toFsError(error, { operation: 'list', path: formatPlace(folder) })),
});

export function throwIfAborted(signal: AbortSignal | undefined, operation: string, place: Place): void {
  if (signal?.aborted) throw new FsError('ECANCELED', { operation, path: formatPlace(place) });
}

/** Everything below a folder, never through a link. Only a failure to list the root, or to reach the host, ends it. */
export async function* walk(root: Place, signal?: AbortSignal): AsyncIterable<FoundBatch> {
  const waiting: Folder[] = [];
  const listings = [advance({ ...root, depth: 0 })];
  try {
    for (let listing = listings.shift(); listing; listing = listings.shift()) {
      const { folder, batches } = listing;
      const result = await listing.next;
      const found: FoundBatch = { entries: [], problems: [] };
      if (result instanceof FsError) {
        if (folder.depth === 0 || isHostAway(result)) throw result;
        found.problems.push(result);
      } else if (!result.done) {
        listings.unshift(advance(folder, batches));
        found.entries = result.value.entries.map(({ name, stat }) => ({ path: joinPath(folder.path, name), stat }));
        found.problems = [...result.value.problems];
        const subfolders = found.entries.filter(({ stat }) => stat.type === 'directory');
        const volume = subfolders.length > 0 ? await folder.volume.inside(folder.path) : folder.volume;
        for (const { path } of subfolders) {
          if (folder.depth < MAX_DEPTH) waiting.push({ volume, path, depth: folder.depth + 1 });
          else found.problems.push(tooDeep(formatPlace({ volume, path })));
        }
      }
      throwIfAborted(signal, 'look through', root);
      const room = FOLDERS_AT_ONCE - listings.length;
      if (room > 0) listings.push(...waiting.splice(-room).map((next) => advance(next)));
      if (found.entries.length + found.problems.length > 0) yield found;
    }
  } finally {
    await Promise.allSettled(listings.map(async ({ batches }) => batches.return?.()));
  }
}
