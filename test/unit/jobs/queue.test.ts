import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { MiB } from '../../../electron/base/units';
import { Tally } from '../../../electron/jobs/work/tally';
import { STATUS } from '../../../electron/shfl/status';
import { readTree, writeTree } from '../../support/host';
import { digestOf, patternedBytes, startJobs } from '../../support/jobs';

const PIECES = 10;

/** A tree whose small file has arrived, and whose large one is stuck part of the way. */
async function startStuck(kind: 'copy' | 'move' = 'copy') {
  const jobs = await startJobs({ guest: { 'd/big': patternedBytes(PIECES * 4 * MiB), 'd/small': 's' } });
  const { queue, host, disk, when } = jobs;
  const digest = digestOf(disk('d/big'));
  const isPastFourPieces = ({ parameters: [, , offset] }) => offset.value >= 16 * MiB;
  const held = host.holdCall({ name: 'WRITE', when: isPastFourPieces, times: Infinity });
  const request = jobs[kind]('d', 'share:/d', { onConflict: 'ask' });
  const id = queue.add(request);
  await when(id, ({ progress }) => progress.doneBytes >= 16 * MiB && fs.existsSync(disk('share:/d/small')));
  const expectArrived = () => {
    expect(fs.readdirSync(disk('share:/d'))).toEqual(['big', 'small']);
    expect(digestOf(disk('share:/d/big'))).toBe(digest);
    expect(jobs.journals()).toEqual([]);
  };
  return { ...jobs, id, request, held, expectArrived };
}

/** The same, after the program has quit and started again. */
async function restartAfterQuit(kind: 'copy' | 'move' = 'copy') {
  const jobs = await startStuck(kind);
  const closed = jobs.queue.close();
  jobs.held.release();
  await closed;
  jobs.host.resetStatistics();
  const journalPath = join(jobs.journalFolder, jobs.journals()[0], 'journal.json');
  const [partialName] = fs.readdirSync(jobs.disk('share:/d'));
  return { ...jobs, next: jobs.newQueue(), journalPath, partialPath: jobs.disk(`share:/d/${partialName}`) };
}

test('a paused job holds no handle, and goes on where it was', async () => {
  const { queue, id, held, host, finish, expectArrived } = await startStuck();
  queue.pause(id);
  held.release();
  await expect.poll(() => host.statistics().openHandles, { timeout: 30_000 }).toBe(0);
  expect(queue.snapshot(id)).toMatchObject({
    state: 'paused',
    progress: { bytesPerSecond: 0, remainingMs: undefined },
  });
  queue.resume(id);
  expect((await finish(id)).state).toBe('done');
  expectArrived();
  expect(host.statistics().calls.WRITE).toBe(PIECES + 1);
});

test.each([false, true])(
  'a cancel (paused: %s) keeps what has arrived and removes the rest, and a retry finishes',
  async (pause) => {
    const { queue, id, held, host, finish, directory, journals, expectArrived } = await startStuck('move');
    if (pause) {
      queue.pause(id);
      held.release();
      await expect.poll(() => host.statistics().openHandles, { timeout: 30_000 }).toBe(0);
    }
    queue.cancel(id);
    held.release();
    expect(await finish(id)).toMatchObject({ state: 'cancelled', canRetry: true, failures: [] });
    expect([readTree(directory), journals()]).toEqual([{ 'd/small': 's' }, []]);
    expect((await finish(queue.retry(id))).state).toBe('done');
    expectArrived();
  },
);

test('two jobs copy at once; a third waits, unless one pauses, and a rename never does', async () => {
  const { queue, copy, host, when, ok, at } = await startJobs({ tree: { 1: 'a', 2: 'b', 3: 'c' }, guest: { x: 'x' } });
  const held = host.holdCall({ name: 'CREATE', times: Infinity });
  const ids: string[] = [];
  for (const name of ['1', '2', '3']) {
    ids.push(queue.add(copy(`share:/${name}`, name)));
    await when(ids.at(-1)!, ({ state, progress }) => state === 'queued' || progress.totalEntries === 1);
  }
  expect(queue.list().map(({ state }) => state)).toEqual(['running', 'running', 'queued']);
  await ok({ kind: 'rename', source: at('x'), name: 'y' });
  queue.pause(ids[0]);
  expect(queue.list().map(({ state }) => state)).toEqual(['paused', 'running', 'running', 'done']);
  expect(queue.activeCount).toBe(3);
  queue.resume(ids[0]);
  held.release();
  for (const id of ids) expect((await queue.finished(id)).state).toBe('done');
});

