// Git examines twenty folders at once, each on a thread of its own. Were all twenty listed at once, the threads would
// share one processor, and on a slow guest each listing would expire several times before it was used up. So in a crowd,
// a listing waits while earlier ones are still being used. That costs no speed: those keep the processor busy.
import type { Clock } from '../../base/clock';
import { Semaphore } from '../../base/semaphore';

const LISTINGS_AT_ONCE = 2;
/** How many must be waiting. A program with one thread never makes a crowd, and so is never held up by itself. */
const CROWD = 2;
/** A listing with fewer entries is soon used up, and holds up no other. */
const MANY_ENTRIES = 50;
const LOOK_EVERY_MS = 2;
/** A listing that has answered nothing for this long is no longer being used. */
const QUIET_MS = 25;
/** However much it is used, since other programs may be waiting. */
const MAX_TURN_MS = 200;

/** It goes on counting the lookups that the listing answers. */
interface Use {
  readonly entries: number;
  readonly hits: number;
}

export class ListingTurns {
  readonly #clock: Clock;
  readonly #turns = new Semaphore(LISTINGS_AT_ONCE);
  #waiting = 0;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Resolves once `list` has run. */
  run(list: () => Promise<unknown>, use: Use): Promise<void> {
    return new Promise((resolve, reject) => {
      const turn = async () => {
        this.#waiting--;
        await list();
        resolve();
        if (use.entries >= MANY_ENTRIES) await this.#whileInUse(use);
      };
      this.#waiting++;
      this.#turns.run(1, turn).catch(reject);
    });
  }

  async #whileInUse(use: Use): Promise<void> {
    const clock = this.#clock;
    const endMs = clock.nowMs() + MAX_TURN_MS;
    let [hits, usedAtMs] = [0, clock.nowMs()];
    // One entry has answered the lookup that asked for the listing.
    while (this.#waiting >= CROWD && hits < use.entries - 1 && clock.nowMs() < Math.min(endMs, usedAtMs + QUIET_MS)) {
      await new Promise<void>((wake) => clock.after(LOOK_EVERY_MS, wake));
      if (use.hits > hits) [hits, usedAtMs] = [use.hits, clock.nowMs()];
    }
  }
}
