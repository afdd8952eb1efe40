// Another program changes something at the worst moment of a job.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { MiB } from '../../../electron/base/units';
import { STATUS } from '../../../electron/shfl/status';
import { readTree, writeTree } from '../../support/host';
import { digestOf, patternedBytes, startJobs } from '../../support/jobs';
import {
  age,
  atHostCall,
  beforeGuestCall,
  beforeGuestCalls,
  editUnseen,
  failWith,
  replaceFile,
  swapForCopy,
  swapForLink,
  touch,
} from '../../support/meddle';

const codesOf = ({ summary }) => summary.failures.map(({ code }) => code);

describe('a source that is being copied', () => {
  test.each(['share:/', ''])('at "%s" is not opened through a link that has taken its place', async (top) => {
    const { run, copy, disk, host, folders } = await startJobs();
    writeTree(disk(top), { 'd/f': 'plain', secret: 'secret' });
    atHostCall(host, { name: 'CREATE', path: /^new$/ }, () => {
      fs.rmSync(disk(`${top}d/f`));
      fs.symlinkSync('../secret', disk(`${top}d/f`));
    });
    expect((await run(copy(`${top}d`, 'other:/new'))).state).toBe('failed');
    expect(readTree(folders.other)).toEqual({ new: null });
  });

  describe.each([4, MiB])('with %i bytes', (sizeBytes) => {
    async function copyWhile(change: (path: string) => void) {
      const { run, copy, disk, host, directory } = await startJobs({ guest: { f: patternedBytes(sizeBytes) } });
      age(disk('f'));
      atHostCall(host, { name: 'WRITE' }, () => change(disk('f')));
      return { ...(await run(copy('f', 'share:/f'))), disk, directory };
    }

    test.each([
      ['edited with its size and time put back', (path) => editUnseen(path, 'EDIT')],
      ['appended to', (path) => fs.appendFileSync(path, 'more')],
    ])('and is %s leaves no copy', async (_, change) => {
      const { failures, directory } = await copyWhile(change);
      expect([failures, readTree(directory)]).toEqual([[expect.stringContaining('It changed while')], {}]);
    });

    test('and is only touched arrives', async () => {
      const { state, disk } = await copyWhile(touch);
      expect([state, digestOf(disk('share:/f'))]).toEqual(['done', digestOf(disk('f'))]);
    });
  });

  test('is kept if its copy turns out shorter than what was written', async () => {
    const { run, move, directory, folders } = await startJobs({ tree: { f: 'data' } });
    beforeGuestCall('futimes', /./, (path) => fs.truncateSync(path, 2));
    expect((await run(move('share:/f', 'f'))).failures).toEqual([expect.stringContaining('differ from')]);
    expect([readTree(directory), readTree(folders.guest)]).toEqual([{ f: 'data' }, {}]);
  });

  test('is kept if it reads shorter than its size', async () => {
    const { run, move, disk, host, directory } = await startJobs({ guest: { f: patternedBytes(MiB) } });
    const whole = fs.readFileSync(disk('f'));
    atHostCall(host, { name: 'CREATE', path: /^\.gw-/ }, () => fs.truncateSync(disk('f'), 10));
    atHostCall(host, { name: 'WRITE' }, () => fs.writeFileSync(disk('f'), whole));
    expect([codesOf(await run(move('f', 'share:/f'))), readTree(directory)]).toEqual([['ESTALE'], {}]);
  });

  test.each(['write', 'futimes', 'close'] as const)('is kept if the %s of its copy fails', async (call) => {
    const { run, move, disk, directory, folders } = await startJobs({ tree: { f: 'data' }, guest: { f: 'old' } });
    beforeGuestCall(call, /\.gw-/, failWith('EIO'));
    const { summary } = await run(move('share:/f', 'f', { onConflict: 'overwrite' }));
    expect(summary.failures).toMatchObject([{ code: 'EIO', path: disk('f') }]);
    expect([readTree(directory), readTree(folders.guest)]).toEqual([{ f: 'data' }, { f: 'old' }]);
  });

  test('arrives with a warning where its time is refused or dropped', async () => {
    const { ok, move, disk, folders } = await startJobs({ tree: { a: 'a', b: 'b' } });
    age(disk('share:/a'), disk('share:/b'));
    beforeGuestCall('futimes', /./, failWith('EPERM'));
    expect((await ok(move('share:/a', 'a'))).summary.warnings).toHaveLength(1);
    beforeGuestCall('fstat', /\.gw-/, (path) => fs.utimesSync(path, 1003, 1003), 2);
    expect((await ok(move('share:/b', 'b'))).summary.warnings).toHaveLength(1);
    expect(readTree(folders.guest)).toEqual({ a: 'a', b: 'b' });
  });
});

