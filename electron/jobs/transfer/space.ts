// Refusing a transfer that cannot fit, before it writes anything.
import { FsError, stated } from '../../base/errors';
import { MiB } from '../../base/units';
import { childOf, formatLocation, parentOf, type Location } from '../../volumes/location';
import { eachEntry } from '../plan/plan';
import type { PlanEntry } from '../plan/plan-entries';
import { isHostAway } from '../work/failures';
import type { Transfer } from './transfer';

/** A planned item, and where it is to go. */
export interface Load {
  entry: PlanEntry;
  source: Location;
  target: Location;
  /** Each file that leaves its source makes room for the next. */
  freesAsItGoes: boolean;
}

function largestIn({ folder, sizeBytes }: PlanEntry): number {
  if (!folder) return sizeBytes;
  const { subfolders, largestFileBytes } = folder.entries;
  return subfolders.reduce((largest, entry) => Math.max(largest, largestIn(entry)), largestFileBytes);
}

/** Of files that are there already, and so will be skipped or give their space back. */
async function reusedBytes(transfer: Transfer, entry: PlanEntry, source: Location, asked: Location): Promise<number> {
  const { job, request } = transfer;
  await job.waitOutPause();
  const newName = job.newNames.of(source);
  if (newName === 'skip') return entry.sizeBytes;
  const target = newName ? childOf(parentOf(asked), newName.name) : asked;
  const { volume, path } = await job.resolve(target);
  const existing = await volume.lstat(path).catch(() => undefined);
  if (existing?.type !== entry.type) return 0;
  if (!entry.folder)
    return request.onConflict === 'skip' ? entry.sizeBytes : Math.min(entry.sizeBytes, existing.sizeBytes);
  let bytes = 0;
  await eachEntry(job, { entries: entry.folder.entries, problems: [] }, async (child) => {
    const childBytes = await reusedBytes(transfer, child, childOf(source, child.name), childOf(target, child.name));
    bytes += childBytes;
    return true;
  });
  return bytes;
}

const inMiB = (bytes: number): string => `${(bytes / MiB).toLocaleString('en', { maximumFractionDigits: 2 })} MiB`;

async function refuseLackOfSpaceIn(transfer: Transfer, location: Location, loads: Load[]): Promise<void> {
  const { job, request, journal } = transfer;
  const sizes = loads.map(({ entry, freesAsItGoes }) => (freesAsItGoes ? largestIn(entry) : entry.sizeBytes));
  let neededBytes = sizes.reduce((sum, bytes) => sum + bytes, 0);
  for (const { doneBytes } of journal.record.partials) neededBytes -= doneBytes;
  if (neededBytes <= 0) return;
  const { volume, path } = await job.resolve(location);
  const space = await volume.statfs(path).catch((error: unknown) => {
    if (isHostAway(error)) throw error;
  });
  if (!space || space.totalBytes === 0 || neededBytes <= space.availableBytes) return;
  const hasEarlierWork = !journal.steps.isEmpty || !journal.knowsAllSteps;
  if (request.onConflict !== 'rename' || hasEarlierWork) {
    for (const { entry, source, target } of loads) neededBytes -= await reusedBytes(transfer, entry, source, target);
    // The old file gives its space back only once the new one is whole.
    if (request.onConflict === 'overwrite' && !hasEarlierWork) {
      neededBytes = loads.reduce((most, { entry }) => Math.max(most, largestIn(entry)), neededBytes);
    }
    if (neededBytes <= space.availableBytes) return;
  }
  const cause = `There is no space for it: it needs ${inMiB(neededBytes)}, and ${inMiB(space.availableBytes)} is free.`;
  const reason = stated(cause, 'Free some space and try again.');
  throw new FsError('ENOSPC', { operation: `${request.kind} to`, path: formatLocation(location), reason });
}

/** Refuses only what surely cannot fit. A disk that fills up all the same stops the job when it does. */
export async function refuseLackOfSpace(transfer: Transfer, loads: Load[]): Promise<void> {
  const groups = new Map<string, { folder: Location; members: Load[] }>();
  for (const load of loads) {
    const folder = parentOf(load.target);
    const group = groups.get(formatLocation(folder)) ?? { folder, members: [] };
    groups.set(formatLocation(folder), group);
    group.members.push(load);
  }
  for (const { folder, members } of groups.values()) await refuseLackOfSpaceIn(transfer, folder, members);
}
