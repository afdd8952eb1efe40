// The replayer: a process that makes system calls on our mount for the events that the kernel then sends.
//
// Anywhere else these calls would destroy something, and a path may lead elsewhere at any moment: into another mount,
// or into the bare folder after an unmount. So each call goes through a descriptor, and only once our own server has
// proved through that descriptor that it knows who is calling. Between orders it holds nothing of the mount.
import fs from 'node:fs';
import { attempt } from '../../base/attempt';
import { AT_FDCWD, native } from '../../base/libc';
import type { Call, Order, Report } from './order';

const { O_NOFOLLOW, O_NONBLOCK, O_WRONLY } = fs.constants;
const O_PATH = 0o10000000;
const [UTIME_NOW, UTIME_OMIT] = [2n ** 30n - 1n, 2n ** 30n - 2n];

/** The kernel tells of a new mtime alone as a modification, and of both times as a change of attributes. */
const MTIME_ALONE = BigInt64Array.of(0n, UTIME_OMIT, 0n, UTIME_NOW);
const BOTH_TIMES = BigInt64Array.of(0n, UTIME_NOW, 0n, UTIME_NOW);

const utimensat = native().libc.func('int utimensat(int, const char *, void *, int)') as (...args: unknown[]) => number;
// Electron's fs would take a user's .asar file for a folder.
process.noAsar = true;

const bytesOf = (text: string): Buffer => Buffer.from(text, 'latin1');

function setTimes(held: string, times: BigInt64Array): void {
  if (utimensat(AT_FDCWD, held, times, 0) !== 0) throw new Error('The times were refused.');
}

function write(held: string): void {
  // A program that is running cannot be opened for writing. Its watchers get no close-write.
  const fd = attempt(() => fs.openSync(held, O_WRONLY | O_NONBLOCK));
  try {
    setTimes(held, MTIME_ALONE);
  } finally {
    if (fd !== undefined) fs.closeSync(fd);
  }
}

function make(call: Call, held: string): void {
  const inside = (name: string) => bytesOf(`${held}/${name}`);
  switch (call.kind) {
    case 'write':
      return write(held);
    case 'touch':
      return setTimes(held, BOTH_TIMES);
    case 'symlink':
      return fs.symlinkSync('.', inside(call.name));
    case 'mkdir':
      return fs.mkdirSync(inside(call.name));
    case 'unlink':
      return fs.unlinkSync(inside(call.name));
    case 'rmdir':
      return fs.rmdirSync(inside(call.name));
    case 'rename':
      return fs.renameSync(inside(call.from), inside(call.name));
  }
}

function carryOut({ path, proof, call }: Order): true {
  const fd = fs.openSync(bytesOf(path), O_PATH | O_NOFOLLOW);
  try {
    const held = `/proc/self/fd/${fd}`;
    if (fs.statfsSync(held).files !== proof) throw new Error('This is not the mount that gave the order.');
    make(call, held);
    return true;
  } finally {
    fs.closeSync(fd);
  }
}

/** The kernel may have gone by an outdated name. Told so in a call by path, it looks each name up again. */
function carryOutAfresh(order: Order): true {
  fs.statfsSync(bytesOf(order.path));
  return carryOut(order);
}

const report = (isDone: boolean) => process.send?.({ isDone } satisfies Report, undefined, undefined, () => undefined);

process.on('message', (order: Order) => {
  report(attempt(() => carryOut(order)) ?? attempt(() => carryOutAfresh(order)) ?? false);
});
report(true);
