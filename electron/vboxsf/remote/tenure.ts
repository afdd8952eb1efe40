// Keeping a handle on one object of the host. When the handle is lost (the connection broke, the VM was restored, the
// share came back) or was given up for a rename, the next call opens the object again.
//
// Invariant: calls go only through a lease that the first open gave, or whose object the trail has recognised.
import { constants } from 'node:fs';
import type { Clock } from '../../base/clock';
import { FsError, hasCode } from '../../base/errors';
import { isUnchanged } from '../../base/identity';
import type { Mutex } from '../../base/mutex';
import type { Some } from '../../base/struct';
import type { PortableClient } from '../../shfl/portable-client';
import { CREATE } from '../../shfl/protocol';
import { STATUS } from '../../shfl/status';
import type { ObjectInfo } from '../../shfl/structures';
import { OWNER_READ_WRITE, versionOf } from '../attributes';
import { failure, stale } from '../names';
import { modeAndDosBits } from '../windows/modes';
import { MAX_ATTEMPTS } from './connection';
import { giveUp, isHeld, isUnknownHandle, type Change, type Lease, type Outcome } from './handle-table';
import type { RemoteShare, Settle } from './remote-share';
import type { Traffic } from './traffic';
import type { Sample, Trail } from './trail';

/** What the host says to a handle that it does not know, or whose share was removed. Most have other meanings too. */
const BAD_HANDLE_STATUSES: unknown[] = [
  STATUS.INVALID_HANDLE,
  STATUS.INVALID_PARAMETER,
  STATUS.ACCESS_DENIED,
  STATUS.NOT_FOUND,
];

/** How often one call may lose its handle. It only ends the loop with a host that honours no handle at all. */
const MAX_LOSSES = 100;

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

export interface Call<T> {
  /** Sends it once, on leases that were held a moment ago. */
  send: (lease: Lease, source: Lease) => Promise<Outcome<T>>;
  /** The other file of a copy. */
  source?: Tenure;
  bufferBytes?: number;
  /** Without this, a call of unknown outcome is made again. It runs inside the call: use only `complete` there. */
  settle?: Settle<T>;
}

export type Action<T> = (client: PortableClient) => Promise<T>;

/** Ends a proof whose handle was lost before it was over. */
class ProofInterrupted extends Error {}

export class Tenure {
  isClosed = false;
  /** Through the present handle. */
  isWritten = false;
  closeFailure: FsError | undefined;
  readonly #subject: Subject;
  readonly #access: number;
  #lease: Lease;
  #renewal: Promise<void> | undefined;

  constructor(subject: Subject, access: number, lease: Lease) {
    this.#subject = subject;
    this.#access = access;
    this.#lease = lease;
  }

  get writes(): boolean {
    return (this.#access & CREATE.WRITE) !== 0;
  }

  /** Gives the handle back until the next call needs it. No call may be in flight. */
  release(): Promise<void> {
    return this.#close(this.#lease);
  }

  /** Never reopens, and never rejects. */
  async lookIfHeld(): Promise<void> {
    await this.look(this.#lease);
  }

  /** Sends a call until an answer counts, with a new lease whenever it needs one. */
  async complete<T>({ send, source = this, settle }: Call<T>): Promise<T> {
    if (this.isClosed || source.isClosed) throw failure('EBADF');
    let lastError: unknown;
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
    lastError ??= stale();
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

  send<T>(leases: [Lease, ...Lease[]], change: Change | undefined, action: Action<T>): Promise<Outcome<T>> {
    const [{ table }] = leases;
    return table.use(leases, change, () => {
      this.#subject.share.calls++;
      return action(table.client);
    });
  }

  #ask(lease: Lease): Promise<Outcome<ObjectInfo>> {
    return this.send([lease], undefined, (client) => client.getInformation(lease));
  }

  look(lease: Lease): Promise<Outcome<ObjectInfo>> {
    return this.#subject.trail.look(() => this.#ask(lease));
  }

  /** A host does not let us read a file that its owner may not. */
  get #mayRead(): boolean {
    return (this.#subject.trail.mode & constants.S_IRUSR) !== 0;
  }

  setInformation(lease: Lease, change: Some<ObjectInfo>): Promise<Outcome<ObjectInfo>> {
    return this.#subject.trail.change(
      () => this.send([lease], 'set-attributes', (client) => client.setInformation(lease, change)),
      () => ({ kind: 'attributes' }),
      (info) => info,
    );
  }

  async #close(lease: Lease): Promise<void> {
    if (lease.state !== 'ended') this.#subject.share.calls++;
    const refusal = await lease.table.close(lease);
    if (this.isWritten) this.closeFailure ??= refusal;
  }

  /** The old handle is asked last. If the host still honours it then, no other file can have had its inode number. */
  async changeHandle(): Promise<void> {
    const old = this.#lease;
    const next = isHeld(old) && (await this.#subject.openByName(this.#access).catch(() => undefined));
    if (!next) return;
    const seen = await this.look(old);
    if (seen.is !== 'done' || !isHeld(next) || !isUnchanged(versionOf(seen.result), versionOf(next.info))) {
      await next.table.close(next);
      return;
    }
    this.#lease = next;
    await this.#close(old);
    this.isWritten = false;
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
    const helper = new Tenure(this.#subject, CREATE.ATTR_READ | CREATE.ATTR_WRITE, {
      ...this.#lease,
      state: 'ended',
    });
    const setMode = (info: ObjectInfo, mode: number) => {
      const change = this.#subject.share.isWindows ? modeAndDosBits(info, mode) : { mode };
      return helper.complete({ send: (lease) => helper.setInformation(lease, change) });
    };
    let lease: Lease | undefined;
    try {
      const info = await helper.complete({ send: (held) => helper.look(held) });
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
      const read = await this.send([lease], undefined, (client) => client.read(lease, offset, found));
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
