// The system calls that Node lacks. koffi loads on first use, so commands that need none start faster.
import { createRequire } from 'node:module';
import type Koffi from 'koffi';
import { errnoNumbered, type Errno } from './errno';

export const AT_FDCWD = -100;

let loaded: { koffi: typeof Koffi; libc: ReturnType<typeof Koffi.load> } | undefined;

export function native(): NonNullable<typeof loaded> {
  if (!loaded) {
    const koffi = createRequire(import.meta.url)('koffi') as typeof Koffi;
    loaded = { koffi, libc: koffi.load('libc.so.6') };
  }
  return loaded;
}

/** Read it first thing after a failed call. */
export const lastErrno = (): Errno => errnoNumbered(native().koffi.errno()) ?? 'EIO';

/** The same, in the shape of Node's own errors. */
export function lastSystemError(syscall: string): Error {
  const code = lastErrno();
  return Object.assign(new Error(`${syscall} failed with ${code}`), { code, syscall });
}
