import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Vigil } from '../../../electron/fuse/vigil';

async function pollsAfter(gapsMs: number[], processors: number): Promise<boolean[]> {
  let nowMs = 0;
  const vigil = new Vigil({ nowMs: () => nowMs }, processors);
  for (const gapMs of gapsMs) {
    nowMs += gapMs;
    vigil.noteEvent();
  }
  const polls = [];
  for (let turn = 0; turn < 2; turn++) {
    nowMs += 0.3;
    await setImmediate();
    polls.push(vigil.isPolling);
  }
  return polls;
}

test('events that follow closely keep the loop awake, but only for a moment', async () => {
  expect(await pollsAfter([0, 0.1], 2)).toEqual([true, false]);
});

test('a slower pace does not, nor any on a single processor', async () => {
  expect(await pollsAfter([0, 1, 1], 2)).toEqual([false, false]);
  expect(await pollsAfter([0, 0.1], 1)).toEqual([false, false]);
});
