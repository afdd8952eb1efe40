// The handles of one client.
//
// Restoring a saved VM drops every handle without notice, and the host then issues the same numbers again. Calls in
// flight reach the host in any order, and their answers come back in any order or never. So a call can reach another
// file than was meant, but only through an open of our own that was given the same number: a handle works for one client.
//
// Invariant: no call changes an object other than its lease's, and no answer counts unless it came from that object.
//
//   1. A change is never in flight together with an open whose handle it could act on.
//   2. An answer is held back until every open in flight with it has ended. It counts if its lease is still held then.
//   3. An open that is given the number of a lease ends that lease.
//   4. An open that is given a number which was in use while it was in flight yields a lease that is lost from the
//      start. A stray LIST or CLOSE may have reached the new handle, or the other open may have been the later one.
//   5. An open without an answer may have been given any number, so it puts every lease in doubt.
//
// This assumes only that the host carries out an abandoned call, if at all, before the calls that are sent afterwards.
import { FsError } from '../../base/errors';
import { renewedIfEmpty } from '../../base/renewed';
import { isUnanswered } from '../../shfl/channel';
import type { Handle } from '../../shfl/client';
import type { PortableClient } from '../../shfl/portable-client';
import { CREATE } from '../../shfl/protocol';
import { STATUS } from '../../shfl/status';
import type { ObjectInfo } from '../../shfl/structures';
import { Gate } from './gate';

/** A handle for as long as the host honours it. */
export interface Lease extends Handle {
  readonly table: HandleTable;
  /** CREATE's flags. */
  readonly flags: number;
  /** The object as it was opened. */
  readonly info: ObjectInfo;
  /**
   * It only ever moves down this list.
   * - `held`: calls may be sent.
   * - `doubted`: the number may name another file. It can be reclaimed, to find out.
   * - `lost`: of no use, but the number is still ours to close.
   * - `ended`: closed, or the number belongs to another lease.
   */
  state: 'held' | 'doubted' | 'lost' | 'ended';
}

export type Outcome<T> =
  | { is: 'done'; result: T }
  | { is: 'refused'; error: unknown }
  /** The lease was no longer held when its turn came. */
  | { is: 'unsent' }
  /** It may have been carried out. `error` says why no answer came; without one, the answer does not count. */
  | { is: 'unknown'; error?: FsError };

export type Change = 'write' | 'copy' | 'set-attributes';
type Open = 'open-directory' | 'open-to-read' | 'open-to-write';

/** The opens whose handle each change could act on. A copy also does harm by reading the wrong source. */
const REACH: Partial<Record<Change | Open, (Change | Open)[]>> = {
  write: ['open-to-write'],
  copy: ['open-to-write', 'open-to-read'],
  'set-attributes': ['open-to-write', 'open-to-read', 'open-directory'],
};

const reaches = (a: Change | Open, b: Change | Open): boolean => REACH[a]?.includes(b) ?? false;

const kindOfOpen = (flags: number): Open =>
  flags & CREATE.DIRECTORY ? 'open-directory' : flags & CREATE.WRITE ? 'open-to-write' : 'open-to-read';

/** What is known of one handle number. It is kept after the close, for rule 4. */
interface Slot {
  lease: Lease;
  callsInFlight: number;
  /** The step at which an open last returned it, or a call on it last ended. */
  usedAtStep: number;
}

interface OpenInFlight {
  ended: Promise<unknown>;
  /** The flags of the opens that went without an answer meanwhile. */
  unanswered: number[];
}

export const isHeld = (lease: Lease): boolean => lease.state === 'held' && !lease.table.client.lost;

/** For a lease whose handle the host no longer honours, or that must not be used again. */
export function giveUp(lease: Lease): void {
  if (lease.state !== 'ended') lease.state = 'lost';
}

/** Asking a handle shows which file it names, but neither where its listing stands nor whether it appends. */
function doubt(lease: Lease, unansweredFlags: number): void {
  const mayWriteElsewhere =
    lease.flags & unansweredFlags & CREATE.WRITE && (lease.flags ^ unansweredFlags) & CREATE.APPEND;
  if (lease.flags & CREATE.DIRECTORY || mayWriteElsewhere) giveUp(lease);
  else if (lease.state === 'held') lease.state = 'doubted';
}

export class HandleTable {
  readonly #slots = new Map<bigint, Slot>();
  #opens = new Set<OpenInFlight>();
  readonly #gate = new Gate<Change | Open>((a, b) => reaches(a, b) || reaches(b, a));
  #step = 0;

  constructor(readonly client: PortableClient) {}

