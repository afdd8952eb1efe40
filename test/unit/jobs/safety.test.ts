// Whatever goes wrong: no partial file has a final name, no old file is damaged, and no moved source is gone.
import fs from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MiB } from '../../../electron/base/units';
import { STATUS } from '../../../electron/shfl/status';
import { readTree, writeTree } from '../../support/host';
import { digestOf, patternedBytes, startJobs } from '../../support/jobs';

describe('a full disk', () => {
  test('is noticed before anything is written', async () => {
    const { run, copy, host, directory } = await startJobs({
      guest: { 'd/big': patternedBytes(2 * MiB) },
      freeBytes: MiB,
    });
    expect((await run(copy('d', 'share:/d'))).failures).toEqual([
      expect.stringMatching(/no space.*needs 2 MiB, and 1 MiB is free/),
    ]);
    expect(readTree(directory)).toEqual({});
    expect(host.statistics().calls.WRITE).toBeUndefined();
  });

  test('is noticed beforehand when a file and its replacement do not fit together', async () => {
    const big = patternedBytes(2 * MiB);
    const { run, copy } = await startJobs({ guest: { big }, tree: { big }, freeBytes: MiB });
    expect((await run(copy('big', 'share:/big', { onConflict: 'overwrite' }))).failures).toEqual([
      expect.stringContaining('needs 2 MiB'),
    ]);
  });

  test('does not count files that will be skipped', async () => {
    const big = patternedBytes(2 * MiB);
    const { ok, copy } = await startJobs({
      guest: { 'd/big': big, 'd/new': 'n' },
      tree: { 'd/big': big },
      freeBytes: MiB,
    });
    expect((await ok(copy('d', 'share:/d', { onConflict: 'skip' }))).summary.files).toBe(1);
  });

  test.each([
    [4096, {}],
    [10 * MiB, {}],
    [4096, { old: true }],
    [10 * MiB, { windows: true }],
  ])('met while writing %i bytes on %j leaves the old target and the source whole', async (sizeBytes, kind) => {
    const setup = {
      guest: { f: patternedBytes(sizeBytes) },
      tree: { f: 'old' },
      freeBytes: sizeBytes - 1000,
      hidesFreeBytes: true,
    };
    const { run, finish, queue, move, host, disk, directory, journals } = await startJobs({ ...setup, ...kind });
    const digest = digestOf(disk('f'));
    const { id, failures } = await run(move('f', 'share:/f', { onConflict: 'overwrite' }));
    expect(failures).toEqual([expect.stringMatching(/share:\/f\. There is no space/)]);
    expect([readTree(directory), digestOf(disk('f')), journals()]).toEqual([{ f: 'old' }, digest, []]);

    host.behaviour.freeBytes = Infinity;
    expect((await finish(queue.retry(id))).state).toBe('done');
    expect(digestOf(disk('share:/f'))).toBe(digest);
  });
});

describe('a move', () => {
  test('removes its source only after the host has flushed the data and the name', async () => {
    const { ok, move, host } = await startJobs({ tree: { f: 'data' } });
    const order: string[] = [];
    host.failCall(
      { name: ['FLUSH', 'RENAME', 'REMOVE'], when: ({ name }) => order.push(name) < 0 },
      STATUS.DEV_IO_ERROR,
    );
    await ok(move('share:/f', 'other:/f'));
    expect(order).toEqual(['FLUSH', 'RENAME', 'FLUSH', 'REMOVE']);
  });

  test.each([1, 2])('keeps its source if flush %i fails', async (nth) => {
    const { run, move, host, folders } = await startJobs({ guest: { f: 'data' } });
    host.failCall({ name: 'FLUSH', nth }, STATUS.DEV_IO_ERROR);
    expect((await run(move('f', 'share:/f'))).state).toBe('failed');
    expect(readTree(folders.guest)).toEqual({ f: 'data' });
  });

  test('keeps a source that changed after it was copied, and what has appeared in its folder', async () => {
    const { queue, finish, move, host, folders } = await startJobs({
      guest: { 'd/f': 'data', 'e/g': 'g' },
      interactive: false,
    });
    for (const [top, change] of [
      ['d', { 'd/f': 'edited' }],
      ['e', { 'e/new': 'new' }],
    ] as const) {
      const held = host.holdCall('RENAME');
      const id = queue.add(move(top, `share:/${top}`));
      await held.reached;
      writeTree(folders.guest, change);
      held.release();
      expect((await finish(id)).state).toBe('failed');
    }
    expect(readTree(folders.guest)).toEqual({ 'd/f': 'edited', 'e/new': 'new' });
  });

  test('keeps a source that was edited with its size and time put back', async () => {
    const { queue, finish, move, host, disk, folders } = await startJobs({ guest: { f: 'data' } });
    fs.utimesSync(disk('f'), 1000, 1000);
    const { ctimeMs } = fs.statSync(disk('f'));
    const held = host.holdCall('RENAME');
    const id = queue.add(move('f', 'share:/f'));
    await held.reached;
    fs.writeFileSync(disk('f'), 'DATA');
    await expect.poll(() => (fs.utimesSync(disk('f'), 1000, 1000), fs.statSync(disk('f')).ctimeMs)).not.toBe(ctimeMs);
    held.release();
    expect((await finish(id)).failures).toEqual([expect.stringContaining('both are kept')]);
    expect(readTree(folders.guest)).toEqual({ f: 'DATA' });
  });

  test('copies what the host cannot rename across its disks', async () => {
    const { ok, move, host, directory } = await startJobs({ tree: { 'd/f': 'data', far: null } });
    host.failCall({ name: 'RENAME', path: 'd' }, STATUS.NOT_SAME_DEVICE);
    await ok(move('share:/d', 'share:/far/d'));
    expect(readTree(directory)).toEqual({ 'far/d/f': 'data' });
  });
});

