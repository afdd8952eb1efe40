// ioctl(2) on a thread of libuv's pool, with a way to get the thread back.
import { readdirSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import type { Errno } from '../base/errors';
import { lastErrno, native } from '../base/libc';

export interface Ioctls {
  /** Resolves to the errno if it failed. */
  run(fd: number, request: number, argument: Buffer): Promise<Errno | undefined>;
  /** Makes the call with this argument end as interrupted, if it is waiting in the driver now. */
  interrupt(argument: Buffer): void;
}

/** glibc has had a wrapper only since 2.30. */
const SYS_TGKILL: Partial<Record<string, number>> = { x64: 234, arm64: 131 };

/** The thread that waits in a system call whose third argument is this address. */
function threadWaitingOn(address: bigint): number | undefined {
  const isWaiting = (thread: string) => {
    try {
      return readFileSync(`/proc/self/task/${thread}/syscall`, 'latin1').split(' ')[3] === `0x${address.toString(16)}`;
    } catch {
      return false; // The thread has ended.
    }
  };
  try {
    const thread = readdirSync('/proc/self/task').find(isWaiting);
    return thread === undefined ? undefined : Number(thread);
  } catch {
    return undefined; // Without /proc, the call lasts until the timeout that it carries.
  }
}

/**
 * Any handled signal ends the driver's wait. SIGURG means nothing else to this process, and getpid is a handler that
 * does nothing. Should the thread have moved on to work on a disk, `signal` has arranged for that to be restarted.
 */
function interrupt(argument: Buffer): void {
  const { koffi, libc } = native();
  const [thread, tgkill] = [threadWaitingOn(koffi.address(argument)), SYS_TGKILL[process.arch]];
  if (thread === undefined || tgkill === undefined) return;
  const { SIGURG } = constants.signals;
  libc.func('void *signal(int, void *)')(SIGURG, libc.symbol('getpid'));
  libc.func('long syscall(long, long, long, long)')(tgkill, process.pid, thread, SIGURG);
}

const running = new Set<Buffer>();

// Node joins the pool's threads before it exits, and so would live for as long as the host holds a call.
process.on('exit', () => running.forEach(interrupt));

export function systemIoctls(): Ioctls {
  // Three fixed arguments, because koffi cannot call a variadic function asynchronously.
  const ioctl = native().libc.func('int ioctl(int, unsigned long, void *)');
  const run: Ioctls['run'] = (fd, request, argument) =>
    new Promise((resolve, reject) => {
      ioctl.async(fd, request, argument, (error: Error | null, result: number) => {
        if (error) reject(error);
        else resolve(result < 0 ? lastErrno() : undefined);
        running.delete(argument);
      });
      running.add(argument);
    });
  return { run, interrupt };
}
