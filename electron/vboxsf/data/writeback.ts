// The dirty data of one file, and when it is written. It knows the host only as a function that stores an extent.
//
// A byte is dirty, being written, or gone from here. One round runs at a time: it takes all that is dirty, and puts
// back, beneath anything newer, whatever it could not store. So no two writes of one byte are ever in flight.
import type { Clock } from '../../base/clock';
import { hasCode, toFsError, type FsError } from '../../base/errors';
import { Mutex } from '../../base/mutex';
import type { Debtor, DirtyBudget } from './dirty-budget';
import { Extents, type Extent } from './extents';

const WRITEBACK_DELAY_MS = 1000;
/** While the host or the share is away, rounds go on this long before it counts as a failure. */
const MAX_ROUNDS_WHILE_AWAY = 60;
/** What it costs to remember a write, however few its bytes. */
const EXTENT_OVERHEAD_BYTES = 256;

export interface WritebackSettings {
  store: (extent: Extent) => Promise<void>;
  maxStoreBytes: () => number;
  budget: DirtyBudget;
  clock: Clock;
}

export class Writeback implements Debtor {
  readonly #settings: WritebackSettings;
  /** The latest failure. Each open file remembers the one that it has reported. */
  failure: FsError | undefined;
  #dirty = new Extents();
  #writing = new Extents();
  readonly #rounds = new Mutex();
  #nextRound: Promise<FsError | undefined> | undefined;
  #failedRounds = 0;
  #cancelTimer: (() => void) | undefined;

  constructor(settings: WritebackSettings) {
    this.#settings = settings;
  }

  get isStuck(): boolean {
    return this.#failedRounds > 0;
  }

  get sizeBytes(): number {
    return this.#dirty.sizeBytes + this.#writing.sizeBytes;
  }

  get end(): number {
    return Math.max(this.#dirty.end, this.#writing.end);
  }

  /** What the host does not have yet within a range, older first. */
  overlay(start: number, end: number): Extent[] {
    return [...this.#writing.slice(start, end), ...this.#dirty.slice(start, end)];
  }

  /** Copies the data. Returns false if there is no room for it. */
  add(offset: number, data: Buffer): Promise<boolean> {
    return this.#settings.budget.admit(this, data.length + EXTENT_OVERHEAD_BYTES, () => {
      this.#dirty.put({ offset, data: Buffer.from(data) });
      if (this.#dirty.sizeBytes >= this.#settings.maxStoreBytes() && !this.isStuck) void this.writeBack();
      else this.#writeBackSoon();
    });
  }

  /** Writes all that is dirty now, and gives the failure if there was one. */
  writeBack(): Promise<FsError | undefined> {
    if (this.#nextRound) return this.#nextRound;
    return (this.#nextRound = this.#rounds.run(async () => {
      // Yields once so that `#nextRound` is set before the round clears it.
      await Promise.resolve();
      this.#nextRound = undefined;
      return this.#round();
    }));
  }

  /** Runs `work` between rounds, for changes that must be ordered with them. */
  between<T>(work: () => T | Promise<T>): Promise<T> {
    return this.#rounds.run(work);
  }

  /** Drops what is dirty from `offset` on. Only between rounds. */
  cut(offset: number): void {
    this.#dirty.remove(offset, Infinity);
    if (this.#dirty.sizeBytes > 0) return;
    this.#failedRounds = 0;
    this.#settings.budget.adjust(this, -this.#settings.budget.debtOf(this));
  }

  #writeBackSoon(): void {
    this.#cancelTimer ??= this.#settings.clock.after(WRITEBACK_DELAY_MS, () => void this.writeBack());
  }

  async #round(): Promise<FsError | undefined> {
    const { store, maxStoreBytes, budget } = this.#settings;
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
    const debt = budget.debtOf(this);
    const runs = this.#dirty.runs(maxStoreBytes());
    this.#writing = this.#dirty;
    this.#dirty = new Extents();

    const unstored = new Extents();
    let failure: FsError | undefined;
    const storeRun = (run: Extent) =>
      store(run).catch((error: unknown) => {
        failure ??= toFsError(error, { operation: 'write' });
        unstored.put(run);
      });
    await Promise.all(runs.map(storeRun));

    budget.adjust(this, unstored.sizeBytes - debt);
    this.#writing = new Extents();
    this.#failedRounds = failure ? this.#failedRounds + 1 : 0;
    if (!failure) return undefined;
    for (const newer of this.#dirty.slice()) unstored.put(newer);
    this.#dirty = unstored;
    if (hasCode(failure, 'ENOTCONN', 'ENODEV') && this.#failedRounds < MAX_ROUNDS_WHILE_AWAY) this.#writeBackSoon();
    else this.failure = failure;
    return failure;
  }
}
