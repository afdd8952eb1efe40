// Git examines twenty folders at once, each on a thread of its own. Were all twenty listed at once, the threads would
// share one processor, and on a slow guest each listing would expire several times before it was used up. So a listing
// waits while enough earlier ones are still being used. That costs no speed: those keep the processor busy.
import { setImmediate } from 'node:timers/promises';
import type { Clock } from '../../base/clock';
import { Semaphore } from '../../base/semaphore';

const LISTINGS_AT_ONCE = 2;
/** A listing with fewer entries is soon used up, and holds up no other. */
const MANY_ENTRIES = 50;
/** A listing that has answered nothing for this long is no longer being used. */
const QUIET_MS = 5;
/** However much it is used, since other programs may be waiting. */
const MAX_TURN_MS = 200;

export class ListingTurns {
  readonly #clock: Clock;
  readonly #turns = new Semaphore(LISTINGS_AT_ONCE);

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Resolves once `list` has run. `use` goes on counting the lookups that the listing answers. */
  run(list: () => Promise<unknown>, use: { readonly entries: number; readonly hits: number }): Promise<void> {
    return new Promise((resolve, reject) => {
      const turn = async () => {
        await list();
        resolve();
        if (use.entries < MANY_ENTRIES) return;
        const endMs = this.#clock.nowMs() + MAX_TURN_MS;
        for (let before = -1; use.hits > before && use.hits < use.entries && this.#clock.nowMs() < endMs;) {
          before = use.hits;
          await new Promise<void>((wake) => this.#clock.after(QUIET_MS, wake));
          // After a pause of our own, timers run before the requests that have come meanwhile are read and answered.
          await setImmediate();
          await setImmediate();
        }
      };
      this.#turns.run(1, turn).catch(reject);
    });
  }
}
