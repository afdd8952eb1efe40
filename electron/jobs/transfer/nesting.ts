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
  is(info: FileInfo): boolean;
  markerName: string | undefined;
}

async function holdsSource({ job }: Transfer, { source }: Pair, landmark: Landmark): Promise<boolean> {
  for (let place = await job.resolve(source.folder.location); ; place = parentPlace(place)) {
    const { markerName } = landmark;
    const looked = markerName === undefined ? place : childPlace(place, markerName);
    const found = await lstatIfPresent(looked).catch(ignoring('EACCES', 'EPERM'));
    if (found && (markerName !== undefined || landmark.is(found))) return true;
    if (place.path === '/') return false;
  }
}

/** Plans the tree of a named folder, and refuses it if either end turns out to lie in the other. */
export async function planUnlessNested(transfer: Transfer, pair: Pair): Promise<void> {
  const { job, journal } = transfer;
  const { entry, source, target } = pair;
  if (!entry.folder) return plan(job, entry, source, { keepsVersions: false });
  const { info } = entry.folder;
  const { capabilities } = source.folder;

  async function planBy(folder: Folder, markerName: string | undefined): Promise<void> {
    const isTargetItself = folder !== target.folder;
    const is = (seen: FileInfo) => isSameByAttributes({ info: seen, capabilities }, folder) === true;
    // The top against the target itself is a conflict, which may be settled by making a duplicate.
    let isInside = !isTargetItself && is(info);
    const sift = (entries: Entry[], depth: number): Entry[] => {
      const isMarked = (depth > 0 || !isTargetItself) && entries.some(({ name }) => name === markerName);
      isInside ||= isMarked || entries.some(({ stat }) => stat.type === 'directory' && is(stat));
      return isInside ? [] : entries.filter(({ name }) => !journal.ownsName(name));
    };
    if (isTargetItself && (await holdsSource(transfer, pair, { is, markerName })))
      throw overItsHolder(transfer, locationOfSlot(source), pair);
    if (!isInside) await plan(job, entry, source, { keepsVersions: false, sift });
    if (isInside) throw intoItself(transfer, pair);
  }

  async function planWithLandmark(folder: Folder): Promise<void> {
    if (info.hostId && folder.info.hostId) return planBy(folder, undefined);
    const markerName = await journal.newTemporaryName();
    return withMarker(folder, markerName, () => planBy(folder, markerName)).catch((error: unknown) => {
      journal.hasLitter = true;
      throw error;
    });
  }

  const existing = await target.folder.look(target.name);
  if (existing?.type !== 'directory') return planWithLandmark(target.folder);
  await (await target.folder.enter(target.name, existing)).during(planWithLandmark);
}

/** A share may begin inside the target, where no look upwards from the source can find that. A merge then meets it. */
export async function refuseMergeIntoSource(transfer: Transfer, pair: Pair, into: Folder): Promise<void> {
  const { top } = pair;
  if (!top) return;
  const mayHideHolders = top.capabilities.remote || !top.info.hostId;
  const isTop = mayHideHolders ? await transfer.samePlace.areOneFolder(top, into) : isSameByAttributes(top, into);
  if (isTop) throw overItsHolder(transfer, top.location, pair);
}
