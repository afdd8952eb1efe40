import type { FsError } from '../base/errors';
import type { NameRule } from '../base/identity';
import type { Naming } from '../base/name-limits';
import type { AttributeChange, FileType, Stat } from '../vboxsf/types';

export type { AttributeChange, FileType };

/** On a share, mode and owner are the mapped ones. On the guest's disk, the "host" is the guest itself. */
export type FileInfo = Omit<Stat, 'ino' | 'generation' | 'btimeNs'> & { btimeNs: bigint | undefined };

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
  /** False if a link looks like what it points to, as with the option follow_symlinks. */
  showsLinks: boolean;
  nameRule: NameRule;
  /** For `objectionTo` and `acceptableName`. */
  naming: Naming;
  /** It lies on the host's disks: a call is a round trip, an open file takes a handle, and inode numbers are the host's. */
  remote: boolean;
  /** Owners and modes are mapped for show, and the sticky bit never appears. */
  mapsModes: boolean;
  /** The host stores no modes, as on Windows. All that is real in one is whether a file's owner may write. */
  makesModesUp: boolean;
  /** For which types an option says what mode to show, whatever the host's. */
  chosenModes: Partial<Record<FileType, boolean>>;
  /** A listing may give a file's size and times as they once were. */
  listingsLag: boolean;
  /** Its paths mean the same to other programs in the guest, and in the text of an absolute link. */
  guestPaths: boolean;
}

/** An open regular file. No cache of ours lies in between, and calls may overlap. */
export interface ReadableFile {
  /** The file as it was when opened. */
  readonly opened: FileInfo;
  /** Short only at the end of the file. */
  read(into: Buffer, offset: number): Promise<number>;
  stat(): Promise<FileInfo>;
  fsync(): Promise<void>;
  close(): Promise<void>;
}

/** Only a file that we have made ourselves is ever open for writing. */
export interface WritableFile extends ReadableFile {
  /** Writes all of it or fails. */
  write(data: Buffer, offset: number): Promise<void>;
  /** On a remote volume, from a file of any other: copies inside the host. Short only at the end of the source. */
  copyFrom?(source: ReadableFile, offset: number, lengthBytes: number): Promise<number>;
  truncate(sizeBytes: number): Promise<unknown>;
  /** A mode that the storage cannot hold is let go. */
  setattr(change: AttributeChange): Promise<FileInfo>;
}
