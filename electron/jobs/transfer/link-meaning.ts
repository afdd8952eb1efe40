// A link is only text, and means what that text means in the folder where it lies. One that would replace the very file
// it leads to leaves a link to itself, and no file.
import { relative } from 'node:path';
import { ignoring } from '../../base/errors';
import { nameKey } from '../../base/identity';
import { formatSlot, locationOfSlot, type Sighting } from '../../volumes/folder';
import { childOf, MAX_LINKS, normalizePath, parentOf, sameLocation, type Location } from '../../volumes/location';
import { isSameByAttributes, sideOf } from '../../volumes/same-place';
import { lstatIfPresent, parentPlace, withFolder, type FileInfo, type Resolve } from '../../volumes/volume';
import type { Transfer } from './transfer';

type Seen = Sighting<FileInfo>;

const GUEST_ROOT: Location = { share: null, path: '/' };

const ignoringDeadEnds = ignoring('ENOENT', 'ENOTDIR', 'ELOOP', 'EACCES', 'EPERM', 'EILSEQ', 'ENAMETOOLONG', 'EXDEV');

/** A junction has no text to read, and a path leads through it as through a folder. */
const typeOnTheWay = (info: FileInfo | undefined) => (info?.isJunction ? 'directory' : info?.type);

interface Reading {
  /** The folder in which the text is read. */
  start: Location;
  matches: (hop: Seen) => boolean | Promise<boolean>;
  /** Only the host knows where a link leads that leaves its share. It is held to match if it ends in this. */
  pathInShare?: string | undefined;
  /** Where the entry lies that the same job may yet bring to a place. */
  arriving?: (at: Location) => Location | undefined;
}

/** Whether the text leads to or through an entry that matches. Absolute text is read in the guest, as through a mount. */
async function leadsTo(
  resolve: Resolve,
  text: string,
  { start, matches, pathInShare, arriving }: Reading,
): Promise<boolean> {
  const names: string[] = [];
  let folder = start;
  const mayComeBackIn = () =>
    pathInShare !== undefined &&
    nameKey(normalizePath(names.join('/')), 'any-host').endsWith(nameKey(pathInShare, 'any-host'));
  const follow = (link: string): boolean => {
    const leavesShare = link.startsWith('/') && folder.share !== null;
    names.unshift(...link.split('/'));
    if (link.startsWith('/')) folder = GUEST_ROOT;
    return leavesShare && mayComeBackIn();
  };

  if (follow(text)) return true;
  for (let name, links = 0; (name = names.shift()) !== undefined && links <= MAX_LINKS;) {
    if (name === '..' && folder.path === '/' && folder.share !== null) return mayComeBackIn();
    if (name === '..') folder = parentOf(folder);
    if (name === '' || name === '.' || name === '..') continue;
    const from = arriving?.(childOf(folder, name));
    const coming = from && (await resolve(from));
    const comingType = coming && typeOnTheWay(await lstatIfPresent(coming).catch(ignoringDeadEnds));
    if (coming && comingType === 'symlink') {
      links++;
      if (follow(await coming.volume.fresh.readlink(coming.path))) return true;
      continue;
    }
    const place = await resolve(childOf(folder, name));
    const type = typeOnTheWay(await lstatIfPresent(place)) ?? (comingType === 'directory' ? comingType : undefined);
    if (type === 'directory') {
      folder = childOf(folder, name);
      continue;
    }
    const hop = name;
    const isMatch = await withFolder(parentPlace(place), async (entered) => {
      const seen = await entered.look(hop);
      return seen !== undefined && matches({ folder: entered, name: hop, seen });
    });
    if (isMatch || type !== 'symlink') return isMatch;
    links++;
    if (follow(await place.volume.readlink(place.path))) return true;
  }
  return false;
}

/** Whether the source is a link to the target, where it is now or where it would land, alone or among the job's other links. */
export async function isLinkToTarget({ job, samePlace }: Transfer, source: Seen, target: Seen): Promise<boolean> {
  if (source.seen.type !== 'symlink' || source.seen.isJunction) return false;
  const text = await source.folder.readlink(source.name);
  const isTarget = (hop: Seen) => samePlace.areOneFile(hop, target);
  // A link that replaces a link takes no contents with it, so there a guess is not worth a refusal.
  const isGuessedAt = !target.folder.capabilities.guestPaths && target.seen.type === 'file';
  const pathInShare = isGuessedAt ? locationOfSlot(target).path : undefined;
  const [from, to] = [source.folder.location, target.folder.location];
  const arriving = (at: Location): Location | undefined =>
    at.share !== to.share || sameLocation(at, locationOfSlot(target))
      ? undefined
      : { ...from, path: normalizePath(`${from.path}/${relative(to.path, at.path)}`) };
  for (const reading of [{ start: to, arriving }, { start: to }, { start: from }]) {
    if (await leadsTo(job.resolve, text, { ...reading, matches: isTarget, pathInShare }).catch(ignoringDeadEnds))
      return true;
  }
  return false;
}

/** Whether the target is a link to the source. Replacing it would lose nothing, so no marker is made to find out. */
export async function isLinkToSource({ job }: Transfer, source: Seen, target: Seen): Promise<boolean> {
  if (target.seen.type !== 'symlink' || target.seen.isJunction || source.seen.type === 'symlink') return false;
  const text = await target.folder.readlink(target.name).catch(ignoringDeadEnds);
  const isSource = (hop: Seen) =>
    isSameByAttributes(sideOf(hop), sideOf(source)) ?? formatSlot(hop) === formatSlot(source);
  const leads =
    text &&
    (await leadsTo(job.resolve, text, { start: target.folder.location, matches: isSource }).catch(ignoringDeadEnds));
  return leads === true;
}
