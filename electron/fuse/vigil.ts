// Staying awake for a moment after each request and each answer.
//
// A program at work on small files makes its next request, and the host gives its next answer, within a fraction of a
// millisecond. In a virtual machine it takes about as long to put a processor to sleep and to wake it again. So while
// events follow that closely, the event loop polls instead of sleeping. It gives way to any thread that wants its
// processor, and a mount that is used at a slower pace never polls.
import { availableParallelism } from 'node:os';
import { systemClock, type Clock } from '../base/clock';
import { yieldProcessor } from './system-calls';

const WINDOW_MS = 0.4;

export class Vigil {
  readonly #clock: Pick<Clock, 'nowMs'>;
  /** With one processor, whoever we wait for needs ours. */
  readonly #isWorthwhile: boolean;
  #lastEventAtMs = -Infinity;
  #isPolling = false;

  constructor(clock: Pick<Clock, 'nowMs'> = systemClock, processors = availableParallelism()) {
    this.#clock = clock;
    this.#isWorthwhile = processors > 1;
  }

  get isPolling(): boolean {
    return this.#isPolling;
  }

  noteEvent(): void {
    if (!this.#isWorthwhile) return;
    const nowMs = this.#clock.nowMs();
    const followsClosely = nowMs - this.#lastEventAtMs < WINDOW_MS;
    this.#lastEventAtMs = nowMs;
    if (!followsClosely || this.#isPolling) return;
    this.#isPolling = true;
    setImmediate(this.#poll);
  }

  /** The event loop does not sleep while an immediate is waiting. */
  readonly #poll = (): void => {
    this.#isPolling = this.#clock.nowMs() - this.#lastEventAtMs < WINDOW_MS;
    if (!this.#isPolling) return;
    yieldProcessor();
    setImmediate(this.#poll);
  };
}