test('an answer that was not offered is ignored, and a cancel ends the question', async () => {
  const { queue, copy, when, directory } = await startJobs({ tree: { 'a/x': 'x' }, guest: { a: 'file' } });
  const id = queue.add(copy('a', 'share:/a', { onConflict: 'ask' }));
  await when(id, ({ state }) => state === 'asking');
  queue.answer(id, { questionId: 1, choice: 'overwrite' });
  queue.answer(id, { questionId: 2, choice: 'skip' });
  expect(queue.snapshot(id)?.state).toBe('asking');
  queue.cancel(id);
  expect(await queue.finished(id)).toMatchObject({ state: 'cancelled', question: undefined });
  expect(readTree(directory)).toEqual({ 'a/x': 'x' });
});

test('a retry goes on in the folder that was kept beside another, and asks again about one that was skipped', async () => {
  const tree = { 'd/theirs': 't', 'e/theirs': 't' };
  const { run, finish, queue, at, host, directory } = await startJobs({ tree, guest: { 'd/f': 'f', 'e/g': 'g' } });
  host.failCall('WRITE', STATUS.DEV_IO_ERROR);
  const items = ['d', 'e'].map((name) => ({ source: at(name), target: at(`share:/${name}`) }));
  const first = await run({ kind: 'move', items, onConflict: 'ask' }, (question) =>
    question.kind === 'conflict' && question.target.location.path === '/d' ? 'rename' : 'skip',
  );
  const { questions } = await finish(queue.retry(first.id), () => 'skip');
  expect(questions).toMatchObject([{ target: { location: at('share:/e') } }]);
  expect(readTree(directory)).toEqual({ ...tree, 'd (2)/f': 'f' });
});

test('speed and time left follow the last seconds, and ignore what was skipped', () => {
  const tally = Object.assign(new Tally(), { totalBytes: 100 * MiB });
  tally.progress(0, true);
  Object.assign(tally, { doneBytes: 10 * MiB, carriedBytes: 10 * MiB }).progress(4000, true);
  Object.assign(tally, { doneBytes: 60 * MiB, carriedBytes: 30 * MiB });
  expect(tally.progress(6000, true)).toMatchObject({ bytesPerSecond: 10 * MiB, remainingMs: 4000 });
});

