// flock(2): the kernel lets go when the holder dies, so there is never a stale lock to guess about.
import { open } from 'node:fs/promises';
import { systemClock } from './clock';
import { FsError, stated } from './errors';
import { lastErrno, native } from './libc';

const LOCK_EX = 2;
const LOCK_NB = 4;
const RETRY_MS = 10;
const PATIENCE_MS = 20_000;

let flock: ((fd: number, operation: number) => number) | undefined;

/** Takes an exclusive lock on an open file, unless another descriptor holds one. Closing the file releases it. */
export function tryLock(fd: number, path: string): boolean {
  flock ??= native().libc.func('int flock(int fd, int operation)') as NonNullable<typeof flock>;
  if (flock(fd, LOCK_EX | LOCK_NB) === 0) return true;
  const code = lastErrno();
  if (code === 'EAGAIN' || code === 'EWOULDBLOCK' || code === 'EINTR') return false;
  throw new FsError(code, { operation: 'lock', path });
}

/** Runs `work` while no other process, and nothing else in this one, holds the lock file at `path`. */
export async function withFileLock<T>(path: string, work: () => Promise<T>): Promise<T> {
  const file = await open(path, 'a', 0o600);
  try {
    const deadlineMs = systemClock.nowMs() + PATIENCE_MS;
    while (!tryLock(file.fd, path)) {
      if (systemClock.nowMs() > deadlineMs) {
        const reason = stated('Another Gangway process is holding it.', 'Resume or end that process, then try again.');
        throw new FsError('EBUSY', { operation: 'lock', path, reason });
      }
      await systemClock.sleep(RETRY_MS);
    }
    return await work();
  } finally {
    await file.close();
  }
}
