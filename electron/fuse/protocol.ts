// The kernel's FUSE protocol, as far as we speak it. Each structure is declared up to the last field that we use.
import { i32, i64, padding, size64, struct, u16, u32, u64 } from '../base/struct';
import { KiB, MiB } from '../base/units';

/** Linux 3.15 brought the last change of layout that we depend on. */
export const VERSION = { major: 7, minor: 39, oldestMinor: 23 } as const;

/** The most that an unprivileged mount can ask for. */
export const MAX_IO_BYTES = MiB;
export const PAGE_BYTES = 4 * KiB;

export const OPCODE = {
  LOOKUP: 1,
  FORGET: 2,
  GETATTR: 3,
  SETATTR: 4,
  READLINK: 5,
  SYMLINK: 6,
  MKNOD: 8,
  MKDIR: 9,
  UNLINK: 10,
  RMDIR: 11,
  RENAME: 12,
  LINK: 13,
  OPEN: 14,
  READ: 15,
  WRITE: 16,
  STATFS: 17,
  RELEASE: 18,
  FSYNC: 20,
  GETXATTR: 22,
  FLUSH: 25,
  INIT: 26,
  OPENDIR: 27,
  RELEASEDIR: 29,
  ACCESS: 34,
  CREATE: 35,
  INTERRUPT: 36,
  BATCH_FORGET: 42,
  READDIRPLUS: 44,
  RENAME2: 45,
  COPY_FILE_RANGE: 47,
} as const;

export type Operation = keyof typeof OPCODE;

export const INIT_FLAG = {
  ASYNC_READ: 1 << 0,
  ATOMIC_O_TRUNC: 1 << 3,
  BIG_WRITES: 1 << 5,
  AUTO_INVAL_DATA: 1 << 12,
  DO_READDIRPLUS: 1 << 13,
  PARALLEL_DIROPS: 1 << 18,
  MAX_PAGES: 1 << 22,
  /** The engine clears set-id bits, so the kernel need not look for one at each write. */
  HANDLE_KILLPRIV_V2: 1 << 28,
  INIT_EXT: 1 << 30,
} as const;
export const INIT_FLAG2 = { HAS_EXPIRE_ONLY: 1 << 3, DIRECT_IO_ALLOW_MMAP: 1 << 4 } as const;

export const SET = {
  MODE: 1,
  UID: 2,
  GID: 4,
  SIZE: 8,
  ATIME: 16,
  MTIME: 32,
  HANDLE: 64,
  ATIME_NOW: 128,
  MTIME_NOW: 256,
} as const;
export const OPENED = { DIRECT_IO: 1, KEEP_CACHE: 2, NO_FLUSH: 32 } as const;
export const GETATTR_BY_HANDLE = 1;
export const WRITE_FROM_PAGE_CACHE = 1;
/** Among the flags of an open that `execve` makes. */
export const O_EXECUTE = 0x20;

export const NOTICE = { INODE: 2, ENTRY: 3, STORE: 4 } as const;
export const EXPIRE_ONLY = 1;

export const IN_HEADER = struct({
  lengthBytes: u32,
  opcode: u32,
  unique: u64,
  node: size64,
  uid: u32,
  gid: u32,
  thread: u32,
  unused: padding(4),
});
/** A notice has `unique` 0, and its kind in place of the error. */
export const OUT_HEADER = struct({ lengthBytes: u32, error: i32, unique: u64 });

export const INIT_IN = struct({ major: u32, minor: u32, maxReadaheadBytes: u32, flags: u32 });
export const INIT_OUT = struct({
  major: u32,
  minor: u32,
  maxReadaheadBytes: u32,
  flags: u32,
  maxBackground: u16,
  congestionThreshold: u16,
  maxWriteBytes: u32,
  timeGranularityNs: u32,
  maxPages: u16,
  mapAlignment: u16,
  flags2: u32,
  unused: padding(28),
});

const TIMES = { atime: i64, mtime: i64, ctime: i64, atimeNs: u32, mtimeNs: u32, ctimeNs: u32 };

export const ATTRIBUTES = struct({
  ino: size64,
  sizeBytes: size64,
  blocks: size64,
  ...TIMES,
  mode: u32,
  nlink: u32,
  uid: u32,
  gid: u32,
  rdev: u32,
  blockBytes: u32,
  flags: u32,
});
export const ENTRY_OUT = struct({
  node: size64,
  generation: size64,
  nameValidS: size64,
  attributesValidS: size64,
  nameValidNs: u32,
  attributesValidNs: u32,
  attributes: ATTRIBUTES,
});
export const ATTRIBUTES_OUT = struct({ validS: size64, validNs: u32, unused: padding(4), attributes: ATTRIBUTES });

export const FORGET_IN = struct({ count: size64 });
export const BATCH_FORGET_IN = struct({ length: u32, unused: padding(4) });
export const FORGET_ONE = struct({ node: size64, count: size64 });
export const INTERRUPT_IN = struct({ unique: u64 });

export const GETATTR_IN = struct({ flags: u32 });
export const SETATTR_IN = struct({
  valid: u32,
  unused: padding(4),
  handle: size64,
  sizeBytes: size64,
  lockOwner: padding(8),
  ...TIMES,
  mode: u32,
  unused2: padding(4),
  uid: u32,
  gid: u32,
});
/** The name follows. */
export const GETXATTR_IN = struct({ sizeBytes: u32, unused: padding(4) });
export const ACCESS_IN = struct({ wanted: u32 });
export const STATFS_OUT = struct({
  blocks: size64,
  freeBlocks: size64,
  availableBlocks: size64,
  files: size64,
  freeFiles: size64,
  blockBytes: u32,
  maxNameBytes: u32,
  fragmentBytes: u32,
  unused: padding(28),
});

// Names follow each of these.
export const MKNOD_IN = struct({ mode: u32, rdev: u32, unused: padding(8) });
export const MKDIR_IN = struct({ mode: u32, unused: padding(4) });
export const CREATE_IN = struct({ flags: u32, mode: u32, unused: padding(8) });
export const RENAME_IN = struct({ newParent: size64 });
export const RENAME2_IN = struct({ newParent: size64, flags: u32, unused: padding(4) });

export const OPEN_IN = struct({ flags: u32 });
export const OPEN_OUT = struct({ handle: size64, flags: u32, unused: padding(4) });
/** How FLUSH, FSYNC, RELEASE and RELEASEDIR begin. */
export const HANDLE_IN = struct({ handle: size64 });
/** READ, READDIRPLUS, and WRITE, whose data follows. */
export const IO_IN = struct({
  handle: size64,
  offset: size64,
  lengthBytes: u32,
  flags: u32,
  lockOwner: padding(8),
  openFlags: u32,
  unused: padding(4),
});
export const WRITE_OUT = struct({ lengthBytes: u32, unused: padding(4) });
export const COPY_IN = struct({
  source: size64,
  sourceOffset: size64,
  targetNode: size64,
  target: size64,
  targetOffset: size64,
  lengthBytes: size64,
});

/** The name follows, padded to eight bytes. */
export const DIRECTORY_ENTRY = struct({ entry: ENTRY_OUT, ino: size64, next: size64, nameBytes: u32, type: u32 });

/** A negative offset spares the pages; a length of 0 means all of them. */
export const INODE_NOTICE = struct({ node: size64, offset: size64, lengthBytes: size64 });
/** The bytes follow. */
export const STORE_NOTICE = struct({ node: size64, offset: size64, lengthBytes: u32, unused: padding(4) });
/** The name follows, with a NUL. */
export const ENTRY_NOTICE = struct({ parent: size64, nameBytes: u32, flags: u32 });
