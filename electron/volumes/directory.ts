// What a volume must do inside one folder. These are the bare primitives: only Folder may call them.
import { FsError, stated } from '../base/errors';
import { formatLocation, type Location } from './location';
import type { AttributeChange, Capabilities, EntryBatch, FileInfo, ReadableFile, WritableFile } from './types';

/** No method follows a link. The name `.` is the directory itself. */
export interface Directory {
  /** Its real path. */
  readonly location: Location;
  /** As it was entered. */
  readonly info: FileInfo;
  /** Of two directories on one volume, those with one device can rename between them. */
  readonly device: number | undefined;
  readonly capabilities: Capabilities;

  /** Fails unless it is still at its path, with no link in place of it or of a directory it was entered from. */
  confirm(): Promise<void>;
  /** What has the name at this moment. It confirms the directory as well. */
  look(name: string): Promise<FileInfo | undefined>;
  /** Like `look`, from one listing for all who ask together. Undefined if that does not show the name. */
  glance?(name: string): Promise<FileInfo | undefined>;
  list(): AsyncIterable<EntryBatch>;
  surelyHoldsMoreThan?(entryCount: number): Promise<boolean>;
  /** Nobody else knows the way into one that `isTemporary`, so neither it nor any below it need be confirmed. */
  enter(name: string, isTemporary: boolean): Promise<Directory>;
  open(name: string): Promise<ReadableFile>;
  reopen(name: string): Promise<WritableFile>;
  readlink(name: string): Promise<string>;

  create(name: string, mode: number): Promise<WritableFile>;
  mkdir(name: string, mode: number): Promise<FileInfo>;
  symlink(target: string, name: string, mustFlush: boolean): Promise<void>;
  setattr(change: AttributeChange): Promise<void>;
  /** Gives ESTALE, having changed nothing, unless the entry is the one that was `seen`. */
  chmod(name: string, seen: FileInfo, mode: number): Promise<FileInfo>;
  /** Makes the name outlast a power cut. False if it cannot be done through that entry. */
  flushName(name: string): Promise<boolean>;

  // These three give ESTALE, having destroyed nothing, if the caller must look again. Given what the caller has
  // `seen`, a directory that is able to makes sure of it once more, after taking it from its name.
  unlink(name: string, seen?: FileInfo): Promise<void>;
  rmdir(name: string): Promise<void>;
  /** Fails with EEXIST if the new name is taken, unless by what was `seen` there. */
  rename(name: string, to: Directory, newName: string, seen?: FileInfo): Promise<void>;
  /** Removes what a crash left of an `unlink` or a `rename` that was all but done. */
  clearLeftovers?(): Promise<void>;

  close(): Promise<void>;
}

export const isFolderGone = (error: FsError): boolean => error.code === 'ESTALE' && error.operation === 'work in';

export function folderGone(location: Location): FsError {
  const reason = stated('The folder has been moved, removed or replaced meanwhile.', 'Look at it, and try again.');
  return new FsError('ESTALE', { operation: 'work in', path: formatLocation(location), reason });
}
