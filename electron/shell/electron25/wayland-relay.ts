// A thread that carries the bytes and descriptors between Chromium and the compositor, and changes none of them.
// When a program asks a drag for `text/uri-list`, it writes the list that it was last sent into the pipe that comes
// with the request.
import { closeSync, writeSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { lastErrno, native } from '../../base/libc';
import { IO_VECTOR, MESSAGE, MSG_CMSG_CLOEXEC, POLL_FD, POLLIN } from '../../base/socket-calls';
import { i32, size64, struct } from '../../base/struct';
import { URI_LIST } from '../clipboard-formats';

export interface RelayEnds {
  chromium: number;
  compositor: number;
}

const POLLOUT = 4;
const MSG_NOSIGNAL = 0x4000;
/** Quitting waits for this thread, which can be ended only while it is back in its event loop. */
const WAKE_MS = 100;
const READER_PATIENCE_MS = 5000;
/** A pipe that is ready takes this much without blocking. */
const PIPE_BYTES = 4096;

/** The descriptors follow it. */
const RIGHTS = struct({ lengthBytes: size64, level: i32, type: i32 });

const { koffi, libc } = native();
const declare = (prototype: string) => libc.func(prototype) as (...args: (number | Buffer)[]) => number;
const poll = declare('int poll(void *, unsigned long, int)');
const recvmsg = declare('long recvmsg(int, void *, int)');
const sendmsg = declare('long sendmsg(int, void *, int)');

// Outside V8's heap, so that their addresses stay true.
const data = Buffer.allocUnsafeSlow(64 * 1024);
const control = Buffer.allocUnsafeSlow(1024);
const vector = Buffer.allocUnsafeSlow(IO_VECTOR.sizeBytes);

function header(offset: number, lengthBytes: number, controlBytes: number): Buffer {
  IO_VECTOR.write(vector, 0, { address: koffi.address(data) + BigInt(offset), lengthBytes });
  return MESSAGE.encode({
    vectors: koffi.address(vector),
    vectorCount: 1,
    control: koffi.address(control),
    controlBytes,
  });
}

/** Passes on what has come, and gives it with our own copies of its descriptors. Undefined once either side has gone. */
function pass(from: number, to: number): { bytes: Buffer; fds: number[] } | undefined {
  const received = header(0, data.length, control.length);
  const length = recvmsg(from, received, MSG_CMSG_CLOEXEC);
  if (length <= 0) return undefined;
  const { controlBytes } = MESSAGE.read(received);
  const count = controlBytes > 0 ? (RIGHTS.read(control).lengthBytes - RIGHTS.sizeBytes) / 4 : 0;
  const fds = Array.from({ length: count }, (_, index) => control.readInt32LE(RIGHTS.sizeBytes + 4 * index));
  for (let offset = 0; offset < length;) {
    const sent = sendmsg(to, header(offset, length - offset, offset === 0 ? controlBytes : 0), MSG_NOSIGNAL);
    if (sent < 0 && lastErrno() !== 'EINTR') return undefined;
    offset += Math.max(0, sent);
  }
  return { bytes: data.subarray(0, length), fds };
}

let unread = Buffer.alloc(0);

/** An event is an object, an opcode, a size and its arguments. `wl_data_source.send` has opcode 1, and one string. */
function formatsAskedFor(bytes: Buffer): string[] {
  const formats: string[] = [];
  unread = Buffer.concat([unread, bytes]);
  for (let size; unread.length >= 8 && (size = Math.max(8, unread.readUInt16LE(6))) <= unread.length;) {
    const textBytes = size > 12 && unread.readUInt16LE(4) === 1 ? unread.readUInt32LE(8) : 0;
    if (textBytes > 0 && size === 12 + 4 * Math.ceil(textBytes / 4))
      formats.push(unread.toString('latin1', 12, 11 + textBytes));
    unread = unread.subarray(size);
  }
  return formats;
}

function fill(pipe: number, bytes: Buffer): void {
  const isReady = () => poll(POLL_FD.encode({ fd: pipe, events: POLLOUT }), 1, READER_PATIENCE_MS) > 0;
  try {
    for (let offset = 0; offset < bytes.length && isReady();)
      offset += writeSync(pipe, bytes.subarray(offset, offset + PIPE_BYTES));
  } catch {
    // The program has lost interest.
  }
}

let uriList = '';

function answer(formats: string[], pipes: number[]): void {
  for (let next; parentPort && (next = receiveMessageOnPort(parentPort));) uriList = next.message as string;
  // Otherwise another event has brought a descriptor too, and nothing tells which is whose.
  if (formats.length !== pipes.length) return;
  for (const [index, pipe] of pipes.entries()) if (formats[index] === URI_LIST) fill(pipe, Buffer.from(uriList));
}

async function relay({ chromium, compositor }: RelayEnds): Promise<void> {
  const routes = [[chromium, compositor] as const, [compositor, chromium] as const];
  const waiting = Buffer.concat(routes.map(([fd]) => POLL_FD.encode({ fd, events: POLLIN })));
  for (;;) {
    await setImmediate();
    if (poll(waiting, routes.length, WAKE_MS) <= 0) continue;
    for (const [index, [from, to]] of routes.entries()) {
      if (POLL_FD.read(waiting, index * POLL_FD.sizeBytes).happened === 0) continue;
      const passed = pass(from, to);
      if (!passed) return;
      if (from === compositor) answer(formatsAskedFor(passed.bytes), passed.fds);
      for (const fd of passed.fds) closeSync(fd);
    }
  }
}

const ends = workerData as RelayEnds;
void relay(ends).finally(() => {
  closeSync(ends.chromium);
  closeSync(ends.compositor);
});
