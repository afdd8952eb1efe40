// Staying awake for a moment after each request and each answer.
//
// A program at work on small files makes its next request, and the host gives its next answer, within a fraction of a
// millisecond. In a virtual machine it takes about as long to put a processor to sleep and to wake it again. So while
// events follow that closely, the event loop polls instead of sleeping. A mount that is used at a slower pace never polls.
//
// It gives way to any thread that wants its processor. If that keeps it for long, the machine is busy, and sleeping is
// better: the scheduler favours a thread that wakes.
import { availableParallelism } from 'node:os';
import { systemClock } from '../base/clock';
import { yieldProcessor } from './system-calls';

const WINDOW_MS = 0.5;
/** Each event within the window earns one credit. A few requests now and then never earn enough. */
const CREDIT = { toPoll: 16, most: 32, lostByPause: 8 };
const BUSY_MS = 1;
const REST_MS = 25;

export interface Machine {
  processors: number;
  nowMs(): number;
  giveWay(): void;
}

const thisMachine = (): Machine => ({
  processors: availableParallelism(),
  nowMs: () => systemClock.nowMs(),
  giveWay: yieldProcessor,
});

export class Vigil {
  readonly #machine: Machine;
  #lastEventAtMs = -Infinity;
  #credit = 0;
  #restsUntilMs: number;
  #isPolling = false;

  constructor(machine = thisMachine()) {
    this.#machine = machine;
    // With one processor, whoever we wait for needs ours.
    this.#restsUntilMs = machine.processors > 1 ? -Infinity : Infinity;
  }

  noteEvent(): void {
    const nowMs = this.#machine.nowMs();
    const followsClosely = nowMs - this.#lastEventAtMs < WINDOW_MS;
    this.#lastEventAtMs = nowMs;
    this.#credit = followsClosely
      ? Math.min(this.#credit + 1, CREDIT.most)
      : Math.max(this.#credit - CREDIT.lostByPause, 0);
    if (this.#credit < CREDIT.toPoll || this.#isPolling || nowMs < this.#restsUntilMs) return;
    this.#isPolling = true;
    setImmediate(this.#poll);
  }

  /** The event loop does not sleep while an immediate is waiting. */
  readonly #poll = (): void => {
    const nowMs = this.#machine.nowMs();
    this.#isPolling = nowMs - this.#lastEventAtMs < WINDOW_MS && nowMs >= this.#restsUntilMs;
    if (!this.#isPolling) return;
    this.#machine.giveWay();
    if (this.#machine.nowMs() - nowMs > BUSY_MS) this.#restsUntilMs = nowMs + REST_MS;
    setImmediate(this.#poll);
  };
}
