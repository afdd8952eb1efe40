// A move within one volume: a rename, or one for each entry where folders merge.
import { hasCode } from '../base/errors';
import { retryBriefly } from '../volumes/busy';
import { baseName, parentPath } from '../volumes/location';
import { newTag } from '../volumes/staged-file';
import { childPlace, locationOf, parentPlace, type Place } from '../volumes/volume';
import { handles } from './budget';
import { checkStillAsDecided, claim } from './conflicts';
import { removeFolder } from './delete';
import { deviceOf, foldName, freshly, lstatIfPresent } from './identity';
import { enter, listFolder, refuseHiddenLinks } from './plan';
import { arrive, removeSource } from './settle';
import type { Pair, Transfer } from './transfer-types';

export async function canRename({ source, target }: Pair): Promise<boolean> {
  if (source.volume.share !== target.volume.share) return false;
  const [from, to] = [parentPlace(source), parentPlace(target)];
  if (from.path === to.path) return true;
  const volume = await source.volume.inside(from.path);
  return deviceOf(await volume.lstat(from.path)) === deviceOf(await volume.lstat(to.path));
}

/** `a.txt` to `A.txt`, which a host that ignores case takes for a conflict. */
const isRespelling = (source: Place, target: Place): boolean =>
  source.volume.share === target.volume.share &&
  source.path !== target.path &&
  parentPath(source.path) === parentPath(target.path) &&
  foldName(baseName(source.path)) === foldName(baseName(target.path));

/** Whether the target is only another spelling of the source: it answers to a lookup, yet is not in the listing. */
export async function isSourceItself(source: Place, target: Place): Promise<boolean> {
  if (!isRespelling(source, target) || !(await lstatIfPresent(freshly(target)))) return false;
  const unseen = new Set([baseName(source.path), baseName(target.path)]);
  await handles.run(1, async () => {
    for await (const { entries } of target.volume.list(parentPath(target.path)))
      for (const { name } of entries) unseen.delete(name);
  });
  return unseen.size > 0;
}

/** No step replaces anything, so the data is safe whatever the host makes of the two names. */
async function respell({ volume, path }: Place, to: Place): Promise<void> {
  try {
    await volume.rename(path, to.path);
    return;
  } catch (error) {
    if (!hasCode(error, 'EEXIST')) throw error;
  }
  const aside = childPlace(parentPlace(to), `renaming-${newTag()}`).path;
  await volume.rename(path, aside);
  try {
    await retryBriefly(() => volume.rename(aside, to.path));
  } catch (error) {
    await retryBriefly(() => volume.rename(aside, path));
    throw error;
  }
}

/** Says whether all of the entry has moved. An entry that turns out to lie on another disk goes to `copyInstead`. */
export async function moveByRenaming(
  transfer: Transfer,
  pair: Pair,
  copyInstead: (pair: Pair) => Promise<boolean>,
): Promise<boolean> {
  const { job } = transfer;
  const { source, target, entry } = pair;

  async function merge(place: Place): Promise<boolean> {
    refuseHiddenLinks('merge', source);
    const { entries, problems } = await listFolder(job, source);
    const [from, into] = [await enter(source), await enter(place)];
    for (const problem of problems) job.fail(problem);
    let isWhole = problems.length === 0;
    await job.lanes.each(entries, async (child) => {
      const ends = { source: childPlace(from, child.name), target: childPlace(into, child.name) };
      const hasMoved = await moveByRenaming(
        transfer,
        { ...ends, entry: child, moves: true, parent: 'merged' },
        copyInstead,
      );
      isWhole &&= hasMoved;
    });
    if (!isWhole) return false;
    job.remember({ kind: 'removed-folder', source: locationOf(source) });
    return removeFolder(job, source);
  }

  async function move(): Promise<boolean> {
    if (await isSourceItself(source, target)) {
      if (!(await job.persist(source, () => respell(source, target)))) return false;
      arrive(transfer, pair, { action: 'create', place: target });
      return true;
    }
    const destination = await claim(transfer, pair, async (chosen) => {
      const { action, place } = chosen;
      if (action === 'merge') return true;
      if (action === 'keep') return removeSource(transfer, pair, place);
      return job.persist(source, async () => {
        await checkStillAsDecided(chosen);
        await source.volume.rename(source.path, place.path, { replace: action === 'replace' });
      });
    });
    if (!destination) return false;
    arrive(transfer, pair, destination);
    return destination.action !== 'merge' || merge(destination.place);
  }

  job.tally.totalEntries++;
  const hasMoved = await job.attempt(source, async () => {
    try {
      if (!(await move())) return false;
    } catch (error) {
      if (hasCode(error, 'EXDEV')) return copyInstead(pair);
      throw error;
    }
    job.tally.succeed(entry.type, entry.sizeBytes);
    return true;
  });
  job.tally.doneEntries++;
  return hasMoved;
}
