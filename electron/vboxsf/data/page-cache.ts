// The clean pages of one file: only ever bytes that the host has sent. It knows the host as a function that reads.
import { Evictable, type Lru } from '../../base/lru';
import { allFinished } from '../../base/semaphore';
import { KiB } from '../../base/units';

const PAGE_BYTES = 64 * KiB;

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
}

/** What a page costs besides its bytes. */
const PAGE_OVERHEAD_BYTES = 256;

class Page extends Evictable {
  constructor(
    readonly data: Buffer,
    readonly evict: () => void,
  ) {
    super();
  }

  get weight(): number {
    return this.data.length + PAGE_OVERHEAD_BYTES;
  }
}

const indexOf = (offset: number): number => Math.floor(offset / PAGE_BYTES);

export class PageCache {
  readonly #lru: Lru;
  readonly #counters: PageCounters;
  readonly #pages = new Map<number, Page>();
  /** Pages on their way. One that is taken out of here is void: its reader still gets it, but it is not kept. */
  readonly #arriving = new Map<number, Promise<Buffer>>();

  constructor(lru: Lru, counters: PageCounters) {
    this.#lru = lru;
    this.#counters = counters;
  }

  /** Returns the bytes read, which are fewer than the size promised if the file has shrunk. */
  async read(into: Buffer, offset: number, plan: ReadPlan): Promise<number> {
    const end = Math.min(offset + into.length, plan.sizeBytes);
    if (end <= offset) return 0;
    const first = indexOf(offset);
    const indexes = Array.from({ length: indexOf(end - 1) - first + 1 }, (_, step) => first + step);
    const isHit = indexes.every((index) => this.#has(index));
    this.#counters[isHit ? 'cacheHits' : 'cacheMisses']++;
    const joined = new Set(indexes.filter((index) => this.#arriving.has(index)));
    // Ahead only once half of the window is used up, so that fetches stay large.
    const aheadEnd = Math.min(end + plan.readaheadBytes, plan.sizeBytes);
    const isRunningLow = !this.#has(indexOf(Math.min(end + plan.readaheadBytes / 2, aheadEnd) - 1));
    this.#fetchMissing(first, end, plan);
    if (isRunningLow || !isHit) this.#fetchMissing(first, aheadEnd, plan);

    const pages = await allFinished(indexes.map((index) => this.#page(index, joined.has(index), plan)));
    let at = offset;
    for (const page of pages) {
      const start = at % PAGE_BYTES;
      if (start < page.length) at += page.copy(into, at - offset, start, Math.min(page.length, start + end - at));
      if (page.length < PAGE_BYTES) break;
    }
    return at - offset;
  }

  /** Drops every page that the range touches, and voids reads of them that are in flight. */
  invalidate(offset = 0, lengthBytes = Infinity): void {
    const [first, last] = [indexOf(offset), indexOf(offset + lengthBytes - 1)];
    const drop = (index: number) => {
      this.#arriving.delete(index);
      this.#drop(index);
    };
    if (last - first < this.#pages.size) for (let index = first; index <= last; index++) drop(index);
    else
      for (const index of [...this.#pages.keys(), ...this.#arriving.keys()])
        if (index >= first && index <= last) drop(index);
  }

  #has(index: number): boolean {
    return this.#pages.has(index) || this.#arriving.has(index);
  }

  async #page(index: number, wasArriving: boolean, plan: ReadPlan): Promise<Buffer> {
    const page = this.#pages.get(index);
    if (page) {
      this.#lru.touch(page);
      return page.data;
    }
    const arriving = this.#arriving.get(index) ?? this.#fetch(index, 1, plan);
    // Readahead may fail silently, so its failure is no answer for a read that is needed.
    return wasArriving ? arriving.catch(() => this.#fetch(index, 1, plan)) : arriving;
  }

  #fetchMissing(first: number, end: number, plan: ReadPlan): void {
    const maxPages = Math.max(1, indexOf(plan.maxFetchBytes));
    for (let index = first; index * PAGE_BYTES < end; index++) {
      if (this.#has(index)) continue;
      let count = 1;
      while (count < maxPages && (index + count) * PAGE_BYTES < end && !this.#has(index + count)) count++;
      void this.#fetch(index, count, plan);
    }
  }

  /** Starts one read of `count` pages, and gives the first of them. */
  #fetch(first: number, count: number, { fetch, sizeBytes }: ReadPlan): Promise<Buffer> {
    const offset = first * PAGE_BYTES;
    const buffer = Buffer.allocUnsafeSlow(Math.min(count * PAGE_BYTES, sizeBytes - offset));
    const fetched = fetch(offset, buffer);
    const expect = (step: number) => {
      const index = first + step;
      const page = fetched.then((length) =>
        buffer.subarray(step * PAGE_BYTES, Math.min(length, (step + 1) * PAGE_BYTES)),
      );
      const stillWanted = () => this.#arriving.get(index) === page && this.#arriving.delete(index);
      this.#arriving.set(index, page);
      // A copy, so that one page does not keep a whole readahead buffer alive.
      page.then((data) => stillWanted() && this.#keep(index, count === 1 ? data : Buffer.from(data)), stillWanted);
      return page;
    };
    const firstPage = expect(0);
    for (let step = 1; step < count; step++) void expect(step);
    return firstPage;
  }

  #keep(index: number, data: Buffer): void {
    this.#drop(index);
    const page = new Page(data, () => this.#drop(index));
    this.#pages.set(index, page);
    this.#counters.cachedBytes += data.length;
    this.#lru.touch(page);
    this.#lru.trim();
  }

  #drop(index: number): void {
    const page = this.#pages.get(index);
    if (!page) return;
    this.#pages.delete(index);
    this.#lru.remove(page);
    this.#counters.cachedBytes -= page.data.length;
  }
}
