// A volume is a share or the guest's disk. Copy, move and the rest are written once, above it.
//
// By path, a volume can only look and create. Whatever removes, renames or replaces goes through `enter`, whose Folder
// does it only to what the caller has seen: folder.ts.
//
// Paths are absolute and normalised. Every method rejects with an FsError that names the path as the user would.
import { hasCode, ignoring } from '../base/errors';
import { objectionTo } from '../base/name-limits';
import type { Folder } from './folder';
import { baseName, formatLocation, joinPath, parentPath, type Location } from './location';
import { temporaryName } from './temporary-names';
import type { Capabilities, EntryBatch, FileInfo, ReadableFile, Space, WritableFile } from './types';

export type * from './types';

export interface Volume {
  /** As in a Location: null for the guest's disk. */
  readonly share: string | null;
  readonly capabilities: Capabilities;
  /** The same volume, answering nothing from a cache. */
  readonly fresh: Volume;

  /** Follows links, so the Folder may have another path, or even lie on another volume. Close it afterwards. */
  enter(path: string): Promise<Folder>;

  stat(path: string): Promise<FileInfo>;
  lstat(path: string): Promise<FileInfo>;
  realpath(path: string): Promise<string>;
  readlink(path: string): Promise<string>;
  /** `mode` is a sum of `fs.constants.R_OK`, `W_OK` and `X_OK`. */
  access(path: string, mode: number): Promise<void>;
  /** A snapshot, never from a cache, whose first batch is small. */
  list(path: string): AsyncIterable<EntryBatch>;
  /** Where names can be counted much faster than listed. False may also mean that it cannot tell. */
  surelyHoldsMoreThan?(folder: string, entryCount: number): Promise<boolean>;
  statfs(path: string): Promise<Space>;
  /** Opens an existing regular file, through links, and refuses anything else. */
  open(path: string): Promise<ReadableFile>;

  /** Makes a file for reading and writing, or fails with EEXIST. The umask applies to `mode`. */
  create(path: string, mode: number): Promise<WritableFile>;
  mkdir(path: string, mode?: number): Promise<FileInfo>;
  symlink(target: string, path: string): Promise<void>;
  /** Fails if the storage keeps the mode it had. */
  chmod(path: string, mode: number): Promise<FileInfo>;
}

/** A Location whose volume has been found. */
export interface Place {
  volume: Volume;
  path: string;
}

/** May answer with another volume than was named: a guest path inside our own mount leads to the share. */
export type Resolve = (location: Location) => Promise<Place>;

export const locationOf = ({ volume, path }: Place): Location => ({ share: volume.share, path });

export const formatPlace = (place: Place): string => formatLocation(locationOf(place));

export const childPlace = ({ volume, path }: Place, name: string): Place => ({ volume, path: joinPath(path, name) });

export const parentPlace = ({ volume, path }: Place): Place => ({ volume, path: parentPath(path) });

export const lstatIfPresent = ({ volume, path }: Place): Promise<FileInfo | undefined> =>
  volume.fresh.lstat(path).catch((error: unknown) => {
    // Nothing has a name that the disk cannot hold.
    const isImpossible =
      hasCode(error, 'EINVAL', 'ENAMETOOLONG') && objectionTo(baseName(path), volume.capabilities.naming);
    if (!isImpossible && !hasCode(error, 'ENOENT')) throw error;
    return undefined;
  });

/** Like `mkdir -p`. */
export async function makeFolders(place: Place, mode?: number): Promise<void> {
  const { volume, path } = place;
  const isFolder = async () => (await volume.fresh.stat(path).catch(ignoring('ENOENT')))?.type === 'directory';
  if (await isFolder()) return;
  await makeFolders(parentPlace(place), mode);
  await volume.mkdir(path, mode).catch(async (error: unknown) => {
    if (!(hasCode(error, 'EEXIST') && (await isFolder()))) throw error;
  });
  await flushFolderName(place);
}

/** For a new folder that the only copy of something may go into. On the host, flushing that file sees to it. */
export async function flushFolderName(place: Place): Promise<void> {
  if (place.volume.capabilities.remote) return;
  await withFolder(parentPlace(place), (parent) => parent.flushName(baseName(place.path), temporaryName()));
}

export async function withFolder<T>({ volume, path }: Place, work: (folder: Folder) => Promise<T>): Promise<T> {
  return (await volume.enter(path)).during(work);
}
