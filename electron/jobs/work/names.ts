import { FsError, stated } from '../../base/errors';
import { acceptableName, extensionOf, fitName, type Naming } from '../../base/name-limits';
import { childOf, formatLocation, isPlainName, type Location } from '../../volumes/location';
import type { Folder } from '../../volumes/folder';
import type { FileType } from '../../volumes/volume';

const MAX_COPIES = 10_000;

/** `a.txt` and `a (2).txt` both become `a (3).txt`. `spare` is as for `fitName`. */
export function numberedName(name: string, type: FileType, number: number, naming: Naming, spare = 0): string {
  const extension = type === 'directory' ? '' : extensionOf(name);
  const stem = name.slice(0, name.length - extension.length).replace(/(?<=.) \(\d{1,3}\)$/s, '');
  const ending = ` (${number})${extension}`;
  return fitName(stem, ending, naming, spare);
}

/** The first numbered form of a name that is free just now. */
export async function freeNameIn(folder: Folder, taken: string, type: FileType): Promise<string> {
  for (let number = 2; number <= MAX_COPIES; number++) {
    const candidate = numberedName(taken, type, number, folder.capabilities.naming);
    if (!(await folder.look(candidate))) return candidate;
  }
  throw new FsError('EEXIST', {
    operation: 'find a free name for',
    path: formatLocation(childOf(folder.location, taken)),
  });
}

/** The name as near as the disk allows, or the first numbered form of that which is not taken. */
export async function firstAcceptableName(
  name: string,
  type: FileType,
  naming: Naming,
  isTaken: (candidate: string) => unknown,
): Promise<string> {
  const nearest = acceptableName(name, naming);
  for (let number = 1; number <= MAX_COPIES; number++) {
    const candidate = number === 1 ? nearest : acceptableName(numberedName(nearest, type, number, naming), naming);
    if (!(await isTaken(candidate))) return candidate;
  }
  throw new FsError('EEXIST', { operation: 'find a free name for', path: name });
}

export function refuseBadName(operation: string, location: Location, name: string): void {
  if (isPlainName(name)) return;
  const reason = stated('A name cannot be empty, “.” or “..”, or hold a slash or a NUL.', 'Choose another name.');
  throw new FsError('EINVAL', { operation, path: formatLocation(location), reason });
}
