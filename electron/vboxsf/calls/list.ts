// A listing as a stream. The folder is read to its end whether or not the consumer keeps up, which makes it a
// snapshot, and means that a slow consumer holds no handle.
import type { Consume } from '../tree/listing';
import type { DirBatch } from '../types';

/** `start` opens the listing and runs it with the given consumer. */
export async function* streamListing(start: (consume: Consume) => Promise<unknown>): AsyncGenerator<DirBatch> {
  const ready: DirBatch[] = [];
  let wake: (() => void) | undefined;
  let state: 'reading' | 'ended' | 'abandoned' = 'reading';
  const reading = start((batch) => {
    if (batch.entries.length + batch.problems.length > 0) ready.push(batch);
    wake?.();
    return state === 'reading';
  });
  const ended = reading
    .catch(() => undefined)
    .then(() => {
      state = 'ended';
      wake?.();
    });
  try {
    for (let batch; (batch = ready.shift()) || state === 'reading';) {
      if (batch) yield batch;
      else await new Promise<void>((resolve) => (wake = resolve));
    }
    await reading;
  } finally {
    state = 'abandoned';
    await ended;
  }
}
