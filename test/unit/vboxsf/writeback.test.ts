// The scheduler alone: each store is finished or failed by hand.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FsError } from '../../../electron/base/errors';
import { DirtyBudget } from '../../../electron/vboxsf/data/dirty-budget';
import { Extents } from '../../../electron/vboxsf/data/extents';
import { Writeback } from '../../../electron/vboxsf/data/writeback';
import { ManualClock } from '../../support/engine';

const settled = () => new Promise((resolve) => setImmediate(resolve));
const shown = (extents) => extents.map(({ offset, data }) => `${offset}:${data}`);

function scheduler(limitBytes = 10_000) {
  const stores = [];
  const clock = new ManualClock();
  const writeback = new Writeback({
    clock,
    budget: new DirtyBudget(limitBytes),
    maxStoreBytes: () => 100,
    store: (extent) =>
      new Promise((finish, reject) =>
        stores.push({ ...extent, finish, fail: (code) => reject(new FsError(code, { operation: 'write' })) }),
      ),
  });
  const afterASecond = () => (clock.advance(1000), settled());
  return { writeback, stores, afterASecond, add: (offset, text) => writeback.add(offset, Buffer.from(text)) };
}

test('a byte is never in two stores at once', async () => {
  const { writeback, stores, add, afterASecond } = scheduler();
  await add(0, 'old');
  await afterASecond();
  await add(1, 'NEW');
  await afterASecond();
  expect([shown(stores), shown(writeback.overlay(0, 9))]).toEqual([['0:old'], ['0:old', '1:NEW']]);
  stores[0].finish();
  await settled();
  expect(shown(stores)).toEqual(['0:old', '1:NEW']);
});

test('what fails goes back beneath newer data, and is not tried again unasked', async () => {
  const { writeback, stores, add, afterASecond } = scheduler();
  await Promise.all([add(0, 'old'), add(50, 'fine')]);
  await afterASecond();
  await add(1, 'NEW');
  stores[0].fail('ENOSPC');
  stores[1].finish();
  await settled();
  await afterASecond();
  stores[2].fail('ENOSPC');
  await settled();
  await afterASecond();
  expect([shown(stores), writeback.failure.code, writeback.sizeBytes]).toEqual([
    ['0:old', '50:fine', '0:oNEW'],
    'ENOSPC',
    4,
  ]);
});

test('an absent host is waited for, but not for ever', async () => {
  const { writeback, stores, add, afterASecond } = scheduler();
  await add(0, 'data');
  for (let second = 0; second < 100; second++) {
    await afterASecond();
    expect(writeback.failure?.code).toBe(second < 60 ? undefined : 'ENOTCONN');
    stores.at(-1).fail('ENOTCONN');
    await settled();
  }
  expect([stores.length, writeback.sizeBytes]).toEqual([60, 4]);
});

test('a writer is turned away, not left waiting, when the limit is taken by data that cannot be stored', async () => {
  const { stores, add } = scheduler(300);
  await add(0, 'x'.repeat(40));
  const second = add(40, 'x'.repeat(40));
  await settled();
  stores[0].fail('ENOSPC');
  expect(await second).toBe(false);
});

test('extents behave like a sparse array', () => {
  const change = fc.record({
    offset: fc.nat(60),
    length: fc.integer({ min: 1, max: 20 }),
    byte: fc.option(fc.integer({ min: 1, max: 255 })),
  });
  fc.assert(
    fc.property(fc.array(change, { size: 'medium' }), fc.integer({ min: 1, max: 30 }), (changes, maxBytes) => {
      const extents = new Extents();
      const model = Buffer.alloc(80);
      for (const { offset, length, byte } of changes) {
        model.fill(byte ?? 0, offset, offset + length);
        if (byte) extents.put({ offset, data: Buffer.alloc(length, byte) });
        else extents.remove(offset, offset + length);
      }
      const painted = Buffer.alloc(80);
      for (const { offset, data } of extents.runs(maxBytes)) {
        expect(data.length).toBeLessThanOrEqual(maxBytes);
        data.copy(painted, offset);
      }
      expect([painted, extents.sizeBytes, extents.end]).toEqual([
        model,
        model.filter(Boolean).length,
        model.findLastIndex(Boolean) + 1,
      ]);
    }),
  );
});
