// A folder can go neither into itself, nor over a folder that holds it: either way the transfer would overwrite entries
// that it has yet to take. The two ends may be reached through different shares, or a share and a mount of it, so the
// text of their paths does not tell.
import { ignoring, type FsError } from '../../base/errors';
import { nameKey } from '../../base/identity';
import { formatSlot, locationOfSlot, type Folder } from '../../volumes/folder';
import { isWithin, type Location } from '../../volumes/location';
import { isSameByAttributes, withMarker } from '../../volumes/same-place';
import { childPlace, lstatIfPresent, parentPlace, type Entry, type FileInfo } from '../../volumes/volume';
import { plan } from '../plan/plan';
import { refusal } from '../work/failures';
import type { Pair, Transfer } from './transfer';
import { objectionToTarget } from './unfit-names/arrival';

function intoItself({ request }: Transfer, { source, target }: Pair): FsError {
  const cause = `${formatSlot(target)} lies inside this folder itself.`;
  return refusal('EINVAL', request.kind, locationOfSlot(source), cause, 'Choose a place outside it.');
}

function overItsHolder({ request }: Transfer, source: Location, { target }: Pair): FsError {
  const cause = `It would be merged into ${formatSlot(target)}, which holds it.`;
  return refusal('EINVAL', request.kind, source, cause, 'Rename it first.');
}

/** What the paths alone show. */
export function refuseNestedPaths(transfer: Transfer, pair: Pair): void {
  const [source, target] = [locationOfSlot(pair.source), locationOfSlot(pair.target)];
  const { nameRule } = pair.source.folder.capabilities;
  const [from, to] = [nameKey(source.path, nameRule), nameKey(target.path, nameRule)];
  if (source.share !== target.share || from === to) return;
  if (isWithin(from, to)) throw intoItself(transfer, pair);
  if (isWithin(to, from)) throw overItsHolder(transfer, source, pair);
}

/** The folder at the target's end, and how to know it from the source's: by its number, or by a marker in it. */
interface Landmark {
  is: (info: FileInfo) => boolean;
  markerName: string | undefined;
}

async function refuseHolder(transfer: Transfer, pair: Pair, landmark: Landmark): Promise<void> {
  const { markerName } = landmark;
  for (let place = await transfer.job.resolve(pair.source.folder.location); ; place = parentPlace(place)) {
    const looked = markerName === undefined ? place : childPlace(place, markerName);
    const found = await lstatIfPresent(looked).catch(ignoring('EACCES', 'EPERM'));
    if (found && (markerName !== undefined || landmark.is(found)))
      throw overItsHolder(transfer, locationOfSlot(pair.source), pair);
    if (place.path === '/') return;
  }
}

/** Runs `work` while the folder can be known from the source's end. */
async function withLandmark(
  { journal }: Transfer,
  { entry, source }: Pair,
  folder: Folder,
  work: (landmark: Landmark) => Promise<void>,
) {
  const { capabilities } = source.folder;
  const is = (info: FileInfo) => isSameByAttributes({ info, capabilities }, folder) === true;
  if (entry.version?.hostId && folder.info.hostId) return work({ is, markerName: undefined });
  const markerName = await journal.newTemporaryName();
  return withMarker(folder, markerName, () => work({ is, markerName })).catch((error: unknown) => {
    journal.hasLitter = true;
    throw error;
  });
}

/** Plans the tree of a named folder, and refuses it if either end turns out to lie in the other. */
export async function planUnlessNested(transfer: Transfer, pair: Pair): Promise<void> {
  const { job, journal, leftOut } = transfer;
  const { entry, source, target } = pair;
  if (!entry.folder) return plan(job, entry, source, { keepsVersions: false });
  const { info } = entry.folder;

  async function planBy(landmark: Landmark, isTargetItself: boolean): Promise<void> {
    // The top against the target itself is a conflict, which may be settled by making a duplicate.
    let isInside = !isTargetItself && landmark.is(info);
    const sift = (entries: Entry[], depth: number, path: string): Entry[] => {
      const isMarked = (depth > 0 || !isTargetItself) && entries.some(({ name }) => name === landmark.markerName);
      isInside ||= isMarked || entries.some(({ stat }) => stat.type === 'directory' && landmark.is(stat));
      const foreign = isInside ? [] : entries.filter(({ name }) => !journal.ownsName(name));
      return leftOut.sift(foreign, path);
    };
    if (isTargetItself) await refuseHolder(transfer, pair, landmark);
    if (!isInside) await plan(job, entry, source, { keepsVersions: false, sift, path: pair.pathFromTop });
    if (isInside) throw intoItself(transfer, pair);
  }

  const planWith = (folder: Folder) =>
    withLandmark(transfer, pair, folder, (mark) => planBy(mark, folder !== target.folder));
  const existing = objectionToTarget(pair) ? undefined : await target.folder.look(target.name);
  if (existing?.type !== 'directory') return planWith(target.folder);
  await (await target.folder.enter(target.name, existing)).during(planWith);
}

/** For a merge by renames, which has no plan. A bind mount or a junction gives one disk two ways to a folder. */
export const refuseMergeOverHolder = (transfer: Transfer, pair: Pair, into: Folder): Promise<void> =>
  withLandmark(transfer, pair, into, (landmark) => refuseHolder(transfer, pair, landmark));

/** A share may begin inside the target, where no look upwards from the source can find that. A merge then meets it. */
export async function refuseMergeIntoSource(transfer: Transfer, pair: Pair, into: Folder): Promise<void> {
  const { top } = pair;
  if (!top) return;
  const mayHideHolders = top.capabilities.remote || !top.info.hostId;
  const isTop = mayHideHolders ? await transfer.samePlace.areOneFolder(top, into) : isSameByAttributes(top, into);
  if (isTop) throw overItsHolder(transfer, top.location, pair);
}
