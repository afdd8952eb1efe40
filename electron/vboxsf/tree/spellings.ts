// One entry under several spellings. Two names are *akin* if some host might take them for one.
//
// Invariant: an entry of the host has one inode, however it is spelt. Otherwise a copy onto itself would empty it.
//
// No table of ours can say which names a disk folds, and one share may hold several disks. So the cache joins only
// what is certain, and names that are akin are put to the host as they turn up:
//   - Where there are inode numbers, a name that leads to the same object as its kin takes over that one's dentry.
//   - Windows has none. There a name that may be another's, or a short name, counts only if the folder lists it.
import { stated } from '../../base/errors';
import { isSameFile } from '../../base/identity';
import type { ObjectInfo } from '../../shfl/structures';
import { hasHostId, typeOfMode, versionOf } from '../attributes';
import { failure } from '../names';
import type { Superblock } from '../superblock';
import type { Inode } from './inode';
import type { Dentry, Place } from './name-cache';
import { storedNamesIn } from './stored-names';

/** Such as LONGFI~1.TXT. */
const SHORT_NAME = /^(?=[^.]{3,8}(?:\.|$))[^.]+~\d+(?:\.[^.]{1,3})?$/;

const NOT_ITS_OWN_NAME = stated(
  'Windows takes this for the short name, or another spelling, of an entry that is called something else.',
  'Use the name that the folder lists, or choose another.',
);

/** Folders in which two spellings have been seen to be one entry. */
const foldingFolders = new WeakSet<Inode>();

export const looksLikeShortName = (name: string): boolean => SHORT_NAME.test(name);

/** Any new file may get such a name, so no change goes by a cached absence. */
export const mayBeShortName = (sb: Superblock, name: string): boolean =>
  sb.hostKind === 'windows' && looksLikeShortName(name);

const mayHaveOtherNames = (info: ObjectInfo): boolean => info.links > 1 && typeOfMode(info.mode) !== 'directory';

/** The cached name that is akin to this one, and had the same object. */
function kinWith({ names }: Superblock, place: Place, info: ObjectInfo): Dentry | undefined {
  if (!hasHostId(info)) return undefined;
  return names.kinOf(place).find(({ inode }) => inode && hasHostId(inode.info) && !inode.isReplacedIn(info));
}

/** For a name that a lookup has found, before the cache learns of it. The caller holds the name's lock. */
export async function reconcileSpelling(sb: Superblock, place: Place, info: ObjectInfo): Promise<void> {
  const { names, share } = sb;
  const known = names.peek(place)?.inode;
  if (sb.hostKind === 'windows') {
    const isInDoubt = mayBeShortName(sb, place.name) || names.kinOf(place).some(({ inode }) => inode);
    if (!isInDoubt || known?.isFamiliar(info)) return;
    const key = names.keyOf(place.name);
    if ((await storedNamesIn(sb, place.directory)).some((name) => names.keyOf(name) === key)) return;
    throw failure('EINVAL', NOT_ITS_OWN_NAME);
  }
  const kin = known && !known.isReplacedIn(info) ? undefined : kinWith(sb, place, info);
  if (!kin) return;
  // A host that tells case apart may have renamed it, or may have two hard links to it.
  const kinNow = await share.lookup(names.pathOf(kin));
  if (!kinNow || !isSameFile(versionOf(kinNow), versionOf(info))) return;
  if (mayHaveOtherNames(info) && !foldingFolders.has(place.directory)) {
    const stored = await storedNamesIn(sb, place.directory);
    if (stored.includes(place.name) && stored.includes(kin.name)) return;
  }
  foldingFolders.add(place.directory);
  if (names.peek(kin) === kin) names.respell(kin, place.name);
}

/** Where the cache keeps an entry of a listing: under the spelling that it already knows it by, if there is one. */
export function placeOfListed(sb: Superblock, place: Place, info: ObjectInfo): Place {
  if (sb.names.peek(place)?.inode) return place;
  const mayBeOne = !mayHaveOtherNames(info) || foldingFolders.has(place.directory);
  const kin = mayBeOne ? kinWith(sb, place, info) : undefined;
  if (!kin) return place;
  // A call that holds the name relies on its spelling.
  if (sb.nameLocks.isLocked(kin)) return kin;
  sb.announce({ kind: 'name', parentIno: place.directory.ino, name: kin.name, origin: undefined });
  sb.names.respell(kin, place.name);
  return place;
}
