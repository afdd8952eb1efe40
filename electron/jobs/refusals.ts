// What a transfer turns down before it writes anything.
import { FsError, stated } from '../base/errors';
import { MiB } from '../base/units';
import { isWithin } from '../volumes/location';
import { childPlace, formatPlace, parentPlace, type Place } from '../volumes/volume';
import { comparablePath, isSameFile, type Examined } from './identity';
import { isHostAway, refusal } from './job';
import type { PlanEntry } from './plan-entries';
import type { Pair, Transfer } from './transfer-types';

async function liesIn(folder: Examined, inner: Place): Promise<boolean> {
  if (inner.path === '/') return false;
  const parent = parentPlace(inner);
  if (folder.volume.share === inner.volume.share && isWithin(comparablePath(folder), comparablePath(parent)))
    return true;
  // Two shares may overlap, and so may two mounts in the guest.
  const volume = await parent.volume.inside(parent.path);
  for (let place = parent; ; place = parentPlace(place)) {
    if (isSameFile(folder, { ...place, stat: await volume.lstat(place.path) })) return true;
    if (place.path === '/') return false;
  }
}

/** A folder can go neither into itself, nor over a folder that holds it, where it would overwrite its own entries. */
export async function refuseNesting(operation: string, source: Examined, target: Place): Promise<void> {
  if (await liesIn(source, target)) {
    throw refusal(
      'EINVAL',
      operation,
      source,
      `${formatPlace(target)} lies inside this folder itself.`,
      'Choose a place outside it.',
    );
  }
  const [outer, inner] = [comparablePath(target), comparablePath(source)];
  if (source.volume.share === target.volume.share && outer !== inner && isWithin(outer, inner)) {
    throw refusal(
      'EINVAL',
      operation,
      source,
      `It would be merged into ${formatPlace(target)}, which holds it.`,
      'Rename it first.',
    );
  }
}

function largestIn({ folder, sizeBytes }: PlanEntry): number {
  if (!folder) return sizeBytes;
  const { subfolders, largestFileBytes } = folder.entries;
  return subfolders.reduce((largest, entry) => Math.max(largest, largestIn(entry)), largestFileBytes);
}

/** Of files that are there already, and so will be skipped or give their space back. */
async function reusedBytes(transfer: Transfer, entry: PlanEntry, { volume, path }: Place): Promise<number> {
  await transfer.job.proceed();
  const existing = await volume.lstat(path).catch(() => undefined);
  if (existing?.type !== entry.type) return 0;
  if (!entry.folder)
    return transfer.request.onConflict === 'skip' ? entry.sizeBytes : Math.min(entry.sizeBytes, existing.sizeBytes);
  let bytes = 0;
  await transfer.job.lanes.each(entry.folder.entries, async (child) => {
    const childBytes = await reusedBytes(transfer, child, childPlace({ volume, path }, child.name));
    bytes += childBytes;
  });
  return bytes;
}

const inMiB = (bytes: number): string => `${(bytes / MiB).toLocaleString('en', { maximumFractionDigits: 2 })} MiB`;

async function refuseLackOfSpaceIn(transfer: Transfer, folder: Place, pairs: Pair[]): Promise<void> {
  const { request, journal } = transfer;
  // Two shares are often on one disk, where each file moved makes room for the next.
  const sizes = pairs.map(({ entry, source, moves }) => {
    const freesAsItGoes = moves && source.volume.share !== null && folder.volume.share !== null;
    return freesAsItGoes ? largestIn(entry) : entry.sizeBytes;
  });
  let neededBytes = sizes.reduce((sum, bytes) => sum + bytes, 0);
  for (const { doneBytes } of journal.record.partials) neededBytes -= doneBytes;
  if (neededBytes <= 0) return;
  const space = await folder.volume.statfs(folder.path).catch((error: unknown) => {
    if (isHostAway(error)) throw error;
  });
  if (!space || space.totalBytes === 0 || neededBytes <= space.availableBytes) return;
  if (request.onConflict !== 'rename' || transfer.continues) {
    for (const { entry, target } of pairs) neededBytes -= await reusedBytes(transfer, entry, target);
    // The old file gives its space back only once the new one is whole.
    if (request.onConflict === 'overwrite' && !transfer.continues) {
      neededBytes = pairs.reduce((most, { entry }) => Math.max(most, largestIn(entry)), neededBytes);
    }
    if (neededBytes <= space.availableBytes) return;
  }
  const cause = `There is no space for it: it needs ${inMiB(neededBytes)}, and ${inMiB(space.availableBytes)} is free.`;
  const reason = stated(cause, 'Free some space and try again.');
  throw new FsError('ENOSPC', { operation: `${request.kind} to`, path: formatPlace(folder), reason });
}

/** Refuses only what surely cannot fit. A disk that fills up all the same stops the job when it does. */
export async function refuseLackOfSpace(transfer: Transfer, pairs: Pair[]): Promise<void> {
  const groups = new Map<string, { folder: Place; members: Pair[] }>();
  for (const pair of pairs) {
    const folder = parentPlace(pair.target);
    const group = groups.get(formatPlace(folder)) ?? { folder, members: [] };
    groups.set(formatPlace(folder), group);
    group.members.push(pair);
  }
  for (const { folder, members } of groups.values()) await refuseLackOfSpaceIn(transfer, folder, members);
}
