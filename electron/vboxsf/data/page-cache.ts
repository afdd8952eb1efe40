// The clean pages of one file: only ever bytes that the host has sent. It knows the host as a function that reads.
//
// The pages of one fetch form a run, and stay in the buffer that they arrived in. That buffer is used again once no
// page, reader or fetch holds the run. So a run is kept, weighed and evicted as a whole.
import { Evictable, type Lru } from '../../base/lru';
import { KiB } from '../../base/units';
import { readBuffers, type Loan } from './loan';

export const PAGE_BYTES = 64 * KiB;

/** Fills `into` from `offset`, and returns less only at the end of the file. */
export type Fetch = (offset: number, into: Buffer) => Promise<number>;

export interface PageCounters {
  cacheHits: number;
  cacheMisses: number;
  cachedBytes: number;
}

export interface ReadPlan {
  fetch: Fetch;
  /** The size of the file on the host, as far as is known. */
  sizeBytes: number;
  maxFetchBytes: number;
  readaheadBytes: number;
  /** The reader keeps what it gets, so a run that has been read to its end is dropped. */
  isCachedByReader: boolean;
}

/** What a run costs besides its bytes. */
const RUN_OVERHEAD_BYTES = 512;

const indexOf = (offset: number): number => Math.floor(offset / PAGE_BYTES);

class Run extends Evictable {
  readonly buffer: Buffer;
  /** Undefined until it has arrived. */
  filledBytes: number | undefined;
  /** Rejects if the fetch fails. */
  readonly arrival: Promise<void>;
  /** The pages that are still true. */
  pageCount = 0;
  unreadBytes: number;
  /** The fetch, the cache while it has a page of the run, and each reader. */
  #holders = 1;
  readonly #drop: (run: Run) => void;

  constructor(
    readonly offset: number,
    lengthBytes: number,
    fetch: Fetch,
    cache: { keep: (run: Run) => void; drop: (run: Run) => void },
  ) {
    super();
    this.buffer = readBuffers.take((this.unreadBytes = lengthBytes));
    this.#drop = cache.drop;
    this.arrival = fetch(offset, this.buffer).then((filledBytes) => {
      this.filledBytes = filledBytes;
      cache.keep(this);
      this.release();
    });
    this.arrival.catch(() => this.evict());
  }

  get end(): number {
    return this.offset + this.buffer.length;
  }

  get weight(): number {
    return this.buffer.length + RUN_OVERHEAD_BYTES;
  }

  evict(): void {
    this.#drop(this);
  }

  hold(): this {
    this.#holders++;
    return this;
  }

  release(): void {
    if (--this.#holders === 0) readBuffers.give(this.buffer);
  }
}

/** The part of a read that lies in one run, which it holds. */
interface Stretch {
  run: Run;
  start: number;
  end: number;
}

export class PageCache {
  readonly #lru: Lru;
  readonly #counters: PageCounters;
  /** By page, also while on their way. One that is taken out of here is void: its reader still gets it, but it is not kept. */
  readonly #runs = new Map<number, Run>();
  readonly #forRuns = { keep: (run: Run) => this.#keep(run), drop: (run: Run) => this.#drop(run) };

  constructor(lru: Lru, counters: PageCounters) {
    this.#lru = lru;
    this.#counters = counters;
  }

  get isEmpty(): boolean {
    return this.#runs.size === 0;
  }

  /** It has fewer bytes than the size promised if the file has shrunk. */
  async lend(offset: number, lengthBytes: number, plan: ReadPlan): Promise<Loan> {
    const end = Math.min(offset + lengthBytes, plan.sizeBytes);
    const ownRuns = end > offset ? this.#fetchFor(offset, end, plan) : [];
    const stretches = this.#hold(offset, end, plan);
    const loan: Loan = { parts: [], lengthBytes: 0, end: () => stretches.forEach(({ run }) => run.release()) };
    try {
      for (const stretch of stretches) {
        if (stretch.run.filledBytes === undefined) await this.#arrivalOf(stretch, ownRuns.includes(stretch.run), plan);
        const part = this.#read(stretch, plan);
        loan.parts.push(part);
        loan.lengthBytes += part.length;
        if (offset + loan.lengthBytes < stretch.end) break;
      }
      return loan;
    } catch (error) {
      loan.end();
      throw error;
    }
  }

