// The numbers of the shared-folder protocol (SHFL).

export const SERVICE_NAME = 'VBoxSharedFolders';
export const NIL_HANDLE = 2n ** 64n - 1n;
export const MAX_SHARES = 64;

export const FUNCTION = {
  QUERY_MAPPINGS: 1,
  QUERY_MAP_NAME: 2,
  CREATE: 3,
  CLOSE: 4,
  READ: 5,
  WRITE: 6,
  LOCK: 7,
  LIST: 8,
  INFORMATION: 9,
  REMOVE: 11,
  MAP_FOLDER_OLD: 12,
  UNMAP_FOLDER: 13,
  RENAME: 14,
  FLUSH: 15,
  SET_UTF8: 16,
  MAP_FOLDER: 17,
  READLINK: 18,
  SYMLINK: 19,
  SET_SYMLINKS: 20,
  QUERY_MAP_INFO: 21,
  WAIT_FOR_MAPPINGS_CHANGES: 22,
  CANCEL_MAPPINGS_CHANGES_WAITS: 23,
  SET_FILE_SIZE: 24,
  QUERY_FEATURES: 25,
  COPY_FILE: 26,
  COPY_FILE_PART: 27,
  CLOSE_AND_REMOVE: 28,
  SET_ERROR_STYLE: 29,
} as const;

export type FunctionName = keyof typeof FUNCTION;

/** Flags of 0 mean "open, or create if missing". */
export const CREATE = {
  LOOKUP: 0x1,
  OPEN_TARGET_DIRECTORY: 0x2,
  DIRECTORY: 0x4,
  IF_EXISTS_MASK: 0xf0,
  OPEN_IF_EXISTS: 0,
  FAIL_IF_EXISTS: 0x10,
  REPLACE_IF_EXISTS: 0x20,
  OVERWRITE_IF_EXISTS: 0x30,
  IF_NEW_MASK: 0xf00,
  CREATE_IF_NEW: 0,
  FAIL_IF_NEW: 0x100,
  READ: 0x1000,
  WRITE: 0x2000,
  DENY_READ: 0x4000,
  DENY_WRITE: 0x8000,
  ATTR_READ: 0x10000,
  ATTR_WRITE: 0x20000,
  APPEND: 0x40000,
} as const;

export const CREATE_RESULT = {
  NO_RESULT: 0,
  PATH_NOT_FOUND: 1,
  FILE_NOT_FOUND: 2,
  FILE_EXISTS: 3,
  FILE_CREATED: 4,
  FILE_REPLACED: 5,
} as const;

export const LIST = { RETURN_ONE: 1, RESTART: 2 } as const;
export const INFORMATION = { GET: 0, SET: 1, NAME: 2, SIZE: 4, FILE: 8, VOLUME: 0x10 } as const;
export const REMOVE = { FILE: 1, DIR: 2, SYMLINK: 4 } as const;
export const RENAME = { FILE: 1, DIR: 2, REPLACE: 4 } as const;
export const LOCK = { CANCEL: 0, SHARED: 1, EXCLUSIVE: 2, WAIT: 4, ENTIRE: 8 } as const;
export const QUERY_MAPPINGS = { UTF8: 1, AUTOMOUNT: 0x10 } as const;
export const FEATURE = { WRITE_UPDATES_OFFSET: 1 } as const;
export const ERROR_STYLE = { WINDOWS: 1, LINUX: 2 } as const;

export const MAP_INFO = {
  WRITABLE: 1,
  AUTOMOUNT: 2,
  HOST_CASE_SENSITIVE: 4,
  MAPPED_CASE_SENSITIVE: 8,
  SYMLINKS: 0x10,
} as const;

export const DOS = {
  READ_ONLY: 0x1,
  HIDDEN: 0x2,
  SYSTEM: 0x4,
  DIRECTORY: 0x10,
  ARCHIVE: 0x20,
  DEVICE: 0x40,
  NORMAL: 0x80,
  TEMPORARY: 0x100,
  REPARSE_POINT: 0x400,
  OFFLINE: 0x1000,
  NOT_INDEXED: 0x2000,
} as const;

/** What the second half of an ObjectInfo holds. */
export const ADDITIONAL = { NOTHING: 1, UNIX: 2, EXTENDED_ATTRIBUTES: 3 } as const;
