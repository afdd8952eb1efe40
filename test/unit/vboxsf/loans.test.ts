// Data that is lent where it lies, in buffers that are used again.
import { randomBytes } from 'node:crypto';
import disk, { constants } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Lru } from '../../../electron/base/lru';
import { KiB, MiB } from '../../../electron/base/units';
import { STATUS } from '../../../electron/shfl/status';
import type { Loan } from '../../../electron/vboxsf/data/loan';
import { PageCache } from '../../../electron/vboxsf/data/page-cache';
import type { OpenFile } from '../../../electron/vboxsf/open-file';
import { mountShare, withFile } from '../../support/engine';

const { O_RDONLY, O_RDWR } = constants;

async function borrow(file: OpenFile, offset: number, lengthBytes: number): Promise<Buffer> {
  const loan = await file.lend(offset, lengthBytes);
  const bytes = Buffer.concat(loan.parts);
  loan.end();
  return bytes;
}

test('a long read takes few calls, keeps only its readahead, and leaves nothing', async () => {
  const { fs, mount, onDisk, callsDuring } = await mountShare({ options: 'maxiopages=256' });
  const bytes = randomBytes(16 * MiB + 5);
  disk.writeFileSync(onDisk('big'), bytes);
  const calls = await callsDuring(() =>
    withFile(fs, '/big', O_RDONLY, async (file) => {
      for (let at = 0; at < bytes.length; at += 128 * KiB) {
        expect((await borrow(file, at, 128 * KiB)).equals(bytes.subarray(at, at + 128 * KiB))).toBe(true);
        expect(mount.statistics().cachedBytes).toBeLessThanOrEqual(3 * MiB);
      }
    }),
  );
  expect(calls.READ).toBeLessThanOrEqual(16 + 4);
  expect(mount.statistics().cachedBytes).toBe(0);
});

test('what a borrower has left unread goes at the close', async () => {
  const { fs, mount } = await mountShare({ tree: { file: 'some text' } });
  await withFile(fs, '/file', O_RDONLY, async (file) => {
    await borrow(file, 0, 4);
    expect(mount.statistics().cachedBytes).toBe(9);
  });
  expect(mount.statistics().cachedBytes).toBe(0);
});

test('a file that is being written keeps its pages, and lends what is dirty', async () => {
  const { fs, callsDuring } = await mountShare({ tree: { file: 'old text' } });
  await withFile(fs, '/file', O_RDWR, async (file) => {
    await borrow(file, 0, 100);
    const calls = await callsDuring(async () => {
      await file.write(Buffer.from('new'), 0);
      expect(String(await borrow(file, 0, 100))).toBe('new text');
    });
    expect(calls.READ).toBeUndefined();
  });
});

test('an expected read begins at once and is made once, unless it fails', async () => {
  const { fs, host, callsDuring } = await mountShare({ tree: { one: 'first', two: 'second' } });
  const calls = await callsDuring(() =>
    withFile(fs, '/one', O_RDONLY, async (file) => {
      const held = host.holdCall('READ');
      file.expectRead();
      await held.reached;
      held.release();
      expect(String(await borrow(file, 0, 100))).toBe('first');
    }),
  );
  expect(calls.READ).toBe(1);
  await withFile(fs, '/two', O_RDONLY, async (file) => {
    host.failCall('READ', STATUS.DEV_IO_ERROR);
    file.expectRead();
    expect(String(await borrow(file, 0, 100))).toBe('second');
  });
});

test('a loan stays true until it ends, whatever is read, dropped or evicted meanwhile', async () => {
  const bytes = randomBytes(MiB);
  const steps = fc.record({
    offset: fc.nat(31).map((step) => step * 32 * KiB),
    lengthBytes: fc.constantFrom(5, 64 * KiB, 128 * KiB),
    readaheadBytes: fc.constantFrom(0, 256 * KiB),
    isCachedByReader: fc.boolean(),
    then: fc.constantFrom('keep', 'end', 'invalidate'),
  });
  const fetch = async (offset: number, into: Buffer) => bytes.copy(into, 0, offset);
  await fc.assert(
    fc.asyncProperty(fc.array(steps, { minLength: 10, maxLength: 30 }), async (taken) => {
      const [lru, counters] = [new Lru(300 * KiB), { cacheHits: 0, cacheMisses: 0, cachedBytes: 0 }];
      const pages = new PageCache(lru, counters);
      const kept: [Loan, Buffer][] = [];
      for (const { offset, lengthBytes, then, ...manner } of taken) {
        const plan = { fetch, sizeBytes: bytes.length, maxFetchBytes: 128 * KiB, ...manner };
        const loan = await pages.lend(offset, lengthBytes, plan);
        if (then === 'end') loan.end();
        else kept.push([loan, bytes.subarray(offset, offset + lengthBytes)]);
        if (then === 'invalidate') pages.invalidate(offset, lengthBytes);
      }
      for (const [loan, expected] of kept) expect(Buffer.concat(loan.parts).equals(expected)).toBe(true);
      pages.invalidate();
      expect([lru.weight, counters.cachedBytes]).toEqual([0, 0]);
    }),
    { numRuns: 40 },
  );
});
