/** The holder of some dirty data. */
export interface Debtor {
  /** Its last try failed, so waiting for it would be in vain. */
  readonly isStuck: boolean;
  /** Never rejects. */
  writeBack(): Promise<unknown>;
}

/** The limit on dirty data over all files. */
export class DirtyBudget {
  readonly #limitBytes: number;
  readonly #debts = new Map<Debtor, number>();
  #usedBytes = 0;

  constructor(limitBytes: number) {
    this.#limitBytes = limitBytes;
  }

  /**
   * Waits at the limit until writeback has made room, then charges the debtor and runs `add` in the same step.
   * Returns false if room cannot be made.
   */
  async admit(debtor: Debtor, bytes: number, add: () => void): Promise<boolean> {
    while (this.#usedBytes + bytes > this.#limitBytes) {
      const able = [...this.#debts.keys()].filter(({ isStuck }) => !isStuck);
      if (able.length === 0) return false;
      await Promise.race(able.map((other) => other.writeBack()));
    }
    this.adjust(debtor, bytes);
    add();
    return true;
  }

  debtOf(debtor: Debtor): number {
    return this.#debts.get(debtor) ?? 0;
  }

  adjust(debtor: Debtor, bytes: number): void {
    const debt = this.debtOf(debtor) + bytes;
    this.#usedBytes += bytes;
    if (debt > 0) this.#debts.set(debtor, debt);
    else this.#debts.delete(debtor);
  }
}
