// An open object on the host that outlives its handle. When the handle is lost (the connection broke, the VM was
// restored, the share came back) or was given up for a rename, the next call opens the object again.
import { FsError } from '../../base/errors';
import { allFinished, Semaphore, SharedLock } from '../../base/semaphore';
import type { Some } from '../../base/struct';
import { MiB } from '../../base/units';
import { statusError } from '../../shfl/channel';
import type { ListReply } from '../../shfl/client';
import type { PortableClient } from '../../shfl/portable-client';
import { STATUS } from '../../shfl/status';
import type { ObjectInfo } from '../../shfl/structures';
import { failure } from '../names';
import { connectionLost, isUnanswered, MAX_ATTEMPTS } from './connection';
import { isLive, type Lease } from './handle-table';
import type { RemoteShare, Settle } from './remote-share';

/** The host's memory for calls in flight is shared with the whole VM. */
export const BYTES_AT_HOST = 16 * MiB;
/** Room in that budget for the small buffers of other calls. */
const SMALL_CALLS_BYTES = MiB / 4;
const HANDLES_OF_OUR_OWN = 16;

/** What the host says to a handle that it does not know, or whose share was removed. */
const BAD_HANDLE_STATUSES: unknown[] = [
  STATUS.INVALID_HANDLE,
  STATUS.INVALID_PARAMETER,
  STATUS.ACCESS_DENIED,
  STATUS.NOT_FOUND,
];

/** More than one, because closing a lost handle can hit the new one that has its number. */
const MAX_RENEWALS = 3;

/** What all open objects of a session share. */
export class Traffic {
  /** Shared by every call on a handle. Taken exclusively to move or remove something that is open. */
  readonly stillness = new SharedLock();
  readonly bytes = new Semaphore(BYTES_AT_HOST - SMALL_CALLS_BYTES);
  /** Handles that the engine opens for itself, to list a folder or set a mode. */
  readonly ownHandles = new Semaphore(HANDLES_OF_OUR_OWN);
}

type Action<T> = (client: PortableClient, lease: Lease) => Promise<T>;

interface Policy<T> {
  /** It alters the object, and so must not go astray: see HandleTable. */
  changes?: boolean;
  bufferBytes?: number;
  /** Without this, an unanswered call is made again. It runs inside the call: use only `#attempt` there. */
  settle?: Settle<T>;
}

export class RemoteFile {
  readonly #users = new SharedLock();
  #reopening: Promise<void> | undefined;
  #closed = false;

  constructor(
    readonly share: RemoteShare,
    private readonly traffic: Traffic,
    private lease: Lease,
    private readonly reopen: () => Promise<Lease>,
  ) {}

  read(offset: number, into: Buffer): Promise<number> {
    return this.#use((client, lease) => client.read(lease, offset, into), { bufferBytes: into.length });
  }

  /** Writes all of it, or fails. */
  async write(offset: number, data: Buffer): Promise<void> {
    for (let done = 0; done < data.length;) {
      const rest = data.subarray(done);
      const count = await this.#use((client, lease) => client.write(lease, offset + done, rest), {
        changes: true,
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
      const settle = async () => {
        const grownBy = (await this.#attempt((client, lease) => client.getInformation(lease))).size - sizeBefore - done;
        if (grownBy !== 0 && grownBy !== rest.length) throw failure('EIO', { kind: 'outcome-unknown' });
        return grownBy === 0 ? undefined : { result: grownBy };
      };
      const count = await this.#use((client, lease) => client.append(lease, rest), {
        changes: true,
        bufferBytes: rest.length,
        settle,
      });
      if (count === 0) throw statusError('WRITE', STATUS.DISK_FULL);
      done += count;
    }
  }

  /** Both must be on one connection. Returns the bytes copied; 0 means the end of the source. */
  copyFrom(source: RemoteFile, offset: number, lengthBytes: number): Promise<number> {
    const copy = (from: Lease) => (client: PortableClient, to: Lease) =>
      from.table === to.table ? client.copyFilePart(from, to, offset, lengthBytes) : Promise.reject(connectionLost());
    return this.#users.shared(() => source.#use((_, from) => this.#attempt(copy(from), { changes: true })));
  }

  getInformation(): Promise<ObjectInfo> {
    return this.#use((client, lease) => client.getInformation(lease));
  }

  setInformation(change: Some<ObjectInfo>): Promise<ObjectInfo> {
    return this.#use((client, lease) => client.setInformation(lease, change), { changes: true });
  }

  setSize(sizeBytes: number): Promise<void> {
    return this.#use((client, lease) => client.setFileSize(lease, sizeBytes), { changes: true });
  }

  flush(): Promise<void> {
    return this.#use((client, lease) => client.flush(lease));
  }

  /** An unanswered LIST may have moved the cursor, so it starts again: the caller must expect entries twice. */
  list(bufferBytes: number): Promise<ListReply> {
    const settle = () => this.release().then(() => undefined);
    return this.#use((client, lease) => client.list(lease, bufferBytes), { bufferBytes, settle });
  }

  /** Gives the handle back until the next call needs it. No call may be in flight. */
  release(): Promise<void> {
    if (isLive(this.lease)) this.share.calls++;
    return this.lease.table.close(this.lease);
  }

  static async releaseAll(files: RemoteFile[]): Promise<void> {
    await allFinished(files.map((file) => file.release()));
  }

  /** Waits for the calls in flight, writeback's among them. */
  close(): Promise<void> {
    return this.#users.exclusive(() => {
      this.#closed = true;
      return this.release();
    });
  }

  #use<T>(action: Action<T>, policy: Policy<T> = {}): Promise<T> {
    const { stillness, bytes } = this.traffic;
    const attempt = () => stillness.shared(() => this.#attempt(action, policy));
    return this.#users.shared(() => (policy.bufferBytes ? bytes.run(policy.bufferBytes, attempt) : attempt()));
  }

  async #attempt<T>(action: Action<T>, { changes, settle }: Policy<T> = {}): Promise<T> {
    if (this.#closed) throw failure('EBADF');
    for (let attempt = 1, renewals = 0; attempt <= MAX_ATTEMPTS; attempt++) {
      if (!isLive(this.lease)) await this.#renew(this.lease);
      const { lease } = this;
      const send = () => (lease.ended ? Promise.reject(connectionLost()) : action(lease.table.client, lease));
      try {
        this.share.calls++;
        const result = await (changes ? lease.table.change(send) : send());
        if (!lease.ended) return result;
      } catch (error) {
        if (!isUnanswered(error) && !lease.ended) {
          if (renewals++ === MAX_RENEWALS || !(error instanceof FsError && BAD_HANDLE_STATUSES.includes(error.status)))
            throw this.share.withReason(error);
          await this.#renew(lease);
          continue;
        }
        if (attempt === MAX_ATTEMPTS && !settle) throw error;
      }
      const settled = await settle?.();
      if (settled) return settled.result;
    }
    throw connectionLost();
  }

  /** Opens the new handle before closing the old, which stays in use if that fails. */
  async #renew(doubted: Lease): Promise<void> {
    if (this.lease !== doubted) return;
    const renew = async () => {
      this.lease = await this.reopen();
      // Its number may be on its way to somebody else.
      await doubted.table.change(() => doubted.table.close(doubted));
    };
    await (this.#reopening ??= renew().finally(() => (this.#reopening = undefined)));
  }
}
