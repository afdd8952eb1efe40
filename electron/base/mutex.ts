// The renderer runs this too, so it imports nothing from Node.
import { Semaphore } from './semaphore';

/** Runs work one piece at a time, in the order asked. A failure does not hold up the next. Not reentrant. */
export class Mutex {
  readonly #semaphore = new Semaphore(1);

  /** If nothing else is running, `work` starts before this returns. */
  run<T>(work: () => T | Promise<T>): Promise<T> {
    return this.#semaphore.run(1, work);
  }

  /** Resolves once all that was asked for so far has ended. */
  idle(): Promise<void> {
    return this.run(() => undefined);
  }
}

/** A mutex for each key, kept only while it is in use. */
export class KeyedMutex<Key = string> {
  readonly #inUse = new Map<Key, { mutex: Mutex; users: number }>();

  isLocked(key: Key): boolean {
    return this.#inUse.has(key);
  }

  async run<T>(key: Key, work: () => T | Promise<T>): Promise<T> {
    const lock = this.#inUse.get(key) ?? { mutex: new Mutex(), users: 0 };
    if (lock.users++ === 0) this.#inUse.set(key, lock);
    try {
      return await lock.mutex.run(work);
    } finally {
      if (--lock.users === 0) this.#inUse.delete(key);
    }
  }

  /** Resolves once all that was asked for so far has ended. */
  async idle(): Promise<void> {
    await Promise.all([...this.#inUse.values()].map(({ mutex }) => mutex.idle()));
  }
}
