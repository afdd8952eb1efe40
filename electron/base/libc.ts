// The system calls that Node lacks. koffi loads on first use, so commands that need none start faster.
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import type Koffi from 'koffi';
import { isErrno, type Errno } from './errors';

let loaded: { koffi: typeof Koffi; libc: ReturnType<typeof Koffi.load> } | undefined;

export function native(): NonNullable<typeof loaded> {
  if (!loaded) {
    const koffi = createRequire(import.meta.url)('koffi') as typeof Koffi;
    loaded = { koffi, libc: koffi.load('libc.so.6') };
  }
  return loaded;
}

/** Read it first thing after a failed call. */
export function lastErrno(): Errno {
  const number = native().koffi.errno();
  const name = Object.entries(constants.errno).find(([, value]) => value === number)?.[0];
  return isErrno(name) ? name : 'EIO';
}
