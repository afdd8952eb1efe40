// One lock for each name in each directory. Locking names rather than whole directories lets a thousand
// creations in one folder be in flight together. Names that some host might take for one share a lock.
import { nameKey } from '../../base/identity';
import { KeyedMutex } from '../../base/mutex';
import type { Place } from './name-cache';

export class NameLocks {
  readonly #mutex = new KeyedMutex();

  isLocked(place: Place): boolean {
    return this.#mutex.isLocked(this.#keyOf(place));
  }

  with<T>(place: Place, work: () => Promise<T>): Promise<T> {
    return this.#mutex.run(this.#keyOf(place), work);
  }

  /** Takes the two in one fixed order, so that opposite renames cannot deadlock. */
  withBoth<T>(one: Place, other: Place, work: () => Promise<T>): Promise<T> {
    const [a, b] = [this.#keyOf(one), this.#keyOf(other)];
    if (a === b) return this.#mutex.run(a, work);
    const [first, second] = a < b ? [a, b] : [b, a];
    return this.#mutex.run(first, () => this.#mutex.run(second, work));
  }

  #keyOf({ directory, name }: Place): string {
    return `${directory.ino}/${nameKey(name, 'any-host')}`;
  }
}
