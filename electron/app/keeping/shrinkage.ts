// How many files each side had before the runs began to remove some. With that, a safety stop sees the whole of a
// deletion that is so slow that each run meets only a little of it.
import { SIDES } from '../../jobs/compare/types';
import type { FileCounts } from '../../jobs/sync/types';

/** Removals with a longer pause between them are not one deletion. */
const MAX_PAUSE_MS = 60_000;

export class Shrinkage {
  fileCounts: FileCounts = {};
  #endsAtMs = Infinity;

  note(beforeRemovals: FileCounts, nowMs: number): void {
    for (const side of SIDES) {
      const count = beforeRemovals[side];
      if (count === undefined) continue;
      this.fileCounts = { ...this.fileCounts, [side]: Math.max(count, this.fileCounts[side] ?? 0) };
      this.#endsAtMs = nowMs + MAX_PAUSE_MS;
    }
  }

  forgetIfOver(nowMs: number): void {
    if (nowMs >= this.#endsAtMs) this.forget();
  }

  forget(): void {
    this.fileCounts = {};
  }
}
