import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { queued } from '../../../electron/base/queued';

test('a producer with nothing more to put still learns that the reader has left', async () => {
  let isWanted = true;
  const stream = queued<object>(async (put) => {
    put({});
    await setImmediate();
    isWanted = put(undefined);
  });
  await stream.next();
  await stream.return(undefined);
  expect(isWanted).toBe(false);
});
