import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { MiB } from '../../../electron/base/units';
import { MAX_HANDLES } from '../../../electron/jobs/work/budget';
import { search } from '../../../electron/jobs/search/search';
import { STATUS } from '../../../electron/shfl/status';
import { digestOf, manyFiles, patternedBytes, startJobs, type JobsSetup } from '../../support/jobs';

const smallFiles = () => manyFiles('tree', 10, 100, patternedBytes(4096));
const bigFile = () => ({ 'big.bin': patternedBytes(64 * MiB) });

/** Counts the calls of a workload with default options, on a machine so slow that each call takes 5 ms. */
async function callsOf(setup: JobsSetup, work: (jobs: Awaited<ReturnType<typeof startJobs>>) => Promise<unknown>) {
  const jobs = await startJobs(setup);
  const { host, clock } = jobs;
  const passTime = () => (clock.advance(5), false);
  host.failCall({ when: passTime }, STATUS.DEV_IO_ERROR);
  clock.advance(120_000);
  host.resetStatistics();
  await work(jobs);
  const { fileCalls, peakBufferBytes } = host.statistics();
  expect(peakBufferBytes).toBeLessThanOrEqual(16 * MiB);
  return fileCalls;
}

describe('host calls', () => {
  test('W1: a long listing of 1,000 files', async () => {
    const calls = await callsOf({ tree: manyFiles('a/b', 1, 1000) }, async ({ place }) => {
      const { volume, path } = await place('share:/a/b/folder0');
      let count = 0;
      for await (const { entries } of volume.list(path)) count += entries.length;
      expect(count).toBe(1000);
    });
    expect(calls).toBeLessThanOrEqual(12);
  });

  test('W2: 1,000 small files from the share', async () => {
    expect(
      await callsOf({ tree: smallFiles() }, ({ ok, copy }) => ok(copy('share:/tree', 'tree'))),
    ).toBeLessThanOrEqual(3250);
  });

  test('files whose names have left the cache cost a listing for each folder, not a lookup each', async () => {
    const setup = { tree: manyFiles('tree', 40, 50), limits: { names: 1700 } };
    expect(await callsOf(setup, ({ ok, copy }) => ok(copy('share:/tree', 'tree')))).toBeLessThan(3.4 * 2000);
  });

  test('W3: the same to the share', async () => {
    expect(
      await callsOf({ guest: smallFiles() }, ({ ok, copy }) => ok(copy('tree', 'share:/copy'))),
    ).toBeLessThanOrEqual(4075);
  });

  test.each([
    ['W4', 'share:/big.bin', 'copy.bin', 32],
    ['W5', 'big.bin', 'share:/copy.bin', 32],
    ['W6', 'share:/big.bin', 'share:/copy.bin', 24],
  ])('%s: 64 MiB from %s to %s', async (_, from, to, budget) => {
    const calls = await callsOf({ [from === 'big.bin' ? 'guest' : 'tree']: bigFile() }, async ({ ok, copy, disk }) => {
      await ok(copy(from, to));
      expect(digestOf(disk(to))).toBe(digestOf(disk(from)));
    });
    expect(calls).toBeLessThanOrEqual(budget);
  });

  test('W7: removing the tree', async () => {
    const calls = await callsOf({ tree: smallFiles() }, ({ ok, at }) =>
      ok({ kind: 'delete', sources: [at('share:/tree')] }),
    );
    expect(calls).toBeLessThanOrEqual(1275);
  });

  test('W8: finding a name in the tree', async () => {
    const calls = await callsOf({ tree: smallFiles() }, async ({ place }) => {
      let count = 0;
      for await (const { entries } of search(await place('share:/tree'), { glob: 'file050.bin' }))
        count += entries.length;
      expect(count).toBe(10);
    });
    expect(calls).toBeLessThanOrEqual(50);
  });
});

test('work on 20,000 files keeps to the handle budget and ends at zero, also after a cancel or a failure', async () => {
  const { queue, finish, ok, run, copy, at, host, disk } = await startJobs({
    tree: manyFiles('tree', 40, 500),
    latencyMs: 0.2,
  });
  const leftovers = (top: string) =>
    fs.readdirSync(disk(top), { recursive: true }).filter((path) => path.includes('.gw-'));

  const held = host.holdCall({ name: 'INFORMATION', nth: 500 });
  const doomed = queue.add(copy('share:/tree', 'other:/cancelled'));
  const whole = ok(copy('share:/tree', 'whole'));
  await held.reached;
  queue.cancel(doomed);
  held.release();
  expect((await finish(doomed)).state).toBe('cancelled');
  expect((await whole).summary.files).toBe(20_000);
  expect(host.statistics().openHandles).toBe(0);

  host.failCall({ name: 'WRITE', nth: 500, times: Infinity }, STATUS.DISK_FULL);
  expect((await run(copy('whole', 'other:/failed'))).summary.failures).toMatchObject([{ code: 'ENOSPC' }]);
  expect(leftovers('other:/')).toEqual([]);

  expect((await ok({ kind: 'delete', sources: [at('share:/tree')] })).summary.files).toBe(20_000);
  const { openHandles, peakOpenHandles } = host.statistics();
  expect(openHandles).toBe(0);
  expect(peakOpenHandles).toBeGreaterThan(MAX_HANDLES / 4);
  expect(peakOpenHandles).toBeLessThanOrEqual(MAX_HANDLES);
}, 180_000);
