// flock(2): the kernel lets go when the holder dies, so there is never a stale lock to guess about.
import { open } from 'node:fs/promises';
import { systemClock } from './clock';
import { FsError, stated } from './errors';
import { lastErrno, native } from './libc';

const LOCK_SH = 1;
const LOCK_EX = 2;
const LOCK_NB = 4;
const LOCK_UN = 8;
const RETRY_MS = 10;
const PATIENCE_MS = 20_000;

let flock: ((fd: number, operation: number) => number) | undefined;

function tryFlock(fd: number, operation: number, path: string): boolean {
  flock ??= native().libc.func('int flock(int fd, int operation)') as NonNullable<typeof flock>;
  if (flock(fd, operation | LOCK_NB) === 0) return true;
  const code = lastErrno();
  if (code === 'EAGAIN' || code === 'EWOULDBLOCK' || code === 'EINTR') return false;
  throw new FsError(code, { operation: 'lock', path });
}

/** Whether another descriptor holds the lock. Those who only ask this do not count. */
export const isLocked = (fd: number, path: string): boolean =>
  !(tryFlock(fd, LOCK_SH, path) && tryFlock(fd, LOCK_UN, path));

/** Takes an exclusive lock on an open file, unless another descriptor holds one. Closing the file releases it. */
export const tryLock = (fd: number, path: string): boolean => tryFlock(fd, LOCK_EX, path);

/** Like `tryLock`, but not put off by somebody who is in the middle of `isLocked`. */
export async function lockUnlessHeld(fd: number, path: string): Promise<boolean> {
  const deadlineMs = systemClock.nowMs() + PATIENCE_MS;
  while (!tryLock(fd, path)) {
    if (isLocked(fd, path) || systemClock.nowMs() > deadlineMs) return false;
    await systemClock.sleep(RETRY_MS);
  }
  return true;
}

/**
 * Runs `work` while no other process, and nothing else in this one, holds the lock file at `path`. With `whileWaiting`
 * it waits for as long as that does not throw.
 */
export async function withFileLock<T>(path: string, work: () => Promise<T>, whileWaiting?: () => unknown): Promise<T> {
  const file = await open(path, 'a', 0o600);
  try {
    const deadlineMs = systemClock.nowMs() + PATIENCE_MS;
    while (!tryLock(file.fd, path)) {
      if (whileWaiting) await whileWaiting();
      else if (systemClock.nowMs() > deadlineMs) {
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
