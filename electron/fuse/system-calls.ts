// The system calls that a FUSE server needs and Node lacks. The layouts are those of 64-bit Linux.
import { FsError } from '../base/errors';
import { lastErrno, native } from '../base/libc';
import { AF_UNIX, IO_VECTOR, MESSAGE, MSG_CMSG_CLOEXEC, SOCK_CLOEXEC, SOCK_STREAM } from '../base/socket-calls';
import { i32, padding, size64, struct } from '../base/struct';

const SCM_RIGHTS = 1;
const MSG_DONTWAIT = 0x40;
const CPUCLOCK_SCHED = 2;

const SOCKET_PAIR = struct({ ours: i32, theirs: i32 });
const TIME = struct({ seconds: size64, nanoseconds: size64 });
const RIGHTS = struct({ lengthBytes: size64, level: i32, type: i32, fd: i32, unused: padding(4) });

type SystemCall = (...args: (number | Buffer)[]) => number;
let calls: Record<'socketpair' | 'recvmsg' | 'clockTime' | 'yield', SystemCall> | undefined;

function libc(): NonNullable<typeof calls> {
  const declare = (signature: string) => native().libc.func(signature) as SystemCall;
  return (calls ??= {
    socketpair: declare('int socketpair(int, int, int, void *)'),
    recvmsg: declare('long recvmsg(int, void *, int)'),
    yield: declare('int sched_yield()'),
    clockTime: declare('int clock_gettime(int, void *)'),
  });
}

export function socketPair(): { ours: number; theirs: number } {
  const pair = SOCKET_PAIR.encode({});
  if (libc().socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, pair) === 0) return SOCKET_PAIR.read(pair);
  throw new FsError(lastErrno(), { operation: 'make a socket' });
}

/** Takes a descriptor that has already been sent, if one has. */
export function receiveDescriptor(socket: number): number | undefined {
  // One allocation outside V8's heap, so that the addresses in it stay true.
  const memory = Buffer.allocUnsafeSlow(RIGHTS.sizeBytes + IO_VECTOR.sizeBytes + 1).fill(0);
  const control = native().koffi.address(memory);
  const vectors = control + BigInt(RIGHTS.sizeBytes);
  IO_VECTOR.write(memory, RIGHTS.sizeBytes, { address: vectors + BigInt(IO_VECTOR.sizeBytes), lengthBytes: 1 });
  const message = MESSAGE.encode({ vectors, vectorCount: 1, control, controlBytes: RIGHTS.sizeBytes });
  libc().recvmsg(socket, message, MSG_DONTWAIT | MSG_CMSG_CLOEXEC);
  const { type, fd } = RIGHTS.read(memory);
  return type === SCM_RIGHTS ? fd : undefined;
}

const time = TIME.encode({});

/** The nanoseconds that all its threads have run. Undefined once it has ended. It takes no lock, and needs no right. */
export function processorTimeOf(pid: number): number | undefined {
  if (libc().clockTime((~pid << 3) | CPUCLOCK_SCHED, time) !== 0) return undefined;
  const { seconds, nanoseconds } = TIME.read(time);
  return seconds * 1e9 + nanoseconds;
}

export const yieldProcessor = (): void => void libc().yield();
