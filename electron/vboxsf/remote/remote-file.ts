// An open object on the host that outlives its handle. When the handle is lost (the connection broke, the VM was
// restored, the share came back) or was given up for a rename, the next call opens the object again.
//
// Invariant: calls go only through a lease that the first open gave, or whose object the trail has recognised.
import { constants } from 'node:fs';
import type { Clock } from '../../base/clock';
import { FsError, hasCode } from '../../base/errors';
import { isUnchanged } from '../../base/identity';
import type { Mutex } from '../../base/mutex';
import { mayPass, retryBriefly } from '../../base/retry';
import { SharedLock } from '../../base/semaphore';
import type { Some } from '../../base/struct';
import { statusError } from '../../shfl/channel';
import type { ListReply } from '../../shfl/client';
import type { PortableClient } from '../../shfl/portable-client';
import { CREATE, LOCK } from '../../shfl/protocol';
import { STATUS } from '../../shfl/status';
import type { ObjectInfo } from '../../shfl/structures';
import { OWNER_READ_WRITE, versionOf } from '../attributes';
import { failure, stale } from '../names';
import { modeAndDosBits } from '../windows/modes';
import { MAX_ATTEMPTS } from './connection';
import { giveUp, isHeld, isUnknownHandle, type Change, type Lease, type Outcome } from './handle-table';
import type { RemoteShare, Settle } from './remote-share';
import type { Traffic } from './traffic';
import type { Effect, Sample, Trail } from './trail';

/** What the host says to a handle that it does not know, or whose share was removed. Most have other meanings too. */
const BAD_HANDLE_STATUSES: unknown[] = [
  STATUS.INVALID_HANDLE,
  STATUS.INVALID_PARAMETER,
  STATUS.ACCESS_DENIED,
  STATUS.NOT_FOUND,
];

/** How often one call may lose its handle. It only ends the loop with a host that honours no handle at all. */
const MAX_LOSSES = 100;

/** After this long without a change, the host is asked for the file's times. They are the best proof of it. */
const IDLE_MS = 2000;

const mayMeanBadHandle = (error: unknown): boolean =>
  error instanceof FsError && BAD_HANDLE_STATUSES.includes(error.status);

/** The object that a RemoteFile stands for. */
export interface Subject {
  readonly share: RemoteShare;
  readonly traffic: Traffic;
  readonly clock: Clock;
  readonly trail: Trail;
  /** Held to reopen it for writing, which may lift its mode for a moment. */
  readonly reopening: Mutex;
  /** Opens whatever has the object's name now. ESTALE if that is nothing, or plainly something else. */
  openByName(access: number): Promise<Lease>;
  /** Hears that what has the name could not be recognised. */
  onStranger(): void;
}

interface Call<T> {
  /** Sends it once, on leases that were held a moment ago. */
  send: (lease: Lease, source: Lease) => Promise<Outcome<T>>;
  /** The other file of a copy. */
  source?: RemoteFile;
  bufferBytes?: number;
  /** Without this, a call of unknown outcome is made again. It runs inside the call: use only `#complete` there. */
  settle?: Settle<T>;
}

type Action<T> = (client: PortableClient) => Promise<T>;

/** Ends a proof whose handle was lost before it was over. */
class ProofInterrupted extends Error {}

export class RemoteFile {
  readonly #subject: Subject;
  readonly #access: number;
  readonly #users = new SharedLock();
  #lease: Lease;
  #renewal: Promise<void> | undefined;
  #isWritten = false;
  #closeFailure: FsError | undefined;
  #cancelIdleLook: (() => void) | undefined;
  #closed = false;

  constructor(subject: Subject, access: number, lease: Lease) {
    this.#subject = subject;
    this.#access = access;
    this.#lease = lease;
  }

