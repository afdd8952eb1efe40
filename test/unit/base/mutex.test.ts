import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { KeyedMutex } from '../../../electron/base/mutex';

test('work under one key runs in order, also past a failure, and beside that of another key', async () => {
  const [mutex, events] = [new KeyedMutex(), [] as string[]];
  const work = (key: string, name: string) =>
    mutex.run(key, async () => {
      events.push(`${name} begins`);
      await setImmediate();
      events.push(`${name} ends`);
      if (name === 'first') throw new Error('It failed.');
    });
  const all = Promise.allSettled([work('a', 'first'), work('a', 'second'), work('b', 'other')]);
  expect(events).toEqual(['first begins', 'other begins']);
  await mutex.idle();
  expect(events.filter((event) => !event.startsWith('other'))).toEqual([
    'first begins',
    'first ends',
    'second begins',
    'second ends',
  ]);
  expect((await all).map(({ status }) => status)).toEqual(['rejected', 'fulfilled', 'fulfilled']);
  expect(mutex.isLocked('a')).toBe(false);
});
