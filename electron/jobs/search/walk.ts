import { FsError, toFsError } from '../../base/errors';
import type { Folder } from '../../volumes/folder';
import { formatLocation, joinPath, type Location } from '../../volumes/location';
import { formatPlace, type Entry, type EntryBatch, type Place } from '../../volumes/volume';
import { isHostAway } from '../work/failures';
import { MAX_DEPTH, tooDeep } from '../work/limits';

const FOLDERS_AT_ONCE = 4;

export interface WalkBatch extends EntryBatch {
  /** It stays open until the next batch is asked for. */
  folder: Folder;
  /** Of the folder, from the root as that was named. */
  path: string;
}

/** Whether an entry is wanted. `pathBelow` is from the root of the walk, without a first slash. */
export type Sift = (entry: Entry, pathBelow: string, parent: Location) => boolean;

/** A folder that is open for its own listing, and for the subfolders that have yet to be entered. */
interface Visit {
  folder: Folder;
  path: string;
  depth: number;
  users: number;
}

/** A listing whose next batch is already on its way. */
type Listing = Promise<{
  visit: Visit;
  batches?: AsyncIterator<EntryBatch>;
  result: IteratorResult<EntryBatch> | FsError;
}>;

async function advance(visit: Visit, batches = visit.folder.list()[Symbol.asyncIterator]()): Listing {
  const site = { operation: 'list', path: formatLocation(visit.folder.location) };
  return { visit, batches, result: await batches.next().catch((error: unknown) => toFsError(error, site)) };
}

async function leave(visit: Visit): Promise<void> {
  if (--visit.users === 0) await visit.folder.close();
}

async function descend([parent, { name, stat }]: [Visit, Entry]): Listing {
  try {
    const folder = await parent.folder.enter(name, stat);
    await leave(parent);
    return await advance({ folder, path: joinPath(parent.path, name), depth: parent.depth + 1, users: 1 });
  } catch (error) {
    return { visit: parent, result: toFsError(error, { operation: 'list' }) };
  }
}

export function throwIfAborted(signal: AbortSignal | undefined, operation: string, path: string): void {
  if (signal?.aborted) throw new FsError('ECANCELED', { operation, path });
}

/** Everything below a folder, never through a link. Only a failure to list the root, or to reach the host, ends it. */
export async function* walk(root: Place, signal?: AbortSignal, sift?: Sift): AsyncIterable<WalkBatch> {
  const rootLength = joinPath(root.path, '').length;
  const waiting: [Visit, Entry][] = [];
  const listings = [advance({ folder: await root.volume.enter(root.path), path: root.path, depth: 0, users: 1 })];
  try {
    for (let listing; (listing = listings.shift());) {
      const { visit, batches, result } = await listing;
      const { folder, path, depth } = visit;
      const found: WalkBatch = { folder, path, entries: [], problems: [] };
      try {
        if (result instanceof FsError) {
          if ((depth === 0 && batches) || isHostAway(result)) throw result;
          found.problems.push(result);
        } else if (!result.done) {
          visit.users++;
          listings.unshift(advance(visit, batches));
          const { entries } = result.value;
          found.entries = sift
            ? entries.filter((entry) => sift(entry, joinPath(path, entry.name).slice(rootLength), folder.location))
            : entries;
          found.problems = [...result.value.problems];
          for (const entry of found.entries.filter(({ stat }) => stat.type === 'directory')) {
            if (depth >= MAX_DEPTH)
              found.problems.push(tooDeep(formatPlace({ ...root, path: joinPath(path, entry.name) })));
            else {
              visit.users++;
              waiting.push([visit, entry]);
            }
          }
        }
        throwIfAborted(signal, 'look through', formatPlace(root));
        const room = FOLDERS_AT_ONCE - listings.length;
        if (room > 0) listings.push(...waiting.splice(-room).map(descend));
        if (found.entries.length + found.problems.length > 0) yield found;
      } finally {
        await leave(visit);
      }
    }
  } finally {
    for (const { visit, batches } of await Promise.all(listings)) {
      await batches?.return?.().catch(() => undefined);
      await leave(visit);
    }
    for (const [visit] of waiting) await leave(visit);
  }
}
