// The protocol has no change notification, so folders that somebody follows are looked at in turn.
//
// Glossary
//   look       One pass over a folder: a listing, or lookups of the few names that are followed.
//   follower   Whoever wants the looks at a folder. Each remembers for itself what it saw last.
//   round      The time in which every folder has its turn. It grows with the work, which bounds the cost.
//   hot        A folder that changed lately, and is looked at out of turn.
//
// With no follower there is no timer and no call.
import { Semaphore } from '../../base/semaphore';
import type { Superblock } from '../superblock';
import { Looker, type Follower } from './looker';

const TICK_MS = 100;
const MIN_ROUND_MS = 600;
const ROUND_MS_PER_FOLDER = 4.4;
const ROUND_MS_PER_ENTRY = 0.08;
/** A larger folder is not listed at each turn, so it does not slow the others further. */
const MAX_COUNTED_ENTRIES = 3000;
const HOT_EVERY_MS = 250;
const HOT_FOR_MS = 30_000;
const MAX_HOT_FOLDERS = 8;
/** Calls that travel together cost far less. But the host has one thread, and a program's call waits behind ours. */
const LOOKS_AT_ONCE = 28;

export class Poller {
  readonly #sb: Superblock;
  /** By inode, in the order of their turns. */
  readonly #folders = new Map<number, Looker>();
  /** When each last changed, oldest first. */
  readonly #hot = new Map<Looker, number>();
  /** Being looked at, or waiting for that. */
  readonly #busy = new Set<Looker>();
  readonly #slots = new Semaphore(LOOKS_AT_ONCE);
  #turnsOwed = 0;
  #isTicking = false;

  constructor(sb: Superblock) {
    this.#sb = sb;
  }

  /**
   * Gives the function that ends it. The first look comes at once, unless the caller has just listed the folder and
   * says how many entries it found.
   */
  follow(ino: number, follower: Follower, listedEntries?: number): () => void {
    const folder = this.#folders.get(ino) ?? new Looker(this.#sb, ino, listedEntries);
    this.#folders.set(ino, folder);
    folder.followers.add(follower);
    if (listedEntries === undefined) queueMicrotask(() => void this.#look(folder, 'in-turn'));
    if (!this.#isTicking) this.#scheduleTick();
    return () => {
      if (!folder.followers.delete(follower) || folder.followers.size > 0) return;
      this.#folders.delete(ino);
      this.#hot.delete(folder);
      folder.release();
    };
  }

  /** For a folder that has changed, and so is likely to change again. */
  heat(ino: number): void {
    const folder = this.#folders.get(ino);
    if (!folder) return;
    this.#hot.delete(folder);
    this.#hot.set(folder, this.#sb.resources.clock.nowMs());
    const [coldest] = this.#hot.keys();
    if (coldest && this.#hot.size > MAX_HOT_FOLDERS) this.#hot.delete(coldest);
  }

  #scheduleTick(): void {
    const { clock } = this.#sb.resources;
    const sinceMs = clock.nowMs();
    this.#isTicking = true;
    clock.after(TICK_MS, () => {
      this.#isTicking = false;
      if (this.#folders.size === 0) return;
      this.#scheduleTick();
      this.#lookAtHot(clock.nowMs());
      this.#giveTurns(clock.nowMs() - sinceMs);
    });
  }

  #lookAtHot(nowMs: number): void {
    for (const [folder, changedAtMs] of this.#hot) {
      if (nowMs - changedAtMs > HOT_FOR_MS) this.#hot.delete(folder);
      else if (nowMs - folder.lookedAtMs >= HOT_EVERY_MS) void this.#look(folder, 'out-of-turn');
    }
  }

  /** Turns are spread evenly over the round, so that the host never gets a burst. */
  #giveTurns(elapsedMs: number): void {
    const { size } = this.#folders;
    this.#turnsOwed = Math.min(size, this.#turnsOwed + (size * elapsedMs) / this.#roundMs());
    for (const [ino, folder] of this.#folders) {
      if (this.#turnsOwed < 1) return;
      this.#turnsOwed--;
      this.#folders.delete(ino);
      this.#folders.set(ino, folder);
      void this.#look(folder, 'in-turn');
    }
  }

  #roundMs(): number {
    let entries = 0;
    for (const { entryCount } of this.#folders.values()) entries += Math.min(entryCount, MAX_COUNTED_ENTRIES);
    return Math.max(MIN_ROUND_MS, this.#folders.size * ROUND_MS_PER_FOLDER, entries * ROUND_MS_PER_ENTRY);
  }

  async #look(folder: Looker, when: 'in-turn' | 'out-of-turn'): Promise<void> {
    if (this.#busy.has(folder)) return;
    this.#busy.add(folder);
    try {
      const hasChanged = await (when === 'in-turn' ? this.#slots.run(1, () => folder.look()) : folder.look());
      if (hasChanged) this.heat(folder.ino);
    } finally {
      this.#busy.delete(folder);
    }
  }
}
