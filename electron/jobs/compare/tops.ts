// The two folders that were named: where they really are, and whether one lies in the other.
import { ignoring, type FsError } from '../../base/errors';
import { isSameFile, nameKey } from '../../base/identity';
import { folderGone, type Folder } from '../../volumes/folder';
import { baseName, childOf, formatLocation, isWithin, type Location } from '../../volumes/location';
import { isSameByAttributes } from '../../volumes/same-place';
import { parentPlace, withFolder, type Capabilities, type FileInfo, type Resolve } from '../../volumes/volume';
import { missing, refusal } from '../work/failures';
import { compareTimes } from './times';
import { opposite, SIDES, type Both } from './types';

export interface Top {
  /** Its real path. Links that lead to it are followed, since the user has named it. */
  location: Location;
  capabilities: Capabilities;
  isMissing: boolean;
  /** The folder itself, or if it is missing the one that would hold it. */
  anchor: { location: Location; info: FileInfo };
}

async function findTop(resolve: Resolve, named: Location): Promise<Top> {
  const place = await resolve(named);
  const describe = ({ location, capabilities, info }: Folder) =>
    Promise.resolve({ location, capabilities, isMissing: false, anchor: { location, info } });
  // A cached answer could hide that the folder has gone.
  if (await place.volume.fresh.stat(place.path).catch(ignoring('ENOENT'))) return withFolder(place, describe);
  const parent = await withFolder(parentPlace(place), describe).catch(ignoring('ENOENT'));
  const isDanglingLink = parent && (await place.volume.fresh.lstat(place.path).catch(ignoring('ENOENT')));
  if (!parent || isDanglingLink) throw missing('find', named);
  return { ...parent, location: childOf(parent.location, baseName(place.path)), isMissing: true };
}

export function overlap({ left, right }: Both<Top>): FsError {
  const cause = `It and ${formatLocation(right.location)} overlap: they are one folder, or one lies in the other.`;
  return refusal('EINVAL', 'synchronise', left.location, cause, 'Choose two folders that are apart.');
}

export const overlapByPath = (tops: Both<Top>): boolean =>
  SIDES.some((side) => {
    const [{ location, capabilities }, other] = [tops[side], tops[opposite(side)].location];
    const key = ({ path }: Location) => nameKey(path, capabilities.nameRule);
    return location.share === other.share && isWithin(key(location), key(other));
  });

export async function findTops(resolve: Resolve, named: Both<Location>): Promise<Both<Top>> {
  const tops = { left: await findTop(resolve, named.left), right: await findTop(resolve, named.right) };
  for (const { location, capabilities } of [tops.left, tops.right]) {
    if (capabilities.showsLinks) continue;
    const cause = 'With the mount option follow_symlinks, a link cannot be told from what it points to.';
    throw refusal('EPERM', 'compare', location, cause, 'Turn that option off for this.');
  }
  return tops;
}

/**
 * Whether a folder that was met on one side is the other side's top, reached through another share or a mount.
 * Undefined if it looks like it, and only a marker can tell.
 */
export function isAnchorOf({ anchor, capabilities }: Top, met: Pick<Folder, 'info' | 'capabilities'>) {
  const known = isSameByAttributes({ info: anchor.info, capabilities }, met);
  if (known !== undefined) return known;
  const times = (['mtimeNs', 'btimeNs'] as const).map((time) => [anchor.info[time], met.info[time]]);
  return times.some(([a, b]) => a && b && compareTimes(a, b) === 'same') ? undefined : false;
}

/** Enters the anchor, if it still is the folder that was found. */
export async function enterAnchor(resolve: Resolve, { anchor }: Top): Promise<Folder> {
  const { volume, path } = await resolve(anchor.location);
  const folder = await volume.enter(path);
  if (formatLocation(folder.location) === formatLocation(anchor.location) && isSameFile(anchor.info, folder.info))
    return folder;
  await folder.close();
  throw folderGone(anchor.location);
}
