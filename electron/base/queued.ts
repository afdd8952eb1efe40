/**
 * A stream whose producer does not wait for the reader. `put` says whether anyone still reads, also when it is given
 * nothing. The producer's failure comes after all that it has put, and leaving the stream waits for the producer to end.
 */
export async function* queued<T extends object>(
  produce: (put: (item: T | undefined) => boolean) => Promise<unknown>,
): AsyncGenerator<T> {
  const ready: T[] = [];
  let wake: (() => void) | undefined;
  let state: 'producing' | 'ended' | 'abandoned' = 'producing';
  const producing = produce((item) => {
    if (item) ready.push(item);
    wake?.();
    return state === 'producing';
  });
  const ended = producing
    .catch(() => undefined)
    .then(() => {
      state = 'ended';
      wake?.();
    });
  try {
    for (let item; (item = ready.shift()) || state === 'producing';) {
      if (item) yield item;
      else await new Promise<void>((resolve) => (wake = resolve));
    }
    await producing;
  } finally {
    state = 'abandoned';
    await ended;
  }
}
