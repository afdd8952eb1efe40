// What may be a name or a path. One that is too long is refused, never cut.
import { FsError, stated, type Errno, type FailureSite, type Reason } from '../base/errors';
import { MAX_NAME_UNITS, objectionTo } from '../base/name-limits';
import { MAX_NAME_BYTES, MAX_PATH_BYTES } from '../base/paths';

/** An error for the system call in progress, which adds its own name and path. */
export const failure = (code: Errno, reason?: Reason): FsError => new FsError(code, { operation: 'use', reason });

/** The object is not the one that was meant, or no longer has a name. The system call starts again, without the cache. */
export const stale = (): FsError => failure('ESTALE', { kind: 'handle-lost' });

export function checkLength(what: 'name' | 'path', text: string, site: FailureSite = { operation: 'use' }): void {
  const limitBytes = what === 'name' ? MAX_NAME_BYTES : MAX_PATH_BYTES;
  const bytes = Buffer.byteLength(text);
  if (bytes > limitBytes)
    throw new FsError('ENAMETOOLONG', { ...site, reason: { kind: 'too-long', what, bytes, limitBytes } });
}

/** Windows and macOS count characters, and so does a Linux host on some disks. Short of that, the host decides. */
export function checkNameLength(name: string, isOnWindows: boolean): void {
  if (name.length <= MAX_NAME_UNITS) return;
  const objection = isOnWindows && objectionTo(name, 'windows');
  if (objection) throw failure('ENAMETOOLONG', stated(objection.cause, objection.remedy));
  checkLength('name', name);
}

/** Why the host may have found a path too long. */
export function tooLongForHost(path: string): Reason {
  const nameBytes = Math.max(...path.split('/').map((name) => Buffer.byteLength(name)));
  return nameBytes > MAX_NAME_BYTES
    ? { kind: 'too-long', what: 'name', bytes: nameBytes, limitBytes: MAX_NAME_BYTES }
    : { kind: 'too-long', what: 'path', bytes: Buffer.byteLength(path), limitBytes: undefined };
}

/**
 * For a call that a Windows host makes through Win32, which drops dots and spaces at the end of a name and takes some
 * names for devices. The call would reach another entry, or none, and report success. Opening a folder keeps the ending.
 */
export function checkUnalteredByWindows(path: string, opensFolder = false): void {
  for (const name of path.split('/')) {
    const objection = objectionTo(name, 'windows');
    if (objection?.kind === 'device' || (objection?.kind === 'ending' && !opensFolder))
      throw failure('EINVAL', stated(objection.cause, objection.remedy));
  }
}

/** A lone surrogate would reach the host as U+FFFD, and so name another file. */
export function checkPath(path: string): void {
  checkLength('path', path);
  if (/[\0\p{Surrogate}]/u.test(path)) {
    throw failure('EINVAL', stated('The name holds a NUL, or is not valid Unicode.', 'Choose another name.'));
  }
}
