import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Vigil } from '../../../electron/fuse/vigil';

const inARow = (count: number) => Array<number>(count).fill(0.1);

/** Gives a function that tells of events at the given intervals, and counts the polls that follow. */
function vigilOn({ processors = 2, pollMs = 0.15 } = {}) {
  let [nowMs, polls] = [0, 0];
  const giveWay = () => void ((nowMs += pollMs), polls++);
  const vigil = new Vigil({ processors, nowMs: () => nowMs, giveWay });
  return async (...gapsMs: number[]) => {
    polls = 0;
    for (const gapMs of gapsMs) {
      nowMs += gapMs;
      vigil.noteEvent();
    }
    for (let turn = 0; turn < 10; turn++) await setImmediate();
    return polls;
  };
}

test('events that follow closely keep the loop awake, but only for a moment', async () => {
  expect(await vigilOn()(...inARow(20))).toBe(4);
});

test('a slower pace does not, nor any on a single processor', async () => {
  const openReadClose = [1, ...inARow(5)];
  expect(await vigilOn()(...Array(100).fill(openReadClose).flat())).toBe(0);
  expect(await vigilOn({ processors: 1 })(...inARow(20))).toBe(0);
});

test('on a busy machine it rests for a while', async () => {
  const pollsAfter = vigilOn({ pollMs: 3 });
  expect([
    await pollsAfter(...inARow(40)),
    await pollsAfter(...inARow(40)),
    await pollsAfter(25, ...inARow(40)),
  ]).toEqual([1, 0, 1]);
});
