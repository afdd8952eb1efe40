// When two names mean one file, and when a file is still what it was.
import { ignoring } from '../base/errors';
import { isSameNumber } from '../base/identity';
import type { FileInfo, Place } from '../volumes/volume';

export interface Examined extends Place {
  stat: FileInfo;
}

export const lstatIfPresent = ({ volume, path }: Place): Promise<FileInfo | undefined> =>
  volume.lstat(path).catch(ignoring('ENOENT'));

export const freshly = ({ volume, path }: Place): Place => ({ volume: volume.fresh, path });

/** Names that some host takes for one: by case, by Unicode form, or, on Windows, by dots and spaces at the end. */
export const foldName = (name: string): string =>
  name
    .normalize()
    .toUpperCase()
    .toLowerCase()
    .replace(/(?<![. ])[. ]+$/, '');

/** The path as its volume compares it. */
export const comparablePath = ({ volume, path }: Place): string =>
  volume.capabilities.caseSensitive ? path : path.toUpperCase();

export const deviceOf = ({ hostId }: FileInfo): number | undefined => hostId?.device;

export function isSameFile(a: Examined, b: Examined): boolean {
  if (a.volume.share === b.volume.share && comparablePath(a) === comparablePath(b)) return true;
  if (!a.stat.hostId || !b.stat.hostId || !isSameNumber(a.stat.hostId, b.stat.hostId)) return false;
  // Host and guest number their files apart, so between the two an equal number may be chance.
  return (a.volume.share === null) === (b.volume.share === null) || a.stat.ctimeNs === b.stat.ctimeNs;
}

/**
 * `touched`: only the ctime has moved. That is either harmless, as when another hard link to the file is removed,
 * or an edit that put the mtime back. Only the bytes can tell.
 */
export function changeBetween(before: FileInfo, now: FileInfo): 'none' | 'touched' | 'changed' {
  const looksSame =
    before.type === now.type &&
    before.hostId?.inode === now.hostId?.inode &&
    before.sizeBytes === now.sizeBytes &&
    before.mtimeNs === now.mtimeNs;
  if (!looksSame) return 'changed';
  return before.ctimeNs === now.ctimeNs ? 'none' : 'touched';
}

/** A copy keeps times to the microsecond, so anything finer must not count. */
export const toMicroseconds = (timeNs: bigint): bigint => timeNs / 1000n;
