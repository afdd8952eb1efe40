// What a program may know of a folder by the time that its watch is noticed. Keeping it costs the host nothing.
import { systemClock } from '../../base/clock';
import { NS_PER_MS } from '../../base/units';
import type { DirBatch, DirEntry } from '../../vboxsf/types';
import type { Baseline } from '../../vboxsf/watch/baseline';
import { processOf } from '../processes';
import { Recent } from './recent';
import type { Watcher } from './watchers';

const MAX_ENTRIES = 25_000;
const MAX_LISTINGS_PER_FOLDER = 4;
/** The host's clock for file times runs behind its real one by up to this. */
const COARSE_CLOCK_MS = 16;

interface Listing {
  thread: number;
  atMs: number;
  entries: DirEntry[];
}

export class Baselines {
  /** All by the folder's inode. Listings are oldest first. */
  readonly #listings = new Recent<number, Listing[]>(MAX_ENTRIES);
  readonly #changedByGuest = new Recent<number, Set<string>>(MAX_ENTRIES);
  readonly #announcedAtMs = new Recent<number, number>(MAX_ENTRIES);

  /** Passes on a listing that a program is reading. */
  async *noteListing(folder: number, thread: number, batches: AsyncIterable<DirBatch>): AsyncIterable<DirBatch> {
    const atMs = systemClock.nowMs();
    let entries: DirEntry[] | undefined = [];
    for await (const batch of batches) {
      const fits: boolean = entries !== undefined && entries.length + batch.entries.length <= MAX_ENTRIES;
      entries = fits && !batch.endsEarly ? entries?.concat(batch.entries) : undefined;
      yield batch;
    }
    if (!entries) return;
    const listings = [...(this.#listings.get(folder) ?? []), { thread, atMs, entries }];
    this.#listings.set(folder, listings.slice(-MAX_LISTINGS_PER_FOLDER), entries.length + 1);
  }

  noteGuestChange(folder: number, name: string): void {
    const names = this.#changedByGuest.get(folder) ?? new Set();
    const isFull = names.size >= MAX_ENTRIES;
    this.#changedByGuest.set(folder, isFull ? new Set([name]) : names.add(name));
  }

  /** Watchers are being told that the host has made this folder. */
  noteAnnounced(folder: number): void {
    this.#announcedAtMs.set(folder, systemClock.nowMs());
  }

  ofNew(folder: number, entries: DirEntry[] = []): Baseline {
    return { kind: 'new', entries, changedSince: this.#changedByGuest.get(folder) ?? [] };
  }

  of(folder: number, { pid, sinceMs, firstFoundAtMs }: Watcher, above: number[]): Baseline {
    const changedSince = this.#changedByGuest.get(folder) ?? [];
    const own = this.#listings.get(folder)?.filter(({ thread }) => thread === pid || processOf(thread) === pid) ?? [];
    const listing = own.findLast(({ atMs }) => atMs <= sinceMs) ?? own[0];
    // A program that follows an announcement into a new tree has had no chance to hear of what is there.
    const hasHeardOf = (ino: number) => (this.#announcedAtMs.get(ino) ?? -Infinity) >= firstFoundAtMs;
    if ([folder, ...above].some(hasHeardOf)) return this.ofNew(folder, listing?.entries);
    if (listing) return { kind: 'seen', entries: listing.entries, changedSince };
    const sinceWallMs = Date.now() - (systemClock.nowMs() - sinceMs) - COARSE_CLOCK_MS;
    return { kind: 'by-time', sinceNs: BigInt(Math.floor(sinceWallMs)) * NS_PER_MS };
  }
}
