// Which closes wait to hear whether the host fails its CLOSE.
//
// FUSE does not say which `close` is the last, and the program has gone on by the time of RELEASE. So a close that
// follows a write changes the file's handle for a new one. That takes three more calls, which would nearly double the
// cost of a tree of small files. Only there is it left out, and only while no write has been lost.
import type { Clock } from '../base/clock';
import { MiB } from '../base/units';

const SMALL_CHECKS_PER_RUN = 100;
const LARGE_BYTES = MiB;
/** A thread's run of closes ends with a pause of this length. */
const PAUSE_MS = 1000;

export class CloseChecks {
  readonly #clock: Clock;
  /** By thread, the longest idle first. */
  readonly #runs = new Map<number, { closes: number; lastAtMs: number }>();
  #hasLostWrites = false;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Counts a close that follows writes, and says whether to check it. */
  admit(thread: number, writtenBytes: number): boolean {
    if (this.#hasLostWrites || writtenBytes >= LARGE_BYTES) return true;
    const nowMs = this.#clock.nowMs();
    for (const [idle, { lastAtMs }] of this.#runs) {
      if (nowMs - lastAtMs < PAUSE_MS) break;
      this.#runs.delete(idle);
    }
    const closes = (this.#runs.get(thread)?.closes ?? 0) + 1;
    this.#runs.delete(thread);
    this.#runs.set(thread, { closes, lastAtMs: nowMs });
    return closes <= SMALL_CHECKS_PER_RUN;
  }

  noteLoss(): void {
    this.#hasLostWrites = true;
  }
}
