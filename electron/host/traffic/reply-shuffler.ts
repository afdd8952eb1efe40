import { createHash } from 'node:crypto';

/** Enough for a reply to be overtaken by several calls that were made one after another. */
const MAX_WAIT_TURNS = 15;

/** Holds each reply for some turns of the event loop. The same seed and the same calls give the same order. */
export class ReplyShuffler {
  #seed: number | undefined;
  #replyCount = 0;

  add(seed: number, deliver: () => void): void {
    if (seed !== this.#seed) [this.#seed, this.#replyCount] = [seed, 0];
    const random = createHash('sha256').update(`${seed} ${this.#replyCount++}`).digest().readUInt8(0);
    afterTurns(random % (MAX_WAIT_TURNS + 1), deliver);
  }
}

function afterTurns(turns: number, action: () => void): void {
  if (turns === 0) action();
  else setImmediate(afterTurns, turns - 1, action);
}
