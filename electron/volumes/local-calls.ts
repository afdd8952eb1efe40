// The system calls that small files need, in two forms. A trip through the thread pool costs several times
// the call itself, so bulk work on a local disk makes them directly, in slices that let the event loop turn.
import fs from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { promisify } from 'node:util';
import { toFsError } from '../base/errors';
import { typeOfMode } from '../vboxsf/attributes';
import type { FileInfo } from './volume';

const BIGINT = { bigint: true } as const;
const SLICE_MS = 4;

export const directCalls = {
  lstat: (path: string) => fs.lstatSync(path, BIGINT),
  fstat: (fd: number) => fs.fstatSync(fd, BIGINT),
  open: (path: string, flags: number, mode?: number) => fs.openSync(path, flags, mode),
  read: (fd: number, into: Buffer, at: number, offset: number) => fs.readSync(fd, into, at, into.length - at, offset),
  write: (fd: number, data: Buffer, at: number, offset: number) => fs.writeSync(fd, data, at, data.length - at, offset),
  fchmod: (fd: number, mode: number) => fs.fchmodSync(fd, mode),
  futimes: (fd: number, atime: string, mtime: string) => fs.futimesSync(fd, atime, mtime),
  close: (fd: number) => fs.closeSync(fd),
  rename: (from: string, to: string) => fs.renameSync(from, to),
  unlink: (path: string) => fs.unlinkSync(path),
};

type Direct = typeof directCalls;
export type Calls = {
  [K in keyof Direct]: (...args: Parameters<Direct[K]>) => ReturnType<Direct[K]> | Promise<ReturnType<Direct[K]>>;
};

const fstat = promisify(fs.fstat);
const read = promisify(fs.read);
const write = promisify(fs.write);

export const pooledCalls: Calls = {
  lstat: (path) => fs.promises.lstat(path, BIGINT),
  fstat: (fd) => fstat(fd, BIGINT),
  open: promisify(fs.open),
  read: async (fd, into, at, offset) => (await read(fd, into, at, into.length - at, offset)).bytesRead,
  write: async (fd, data, at, offset) => (await write(fd, data, at, data.length - at, offset)).bytesWritten,
  fchmod: promisify(fs.fchmod),
  futimes: promisify(fs.futimes),
  close: promisify(fs.close),
  rename: fs.promises.rename,
  unlink: fs.promises.unlink,
};

let slice: { endsMs: number; over: Promise<void> } | undefined;

/** Something to wait for once direct calls have kept the event loop from turning for a whole slice. */
export function overdueTurn(): Promise<void> | undefined {
  slice ??= { endsMs: performance.now() + SLICE_MS, over: setImmediate().then(() => (slice = undefined)) };
  return performance.now() > slice.endsMs ? slice.over : undefined;
}

/** Runs system calls, and puts their failure in our terms. */
export async function attempt<T>(operation: string, path: string, calls: () => T | Promise<T>): Promise<T> {
  const turn = overdueTurn();
  if (turn) await turn;
  try {
    return await calls();
  } catch (error) {
    throw toFsError(error, { operation, path });
  }
}

export function toFileInfo(stats: fs.BigIntStats): FileInfo {
  const mode = Number(stats.mode);
  return {
    type: typeOfMode(mode),
    mode,
    uid: Number(stats.uid),
    gid: Number(stats.gid),
    hostMode: mode,
    hostId: { device: Number(stats.dev), inode: stats.ino },
    hostLinks: Number(stats.nlink),
    nlink: Number(stats.nlink),
    sizeBytes: Number(stats.size),
    allocatedBytes: Number(stats.blocks) * 512,
    atimeNs: stats.atimeNs,
    mtimeNs: stats.mtimeNs,
    ctimeNs: stats.ctimeNs,
    btimeNs: stats.birthtimeNs,
  };
}

/**
 * Seconds for `utimes`, which Node cuts to microseconds. Aiming at the middle of the microsecond keeps a double's
 * rounding from landing in the one before, and Node takes a negative time only as text.
 */
export const toSeconds = (timeNs: bigint): string =>
  String((Number(timeNs / 1000n) + (timeNs < 0n ? -0.5 : 0.5)) / 1e6);
