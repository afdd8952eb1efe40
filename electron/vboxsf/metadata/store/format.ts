// What the store holds, in version 1 of its format. A path is '' for the root, and otherwise '/a/b'.
import type { FileType, Kept } from '../../types';

export const VERSION = 1;

/** What the guest keeps of an entry that the host has. Times and numbers of 64 bits are decimal text. */
export interface Record extends Kept {
  type: FileType;
  /** The host's inode number, or on Windows the birth time. */
  id: string;
  /** The permission bits that the host was last known to have beside `mode`. */
  hostMode?: number | undefined;
  /** The name was found absent. A file that has it by then, on the host's clock, is a save of this one. */
  absent?: { untilHostNs: string; untilMs: number } | undefined;
  /** It comes from a damaged log, which may have held a later change. */
  isDoubted?: boolean | undefined;
}

/** A pipe, socket or device node. */
export interface Special {
  id: string;
  /** With its type bits. */
  mode: number;
  uid: number;
  gid: number;
  rdev: number;
  atimeNs: string;
  mtimeNs: string;
  ctimeNs: string;
}

/** A rename that has been asked of the host, and whose outcome is not in the log yet. */
export interface Move {
  token: string;
  from: string;
  to: string;
  /** Of the entry that is moving. */
  id: string;
  /** Of what it is to replace. The stamp is its size and mtime. */
  replaces?: { id: string; stamp: string } | undefined;
  pid: number;
  sinceMs: number;
}

/** One with `ifId` is void if the path has got another record meanwhile. */
export type Edit =
  | { do: 'set'; path: string; record?: Record | undefined; ifId?: string }
  | { do: 'amend'; path: string; record: Record }
  | { do: 'set-special'; path: string; special?: Special }
  /** The name is free: nothing is left at the path or below it. */
  | { do: 'clear'; path: string }
  /** The same for the host's entry alone. A special file that it hid stays. */
  | { do: 'forget'; path: string; ifId?: string | undefined }
  | { do: 'begin-move'; move: Move }
  | { do: 'end-move'; token: string; hasMoved: boolean };