  get size(): number {
    return [...this.#slots.values()].filter(({ lease }) => lease.state !== 'ended').length;
  }

  /** The lease's `info` is true even if it is not held. */
  open(root: number, path: string, flags: number, mode?: number): Promise<Lease> {
    return this.#gate.run(kindOfOpen(flags), () => {
      const sentAtStep = ++this.#step;
      const unanswered: number[] = [];
      const answer = this.client.open(root, path, flags, mode).then(
        ({ handle, info }) => {
          this.#opens.delete(open);
          this.#opens = renewedIfEmpty(this.#opens);
          const lease: Lease = { root, handle, flags, info, table: this, state: 'held' };
          this.#enter(lease, sentAtStep);
          for (const otherFlags of unanswered) doubt(lease, otherFlags);
          return lease;
        },
        (error: unknown) => {
          this.#opens.delete(open);
          const isRefusal = error instanceof FsError && error.status !== undefined && !isUnanswered(error);
          if (!isRefusal) this.#doubtAll(flags);
          throw error;
        },
      );
      const open = { ended: answer.catch(() => undefined), unanswered };
      this.#opens.add(open);
      return answer;
    });
  }

  /** Makes a call on the handles of `leases`. `change` is undefined for a call that alters no object. */
  async use<T>(leases: Lease[], change: Change | undefined, send: () => Promise<T>): Promise<Outcome<T>> {
    const outcome = await (change ? this.#gate.run(change, () => this.#send(leases, send)) : this.#send(leases, send));
    if (outcome.is === 'unsent' || outcome.is === 'unknown') return outcome;
    if (this.#opens.size > 0) await Promise.all([...this.#opens].map(({ ended }) => ended));
    if (leases.every(({ state }) => state === 'held')) return outcome;
    // Whichever handle it reached, a call that the host refused for its handle has done nothing.
    return outcome.is === 'refused' && isUnknownHandle(outcome.error) ? { is: 'unsent' } : { is: 'unknown' };
  }

  /** Takes a doubted number under a new lease. The caller must prove which file it names before changing anything. */
  reclaim(doubted: Lease): Lease {
    const lease: Lease = { ...doubted, state: 'held' };
    doubted.state = 'ended';
    this.#slotOf(lease).lease = lease;
    return lease;
  }

  /** Never repeated. Gives the host's refusal, unless that only says that the handle was gone already. */
  async close(lease: Lease): Promise<FsError | undefined> {
    if (lease.state === 'ended' || this.client.lost) return undefined;
    lease.state = 'ended';
    const slot = this.#slotOf(lease);
    slot.callsInFlight++;
    try {
      await this.client.close(lease);
      return undefined;
    } catch (error) {
      return error instanceof FsError && !isUnknownHandle(error) && !isUnanswered(error) ? error : undefined;
    } finally {
      // `usedAtStep` stays: a host may well give the number of a closed handle to an open that was already on its way.
      slot.callsInFlight--;
    }
  }

  async #send<T>(leases: Lease[], send: () => Promise<T>): Promise<Outcome<T>> {
    if (!leases.every(isHeld)) return { is: 'unsent' };
    const slots = leases.map((lease) => this.#slotOf(lease));
    for (const slot of slots) slot.callsInFlight++;
    try {
      return { is: 'done', result: await send() };
    } catch (error) {
      return isUnanswered(error) ? { is: 'unknown', error } : { is: 'refused', error };
    } finally {
      for (const slot of slots) {
        slot.callsInFlight--;
        slot.usedAtStep = ++this.#step;
      }
    }
  }

  #enter(lease: Lease, sentAtStep: number): void {
    const slot = this.#slots.get(lease.handle);
    if (!slot) return void this.#slots.set(lease.handle, { lease, callsInFlight: 0, usedAtStep: ++this.#step });
    slot.lease.state = 'ended';
    if (slot.callsInFlight > 0 || slot.usedAtStep > sentAtStep) giveUp(lease);
    slot.lease = lease;
    slot.usedAtStep = ++this.#step;
  }

  #doubtAll(unansweredFlags: number): void {
    for (const { lease } of this.#slots.values()) doubt(lease, unansweredFlags);
    for (const { unanswered } of this.#opens) unanswered.push(unansweredFlags);
  }

  #slotOf({ handle }: Lease): Slot {
    const slot = this.#slots.get(handle);
    if (!slot) throw new Error(`Handle ${handle} is not of this table.`);
    return slot;
  }
}

export const isUnknownHandle = (error: unknown): boolean =>
  error instanceof FsError && error.status === STATUS.INVALID_HANDLE;