describe.each([
  ['a file', 'data', (path: string) => editUnseen(path, 'EDIT')],
  ['a link', { link: 'data' }, (path: string) => (fs.rmSync(path), fs.symlinkSync('EDIT', path), touch(path))],
])('between the arrival of %s and the removal of its source', (_, content, edit) => {
  async function moveWhile(change: (source: string, copy: string) => void) {
    const { run, move, disk, directory, folders, queue } = await startJobs({ tree: { 'd/f': content } });
    age(disk('share:/d/f'));
    beforeGuestCall('fsync', /\/d$/, () => change(disk('share:/d/f'), disk('d/f')));
    const result = await run(move('share:/d', 'd'));
    return { ...result, queue, source: readTree(directory)['d/f'], copy: readTree(folders.guest)['d/f'] };
  }

  test('an edit of the source keeps both', async () => {
    const { failures, source, copy, canRetry, summary } = await moveWhile((path) => edit(path));
    expect([failures, copy, canRetry]).toEqual([[expect.stringContaining('both are kept')], content, true]);
    expect([JSON.stringify(source), summary.files + summary.links]).toEqual([expect.stringContaining('EDIT'), 0]);
  });

  test.each([
    ['removal', (path) => fs.rmSync(path), 'no longer there'],
    ['replacement', (path) => replaceFile(path, 'NEXT'), /no longer there|both are kept/],
    ['replacement by a folder', (path) => (fs.rmSync(path), fs.mkdirSync(path)), 'no longer there'],
    ['swap of its folder', (path) => swapForLink(path.slice(0, -2)), 'folder has been moved'],
  ])("the copy's %s keeps the source", async (_, change, words) => {
    const { failures, source } = await moveWhile((_, path) => change(path));
    expect([failures, source]).toEqual([[expect.stringMatching(words)], content]);
  });

  test('a touch of the source does not stop the move', async () => {
    expect(await moveWhile((path) => touch(path))).toMatchObject({ state: 'done', source: undefined, copy: content });
  });
});

describe('a source whose bytes are compared with its copy', () => {
  async function prepare() {
    const jobs = await startJobs({ guest: { f: 'data' } });
    age(jobs.disk('f'));
    atHostCall(jobs.host, { name: 'RENAME' }, () => touch(jobs.disk('f')));
    return jobs;
  }

  test.each([
    ['it', 'f'],
    ['the copy', 'share:/f'],
  ])('stays if %s is edited after the comparison', async (_, edited) => {
    const { run, move, host, disk } = await prepare();
    atHostCall(host, { name: 'READ' }, () => editUnseen(disk(edited), 'EDIT'), 'after');
    expect(codesOf(await run(move('f', 'share:/f')))).toEqual(['ESTALE']);
    expect(fs.existsSync(disk('f'))).toBe(true);
  });

  test('stays if it never stops changing', async () => {
    const { run, move, disk } = await prepare();
    beforeGuestCalls('read', (path) => fs.existsSync(disk('share:/f')) && touch(path));
    expect(codesOf(await run(move('f', 'share:/f')))).toEqual(['ESTALE']);
    expect(fs.existsSync(disk('f'))).toBe(true);
  });

  test('goes if it changes only as its other hard links come and go', async () => {
    const { ok, move, disk, folders } = await prepare();
    fs.linkSync(disk('f'), disk('twin'));
    beforeGuestCalls('read', (path) => fs.existsSync(disk('share:/f')) && touch(path));
    await ok(move('f', 'share:/f'));
    expect(readTree(folders.guest)).toEqual({ twin: 'data' });
  });

  test('is reported if it cannot be removed', async () => {
    const { run, move } = await prepare();
    beforeGuestCall('unlink', /./, failWith('EIO'));
    expect(codesOf(await run(move('f', 'share:/f')))).toEqual(['EIO']);
  });
});

