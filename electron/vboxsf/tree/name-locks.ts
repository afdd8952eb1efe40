// One lock for each name in each directory. Locking names rather than whole directories lets a thousand
// creations in one folder be in flight together.
import type { NameCache, Place } from './name-cache';

export class NameLocks {
  /** For each locked name, the turn of whoever came last. */
  readonly #lastTurns = new Map<string, Promise<void>>();

  constructor(private readonly names: NameCache) {}

  isLocked(place: Place): boolean {
    return this.#lastTurns.has(this.#idOf(place));
  }

  with<T>(place: Place, work: () => Promise<T>): Promise<T> {
    return this.#with(this.#idOf(place), work);
  }

  /** Takes the two in one fixed order, so that opposite renames cannot deadlock. */
  withBoth<T>(one: Place, other: Place, work: () => Promise<T>): Promise<T> {
    const [a, b] = [this.#idOf(one), this.#idOf(other)];
    if (a === b) return this.#with(a, work);
    return a < b ? this.#with(a, () => this.#with(b, work)) : this.#with(b, () => this.#with(a, work));
  }

  async #with<T>(id: string, work: () => Promise<T>): Promise<T> {
    const previous = this.#lastTurns.get(id);
    let end: (() => void) | undefined;
    const turn = new Promise<void>((resolve) => (end = resolve));
    this.#lastTurns.set(id, turn);
    try {
      if (previous) await previous;
      return await work();
    } finally {
      if (this.#lastTurns.get(id) === turn) this.#lastTurns.delete(id);
      end?.();
    }
  }

  #idOf({ directory, name }: Place): string {
    return `${directory.ino}/${this.names.keyOf(name)}`;
  }
}
