import { setImmediate } from 'node:timers/promises';

/** Enough for a call to cross a socket within this process, and for its answer to come back. */
const TURNS_PER_SECOND = 20;

/**
 * Moves a manual clock a second at a time, as a transport's watchdog needs, until `work` settles.
 * Gives its value, the code of its error, or 'pending'.
 */
export async function outcomeWithin<T>(seconds: number, clock: { advance(delayMs: number): void }, work: Promise<T>) {
  let outcome: T | string = 'pending';
  work.then(
    (value) => (outcome = value),
    (error) => (outcome = error.code),
  );
  for (let second = 0; second < seconds && outcome === 'pending'; second++) {
    clock.advance(1000);
    for (let turn = 0; turn < TURNS_PER_SECOND; turn++) await setImmediate();
  }
  return outcome;
}
