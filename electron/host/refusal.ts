import { STATUS } from '../shfl/status';

/** Ends a call with a failing status. */
class Refusal extends Error {
  constructor(readonly status: number) {
    super(`status ${status}`);
  }
}

export function refuse(status: number): never {
  throw new Refusal(status);
}

const STATUS_OF_ERRNO: Record<string, number> = {
  EACCES: STATUS.ACCESS_DENIED,
  EBADF: STATUS.INVALID_HANDLE,
  EBUSY: STATUS.RESOURCE_BUSY,
  EDQUOT: STATUS.DISK_FULL,
  EEXIST: STATUS.ALREADY_EXISTS,
  EFBIG: STATUS.FILE_TOO_BIG,
  EILSEQ: STATUS.NO_TRANSLATION,
  EINTR: STATUS.INTERRUPTED,
  EINVAL: STATUS.INVALID_PARAMETER,
  EISDIR: STATUS.IS_A_DIRECTORY,
  ELOOP: STATUS.TOO_MANY_SYMLINKS,
  EMFILE: STATUS.TOO_MANY_OPEN_FILES,
  ENAMETOOLONG: STATUS.FILENAME_TOO_LONG,
  ENFILE: STATUS.TOO_MANY_OPEN_FILES,
  ENODATA: STATUS.NO_MORE_FILES,
  ENOENT: STATUS.FILE_NOT_FOUND,
  ENOMEM: STATUS.NO_MEMORY,
  ENOSPC: STATUS.DISK_FULL,
  ENOSYS: STATUS.NOT_SUPPORTED,
  ENOTDIR: STATUS.PATH_NOT_FOUND,
  ENOTEMPTY: STATUS.DIR_NOT_EMPTY,
  ENOTSUP: STATUS.NOT_SUPPORTED,
  EPERM: STATUS.ACCESS_DENIED,
  EROFS: STATUS.WRITE_PROTECT,
  ESPIPE: STATUS.SEEK_ON_DEVICE,
  ETXTBSY: STATUS.SHARING_VIOLATION,
  EXDEV: STATUS.NOT_SAME_DEVICE,
};

/** The status for a refusal or a failed system call. Anything else is a bug, and is thrown on. */
export function statusOf(error: unknown): number {
  if (error instanceof Refusal) return error.status;
  const { code, syscall } = Object(error) as NodeJS.ErrnoException;
  if (code === undefined || syscall === undefined) throw error;
  return STATUS_OF_ERRNO[code] ?? STATUS.DEV_IO_ERROR;
}

/** For a step whose failure the host overlooks. */
export function attempt<T>(step: () => T): T | undefined {
  try {
    return step();
  } catch (error) {
    statusOf(error);
    return undefined;
  }
}