describe('a target that comes or changes after the job has looked at its name', () => {
  test.each([
    ['copy', 'overwrite', {}],
    ['copy', 'newer', { f: 'old' }],
    ['move', 'overwrite', { f: 'old' }],
  ] as const)('is kept by a %s with "%s", where there was %j', async (kind, onConflict, guest) => {
    const jobs = await startJobs({ tree: { f: 'ours' }, guest });
    if ('f' in guest) age(jobs.disk('f'));
    beforeGuestCall('write', /./, () => replaceFile(jobs.disk('f'), 'theirs'));
    const { failures } = await jobs.run(jobs[kind]('share:/f', 'f', { onConflict }));
    expect(failures).toEqual([expect.stringContaining('was written while')]);
    expect([readTree(jobs.directory), readTree(jobs.folders.guest)]).toEqual([{ f: 'ours' }, { f: 'theirs' }]);
  });

  test('is asked about, whatever was answered for all', async () => {
    const { ok, copy, disk, folders } = await startJobs({ tree: { f: 'ours' }, guest: { f: 'old' } });
    beforeGuestCall('write', /./, () => replaceFile(disk('f'), 'theirs'));
    await ok(copy('share:/f', 'f', { onConflict: 'ask' }), ({ id }) =>
      id === 1 ? { choice: 'overwrite', applyToAll: true } : 'skip',
    );
    expect(readTree(folders.guest)).toEqual({ f: 'theirs' });
  });

  test('is not replaced by a source that has been edited since the answer', async () => {
    const { run, move, disk, directory } = await startJobs({ tree: { a: 'ours', b: 'old' } });
    const edit = () => (fs.writeFileSync(disk('share:/a'), ''), 'overwrite' as const);
    expect(codesOf(await run(move('share:/a', 'share:/b', { onConflict: 'ask' }), edit))).toEqual(['ESTALE']);
    expect(readTree(directory)).toEqual({ a: '', b: 'old' });
  });

  test('is a failure if it is the folder that was merged with, and has been moved away', async () => {
    const { run, copy, disk } = await startJobs({ tree: { 'd/f': 'f' }, guest: { d: null } });
    beforeGuestCall('rename', /./, () => fs.renameSync(disk('d'), disk('away')));
    expect(codesOf(await run(copy('share:/d', 'd')))).toEqual(['ESTALE']);
  });
});

test.each([
  ['a file', 'ours', { link: '../secret' }],
  ['a link', { link: 'ours' }, 'now a file'],
])('%s that has become something else since it was listed replaces nothing', async (_, was, is) => {
  const { run, copy, disk, folders } = await startJobs({ tree: { 'd/f': was, secret: 's' }, guest: { 'd/f': 'old' } });
  const change = () => (fs.rmSync(disk('share:/d/f')), writeTree(disk('share:/d'), { f: is }), 'merge' as const);
  expect(codesOf(await run(copy('share:/d', 'd', { onConflict: 'ask' }), change))).toEqual(['ENOENT']);
  expect(readTree(folders.guest)).toEqual({ 'd/f': 'old' });
});

describe.each(['share:/', ''])('a delete at "%s"', (top) => {
  /** `change` runs when all is listed. */
  async function deleteWhile(change: (onDisk: (path: string) => string) => void) {
    const { queue, finish, at, disk, host } = await startJobs({ interactive: false });
    const onDisk = (path: string) => disk(`${top}${path}`);
    writeTree(onDisk('.'), { 'd/sub/f': 'old', 'd/sub/g': 'g', 'safe/f': 'old' });
    age(onDisk('d/sub/f'));
    if (top) atHostCall(host, { name: 'LIST', path: 'd/sub' }, () => change(onDisk), 'after');
    else beforeGuestCall('lstat', /\/d\/sub\/[fg]$/, () => change(onDisk), 3);
    const result = await finish(queue.add({ kind: 'delete', sources: [at(`${top}d`)] }));
    return { ...result, tree: readTree(onDisk('.')) };
  }

  test('keeps a file that was saved after it was listed, and says so once', async () => {
    const result = await deleteWhile((onDisk) => replaceFile(onDisk('d/sub/f'), 'NEW'));
    expect([codesOf(result), result.tree]).toEqual([['ESTALE'], { 'd/sub/f': 'NEW', 'safe/f': 'old' }]);
    expect(result.summary).toMatchObject({ files: 1, folders: 0 });
  });

  test('takes no offence at what somebody else has removed', async () => {
    const { state, tree } = await deleteWhile((onDisk) => fs.rmSync(onDisk('d/sub/f')));
    expect([state, tree]).toEqual(['done', { 'safe/f': 'old' }]);
  });
});

