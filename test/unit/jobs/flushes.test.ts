// What a power cut must not take is flushed before anything comes to depend on it.
import fs from 'node:fs';
import { relative } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { MiB } from '../../../electron/base/units';
import { StepLog } from '../../../electron/jobs/journal/step-log';
import { readTree, writeTree } from '../../support/host';
import { patternedBytes, startJobs, type JobsSetup } from '../../support/jobs';
import { beforeGuestCall, beforeGuestCalls, failWith, watchHostCalls } from '../../support/meddle';

/** `events` are the flushes, renames and removals on both sides, and the flushes of the journal's steps. */
async function startWatched(setup: JobsSetup) {
  const jobs = await startJobs(setup);
  const events: string[] = [];
  const note = (event: string, path: string) =>
    path.includes('.gw-old-') || events.push(`${event} ${path.replace(/\.gw-.*/, 'TEMP') || '.'}`);
  const HOST_EVENTS = { FLUSH: 'flush', RENAME: 'rename', REMOVE: 'remove' };
  watchHostCalls(jobs.host, (name, [path]) => HOST_EVENTS[name] && note(HOST_EVENTS[name], `share:/${path}`));
  for (const [call, event] of [
    ['fsync', 'flush'],
    ['rename', 'rename'],
  ] as const)
    beforeGuestCalls(call, (path) => note(event, relative(jobs.folders.guest, path)));
  const { flush } = StepLog.prototype;
  const spy = vi.spyOn(StepLog.prototype, 'flush').mockImplementation(async function (this: StepLog) {
    await flush.call(this);
    events.push('steps');
  });
  onTestFinished(() => spy.mockRestore());
  return { ...jobs, events };
}

describe("a move to the guest's disk", () => {
  test('flushes the data, the step and the name before it removes the source', async () => {
    const { ok, move, events } = await startWatched({ tree: { f: 'data' } });
    await ok(move('share:/f', 'f'));
    expect(events).toEqual(['flush TEMP', 'steps', 'rename TEMP', 'flush .', 'remove share:/f']);
  });

  test('flushes the name of a link, and of a folder before anything leaves it', async () => {
    const { ok, move, events } = await startWatched({ tree: { 'd/link': { link: 'a' } } });
    await ok(move('share:/d', 'd'));
    expect(events).toEqual([
      ...['steps', 'steps', 'flush .'],
      ...['rename d/TEMP', 'flush d', 'remove share:/d/link', 'steps', 'remove share:/d'],
    ]);
  });

  test.each([1, 2])('keeps its source if flush %i fails', async (nth) => {
    const { run, move, directory } = await startJobs({ tree: { f: 'data' } });
    beforeGuestCall('fsync', /./, failWith('EIO'), nth);
    expect((await run(move('share:/f', 'f'))).state).toBe('failed');
    expect(readTree(directory)).toEqual({ f: 'data' });
  });

  test('that is run again flushes the copy that it finds, and keeps the source if it cannot', async () => {
    const { run, ok, move, events, directory } = await startWatched({ tree: { f: 'data' }, interactive: false });
    beforeGuestCall('fsync', /./, failWith('EIO'), 2);
    await run(move('share:/f', 'f'));
    beforeGuestCall('fsync', /\/f$/, failWith('EIO'));
    expect([(await run(move('share:/f', 'f'))).state, readTree(directory)]).toEqual(['failed', { f: 'data' }]);
    events.length = 0;
    await ok(move('share:/f', 'f'));
    expect(events).toEqual(['flush f', 'flush .', 'remove share:/f']);
  });
});

describe('a copy', () => {
  test.each([
    [4, 'f', 'share:/f', 'share:/TEMP'],
    [MiB, 'f', 'share:/f', 'share:/TEMP'],
    [4, 'share:/f', 'f', 'TEMP'],
    [MiB, 'share:/f', 'f', 'TEMP'],
  ])('of %i bytes from %s is flushed before it replaces %s', async (sizeBytes, from, to, temporary) => {
    const { ok, copy, disk, events } = await startWatched({});
    fs.writeFileSync(disk(from), patternedBytes(sizeBytes));
    fs.writeFileSync(disk(to), 'old');
    await ok(copy(from, to, { onConflict: 'overwrite' }));
    expect(events).toEqual([`flush ${temporary}`, 'steps', `rename ${temporary}`]);
  });

  test('that comes to replace a file which appeared meanwhile is flushed first', async () => {
    const { ok, copy, folders, events } = await startWatched({ tree: { f: 'ours' } });
    beforeGuestCall('write', /./, () => writeTree(folders.guest, { f: 'theirs' }));
    await ok(copy('share:/f', 'f', { onConflict: 'ask' }), () => 'overwrite');
    expect([events.filter((event) => /TEMP|steps|rename/.test(event)).slice(-4), readTree(folders.guest)]).toEqual([
      ['flush TEMP', 'steps', 'rename f', 'rename TEMP'],
      { f: 'ours' },
    ]);
  });

  test('into a folder of its own flushes neither files nor steps', async () => {
    const { ok, copy, events } = await startWatched({ tree: { 'd/sub/f': 'f' } });
    await ok(copy('share:/d', 'd'));
    expect(events).toEqual(['steps', 'steps', 'rename d/sub/TEMP']);
  });
});

test.each([
  ['replaces', 'overwrite'],
  ['takes another name', 'rename'],
] as const)('the step of a rename that %s is flushed first', async (_, onConflict) => {
  const { ok, move, events } = await startWatched({ tree: { a: 'a', b: 'b' } });
  await ok(move('share:/a', 'share:/b', { onConflict }));
  expect(events).toEqual(['steps', 'rename share:/a']);
});
