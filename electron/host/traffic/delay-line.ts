/** Timers count whole milliseconds and may run one late. */
const TIMER_SLACK_MS = 2;

/** Runs actions in order, each after its delay. It polls through the last stretch, so fractions of a millisecond work. */
export class DelayLine {
  readonly #queue: { dueMs: number; action: () => void }[] = [];

  add(delayMs: number, action: () => void): void {
    if (this.#queue.push({ dueMs: performance.now() + delayMs, action }) === 1) this.#schedule();
  }

  #schedule(): void {
    const [next] = this.#queue;
    if (!next) return;
    const leftMs = next.dueMs - performance.now();
    if (leftMs > TIMER_SLACK_MS) setTimeout(this.#runDue, leftMs - TIMER_SLACK_MS);
    else setImmediate(this.#runDue);
  }

  readonly #runDue = (): void => {
    const nowMs = performance.now();
    const waitingAt = this.#queue.findIndex(({ dueMs }) => dueMs > nowMs);
    const due = this.#queue.splice(0, waitingAt < 0 ? this.#queue.length : waitingAt);
    this.#schedule();
    for (const { action } of due) action();
  };
}