test.each([
  ['grows', 100, (path) => fs.appendFileSync(path, 'more')],
  ['shrinks', 100, (path) => fs.truncateSync(path, 10)],
  ['grows', 9 * MiB, (path) => fs.appendFileSync(path, 'more')],
  ['shrinks', 9 * MiB, (path) => fs.truncateSync(path, 10)],
  ['is edited in place', 9 * MiB, (path) => fs.writeFileSync(path, 'edit', { flag: 'r+' })],
])('a source that %s during its copy of %i bytes is reported', async (_, sizeBytes, change) => {
  const { queue, finish, copy, host, disk, folders } = await startJobs({ tree: { f: patternedBytes(sizeBytes) } });
  fs.utimesSync(disk('share:/f'), 1000, 1000);
  const held = host.holdCall('READ');
  const id = queue.add(copy('share:/f', 'f'));
  await held.reached;
  change(disk('share:/f'));
  held.release();
  expect((await finish(id)).failures).toEqual([
    expect.stringContaining('share:/f. It changed while it was being copied'),
  ]);
  expect(readTree(folders.guest)).toEqual({});
});

test('verification finds a copy that was damaged on the way', async () => {
  const { queue, finish, move, host, directory, folders } = await startJobs({ guest: { f: 'sound data' } });
  const held = host.holdCall('READ');
  const id = queue.add(move('f', 'share:/f', { verify: true }));
  const { paths } = await held.reached;
  fs.writeFileSync(`${directory}/${paths[0]}`, 'SOUND data');
  held.release();
  expect((await finish(id)).failures).toEqual([expect.stringContaining('differ from the original')]);
  expect([readTree(directory), readTree(folders.guest)]).toEqual([{}, { f: 'sound data' }]);
});

describe('a target that another program holds on a Windows host', () => {
  const setup = { windows: true, tree: { f: 'old' }, guest: { f: 'new' } };

  test('stays whole, and no temporary file is left', async () => {
    const { ok, move, host, disk, folders } = await startJobs(setup);
    host.holdFile(disk('share:/f'));
    const { questions } = await ok(move('f', 'share:/f', { onConflict: 'overwrite' }), () => 'skip');
    expect(questions).toMatchObject([{ kind: 'busy', problem: { path: 'share:/f' } }]);
    expect([readTree(folders.share), readTree(folders.guest)]).toEqual([{ f: 'old' }, { f: 'new' }]);
  });

  test('is replaced on Retry once it is let go', async () => {
    const { ok, copy, host, disk, directory } = await startJobs(setup);
    const letGo = host.holdFile(disk('share:/f'));
    await ok(copy('f', 'share:/f', { onConflict: 'overwrite' }), () => (letGo(), 'retry'));
    expect(readTree(directory)).toEqual({ f: 'new' });
  });
});

test('whichever call fails or goes unanswered, a move loses nothing and a retry completes it', async () => {
  const files = { a: 'new a', 'sub/b': 'new b', 'sub/c': 'new c' };
  const { run, finish, queue, move, host, session, disk } = await startJobs({ interactive: false });
  let round = 0;
  const routes = fc.constantFrom(['', 'share:/'], ['share:/', ''], ['share:/', 'other:/'], ['share:/', 'share:/']);
  const faults = fc.constantFrom('fail', 'lose-answer', 'lose-handles', 'drop-connection');
  const property = fc.asyncProperty(
    routes,
    faults,
    fc.integer({ min: 1, max: 70 }),
    async ([left, right], fault, nth) => {
      const [from, to] = [`${left}from${++round}`, `${right}to${round}`];
      writeTree(disk(from), files);
      writeTree(disk(to), { a: 'old a' });
      const name = [
        'CREATE',
        'CREATE_LOOKUP',
        'READ',
        'WRITE',
        'COPY_FILE_PART',
        'LIST',
        'INFORMATION',
        'FLUSH',
        'RENAME',
        'REMOVE',
      ] as const;
      const match = { name: [...name], nth };
      if (fault === 'fail') host.failCall(match, STATUS.DEV_IO_ERROR);
      else if (fault === 'lose-answer') host.loseAnswer(match);
      else {
        const held = host.holdCall(match, 'after');
        void held.reached.then(() => {
          if (fault === 'lose-handles') host.loseHandles();
          else host.dropConnections();
          held.release();
        });
      }
      const first = await run(move(from, to, { onConflict: 'overwrite' }));
      host.clearCallFaults();

      const [source, target] = [fs.existsSync(disk(from)) ? readTree(disk(from)) : {}, readTree(disk(to))];
      for (const [path, text] of Object.entries(files)) {
        expect([source[path], target[path]]).toContain(text);
        expect([text, path === 'a' ? 'old a' : undefined]).toContain(target[path]);
      }
      if (first.state !== 'done') expect((await finish(queue.retry(first.id))).failures).toEqual([]);
      expect([fs.existsSync(disk(from)), readTree(disk(to))]).toEqual([false, files]);
      expect(session.openHandles).toBe(0);
    },
  );
  await fc.assert(property, { numRuns: 120, endOnFailure: true });
});
