// A volume does primitives and says what it can do. Copy, move and the rest are written once, above it.
// Paths are absolute and normalised. Every method rejects with an FsError that names the path as the user would.
import type { FsError } from '../base/errors';
import type { AttributeChange, FileType, Stat } from '../vboxsf/types';
import { formatLocation, joinPath, parentPath, type Location } from './location';

export type { AttributeChange, FileType };

/** On a share, mode and owner are the mapped ones. On the guest's disk, the "host" is the guest itself. */
export type FileInfo = Omit<Stat, 'ino' | 'generation'>;

export interface Entry {
  name: string;
  /** Of the entry itself: a link is not followed. */
  stat: FileInfo;
}

export interface EntryBatch {
  entries: Entry[];
  /** Names that had to be left out. */
  problems: FsError[];
}

export interface Space {
  totalBytes: number;
  availableBytes: number;
  blockBytes: number;
}

export interface Capabilities {
  readOnly: boolean;
  /** Whether links may be made. */
  symlinks: boolean;
  caseSensitive: boolean;
  /** False if a link looks like what it points to, as with the option follow_symlinks. */
  showsLinks: boolean;
}

/** An open regular file. No cache of ours lies in between, and calls may overlap. */
export interface VolumeFile {
  /** The file as it was when opened. */
  readonly opened: FileInfo;
  /** Short only at the end of the file. */
  read(into: Buffer, offset: number): Promise<number>;
  /** Writes all of it or fails. */
  write(data: Buffer, offset: number): Promise<void>;
  /** On shares only, from a file of any share: copies inside the host. Short only at the end of the source. */
  copyFrom?(source: VolumeFile, offset: number, lengthBytes: number): Promise<number>;
  stat(): Promise<FileInfo>;
  truncate(sizeBytes: number): Promise<unknown>;
  setattr(change: AttributeChange): Promise<FileInfo>;
  fsync(): Promise<void>;
  close(): Promise<void>;
}

export interface Volume {
  /** As in a Location: null for the guest's disk. */
  readonly share: string | null;
  readonly capabilities: Capabilities;
  /** The same volume, answering nothing from a cache. */
  readonly fresh: Volume;
  /** The same volume, tuned for working through the direct entries of a folder that was just listed or made. */
  inside(folder: string): Promise<Volume>;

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

  /** Opens an existing regular file, and refuses anything else. It follows links unless `follow` is false. */
  open(path: string, how?: { write?: boolean; follow?: boolean }): Promise<VolumeFile>;
  /** Makes a file for reading and writing, or fails with EEXIST. The umask applies to `mode`. */
  create(path: string, mode: number): Promise<VolumeFile>;
  mkdir(path: string, mode?: number): Promise<FileInfo>;
  symlink(target: string, path: string): Promise<void>;
  /** Fails with EEXIST if `to` exists, unless `replace` is set. */
  rename(from: string, to: string, how?: { replace?: boolean }): Promise<void>;
  unlink(path: string): Promise<void>;
  rmdir(path: string): Promise<void>;
  /** Follows links. A mode that the storage cannot hold is let go. */
  setattr(path: string, change: AttributeChange): Promise<void>;
  /** Fails if the storage keeps the mode it had. */
  chmod(path: string, mode: number): Promise<FileInfo>;
  /** Makes a new name outlast a power cut, as far as the volume has a way to. */
  syncName(path: string): Promise<void>;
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
