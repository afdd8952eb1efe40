// An open object on the host that outlives its handle: the calls on it. tenure.ts sees to it that each has a handle.
import { FsError } from '../../base/errors';
import { mayPass, retryBriefly } from '../../base/retry';
import { SharedLock } from '../../base/semaphore';
import type { Some } from '../../base/struct';
import { statusError } from '../../shfl/channel';
import type { ListReply } from '../../shfl/client';
import { LOCK } from '../../shfl/protocol';
import { STATUS } from '../../shfl/status';
import type { ObjectInfo } from '../../shfl/structures';
import { failure } from '../names';
import { type Change, type Lease, type Outcome } from './handle-table';
import { Tenure, type Action, type Call, type Subject } from './tenure';
import type { Effect } from './trail';

/** After this long without a change, the host is asked for the file's times. They are the best proof of it. */
const IDLE_MS = 2000;

export class RemoteFile {
  readonly #subject: Subject;
  readonly #tenure: Tenure;
  readonly #users = new SharedLock();
  #cancelIdleLook: (() => void) | undefined;

  constructor(subject: Subject, access: number, lease: Lease) {
    this.#subject = subject;
    this.#tenure = new Tenure(subject, access, lease);
  }

  get writes(): boolean {
    return this.#tenure.writes;
  }

