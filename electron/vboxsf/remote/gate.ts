/** All the waiting work of one kind. */
interface Batch<Kind> {
  admissions: (() => void)[];
  /** The kinds that have held it up. No more work of theirs goes in before it. */
  heldUpBy: Set<Kind>;
}

/**
 * Lets work run together unless its kinds conflict. Waiting work goes in with all other waiting work of its kind, so
 * busy kinds take turns in batches. Each kind can hold a batch up only once, so none starves; and until it has, it
 * passes the batch, so one slow call does not stop the kinds that do not conflict with it.
 */
export class Gate<Kind> {
  readonly #conflict: (a: Kind, b: Kind) => boolean;
  /** There are few kinds, so those with a count of 0 stay. */
  readonly #inside = new Map<Kind, number>();
  /** Oldest first. */
  readonly #waiting = new Map<Kind, Batch<Kind>>();

  constructor(conflict: (a: Kind, b: Kind) => boolean) {
    this.#conflict = conflict;
  }

  /** If nothing is in its way, `work` starts before this returns. */
  async run<T>(kind: Kind, work: () => Promise<T>): Promise<T> {
    const obstacles = this.#obstaclesTo(kind);
    if (obstacles.length > 0 || (this.#waiting.size > 0 && mustYield(kind, [...this.#waiting.values()]))) {
      const batch = this.#waiting.get(kind) ?? { admissions: [], heldUpBy: new Set(obstacles) };
      this.#waiting.set(kind, batch);
      await new Promise<void>((admit) => batch.admissions.push(admit));
    } else this.#count(kind, 1);
    try {
      return await work();
    } finally {
      this.#count(kind, -1);
      if (this.#waiting.size > 0 && this.#inside.get(kind) === 0) this.#admit();
    }
  }

  #admit(): void {
    const ahead: Batch<Kind>[] = [];
    for (const [kind, batch] of this.#waiting) {
      const obstacles = this.#obstaclesTo(kind);
      if (obstacles.length === 0 && !mustYield(kind, ahead)) {
        this.#waiting.delete(kind);
        this.#count(kind, batch.admissions.length);
        for (const admit of batch.admissions) admit();
        continue;
      }
      if (!obstacles.some((other) => batch.heldUpBy.has(other)))
        for (const other of obstacles) batch.heldUpBy.add(other);
      ahead.push(batch);
    }
  }

  #obstaclesTo(kind: Kind): Kind[] {
    const obstacles: Kind[] = [];
    this.#inside.forEach((count, other) => count > 0 && this.#conflict(kind, other) && obstacles.push(other));
    return obstacles;
  }

  #count(kind: Kind, change: number): void {
    this.#inside.set(kind, (this.#inside.get(kind) ?? 0) + change);
  }
}

const mustYield = <Kind>(kind: Kind, ahead: Batch<Kind>[]): boolean => ahead.some(({ heldUpBy }) => heldUpBy.has(kind));