  /** Starts to fetch what a read of the first page would. */
  expectRead(plan: ReadPlan): void {
    if (plan.sizeBytes > 0 && !this.#runs.has(0)) this.#fetch(0, 1, plan);
  }

  /** Drops every page that the range touches, and voids reads of them that are in flight. */
  invalidate(offset = 0, lengthBytes = Infinity): void {
    const [first, last] = [indexOf(offset), indexOf(offset + lengthBytes - 1)];
    if (last - first < this.#runs.size) for (let index = first; index <= last; index++) this.#dropPage(index);
    else for (const index of this.#runs.keys()) if (index >= first && index <= last) this.#dropPage(index);
  }

  /** Starts the fetches that a read needs, and its readahead. Gives the former. */
  #fetchFor(offset: number, end: number, plan: ReadPlan): Run[] {
    // Ahead only once half of the window is used up, so that fetches stay large.
    const aheadEnd = Math.min(end + plan.readaheadBytes, plan.sizeBytes);
    const isRunningLow = !this.#runs.has(indexOf(Math.min(end + plan.readaheadBytes / 2, aheadEnd) - 1));
    const needed = this.#fetchMissing(indexOf(offset), end, plan);
    this.#counters[needed.length === 0 ? 'cacheHits' : 'cacheMisses']++;
    if (isRunningLow || needed.length > 0) this.#fetchMissing(indexOf(end - 1), aheadEnd, plan, 'ahead');
    return needed;
  }

  #fetchMissing(first: number, end: number, plan: ReadPlan, ahead?: 'ahead'): Run[] {
    const maxPages = Math.max(1, indexOf(plan.maxFetchBytes));
    const started: Run[] = [];
    for (let index = first; index * PAGE_BYTES < end; index++) {
      if (this.#runs.has(index)) continue;
      let count = 1;
      while (count < maxPages && (index + count) * PAGE_BYTES < end && !this.#runs.has(index + count)) count++;
      // What is left over after a full fetch can wait, and become part of the next full one.
      if (ahead && started.length > 0 && count < maxPages && end < plan.sizeBytes) break;
      started.push(this.#fetch(index, count, plan));
    }
    return started;
  }

  /** Starts one read of `count` pages. */
  #fetch(first: number, count: number, { fetch, sizeBytes }: ReadPlan): Run {
    const offset = first * PAGE_BYTES;
    const run = new Run(offset, Math.min(count * PAGE_BYTES, sizeBytes - offset), fetch, this.#forRuns).hold();
    for (let index = first; index < first + count; index++) {
      this.#dropPage(index);
      this.#runs.set(index, run);
    }
    run.pageCount = count;
    return run;
  }

  #hold(offset: number, end: number, plan: ReadPlan): Stretch[] {
    const stretches: Stretch[] = [];
    for (let at = offset; at < end;) {
      const index = indexOf(at);
      const run = this.#runs.get(index) ?? this.#fetch(index, 1, plan);
      const [last, pageEnd] = [stretches.at(-1), Math.min(end, (index + 1) * PAGE_BYTES)];
      if (last?.run === run) last.end = pageEnd;
      else stretches.push({ run: run.hold(), start: at, end: pageEnd });
      at = pageEnd;
    }
    return stretches;
  }

  async #arrivalOf(stretch: Stretch, isOwn: boolean, plan: ReadPlan): Promise<void> {
    try {
      await stretch.run.arrival;
    } catch (error) {
      if (isOwn) throw error;
      // Readahead may fail silently, so its failure is no answer for a read that is needed.
      const first = indexOf(stretch.start);
      stretch.run = this.#fetch(first, indexOf(stretch.end - 1) - first + 1, plan).hold();
      await stretch.run.arrival;
    }
  }

  #read({ run, start, end }: Stretch, plan: ReadPlan): Buffer {
    if (plan.isCachedByReader && (run.unreadBytes -= end - start) <= 0) this.#drop(run);
    else if (run.listed) this.#lru.touch(run);
    return run.buffer.subarray(start - run.offset, Math.min(end - run.offset, run.filledBytes ?? 0));
  }

  #keep(run: Run): void {
    if (run.pageCount === 0) return;
    this.#counters.cachedBytes += run.buffer.length;
    this.#lru.touch(run);
    this.#lru.trim();
  }

  #drop(run: Run): void {
    for (let index = indexOf(run.offset); run.pageCount > 0 && index * PAGE_BYTES < run.end; index++)
      if (this.#runs.get(index) === run) this.#dropPage(index);
  }

  #dropPage(index: number): void {
    const run = this.#runs.get(index);
    if (!run) return;
    this.#runs.delete(index);
    if (--run.pageCount > 0) return;
    this.#lru.remove(run);
    if (run.filledBytes !== undefined) this.#counters.cachedBytes -= run.buffer.length;
    run.release();
  }
}
