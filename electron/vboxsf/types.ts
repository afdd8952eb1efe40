import type { FsError } from '../base/errors';
import type { FileType, InodeNumber } from '../base/identity';

export type { FileType };

export interface Ownership {
  /** With its type bits. */
  mode: number;
  uid: number;
  gid: number;
}

/** What the guest keeps of an entry under the option `metadata`. The rest is mapped. The mode has no type bits. */
export type Kept = { [Field in keyof Ownership]?: number | undefined };

export interface Stat {
  /** Our own number, never reused within a mount. The root is 1. */
  ino: number;
  /** Tells this mount's numbers from another's. */
  generation: number;
  type: FileType;
  /** Mode, owner and group as the guest keeps them, or else as the mount options map them. */
  mode: number;
  uid: number;
  gid: number;
  hostMode: number;
  /** Set exactly when the mount has the option `metadata`. */
  kept?: Kept;
  /** With `metadata`: no mode is kept, and what is shown differs from a real one that the host has. */
  isModeMapped?: true;
  /** Set for a pipe, socket or device node that exists in the guest alone. `rdev` is as the kernel encodes it. */
  guestOnly?: { rdev: number };
  /** Hidden, system and the like. Only a Windows host stores them. */
  dosBits?: number;
  /** The host's device and inode, where it tells them. Equal means the same file, in any share of that host. */
  hostId: InodeNumber | undefined;
  /** How many names it has on the host, where that tells. */
  hostLinks: number | undefined;
  nlink: number;
  sizeBytes: number;
  allocatedBytes: number;
  atimeNs: bigint;
  mtimeNs: bigint;
  ctimeNs: bigint;
  btimeNs: bigint;
  /** A link of a Windows host that leads to a folder, and has no text. */
  isJunction?: true;
  /** A link that the host has as a file, by the option mfsymlinks. */
  isStoredLink?: true;
  /** A folder that carries a junction's mark, as OneDrive's do. All else says that it is real. */
  mayBeJunction?: true;
}

/** `name` is always one ordinary component, never `.` or `..`. */
export interface DirEntry {
  name: string;
  stat: Stat;
}

export interface DirBatch {
  entries: DirEntry[];
  /** One for each name that had to be left out. */
  problems: FsError[];
  /** The last batch of a listing that the host could not finish. */
  endsEarly?: boolean;
}

/** A path from the share's root or, as for `openat`, from an inode. With no path it is that inode, never followed. */
export type Where = string | { ino: number; path?: string };

export interface AttributeChange {
  mode?: number | undefined;
  /** For a copy: those of its original. Only a Windows host takes them. */
  dosBits?: number | undefined;
  atimeNs?: bigint | undefined;
  mtimeNs?: bigint | undefined;
  /** The times are the present, which whoever may write to the file may set. */
  isTouch?: boolean | undefined;
  /** Only a mount with `metadata` takes it. Like `chown`, it takes the set-id bits off a file even if it is empty. */
  owner?: Omit<Kept, 'mode'> | undefined;
  /** For a save: the file that this one is to replace. With `metadata`, it gets what is kept of that in place of `mode`. */
  successorOf?: Pick<Stat, keyof Ownership | 'hostMode' | 'kept'> | undefined;
}

/** What matters only to a link that is stored as a file. */
export interface LinkManner {
  /** Nobody else knows the name, and the caller clears it up after a crash. So it is written in place. */
  isTemporary?: boolean | undefined;
  /** Its text is on the host's disk before the call returns. */
  mustFlush?: boolean | undefined;
}

export interface StatFs {
  type: number;
  totalBytes: number;
  availableBytes: number;
  blockBytes: number;
  maxNameBytes: number;
}

/** uid 0 passes every check. */
export interface Credentials {
  uid: number;
  /** The first is the one that new entries get. */
  gids: readonly number[];
  /** Its umask has yet to be taken off the modes that it asks for. A kernel does that for its callers. */
  isThisProcess?: boolean;
}

export interface Caller {
  /** This process's, unless given. */
  credentials?: Credentials;
  /** How old a cached name or attribute may be, in place of the ttl. 0 forces the host, Infinity forbids it. */
  maxAgeMs?: number;
  /** Gives ESTALE or a passing refusal, instead of starting again, to a caller that has checks of its own to repeat first. */
  once?: boolean;
  /** The caller looks up the folder that a walk starts at, and those above it, so the walk need not. */
  confirmsStart?: boolean;
  /** Whoever acts for the caller, and wants to know its own changes among those that are announced. */
  agent?: object;
}

/** `macos` stands for any disk that ignores case under a host that is not Windows; `linux` for any that does not. */
export type HostKind = 'windows' | 'macos' | 'linux' | 'unknown';

export interface ShareInfo {
  name: string;
  writable: boolean;
  symlinks: boolean;
  /** False on a Windows host, and while another client keeps the share mapped as a restore left it. */
  caseSensitive: boolean;
  automount: boolean;
  mountPoint: string;
}

/** `origin` is the FileSystem that made the change, or undefined if it was seen on the host. */
export type Change = { origin: object | undefined } & (
  | { kind: 'name'; parentIno: number; name: string }
  | { kind: 'attributes'; ino: number }
  | { kind: 'data'; ino: number }
);

export interface Recollection {
  stat: Stat;
  /** The link, if the inode is the folder that a junction leads to. */
  junction?: Stat | undefined;
  /** Undefined for the root, and for what has lost its name. */
  place: { parentIno: number; name: string } | undefined;
  nameAgeMs: number;
  /** Infinity once a change of our own has outdated them. */
  attributesAgeMs: number;
}

/** Shared by all mounts of a session. */
export interface CacheLimits {
  /** Idle names, each with its inode or known to be absent. */
  names: number;
  pageBytes: number;
  dirtyBytes: number;
}

export const RENAME_NOREPLACE = 1;
