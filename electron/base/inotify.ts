// inotify(7). Node's own `fs.watch` drops the event that says that others were lost, and does not tell when a file is closed.
import { closeSync } from 'node:fs';
import { FsError } from './errors';
import { lastErrno, native } from './libc';
import { KiB } from './units';

export const IN = {
  MODIFY: 0x2,
  ATTRIB: 0x4,
  CLOSE_WRITE: 0x8,
  MOVED_FROM: 0x40,
  MOVED_TO: 0x80,
  CREATE: 0x100,
  DELETE: 0x200,
  UNMOUNT: 0x2000,
  Q_OVERFLOW: 0x4000,
  ONLYDIR: 0x100_0000,
  DONT_FOLLOW: 0x200_0000,
  EXCL_UNLINK: 0x400_0000,
  ISDIR: 0x4000_0000,
} as const;

const IN_NONBLOCK = 0o4000;
const IN_CLOEXEC = 0o200_0000;
const HEADER_BYTES = 16;
const BUFFER_BYTES = 64 * KiB;

export interface InotifyEvent {
  wd: number;
  mask: number;
  /** Empty if the event is about the watched folder itself. */
  name: string;
}

function declare() {
  const { libc } = native();
  return {
    init: libc.func('int inotify_init1(int)') as (flags: number) => number,
    add: libc.func('int inotify_add_watch(int, const char *, uint32_t)') as (
      fd: number,
      path: string,
      mask: number,
    ) => number,
    remove: libc.func('int inotify_rm_watch(int, int)') as (fd: number, wd: number) => number,
    // Unlike `fs.readSync`, this builds no exception for an empty queue.
    read: libc.func('long read(int, void *, size_t)') as (fd: number, into: Buffer, length: number) => number,
  };
}

let declared: ReturnType<typeof declare> | undefined;

export class Inotify {
  readonly #calls = (declared ??= declare());
  readonly #buffer = Buffer.alloc(BUFFER_BYTES);
  readonly #fd = this.#calls.init(IN_NONBLOCK | IN_CLOEXEC);

  /** Throws EMFILE if the user has no instance left. */
  constructor() {
    if (this.#fd < 0) throw new FsError(lastErrno(), { operation: 'watch folders' });
  }

  /** Gives the watch's number, which is the same for each path of one folder. Throws ENOSPC if the user has none left. */
  add(path: string, mask: number): number {
    const wd = this.#calls.add(this.#fd, path, mask);
    if (wd < 0) throw new FsError(lastErrno(), { operation: 'watch', path });
    return wd;
  }

  remove(wd: number): void {
    this.#calls.remove(this.#fd, wd);
  }

  /** Some of the events that are queued, or none if there are none. It never waits. */
  read(): InotifyEvent[] {
    const [buffer, events] = [this.#buffer, [] as InotifyEvent[]];
    const length = this.#calls.read(this.#fd, buffer, buffer.length);
    for (let at = 0; at < length;) {
      const [start, end] = [at + HEADER_BYTES, at + HEADER_BYTES + buffer.readUInt32LE(at + 12)];
      const name = end === start ? '' : buffer.toString('utf8', start, buffer.indexOf(0, start));
      events.push({ wd: buffer.readInt32LE(at), mask: buffer.readUInt32LE(at + 4), name });
      at = end;
    }
    return events;
  }

  close(): void {
    closeSync(this.#fd);
  }
}
