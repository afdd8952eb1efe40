import { closeSync, type BigIntStats } from 'node:fs';
import { STATUS } from '../../shfl/status';
import type { Client } from './client';
import type { Listing } from './listing';
import { attempt, refuse } from '../refusal';
import type { Share } from './shares';

/** What an open does with a file's data, and lets others do. */
export interface DataAccess {
  reads: boolean;
  writes: boolean;
  deniesRead: boolean;
  deniesWrite: boolean;
}

export interface Access extends DataAccess {
  appends: boolean;
  writesAttributes: boolean;
}

/** The hold on a file of a handle, or of another program on the host. */
export interface Claim extends DataAccess {
  /** On the local disk. Where it can block a rename, it leads through no link. */
  path: string;
  identity: Pick<BigIntStats, 'dev' | 'ino'>;
  /** Lets the file be removed or renamed. VirtualBox never asks for that. */
  sharesDeletion?: boolean;
  /** Called each time that a call fails because of this claim. */
  onRefusal?: () => void;
}

export interface RangeLock {
  start: bigint;
  end: bigint;
  exclusive: boolean;
}

interface Opened extends Claim {
  client: Client;
  share: Share;
  /** Below the share's folder, as the guest spelt it. */
  openedBy: string;
}

export interface OpenFile extends Opened, Access {
  kind: 'file';
  fd: number;
  locks: RangeLock[];
  onClose?: () => void;
}

export interface OpenDirectory extends Opened {
  kind: 'directory';
  listing: Listing;
}

export type Open = OpenFile | OpenDirectory;

const MAX_HANDLES = 4095;

/** The handles of the whole VM. Numbers go round, so one that was just closed is the last to come again. */
export class HandleTable {
  peakCount = 0;
  /** Files that other programs on the host have open. */
  readonly foreignClaims = new Set<Claim>();
  readonly #byNumber = new Map<number, Open>();
  #lastNumber = 0;

  get count(): number {
    return this.#byNumber.size;
  }

  all(): Open[] {
    return [...this.#byNumber.values()];
  }

  /** Comes before the open, so that nothing is created that could not be handed out. */
  checkRoom(): void {
    if (this.count === MAX_HANDLES) refuse(STATUS.NO_MEMORY);
  }

  add(open: Open): bigint {
    do this.#lastNumber = (this.#lastNumber % MAX_HANDLES) + 1;
    while (this.#byNumber.has(this.#lastNumber));
    this.#byNumber.set(this.#lastNumber, open);
    this.peakCount = Math.max(this.peakCount, this.count);
    return BigInt(this.#lastNumber);
  }

  find(client: Client, handle: bigint): Open | undefined {
    const open = this.#byNumber.get(Number(handle));
    return open?.client === client ? open : undefined;
  }

  get(client: Client, root: number, handle: bigint): Open {
    const open = this.find(client, handle);
    return open?.share.root === root ? open : refuse(STATUS.INVALID_HANDLE);
  }

  /** For every use but closing. */
  usable(client: Client, root: number, handle: bigint): Open {
    const open = this.get(client, root, handle);
    return open.share.removed ? refuse(STATUS.ACCESS_DENIED) : open;
  }

  file(client: Client, root: number, handle: bigint): OpenFile {
    const open = this.usable(client, root, handle);
    return open.kind === 'file' ? open : refuse(STATUS.INVALID_HANDLE);
  }

  close(client: Client, root: number, handle: bigint): void {
    this.#release(Number(handle), this.get(client, root, handle));
  }

  closeAllOf(client: Client): void {
    for (const [number, open] of this.#byNumber) if (open.client === client) this.#release(number, open);
  }

  reset(): void {
    for (const [number, open] of this.#byNumber) this.#release(number, open);
    this.#lastNumber = 0;
  }

  #release(number: number, open: Open): void {
    this.#byNumber.delete(number);
    if (open.kind === 'file') open.onClose?.();
    attempt(() => (open.kind === 'file' ? closeSync(open.fd) : open.listing.close()));
  }
}
