// The handles of one client.
//
// Restoring a saved VM drops every handle without notice, and the host then issues the same numbers again.
// An old number may so come to name another file. Two rules keep calls from going astray:
// - An open that returns a number we already hold supersedes the older holder, whose answers are then void.
// - No change is sent on any handle while the open of an existing object is unanswered.
import { SharedLock } from '../../base/semaphore';
import type { Handle } from '../../shfl/client';
import type { PortableClient } from '../../shfl/portable-client';
import { CREATE } from '../../shfl/protocol';
import type { ObjectInfo } from '../../shfl/structures';

/** A handle for as long as the host honours it. */
export interface Lease extends Handle {
  readonly table: HandleTable;
  /** The object as it was opened. */
  readonly info: ObjectInfo;
  /** Closed, or its number was issued again. */
  ended: boolean;
}

export const isLive = (lease: Lease): boolean => !lease.ended && !lease.table.client.lost;

export class HandleTable {
  readonly #leases = new Map<bigint, Lease>();
  readonly #opening = new SharedLock();

  constructor(readonly client: PortableClient) {}

  get size(): number {
    return this.#leases.size;
  }

  open(root: number, path: string, flags: number, mode?: number): Promise<Lease> {
    const isNew = (flags & CREATE.IF_EXISTS_MASK) === CREATE.FAIL_IF_EXISTS;
    const open = async () => {
      const { handle, info } = await this.client.open(root, path, flags, mode);
      const lease = { root, handle, info, table: this, ended: false };
      const superseded = this.#leases.get(handle);
      this.#leases.set(handle, lease);
      if (superseded) {
        superseded.ended = true;
        // Uploads would crawl if writes waited for new files too, so wipe what may have strayed into one.
        if (isNew && flags & CREATE.WRITE) await this.client.setFileSize(lease, 0);
      }
      return lease;
    };
    return isNew ? open() : this.#opening.shared(open);
  }

  /** `send` must send its call before it first yields. */
  async change<T>(send: () => Promise<T>): Promise<T> {
    const { answer } = await this.#opening.exclusive(() => ({ answer: send() }));
    return answer;
  }

  /** Never repeated and never failing: whatever the answer, the handle is of no more use. */
  async close(lease: Lease): Promise<void> {
    if (!isLive(lease)) return;
    lease.ended = true;
    this.#leases.delete(lease.handle);
    await this.client.close(lease).catch(() => undefined);
  }
}
