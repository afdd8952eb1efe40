import { hasCode } from '../base/errors';
import { parentOf, type Location } from '../volumes/location';
import { locationOf, type Place } from '../volumes/volume';
import { forEachSource, removeTree } from './delete';
import type { Job } from './job';
import { runTransfer, type Surroundings } from './transfer';
import type { Trash } from './trash';
import { makeFolders } from './trash-can';
import type { ConflictPolicy, TransferItem } from './types';

export async function putInTrash(job: Job, trash: Trash, place: Place): Promise<boolean> {
  job.tally.totalEntries++;
  const isTrashed = await job.attempt(place, async () => {
    const can = await trash.canFor(place);
    const { type, sizeBytes } = await place.volume.lstat(place.path);
    await can.make();
    const stored = await can.reserve(place);
    let mayHaveMoved = false;
    try {
      mayHaveMoved = await job.persist(place, () => place.volume.rename(place.path, stored.path));
    } catch (error) {
      mayHaveMoved = hasCode(error, 'ENOTCONN', 'EINTR', 'EIO');
      throw error;
    } finally {
      if (!mayHaveMoved) await can.forget(stored);
    }
    if (!mayHaveMoved) return false;
    job.remember({ kind: 'trashed', original: locationOf(place), stored: locationOf(stored) });
    job.tally.summary.results.push(locationOf(stored));
    job.tally.succeed(type, type === 'file' ? sizeBytes : 0);
    return true;
  });
  job.tally.doneEntries++;
  return isTrashed;
}

export async function purge(job: Job, trash: Trash, stored: Place): Promise<boolean> {
  const can = await trash.canHolding(stored);
  const isGone = await removeTree(job, stored);
  if (isGone) await can.forget(stored);
  return isGone;
}

/** Gives the entries that are still in the trash. */
export async function restore(
  job: Job,
  { sources, onConflict }: { sources: Location[]; onConflict: ConflictPolicy },
  surroundings: Surroundings & { trash: Trash },
): Promise<Location[]> {
  const { trash, resolve } = surroundings;
  const storedOf = new Map<TransferItem, Place>();
  const unreadable = await forEachSource(job, sources, resolve, async (stored) => {
    const { location, original } = await trash.describe(stored);
    await makeFolders(await resolve(parentOf(original)));
    storedOf.set({ source: location, target: original }, stored);
    return true;
  });
  if (storedOf.size === 0) return unreadable;
  const request = { kind: 'move' as const, items: [...storedOf.keys()], onConflict };
  const unfinished = await runTransfer(job, request, surroundings, { continues: false });
  for (const item of unfinished) storedOf.delete(item);
  for (const stored of storedOf.values()) await (await trash.canHolding(stored)).forget(stored);
  return [...unreadable, ...unfinished.map(({ source }) => source)];
}
