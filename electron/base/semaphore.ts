/** Admits work by weight, strictly in order of arrival, so that nothing heavy starves. Not reentrant. */
export class Semaphore {
  #free: number;
  readonly #waiting: { weight: number; admit: () => void }[] = [];
  readonly #capacity: number;

  constructor(capacity: number) {
    this.#capacity = capacity;
    this.#free = capacity;
  }

  /** Work heavier than the capacity runs alone. With room to spare, `work` starts before this returns. */
  async run<T>(wanted: number, work: () => T | Promise<T>): Promise<T> {
    const weight = Math.min(wanted, this.#capacity);
    if (this.#waiting.length === 0 && weight <= this.#free) this.#free -= weight;
    else await new Promise<void>((admit) => this.#waiting.push({ weight, admit }));
    try {
      return await work();
    } finally {
      this.#free += weight;
      for (let next; (next = this.#waiting[0]) && next.weight <= this.#free;) {
        this.#waiting.shift();
        this.#free -= next.weight;
        next.admit();
      }
    }
  }
}

/** A readers-writer lock. */
export class SharedLock {
  readonly #semaphore = new Semaphore(2 ** 30);

  shared<T>(work: () => T | Promise<T>): Promise<T> {
    return this.#semaphore.run(1, work);
  }

  exclusive<T>(work: () => T | Promise<T>): Promise<T> {
    return this.#semaphore.run(Infinity, work);
  }
}

/** Promise.all that lets everything finish first, so that no buffer is still in use when it rejects. */
export async function allFinished<T>(work: Promise<T>[]): Promise<T[]> {
  if (work.length > 1) await Promise.allSettled(work);
  return Promise.all(work);
}
