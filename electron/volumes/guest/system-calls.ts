// The system calls on the guest's disk, in two forms. A trip through the thread pool costs several times the call
// itself, so bulk work on a local disk makes them directly, in slices that let the event loop turn.
import fs from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { promisify } from 'node:util';
import { FsError, toFsError } from '../../base/errors';
import { setTimes, setTimesSync } from '../../base/file-times';
import { AT_FDCWD, lastErrno, native } from '../../base/libc';
import { statEntry } from './statx';

export const RENAME_NOREPLACE = 1;
export const RENAME_EXCHANGE = 2;

const BIGINT = { bigint: true } as const;
const SLICE_MS = 4;

let declared: ReturnType<ReturnType<typeof native>['libc']['func']> | undefined;
const renameat2 = () =>
  (declared ??= native().libc.func('int renameat2(int, const char *, int, const char *, unsigned int)'));
const renameFailure = () => new FsError(lastErrno(), { operation: 'rename' });

const fstat = promisify(fs.fstat);
const fsync = promisify(fs.fsync);
const ftruncate = promisify(fs.ftruncate);
const read = promisify(fs.read);
const write = promisify(fs.write);

/** These can take long on any disk. */
const neverDirect = {
  readdir: (path: string) => fs.promises.readdir(path, 'latin1'),
  fsync: (fd: number) => fsync(fd),
  ftruncate: (fd: number, sizeBytes: number) => ftruncate(fd, sizeBytes),
};

/** It has no form that waits, so it is not one of the `Calls`. */
export const listingCalls = { statEntry };

export const directCalls = {
  ...neverDirect,
  lstat: (path: string) => fs.lstatSync(path, BIGINT),
  fstat: (fd: number) => fs.fstatSync(fd, BIGINT),
  access: (path: string, mode: number) => fs.accessSync(path, mode),
  readlink: (path: string): Buffer => fs.readlinkSync(path, 'buffer'),
  open: (path: string, flags: number, mode?: number) => fs.openSync(path, flags, mode),
  read: (fd: number, into: Buffer, at: number, offset: number) => fs.readSync(fd, into, at, into.length - at, offset),
  write: (fd: number, data: Buffer, at: number, offset: number) => fs.writeSync(fd, data, at, data.length - at, offset),
  chmod: (path: string, mode: number) => fs.chmodSync(path, mode),
  fchmod: (fd: number, mode: number) => fs.fchmodSync(fd, mode),
  utimes: (path: string, atimeNs: bigint, mtimeNs: bigint) => setTimesSync(path, atimeNs, mtimeNs),
  futimes: (fd: number, atimeNs: bigint, mtimeNs: bigint) => setTimesSync(fd, atimeNs, mtimeNs),
  close: (fd: number) => fs.closeSync(fd),
  mkdir: (path: string, mode: number) => fs.mkdirSync(path, mode),
  symlink: (target: string, path: string) => fs.symlinkSync(target, path),
  link: (from: string, to: string) => fs.linkSync(from, to),
  rename(from: string, to: string, flags: number): void {
    if (renameat2()(AT_FDCWD, from, AT_FDCWD, to, flags) !== 0) throw renameFailure();
  },
  unlink: (path: string) => fs.unlinkSync(path),
  rmdir: (path: string) => fs.rmdirSync(path),
};

type Direct = typeof directCalls;
export type Calls = {
  [K in keyof Direct]: (
    ...args: Parameters<Direct[K]>
  ) => Awaited<ReturnType<Direct[K]>> | Promise<Awaited<ReturnType<Direct[K]>>>;
};

export const pooledCalls: Calls = {
  ...neverDirect,
  lstat: (path) => fs.promises.lstat(path, BIGINT),
  fstat: (fd) => fstat(fd, BIGINT),
  access: fs.promises.access,
  readlink: (path) => fs.promises.readlink(path, 'buffer'),
  open: promisify(fs.open),
  read: async (fd, into, at, offset) => (await read(fd, into, at, into.length - at, offset)).bytesRead,
  write: async (fd, data, at, offset) => (await write(fd, data, at, data.length - at, offset)).bytesWritten,
  chmod: fs.promises.chmod,
  fchmod: promisify(fs.fchmod),
  utimes: setTimes,
  futimes: setTimes,
  close: promisify(fs.close),
  mkdir: (path, mode) => fs.promises.mkdir(path, mode),
  symlink: (target, path) => fs.promises.symlink(target, path),
  link: fs.promises.link,
  rename: (from, to, flags) =>
    new Promise((resolve, reject) => {
      renameat2().async(AT_FDCWD, from, AT_FDCWD, to, flags, (_: unknown, result: number) =>
        result === 0 ? resolve() : reject(renameFailure()),
      );
    }),
  unlink: fs.promises.unlink,
  rmdir: (path) => fs.promises.rmdir(path),
};

let slice: { endsMs: number; over: Promise<void> } | undefined;

/** Something to wait for once direct calls have kept the event loop from turning for a whole slice. */
function overdueTurn(): Promise<void> | undefined {
  slice ??= { endsMs: performance.now() + SLICE_MS, over: setImmediate().then(() => (slice = undefined)) };
  return performance.now() > slice.endsMs ? slice.over : undefined;
}

/** Runs system calls, and puts their failure in our terms. */
export async function inOurTerms<T>(operation: string, path: string, calls: () => T | Promise<T>): Promise<T> {
  const turn = overdueTurn();
  if (turn) await turn;
  try {
    return await calls();
  } catch (thrown) {
    const error = toFsError(thrown, { operation, path });
    throw error.path === undefined ? error.with({ operation, path }) : error;
  }
}
