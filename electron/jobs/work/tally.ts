// What a job has done so far: its progress while it runs, its summary when it ends.
import type { FsError } from '../../base/errors';
import { explain } from '../../base/explain';
import { KiB } from '../../base/units';
import { formatSlot, type Slot } from '../../volumes/folder';
import type { Location } from '../../volumes/location';
import type { FileType } from '../../volumes/volume';
import { MAX_LISTED_PROBLEMS } from './limits';
import type { Progress, Summary } from '../types';

const SPEED_WINDOW_MS = 5000;
const MIN_SPEED_WINDOW_MS = 200;
/** For the time left: an entry, however small, takes about as long as this much data. */
const ENTRY_COST_BYTES = 64 * KiB;

const COUNTER = { file: 'files', directory: 'folders', symlink: 'links', other: 'files' } as const;

export class Tally {
  totalBytes = 0;
  totalEntries = 0;
  doneBytes = 0;
  doneEntries = 0;
  /** The part of `doneBytes` that took time: not what was skipped, or kept from an earlier run. */
  carriedBytes = 0;
  current: Slot | undefined;
  readonly summary: Summary = {
    files: 0,
    folders: 0,
    links: 0,
    bytes: 0,
    skippedCount: 0,
    failedCount: 0,
    excludedCount: 0,
    skipped: [],
    failures: [],
    warnings: [],
    renamedCount: 0,
    renamed: [],
    unfitNames: [],
    results: [],
    newPlaces: [],
  };
  #samples: { atMs: number; bytes: number; entries: number }[] = [];

  #countsUnderWay = 0;

  /** For the same job's next run, which will not meet again what this one has moved. */
  carryOver({ summary }: Tally): void {
    const { files, folders, links, bytes, renamed, renamedCount, results } = summary;
    Object.assign(this.summary, { files, folders, links, bytes, renamed, renamedCount, results });
  }

  /** The totals are known to be growing during `work`. */
  whileCounting<T>(work: () => Promise<T>): Promise<T> {
    this.#countsUnderWay++;
    return work().finally(() => this.#countsUnderWay--);
  }

  succeed(type: FileType, sizeBytes = 0): void {
    this.summary[COUNTER[type]]++;
    this.summary.bytes += sizeBytes;
  }

  skip(why: FsError): void {
    if (this.summary.skippedCount++ < MAX_LISTED_PROBLEMS) this.summary.skipped.push(explain(why));
  }

  fail(why: FsError): void {
    if (this.summary.failedCount++ < MAX_LISTED_PROBLEMS) this.summary.failures.push(explain(why));
  }

  warn(why: FsError): void {
    this.summary.warnings.push(explain(why));
  }

  rename(source: Location, name: string): void {
    if (this.summary.renamedCount++ < MAX_LISTED_PROBLEMS) this.summary.renamed.push({ source, name });
  }

  progress(nowMs: number, isRunning: boolean): Progress {
    const { totalBytes, totalEntries, doneBytes, doneEntries, current } = this;
    const counting = this.#countsUnderWay > 0;
    const now = { atMs: nowMs, bytes: this.carriedBytes, entries: doneEntries };
    this.#samples =
      isRunning && !counting ? [...this.#samples, now].filter(({ atMs }) => nowMs - atMs <= SPEED_WINDOW_MS) : [];
    const then = this.#samples[0] ?? now;
    const spanMs = nowMs - then.atMs < MIN_SPEED_WINDOW_MS ? Infinity : nowMs - then.atMs;
    const workPerMs = (now.bytes - then.bytes + (now.entries - then.entries) * ENTRY_COST_BYTES) / spanMs;
    const workLeft = totalBytes - doneBytes + (totalEntries - doneEntries) * ENTRY_COST_BYTES;
    return {
      counting,
      totalBytes,
      totalEntries,
      doneBytes: Math.round(doneBytes),
      doneEntries,
      bytesPerSecond: Math.round(((now.bytes - then.bytes) * 1000) / spanMs),
      remainingMs: workPerMs > 0 ? Math.round(workLeft / workPerMs) : undefined,
      current: current && formatSlot(current),
    };
  }
}

/** One file's share of the progress, which stays right when the file starts over or has another size by now. */
export class Meter {
  #shownBytes = 0;
  readonly #tally: Tally;
  readonly #plannedBytes: number;

  constructor(tally: Tally, plannedBytes: number) {
    this.#tally = tally;
    this.#plannedBytes = plannedBytes;
  }

  jumpTo(doneBytes: number): void {
    const shownBytes = Math.min(doneBytes, this.#plannedBytes);
    this.#tally.doneBytes += shownBytes - this.#shownBytes;
    this.#shownBytes = shownBytes;
  }

  carry(bytes: number): void {
    this.#tally.carriedBytes += bytes;
    this.jumpTo(this.#shownBytes + bytes);
  }
}
