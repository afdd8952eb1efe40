// Before Windows 10 1903, and on FAT, a removed name stays until the last program has closed the file. Until then its
// folder is not empty, and the name cannot be used again.
import type { Superblock } from '../superblock';
import type { Inode } from '../tree/inode';
import type { Place } from '../tree/name-cache';

const NAMES_KEPT = 256;

/** For each folder, the keys of the names that we removed last, oldest first. */
const removed = new WeakMap<Inode, Set<string>>();

export function noteRemoval({ share, names }: Superblock, { directory, name }: Place): void {
  if (!share.isWindows) return;
  const keys = removed.get(directory) ?? new Set();
  removed.set(directory, keys.add(names.keyOf(name)));
  const [oldest] = keys;
  if (oldest !== undefined && keys.size > NAMES_KEPT) keys.delete(oldest);
}

export const mayLinger = ({ names }: Superblock, { directory, name }: Place): boolean =>
  removed.get(directory)?.has(names.keyOf(name)) ?? false;
