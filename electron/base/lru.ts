/** Something that can wait in an Lru. It carries its own links, so that touching it costs no allocation. */
export abstract class Evictable {
  older: Evictable | undefined;
  newer: Evictable | undefined;
  listed = false;

  abstract get weight(): number;
  /** Called after it has left the list. */
  abstract evict(): void;
}

/** Keeps the total weight within a limit by evicting what was used least recently. */
export class Lru {
  #oldest: Evictable | undefined;
  #newest: Evictable | undefined;
  #weight = 0;

  constructor(readonly limit: number) {}

  get weight(): number {
    return this.#weight;
  }

  /** Adds the item, or makes it the newest. Nothing is evicted before `trim`. */
  touch(item: Evictable): void {
    this.remove(item);
    item.listed = true;
    item.older = this.#newest;
    if (this.#newest) this.#newest.newer = item;
    else this.#oldest = item;
    this.#newest = item;
    this.#weight += item.weight;
  }

  remove(item: Evictable): void {
    if (!item.listed) return;
    const { older, newer } = item;
    if (older) older.newer = newer;
    else this.#oldest = newer;
    if (newer) newer.older = older;
    else this.#newest = older;
    item.older = item.newer = undefined;
    item.listed = false;
    this.#weight -= item.weight;
  }

  trim(): void {
    for (let oldest; this.#weight > this.limit && (oldest = this.#oldest);) {
      this.remove(oldest);
      oldest.evict();
    }
  }
}