describe('a delete', () => {
  test.each([
    ['listed', { name: 'LIST', path: 'd/sub' }],
    ['removed', { name: 'REMOVE', path: 'd/sub' }],
  ] as const)('of a folder that cannot be %s fails for that reason alone', async (_, match) => {
    const { run, at, host } = await startJobs({ tree: { 'd/sub/f': 'f' } });
    host.failCall(match, STATUS.DEV_IO_ERROR);
    const result = await run({ kind: 'delete', sources: [at('share:/d')] });
    expect([codesOf(result), result.questions, result.summary.folders]).toEqual([['EIO'], [], 0]);
  });

  test('reports an entry that it cannot examine, and leaves its folder', async () => {
    const { run, at, folders } = await startJobs({ guest: { 'd/f': 'f', 'd/g': 'g' } });
    beforeGuestCall('lstat', /\/d\/f$/, failWith('EIO'));
    const result = await run({ kind: 'delete', sources: [at('d')] });
    expect([codesOf(result), result.questions, readTree(folders.guest)]).toEqual([['EIO'], [], { 'd/f': 'f' }]);
  });

  test('does not, on Retry, empty another folder that has taken the name', async () => {
    const { run, at, host, disk, directory } = await startJobs({ tree: { 'd/f': 'f' } });
    atHostCall(host, { name: 'REMOVE' }, () => writeTree(directory, { 'd/late': 'late' }));
    await run({ kind: 'delete', sources: [at('share:/d')] }, () => (swapForCopy(disk('share:/d')), 'retry'));
    expect(readTree(directory)).toEqual({ 'd/late': 'late', 'd.moved/late': 'late' });
  });

  test('leaves a folder in which something has appeared on Skip, and does not count it', async () => {
    const { ok, at, host, directory } = await startJobs({ tree: { 'd/f': 'f' } });
    atHostCall(host, { name: 'REMOVE' }, () => writeTree(directory, { 'd/late': 'late' }));
    const { summary } = await ok({ kind: 'delete', sources: [at('share:/d')] }, () => 'skip');
    expect([summary.folders, summary.skippedCount, readTree(directory)]).toEqual([0, 1, { 'd/late': 'late' }]);
  });
});

describe('undoing a copy', () => {
  async function undoAfter(change: (disk: (path: string) => string) => void, guest = {}) {
    const { ok, run, copy, disk, folders, clock } = await startJobs({ tree: { 'd/f': 'data' }, guest });
    age(disk('share:/d/f'));
    const { id } = await ok(copy('share:/d', 'd', { onConflict: 'overwrite' }));
    change(disk);
    clock.advance(1000);
    return { ...(await run({ kind: 'undo', jobId: id })), tree: readTree(folders.guest) };
  }

  test.each([
    ['was edited', (disk) => editUnseen(disk('share:/d/f'), 'EDIT'), 'has changed since'],
    ['has grown', (disk) => fs.appendFileSync(disk('share:/d/f'), '+'), 'has changed since'],
    ['is now a link', (disk) => swapForLink(disk('share:/d/f')), 'is gone'],
    ['has lost its folder', (disk) => fs.rmSync(disk('share:/d'), { recursive: true }), 'is gone'],
  ])('keeps it if its original %s', async (_, change, words) => {
    const { failures, tree } = await undoAfter(change);
    expect([failures, tree]).toEqual([
      [expect.stringContaining(words), expect.stringContaining('not empty')],
      { 'd/f': 'data' },
    ]);
  });

  test('keeps it if it was edited, even as its original was', async () => {
    const edit = (disk) => ['share:/d/f', 'd/f'].map((path) => fs.appendFileSync(disk(path), '+'));
    expect(await undoAfter(edit)).toMatchObject({ state: 'failed', tree: { 'd/f': 'data+' } });
  });

  test('keeps an empty folder that has taken the place of a file', async () => {
    const change = (disk) => (fs.rmSync(disk('d/f')), fs.mkdirSync(disk('d/f')));
    expect(await undoAfter(change)).toMatchObject({ state: 'failed', tree: { 'd/f': null } });
  });

  test('keeps it, and says so, if it is saved while it is being compared', async () => {
    const change = () => beforeGuestCall('read', /\/d\/f$/, (path) => replaceFile(path, 'saved'));
    const { failures, tree } = await undoAfter(change);
    expect([failures[0], tree]).toEqual([expect.stringContaining('changed since it was made'), { 'd/f': 'saved' }]);
  });

  test('leaves the folder that it merged with', async () => {
    const { state, tree, summary } = await undoAfter(() => undefined, { d: null });
    expect([state, tree, summary.files]).toEqual(['done', { d: null }, 1]);
  });

  test('has nothing to do for a copy that is gone', async () => {
    const { state, tree } = await undoAfter((disk) => fs.rmSync(disk('d/f')));
    expect([state, tree]).toEqual(['done', {}]);
  });

  test('does not follow a link that has taken the place of its folder', async () => {
    const { state, tree } = await undoAfter((disk) => swapForLink(disk('d')));
    expect([state, tree]).toEqual(['failed', { d: { link: 'd.moved' }, 'd.moved/f': 'data' }]);
  });

  test('reports a folder that cannot be removed', async () => {
    const result = await undoAfter(() => beforeGuestCall('rmdir', /./, failWith('EIO')));
    expect(codesOf(result)).toEqual(['EIO']);
  });
});
