import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { FsError } from '../../../electron/base/errors';
import { browsingContract } from '../../../electron/ipc/contract/browsing';
import type { Reply, Request } from '../../../electron/ipc/contract/core/wire';
import { Server } from '../../../electron/ipc/server';
import { comparing } from '../../../renderer/browser/listing/rows';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'performance'] }));
afterEach(() => void vi.useRealTimers());

/** Follows a folder of `count` entries, through the page's real client, and counts what it asks. */
async function follow(count: number, failure?: FsError) {
  const folder = { lists: 0, waits: [] as { seen: unknown; signal: AbortSignal; answer: () => void }[] };
  const zeros = new Float64Array(count);
  const names = Array.from(zeros, (_, index) => `f${index}`).join('/');
  const handlers = {
    untilOutdated: (seen: unknown, signal: AbortSignal) =>
      new Promise<void>((answer) => folder.waits.push({ seen, signal, answer })),
    async *list() {
      folder.lists++;
      yield { names, modes: zeros, uids: zeros, sizesBytes: zeros, mtimesMs: zeros, digest: 7, problems: [] };
      if (failure) throw failure;
    },
  };
  let deliver: (reply: Reply) => void;
  const server = new Server([{ contract: browsingContract, handlers }], (reply) => deliver(reply));
  const send = (request: Request) => queueMicrotask(() => server.receive(request));
  vi.stubGlobal('window', { gangway: { send, listen: (listener: typeof deliver) => (deliver = listener) } });
  vi.resetModules();
  const { Listing } = await import('../../../renderer/browser/listing/listing');

  const compare = comparing({ column: 'name', descending: false }, String);
  const listing = new Listing({ share: 'work', path: '/' }, { compare, shows: () => true }, () => undefined);
  const controller = new AbortController();
  onTestFinished(() => controller.abort());
  void listing.follow(controller.signal);
  await vi.advanceTimersByTimeAsync(0);
  return { folder, listing, stop: () => controller.abort() };
}

test('a folder is read again when the engine says so or the user asks, and not at all once out of sight', async () => {
  const { folder, listing, stop } = await follow(50);
  await vi.advanceTimersByTimeAsync(60_000);
  expect(folder).toMatchObject({ lists: 1, waits: [{ seen: { entryCount: 50, digest: 7 } }] });
  folder.waits[0].answer();
  await vi.advanceTimersByTimeAsync(0);
  expect(folder.lists).toBe(2);
  listing.refresh();
  await vi.advanceTimersByTimeAsync(0);
  expect(folder.lists).toBe(3);
  stop();
  await vi.advanceTimersByTimeAsync(60_000);
  expect(folder.lists).toBe(3);
  expect(folder.waits.map(({ signal }) => signal.aborted)).toEqual([false, true, true]);
});

test.each([
  ['ENOTCONN', 6],
  ['E2BIG', 1],
] as const)('after %s a folder is read %i times in five seconds, and again when the user asks', async (code, lists) => {
  const { folder, listing } = await follow(10, new FsError(code, { operation: 'list' }));
  await vi.advanceTimersByTimeAsync(5000);
  expect([folder.lists, listing.error.value?.code]).toEqual([lists, code]);
  listing.refresh();
  await vi.advanceTimersByTimeAsync(0);
  expect(folder.lists).toBe(lists + 1);
});

test('the rows of a folder that turns out to be over the limit are let go', async () => {
  const { listing } = await follow(10, new FsError('E2BIG', { operation: 'list' }));
  expect([listing.rowSet.size, listing.rowSet.shown.value.totalCount]).toEqual([0, 0]);
});
