// Undo is offered only where it can give back all that there was, as it was.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import type { JobQueue } from '../../../electron/jobs/job-queue';
import { STATUS } from '../../../electron/shfl/status';
import { readTree, writeTree } from '../../support/host';
import { HOST_KINDS } from '../../support/host-kinds';
import { startJobs } from '../../support/jobs';

const resume = async (queue: JobQueue) =>
  queue.finished(await queue.resumeInterrupted((await queue.interrupted())[0].id));

test('not after resuming what version 1 began, which kept no steps', async () => {
  const t = await startJobs({ guest: { b: 'b' }, tree: { a: 'a' } });
  const items = ['a', 'b'].flatMap((name) => t.move(name, `share:/${name}`).items);
  const request = { kind: 'move', items, onConflict: 'ask' };
  const stored = { version: 1, request, startedAtMs: Date.now(), bootId: '', folders: [], partials: [], nextSerial: 0 };
  writeTree(t.journalFolder, { '00000000aa/journal.json': JSON.stringify(stored) });
  expect(await resume(t.queue)).toMatchObject({ state: 'done', canUndo: false });
  expect(readTree(t.folders.share)).toEqual({ a: 'a', b: 'b' });
});

describe.each(['copy', 'move'] as const)('after resuming a %s of the command line', (kind) => {
  test.each([
    ['that had overwritten a file', { 'd/early': 'old' }, false],
    ['that goes on to overwrite one', { 'd/late': 'old' }, false],
    ['that overwrites nothing', { d: null }, true],
  ])('%s', async (_, guest, canUndo) => {
    const t = await startJobs({ interactive: false, tree: { 'd/early': 'new', 'd/late': 'new' }, guest });
    t.host.failCall({ name: 'READ', path: 'd/late', times: Infinity }, STATUS.DEV_IO_ERROR);
    await t.run(t[kind]('share:/d', 'd', { onConflict: 'overwrite' }));
    t.host.clearCallFaults();
    expect(await resume(t.newQueue({ interactive: true }))).toMatchObject({ state: 'done', canUndo });
  });
});

test.each([
  ['Windows', 'README.txt', 'readme.txt'],
  ['macOS', 'Caf\u00e9', 'cafe\u0301'],
])('on %s, a replaced file comes back under its own spelling', async (kind, old, incoming) => {
  const t = await startJobs({ ...HOST_KINDS[kind], tree: { [old]: 'old' }, guest: { [incoming]: 'new' } });
  const done = await t.ok(t.copy(incoming, `share:/${incoming}`, { onConflict: 'ask' }), () => 'overwrite');
  const { entries } = await t.queue.trash.list(['share']);
  expect(entries.map(({ original }) => original)).toContainEqual(t.at(`share:/${old}`));
  await t.ok({ kind: 'undo', jobId: done.id });
  expect(fs.readdirSync(t.folders.share).filter((name) => !name.startsWith('.Trash'))).toEqual([old]);
});

test('not after the retry of a job that has overwritten a file', async () => {
  const t = await startJobs({ tree: { 'd/early': 'new', 'd/late': 'new' }, guest: { 'd/early': 'old' } });
  t.host.failCall({ name: 'READ', path: 'd/late', times: Infinity }, STATUS.ACCESS_DENIED);
  const failed = await t.run(t.copy('share:/d', 'd', { onConflict: 'overwrite' }));
  t.host.clearCallFaults();
  expect(await t.finish(t.queue.retry(failed.id))).toMatchObject({ state: 'done', canUndo: false });
});
