/**
 * Bounds how much of a recursive piece of work runs at once. Whoever calls `each` works through the items in its
 * own lane and takes more lanes as they come free, so nested calls never wait for one and nothing piles up.
 */
export class Lanes {
  #free: number;

  constructor(count: number) {
    this.#free = count - 1;
  }

  /** Starts nothing more after a failure, and rejects with it only when all that was started has ended. */
  async each<T>(items: Iterable<T>, work: (item: T) => Promise<unknown>): Promise<void> {
    const pending = items[Symbol.iterator]();
    const failures: unknown[] = [];
    let next = pending.next();
    let runners = 0;
    await new Promise<void>((resolve) => {
      const run = async (): Promise<void> => {
        runners++;
        while (!next.done && failures.length === 0) {
          const started = work(next.value);
          next = pending.next();
          if (!next.done && this.#free > 0) {
            this.#free--;
            void run();
          }
          try {
            await started;
          } catch (error) {
            failures.push(error);
          }
        }
        // The last to finish hands its lane back to the caller.
        if (--runners > 0) this.#free++;
        else resolve();
      };
      void run();
    });
    if (failures.length > 0) throw failures[0];
  }
}

export function* inGroups<T>(items: Iterable<T>, size: number): Generator<T[]> {
  let group: T[] = [];
  for (const item of items) {
    if (group.push(item) < size) continue;
    yield group;
    group = [];
  }
  if (group.length > 0) yield group;
}
