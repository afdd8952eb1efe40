// Three questions that decide whether data is safe, each with its one answer: is it the same file, is it unchanged,
// and is it the same name?

export type FileType = 'file' | 'directory' | 'symlink' | 'other';

/** The size of every file that stores a link. */
export const LINK_FILE_BYTES = 1067;

export interface InodeNumber {
  device: number;
  inode: bigint;
}

/** An object as it was seen at one moment. */
export interface Version {
  type: FileType;
  /** As the system that stores it numbers it. A Windows host tells none. */
  hostId: InodeNumber | undefined;
  sizeBytes: number;
  mtimeNs: bigint;
  /** Undefined where it is expected to move, as it does in a rename. */
  ctimeNs: bigint | undefined;
  btimeNs: bigint | undefined;
  /** A link that is stored as a file, and may have been seen as one: by its writer, or without the option mfsymlinks. */
  isStoredLink?: true;
}

/** A system that keeps no birth time gives one of the other times in its place. */
const hasRealBirth = ({ btimeNs, ctimeNs, mtimeNs }: Version): boolean =>
  btimeNs !== undefined && btimeNs !== 0n && btimeNs !== ctimeNs && btimeNs !== mtimeNs;

export const mayBeOfOneType = (a: Version, b: Version): boolean =>
  a.type === b.type || (a.type === 'file' && b.isStoredLink === true) || (b.type === 'file' && a.isStoredLink === true);

/** A link's size is that of its text, which says nothing about the file that holds it. */
const sizeToCompare = (version: Version, other: Version): number =>
  version.isStoredLink && other.type === 'file' ? LINK_FILE_BYTES : version.sizeBytes;

export const isSameNumber = (a: InodeNumber, b: InodeNumber): boolean => a.inode === b.inode && a.device === b.device;

/**
 * Same file? False if anything shows that `now` is another object than the one seen `before`. True proves little by
 * itself, since a freed inode number is given out again at once: whoever destroys also asks `changeBetween`.
 */
export function isSameFile(before: Version, now: Version): boolean {
  if (!mayBeOfOneType(before, now)) return false;
  if (before.hostId && now.hostId && !isSameNumber(before.hostId, now.hostId)) return false;
  if (before.btimeNs === undefined || now.btimeNs === undefined || !(hasRealBirth(before) || hasRealBirth(now)))
    return true;
  // macOS moves the birth time back along with the mtime. A successor to the number is always born later.
  return before.hostId && now.hostId ? now.btimeNs <= before.btimeNs : now.btimeNs === before.btimeNs;
}

/**
 * Unchanged? `touched` means that only the ctime has moved. That is either harmless, as when another hard link to the
 * file is removed, or an edit that put the mtime back: only the bytes can tell. A folder's entries are not part of it.
 */
export function changeBetween(before: Version, now: Version): 'none' | 'touched' | 'changed' {
  if (!isSameFile(before, now)) return 'changed';
  if (before.type === 'directory') return 'none';
  if (sizeToCompare(before, now) !== sizeToCompare(now, before) || before.mtimeNs !== now.mtimeNs) return 'changed';
  return before.ctimeNs === undefined || now.ctimeNs === undefined || before.ctimeNs === now.ctimeNs
    ? 'none'
    : 'touched';
}

export const isUnchanged = (before: Version, now: Version): boolean => changeBetween(before, now) === 'none';

/** What is left of a version once the ctime is expected to move: after a rename, or when another hard link goes. */
export function withoutCtime(version: Version): Version {
  const { type, hostId, sizeBytes, mtimeNs, btimeNs } = version;
  return { type, hostId, sizeBytes, mtimeNs, ctimeNs: undefined, btimeNs: hasRealBirth(version) ? btimeNs : undefined };
}

/**
 * How names are compared. `any-host` takes two names for one if some host might; `every-windows` only if each Windows
 * disk does. Each disk has its own table of letters, which may know fewer than Unicode does today.
 */
export type NameRule = 'exact' | 'every-windows' | 'ignore-case' | 'ignore-form' | 'ignore-case-and-form' | 'any-host';

/** One character at a time, as Windows compares names: ß and SS stay apart. */
const upperCase = (name: string): string =>
  name.replace(/[a-z]+|[^\0-\x7f]/gu, (part) =>
    part.toUpperCase().length === part.length ? part.toUpperCase() : part,
  );

/** Latin but for İ, Greek, Cyrillic, Armenian, Vietnamese and full-width letters. */
const CAPITALS_OF_EVERY_WINDOWS = /[A-Z]+|[À-įĲ-žΑ-ΫЁ-ЌЎ-ЯҐ-ҿԱ-ՖḀ-ẕẠ-ỹＡ-Ｚ]/g;
const NOT_ASCII = /[^\0-\x7f]/;
const NEEDS_MORE_THAN_LOWER_CASE = /[^\0-\x7f]|[. ](?:\/|$)/;
const IGNORED_BY_HFS = /[\u200c-\u200f\u202a-\u202e\u206a-\u206f\ufeff]/g;

/** Down, up and down again, so that ẞ, ß and ss meet. */
const foldedFully = (name: string): string =>
  name.replace(IGNORED_BY_HFS, '').normalize('NFD').toLowerCase().toUpperCase().toLowerCase().normalize();

/** Same name? Two names, or two paths, are one under the rule if their keys are equal. */
export function nameKey(name: string, rule: NameRule): string {
  if (rule === 'exact') return name;
  if (rule === 'every-windows') return name.replace(CAPITALS_OF_EVERY_WINDOWS, (part) => part.toLowerCase());
  if (rule === 'ignore-case') return upperCase(name);
  if (rule === 'ignore-form') return name.normalize();
  const folded = NOT_ASCII.test(name) ? foldedFully(name) : name.toLowerCase();
  if (!NEEDS_MORE_THAN_LOWER_CASE.test(name)) return name.toLowerCase();
  // macOS ignores the Unicode form too, and Windows drops dots and spaces at the end of a name.
  return rule === 'ignore-case-and-form' ? folded : folded.replace(/(?<![. ])[. ]+(?=\/|$)/g, '');
}

export const isSameName = (a: string, b: string, rule: NameRule): boolean =>
  a === b || nameKey(a, rule) === nameKey(b, rule);