describe('the journal', () => {
  test.each(['copy', 'move'] as const)('lets the next start resume a %s', async (kind) => {
    const { next, request, host, disk, expectArrived } = await restartAfterQuit(kind);
    const [interrupted] = await next.interrupted();
    expect(interrupted.request).toEqual(request);
    expect(interrupted.keptBytes).toBeGreaterThanOrEqual(16 * MiB);
    expect((await next.finished(await next.resumeInterrupted(interrupted.id))).state).toBe('done');
    expectArrived();
    expect(host.statistics().calls.WRITE).toBe(PIECES - interrupted.keptBytes / (4 * MiB));
    expect(fs.existsSync(disk('d'))).toBe(kind === 'copy');
  });

  test('or clean up, leaving alone what is not its own', async () => {
    const { next, disk, journals } = await restartAfterQuit();
    const [{ id }] = await next.interrupted();
    writeTree(disk('share:/d'), { [`deep/.gw-${id}-zz`]: 'ours', '.gw-0123456789-0': "another job's" });
    await next.discardInterrupted(id);
    expect(readTree(disk('share:/d'))).toEqual({ small: 's', deep: null, '.gw-0123456789-0': "another job's" });
    expect(journals()).toEqual([]);
  });

  test('is taken over by the same request, which starts again if the source has changed', async () => {
    const { next, request, disk, journals } = await restartAfterQuit();
    fs.writeFileSync(disk('d/big'), 'edited', { flag: 'r+' });
    expect((await next.finished(next.add(request))).state).toBe('done');
    expect([digestOf(disk('share:/d/big')), journals()]).toEqual([digestOf(disk('d/big')), []]);
  });

  test('after a restart of the machine, trusts no byte that it has not compared', async () => {
    const { next, request, journalPath, partialPath, expectArrived } = await restartAfterQuit();
    fs.writeFileSync(
      journalPath,
      JSON.stringify({ ...JSON.parse(fs.readFileSync(journalPath, 'utf8')), bootId: 'earlier' }),
    );
    fs.writeFileSync(partialPath, Buffer.alloc(100), { flag: 'r+' });
    expect((await next.finished(next.add(request))).state).toBe('done');
    expectArrived();
  });

  test('is cleared away by another transfer after two weeks', async () => {
    const { next, copy, journalPath, directory, journals } = await restartAfterQuit();
    const startedAtMs = Date.now() - 15 * 24 * 3_600_000;
    fs.writeFileSync(journalPath, JSON.stringify({ ...JSON.parse(fs.readFileSync(journalPath, 'utf8')), startedAtMs }));
    await next.finished(next.add(copy('d/small', 'another')));
    expect([readTree(directory), journals()]).toEqual([{ 'd/small': 's' }, []]);
  });

  test("of a running transfer is not another process's to take", async () => {
    const { newQueue, journals, id, held, finish, expectArrived } = await startStuck();
    const other = newQueue();
    expect(await other.interrupted()).toEqual([]);
    await other.discardInterrupted(journals()[0]);
    held.release();
    expect((await finish(id)).state).toBe('done');
    expectArrived();
  });

  test('keeps a large file through a lost connection, and goes on when the host is back', async () => {
    const { id, held, host, line, when, finish, disk, expectArrived } = await startStuck('move');
    line.up = false;
    host.dropConnections();
    held.release();
    await when(id, ({ state }) => state === 'disconnected');
    expect([fs.existsSync(disk('d/big')), fs.existsSync(disk('share:/d/big'))]).toEqual([true, false]);
    host.resetStatistics();
    line.up = true;
    expect((await finish(id)).failures).toEqual([]);
    expectArrived();
    expect(host.statistics().calls.WRITE).toBeLessThan(PIECES);
  });

  test('of version 1 is read, and one of a newer version is left alone', async () => {
    const { queue, ok, copy, journalFolder, notices } = await startJobs({ guest: { a: 'a' } });
    const [source, target] = [
      { share: null, path: '/home/me/a.iso' },
      { share: 'data', path: '/a.iso' },
    ];
    const request = { kind: 'copy', items: [{ source, target }], onConflict: 'fail' };
    const partials = [{ source, target, temporaryName: '.gw-00000000aa-0', doneBytes: 7, sourceVersion: '9 1 1' }];
    const startedAtMs = Date.now();
    const stored = {
      '00000000aa/journal.json': JSON.stringify({
        version: 1,
        request,
        startedAtMs,
        bootId: 'b',
        folders: [],
        partials,
        nextSerial: 1,
      }),
      '00000000bb/journal.json': '{"version": 99}',
    };
    writeTree(journalFolder, stored);
    expect(await queue.interrupted()).toEqual([{ id: '00000000aa', request, startedAtMs, keptBytes: 7 }]);
    await queue.discardInterrupted('00000000bb');
    await ok(copy('a', 'b'));
    expect(readTree(journalFolder)).toEqual(stored);
    expect(notices[0].message).toContain('newer Gangway');
  });

  test('that cannot be written does not stop a copy', async () => {
    const { ok, copy, journalFolder, notices, directory } = await startJobs({ guest: { a: 'a' } });
    fs.writeFileSync(journalFolder, 'in the way');
    await ok(copy('a', 'share:/a'));
    expect([readTree(directory), notices.length]).toEqual([{ a: 'a' }, 1]);
  });
});
