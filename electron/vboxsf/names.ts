// What may be a name or a path. One that is too long is refused, never cut.
import { FsError, stated, type Errno, type FailureSite, type Reason } from '../base/errors';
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

/** A lone surrogate would reach the host as U+FFFD, and so name another file. */
export function checkPath(path: string): void {
  checkLength('path', path);
  if (/[\0\p{Surrogate}]/u.test(path)) {
    throw failure('EINVAL', stated('The name holds a NUL, or is not valid Unicode.', 'Choose another name.'));
  }
}