  read(offset: number, into: Buffer): Promise<number> {
    return this.#call({
      send: (lease) => this.#tenure.send([lease], undefined, (client) => client.read(lease, offset, into)),
      bufferBytes: into.length,
    });
  }

  /** Writes all of it, or fails. */
  async write(offset: number, data: Buffer): Promise<void> {
    for (let done = 0; done < data.length;) {
      const [at, rest] = [offset + done, data.subarray(done)];
      const effectOf = (count = rest.length): Effect | undefined =>
        count > 0 ? { kind: 'write', offset: at, data: rest.subarray(0, count) } : undefined;
      const count = await this.#call({
        send: (lease) => this.#alter([lease], 'write', (client) => client.write(lease, at, rest), effectOf),
        bufferBytes: rest.length,
      });
      if (count === 0) throw statusError('WRITE', STATUS.DISK_FULL);
      done += count;
    }
  }

  /** An append cannot be repeated, so after an unanswered one the size must show what happened. */
  async append(data: Buffer, sizeBefore: number): Promise<void> {
    for (let done = 0; done < data.length;) {
      const rest = data.subarray(done);
      const whole: { count: number; offset: number | undefined } = { count: rest.length, offset: undefined };
      const effectOf = ({ count, offset } = whole): Effect | undefined =>
        count > 0 ? { kind: 'write', offset, data: rest.subarray(0, count) } : undefined;
      const settle = async () => {
        const { size } = await this.#tenure.complete({ send: (lease) => this.#tenure.look(lease) });
        const grownBy = size - sizeBefore - done;
        if (grownBy !== 0 && grownBy !== rest.length) throw failure('EIO', { kind: 'outcome-unknown' });
        return grownBy === 0 ? undefined : { result: whole };
      };
      const { count } = await this.#call({
        send: (lease) => this.#alter([lease], 'write', (client) => client.append(lease, rest), effectOf),
        bufferBytes: rest.length,
        settle,
      });
      if (count === 0) throw statusError('WRITE', STATUS.DISK_FULL);
      done += count;
    }
  }

  /** Both must be on one connection. Returns the bytes copied; 0 means the end of the source. */
  copyFrom(source: RemoteFile, offset: number, lengthBytes: number): Promise<number> {
    const effectOf = (count = lengthBytes): Effect | undefined =>
      count > 0 ? { kind: 'copy', offset, lengthBytes: count } : undefined;
    const send = (to: Lease, from: Lease) =>
      this.#alter([to, from], 'copy', (client) => client.copyFilePart(from, to, offset, lengthBytes), effectOf);
    return source.#users.shared(() => this.#call({ send, source: source.#tenure }));
  }

  getInformation(): Promise<ObjectInfo> {
    return this.#call({ send: (lease) => this.#tenure.look(lease) });
  }

  /** Looks at the file, with a new handle if it needs one. It never waits out a refusal, and never rejects. */
  async revive(): Promise<void> {
    await this.#callOnce({ send: (lease) => this.#tenure.look(lease) }).catch(() => undefined);
  }

  setInformation(change: Some<ObjectInfo>): Promise<ObjectInfo> {
    return this.#call({ send: (lease) => this.#tenure.setInformation(lease, change) });
  }

  setSize(sizeBytes: number): Promise<void> {
    const effectOf = (): Effect => ({ kind: 'resize', sizeBytes });
    return this.#call({
      send: (lease) => this.#alter([lease], 'write', (client) => client.setFileSize(lease, sizeBytes), effectOf),
    });
  }

  /** A host flushes a file, not a handle. So this covers what went through earlier handles, unless closing one failed. */
  async flush(): Promise<void> {
    await this.#call({ send: (lease) => this.#tenure.send([lease], undefined, (client) => client.flush(lease)) });
    this.checkWritten();
  }

  /** A LIST of unknown outcome may have moved the cursor, so it starts again: the caller must expect entries twice. */
  list(bufferBytes: number, filter?: string): Promise<ListReply> {
    return this.#call({
      send: (lease) => this.#tenure.send([lease], undefined, (client) => client.list(lease, bufferBytes, filter)),
      bufferBytes,
      settle: () => this.release().then(() => undefined),
    });
  }

  /** False if another lock is in the way. The lock goes with the handle, which may be lost at any time. */
  async lockByte(offset: number, kind: 'SHARED' | 'EXCLUSIVE'): Promise<boolean> {
    try {
      await this.#callOnce({
        send: (lease) => this.#tenure.send([lease], undefined, (client) => client.lock(lease, offset, 1, LOCK[kind])),
      });
      return true;
    } catch (error) {
      if (error instanceof FsError && error.status === STATUS.FILE_LOCK_VIOLATION) return false;
      throw error;
    }
  }

  /** Gives the handle back until the next call needs it. No call may be in flight. */
  release(): Promise<void> {
    return this.#tenure.release();
  }

  /**
   * Closes a handle that was written through, to hear what the host says, and reports that once. The file is never
   * without a handle: if no second one can be had first, nothing is closed.
   */
  confirmWrites(): Promise<void> {
    return this.#users.exclusive(async () => {
      if (this.#tenure.isWritten && !this.#tenure.isClosed)
        await this.#subject.traffic.stillness.shared(() => this.#tenure.changeHandle());
      try {
        this.checkWritten();
      } finally {
        this.#tenure.closeFailure = undefined;
      }
    });
  }

  /** Fails if the host has failed the CLOSE of a handle that was written through: a quota may show only there. */
  checkWritten(): void {
    if (this.#tenure.closeFailure) throw this.#subject.share.withReason(this.#tenure.closeFailure);
  }

  /** Waits for the calls in flight, writeback's among them. It is closed afterwards even if this fails. */
  close(): Promise<void> {
    return this.#users.exclusive(async () => {
      if (this.#tenure.isClosed) return;
      this.#tenure.isClosed = true;
      this.#cancelIdleLook?.();
      await this.release();
      this.checkWritten();
    });
  }

  /** A scanner may keep the file from being reopened, or hold a lock on a range. A refused call has done nothing. */
  #call<T>(call: Call<T>): Promise<T> {
    return retryBriefly(() => this.#callOnce(call), mayPass, this.#subject.clock);
  }

  #callOnce<T>(call: Call<T>): Promise<T> {
    const { stillness, bytes } = this.#subject.traffic;
    const complete = () => stillness.shared(() => this.#tenure.complete(call));
    return this.#users.shared(() => (call.bufferBytes ? bytes.run(call.bufferBytes, complete) : complete()));
  }

  async #alter<T>(
    leases: [Lease, ...Lease[]],
    change: Change,
    action: Action<T>,
    effectOf: (result?: T) => Effect | undefined,
  ): Promise<Outcome<T>> {
    const outcome = await this.#subject.trail.change(() => this.#tenure.send(leases, change, action), effectOf);
    if (outcome.is === 'done' || outcome.is === 'unknown') {
      this.#tenure.isWritten = true;
      this.#cancelIdleLook?.();
      this.#cancelIdleLook = this.#subject.clock.after(IDLE_MS, () => void this.#lookIfMoved());
    }
    return outcome;
  }

  async #lookIfMoved(): Promise<void> {
    const { trail, traffic } = this.#subject;
    if (trail.hasMoved) await this.#users.shared(() => traffic.stillness.shared(() => this.#tenure.lookIfHeld()));
  }
}