  get writes(): boolean {
    return (this.#access & CREATE.WRITE) !== 0;
  }

  read(offset: number, into: Buffer): Promise<number> {
    return this.#call({
      send: (lease) => this.#send([lease], undefined, (client) => client.read(lease, offset, into)),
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
        const { size } = await this.#complete({ send: (lease) => this.#look(lease) });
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
    return source.#users.shared(() => this.#call({ send, source }));
  }

  getInformation(): Promise<ObjectInfo> {
    return this.#call({ send: (lease) => this.#look(lease) });
  }

  /** Looks at the file, with a new handle if it needs one. It never waits out a refusal, and never rejects. */
  async revive(): Promise<void> {
    await this.#callOnce({ send: (lease) => this.#look(lease) }).catch(() => undefined);
  }

  setInformation(change: Some<ObjectInfo>): Promise<ObjectInfo> {
    return this.#call({ send: (lease) => this.#setInformation(lease, change) });
  }

  setSize(sizeBytes: number): Promise<void> {
    const effectOf = (): Effect => ({ kind: 'resize', sizeBytes });
    return this.#call({
      send: (lease) => this.#alter([lease], 'write', (client) => client.setFileSize(lease, sizeBytes), effectOf),
    });
  }

  /** A host flushes a file, not a handle. So this covers what went through earlier handles, unless closing one failed. */
  async flush(): Promise<void> {
    await this.#call({ send: (lease) => this.#send([lease], undefined, (client) => client.flush(lease)) });
    this.checkWritten();
  }

  /** A LIST of unknown outcome may have moved the cursor, so it starts again: the caller must expect entries twice. */
  list(bufferBytes: number, filter?: string): Promise<ListReply> {
    return this.#call({
      send: (lease) => this.#send([lease], undefined, (client) => client.list(lease, bufferBytes, filter)),
      bufferBytes,
      settle: () => this.release().then(() => undefined),
    });
  }

  /** False if another lock is in the way. The lock goes with the handle, which may be lost at any time. */
  async lockByte(offset: number, kind: 'SHARED' | 'EXCLUSIVE'): Promise<boolean> {
    try {
      await this.#callOnce({
        send: (lease) => this.#send([lease], undefined, (client) => client.lock(lease, offset, 1, LOCK[kind])),
      });
      return true;
    } catch (error) {
      if (error instanceof FsError && error.status === STATUS.FILE_LOCK_VIOLATION) return false;
      throw error;
    }
  }

  /** Gives the handle back until the next call needs it. No call may be in flight. */
  release(): Promise<void> {
    return this.#close(this.#lease);
  }

  /**
   * Closes a handle that was written through, to hear what the host says, and reports that once. The file is never
   * without a handle: if no second one can be had first, nothing is closed.
   */
  confirmWrites(): Promise<void> {
    return this.#users.exclusive(async () => {
      if (this.#isWritten && !this.#closed) await this.#subject.traffic.stillness.shared(() => this.#changeHandle());
      try {
        this.checkWritten();
      } finally {
        this.#closeFailure = undefined;
      }
    });
  }

  /** Fails if the host has failed the CLOSE of a handle that was written through: a quota may show only there. */
  checkWritten(): void {
    if (this.#closeFailure) throw this.#subject.share.withReason(this.#closeFailure);
  }

  /** Waits for the calls in flight, writeback's among them. It is closed afterwards even if this fails. */
  close(): Promise<void> {
    return this.#users.exclusive(async () => {
      if (this.#closed) return;
      this.#closed = true;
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
    const complete = () => stillness.shared(() => this.#complete(call));
    return this.#users.shared(() => (call.bufferBytes ? bytes.run(call.bufferBytes, complete) : complete()));
  }

  /** Sends a call until an answer counts, with a new lease whenever it needs one. */
  async #complete<T>({ send, source = this, settle }: Call<T>): Promise<T> {
    if (this.#closed || source.#closed) throw failure('EBADF');
    let lastError: unknown = stale();
    for (let losses = 0, failures = 0; losses < MAX_LOSSES && failures < MAX_ATTEMPTS;) {
      if (!isHeld(this.#lease)) await this.#renew();
      if (source !== this && !isHeld(source.#lease)) await source.#renew();
      const leases = [this.#lease, source.#lease] as const;
      const outcome = await send(...leases);
      if (outcome.is === 'done') return outcome.result;
      if (outcome.is === 'refused') {
        lastError = this.#subject.share.withReason(outcome.error);
        if (!(await this.#giveUpBad([...new Set(leases)], outcome.error))) throw lastError;
      }
      if (outcome.is === 'unknown') {
        lastError = outcome.error ?? lastError;
        const settled = await settle?.();
        if (settled) return settled.result;
      }
      if (outcome.is === 'unknown' && outcome.error) failures++;
      else losses++;
    }
    throw lastError;
  }

  /** Finds out whether a refusal was about a handle, and gives up each that the host no longer honours. */
  async #giveUpBad(leases: Lease[], refusal: unknown): Promise<boolean> {
    if (!mayMeanBadHandle(refusal)) return false;
    const isPlain = leases.length === 1 && isUnknownHandle(refusal);
    for (const lease of leases) {
      const probe = isPlain ? undefined : await this.#ask(lease);
      if (probe?.is !== 'done') giveUp(lease);
    }
    return !leases.every(isHeld);
  }

  #send<T>(leases: [Lease, ...Lease[]], change: Change | undefined, action: Action<T>): Promise<Outcome<T>> {
    const [{ table }] = leases;
    return table.use(leases, change, () => {
      this.#subject.share.calls++;
      return action(table.client);
    });
  }

  #ask(lease: Lease): Promise<Outcome<ObjectInfo>> {
    return this.#send([lease], undefined, (client) => client.getInformation(lease));
  }

  #look(lease: Lease): Promise<Outcome<ObjectInfo>> {
    return this.#subject.trail.look(() => this.#ask(lease));
  }

  async #alter<T>(
    leases: [Lease, ...Lease[]],
    change: Change,
    action: Action<T>,
    effectOf: (result?: T) => Effect | undefined,
  ): Promise<Outcome<T>> {
    const outcome = await this.#subject.trail.change(() => this.#send(leases, change, action), effectOf);
    if (outcome.is === 'done' || outcome.is === 'unknown') {
      this.#isWritten = true;
      this.#cancelIdleLook?.();
      this.#cancelIdleLook = this.#subject.clock.after(IDLE_MS, () => void this.#lookIfHeld());
    }
    return outcome;
  }

  /** Never reopens, and never rejects. */
  async #lookIfHeld(): Promise<void> {
    const { trail, traffic } = this.#subject;
    if (trail.hasMoved) await this.#users.shared(() => traffic.stillness.shared(() => this.#look(this.#lease)));
  }

  /** A host does not let us read a file that its owner may not. */
  get #mayRead(): boolean {
    return (this.#subject.trail.mode & constants.S_IRUSR) !== 0;
  }

  #setInformation(lease: Lease, change: Some<ObjectInfo>): Promise<Outcome<ObjectInfo>> {
    return this.#subject.trail.change(
      () => this.#send([lease], 'set-attributes', (client) => client.setInformation(lease, change)),
      () => ({ kind: 'attributes' }),
      (info) => info,
    );
  }

  async #close(lease: Lease): Promise<void> {
    if (lease.state !== 'ended') this.#subject.share.calls++;
    const refusal = await lease.table.close(lease);
    if (this.#isWritten) this.#closeFailure ??= refusal;
  }

  /** The old handle is asked last. If the host still honours it then, no other file can have had its inode number. */
  async #changeHandle(): Promise<void> {
    const old = this.#lease;
    const next = isHeld(old) && (await this.#subject.openByName(this.#access).catch(() => undefined));
    if (!next) return;
    const seen = await this.#look(old);
    if (seen.is !== 'done' || !isHeld(next) || !isUnchanged(versionOf(seen.result), versionOf(next.info))) {
      await next.table.close(next);
      return;
    }
    this.#lease = next;
    await this.#close(old);
    this.#isWritten = false;
  }

  /** It may leave a lease that is lost already. The caller's next attempt then renews that. */
  #renew(): Promise<void> {
    const renew = async () => {
      const old = this.#lease;
      if (old.state === 'doubted' && !old.table.client.lost && (await this.#reclaim())) return;
      const lease = await this.#reopen();
      const replaced = this.#lease;
      this.#lease = lease ?? replaced;
      if (lease) await this.#close(replaced);
    };
    return (this.#renewal ??= renew().finally(() => (this.#renewal = undefined)));
  }

  /** Most unanswered opens are mere interruptions. Keeping the handle then saves a file that has lost its name. */
  #reclaim(): Promise<boolean> {
    return this.#subject.trail.whileUnchanging(async () => {
      if (this.#lease.state !== 'doubted') return false;
      const lease = this.#lease.table.reclaim(this.#lease);
      const seen = await this.#ask(lease);
      const isOurs = seen.is === 'done' && (await this.#recognise(lease, seen.result).catch(() => false));
      if (!isOurs) giveUp(lease);
      this.#lease = lease;
      return isOurs === true;
    });
  }

  /** Undefined if the new handle was lost before the file could be recognised. */
  async #reopen(): Promise<Lease | undefined> {
    if (!this.writes) return this.#openRecognised();
    const { reopening, trail } = this.#subject;
    return reopening.run(() =>
      this.#openRecognised().catch((error: unknown) => {
        if (!hasCode(error, 'EPERM') || (trail.mode & OWNER_READ_WRITE) === OWNER_READ_WRITE) throw error;
        return this.#reopenReadOnlyFile();
      }),
    );
  }

  /** A program may go on writing to a file that it made read-only. For the reopening, the mode is lifted. */
  async #reopenReadOnlyFile(): Promise<Lease | undefined> {
    const helper = new RemoteFile(this.#subject, CREATE.ATTR_READ | CREATE.ATTR_WRITE, {
      ...this.#lease,
      state: 'ended',
    });
    const setMode = (info: ObjectInfo, mode: number) => {
      const change = this.#subject.share.isWindows ? modeAndDosBits(info, mode) : { mode };
      return helper.#complete({ send: (lease) => helper.#setInformation(lease, change) });
    };
    let lease: Lease | undefined;
    try {
      const info = await helper.#complete({ send: (held) => helper.#look(held) });
      try {
        await setMode(info, info.mode | OWNER_READ_WRITE);
        lease = await this.#openRecognised();
      } finally {
        await setMode(info, info.mode);
      }
      return lease;
    } catch (error) {
      await lease?.table.close(lease);
      throw error;
    } finally {
      await helper.release();
    }
  }

  #openRecognised(): Promise<Lease | undefined> {
    const subject = this.#subject;
    return subject.trail.whileUnchanging(async () => {
      // Recognising a file that we have written takes a READ.
      const lease = await subject.openByName(
        this.#access | (subject.trail.hasMoved && this.#mayRead ? CREATE.READ : 0),
      );
      let isOurs: boolean | undefined;
      try {
        isOurs = await this.#recognise(lease, lease.info);
      } finally {
        if (!isOurs) await lease.table.close(lease);
      }
      if (isOurs !== false) return isOurs && lease;
      subject.onStranger();
      throw stale();
    });
  }

  /** Undefined if the handle was lost meanwhile. */
  async #recognise(lease: Lease, info: ObjectInfo): Promise<boolean | undefined> {
    const holds = async ({ offset, bytes }: Sample) => {
      // So rare a mode stands in for the bytes.
      if (!this.#mayRead) return info.mode === this.#subject.trail.mode;
      const found = Buffer.alloc(bytes.length);
      const read = await this.#send([lease], undefined, (client) => client.read(lease, offset, found));
      if (read.is === 'done') return found.subarray(0, read.result).equals(bytes);
      throw read.is === 'refused' && !isUnknownHandle(read.error) ? read.error : new ProofInterrupted();
    };
    try {
      return await this.#subject.trail.recognises(info, holds);
    } catch (error) {
      if (error instanceof ProofInterrupted) return undefined;
      throw this.#subject.share.withReason(error);
    }
  }
}
