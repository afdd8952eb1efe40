// What a second run may take for the work of the first, when the disk has changed in between.
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { KiB, MiB } from '../../../electron/base/units';
import type { TransferRequest } from '../../../electron/jobs/types';
import { STATUS } from '../../../electron/shfl/status';
import { readTree, writeTree, type Tree } from '../../support/host';
import { digestOf, patternedBytes, startJobs, type JobsSetup } from '../../support/jobs';
import { age, atHostCall, beforeGuestCall, editUnseen, failWith, replaceFile, swapForCopy } from '../../support/meddle';

const codesOf = ({ summary }) => summary.failures.map(({ code }) => code);

async function startOnCommandLine(setup: JobsSetup) {
  const jobs = await startJobs({ ...setup, interactive: false });
  const inJournal = (name: string) => join(jobs.journalFolder, jobs.journals()[0], name);
  const editJournal = (change: (record) => void) => {
    const record = JSON.parse(fs.readFileSync(inJournal('journal.json'), 'utf8'));
    change(record);
    fs.writeFileSync(inJournal('journal.json'), JSON.stringify(record));
  };
  return {
    ...jobs,
    editJournal,
    async failAt(request: TransferRequest, match) {
      jobs.host.failCall({ ...match, times: Infinity }, STATUS.DEV_IO_ERROR);
      expect((await jobs.run(request)).state).toBe('failed');
      jobs.host.clearCallFaults();
      jobs.clock.advance(1000);
    },
    restartMachine: () => editJournal((record) => (record.bootId = 'earlier')),
    /** As a power cut does to steps that were not flushed. */
    loseSteps(pattern: RegExp) {
      const lines = fs.readFileSync(inJournal('steps.jsonl'), 'utf8').split('\n');
      fs.writeFileSync(inJournal('steps.jsonl'), lines.filter((line) => !pattern.test(line)).join('\n'));
    },
  };
}

describe.each(['copy', 'move'] as const)('a %s whose file has arrived', (kind) => {
  /** The first run stops with `d/first` on both sides. */
  async function prepare(guest: Tree = {}, extras = {}) {
    const jobs = await startOnCommandLine({ tree: { 'd/first': 'data', 'd/late': 'late' }, guest });
    age(jobs.disk('share:/d/first'));
    const request = jobs[kind]('share:/d', 'd', { onConflict: 'd' in guest ? 'skip' : 'fail', ...extras });
    jobs.host.failCall({ name: 'REMOVE', times: Infinity }, STATUS.DEV_IO_ERROR);
    await jobs.failAt(request, { name: 'READ', path: 'd/late' });
    const firsts = () => [readTree(jobs.directory)['d/first'], readTree(jobs.folders.guest)['d/first']];
    return { ...jobs, request, firsts };
  }

  test.each([
    ['at once', false, false],
    ['after a restart', true, false],
    ['after a power cut that took its step', true, true],
  ])('is finished %s, without copying it again', async (_, restarts, losesStep) => {
    const { ok, request, disk, restartMachine, loseSteps, folders, journals } = await prepare();
    const { ino } = fs.statSync(disk('d/first'));
    if (restarts) restartMachine();
    if (losesStep) loseSteps(/first/);
    await ok(request);
    expect(readTree(folders.guest)).toEqual({ 'd/first': 'data', 'd/late': 'late' });
    expect([fs.statSync(disk('d/first')).ino, fs.existsSync(disk('share:/d'))]).toEqual([ino, kind === 'copy']);
    expect(journals()).toEqual([]);
  });

  describe.each([
    ['at once', false, false],
    ['after a restart', true, false],
    ['after a power cut that took its step', true, true],
  ])('and is run again %s', (_, restarts, losesStep) => {
    test.each([
      ['the source was edited with its time put back', 'share:/d/first', editUnseen, ['EDIT', 'data']],
      ['the copy was replaced by one of its size and time', 'd/first', replaceFile, ['data', 'EDIT']],
      ['the copy was edited', 'd/first', fs.writeFileSync, ['data', 'EDIT']],
    ])('keeps both, and fails, if %s', async (_, path, change, expected) => {
      const { run, request, disk, firsts, restartMachine, loseSteps } = await prepare();
      if (restarts) restartMachine();
      if (losesStep) loseSteps(/first/);
      change(disk(path), 'EDIT');
      expect([codesOf(await run(request)), firsts()]).toEqual([['EEXIST'], expected]);
    });
  });

  test('compares the bytes of a copy with the same size and time, in a move or with verification', async () => {
    const { run, request, disk, firsts } = await prepare();
    editUnseen(disk('d/first'), 'EDIT');
    const result = await run({ ...request, verify: kind === 'copy' });
    expect([codesOf(result), firsts()]).toEqual([['EEXIST'], ['data', 'EDIT']]);
  });

  test('does not take a copy that the user has cut short for a torn one', async () => {
    const { run, request, disk, firsts, restartMachine } = await prepare();
    fs.truncateSync(disk('d/first'), 2);
    // A move flushes its copies, so no power cut tears them.
    if (kind === 'move') restartMachine();
    expect([codesOf(await run(request)), firsts()]).toEqual([['EEXIST'], ['data', 'da']]);
  });

  test.each([
    ['made', {}],
    ['merged with', { d: null }],
  ])("does not take the user's file in a folder that it %s for its own", async (how, guest) => {
    const { run, request, disk, directory, restartMachine } = await prepare(guest);
    if (how === 'merged with') restartMachine();
    writeTree(disk('d'), { late: how === 'made' ? 'late' : 'la' });
    const { summary } = await run(request);
    expect([summary.failedCount + summary.skippedCount, readTree(directory)['d/late']]).toEqual([1, 'late']);
    expect(readTree(disk('d')).late).toBe(how === 'made' ? 'late' : 'la');
  });

  test('does not take another folder for the one that it made', async () => {
    const { run, request, disk, directory } = await prepare();
    swapForCopy(disk('d'));
    fs.chmodSync(disk('d'), 0o700);
    expect(codesOf(await run(request))).toEqual(['EEXIST']);
    expect([fs.statSync(disk('d')).mode & 0o777, readTree(directory)['d/first']]).toEqual([0o700, 'data']);
  });

  test('follows the policy of the second run', async () => {
    const { ok, request, disk, firsts } = await prepare();
    fs.writeFileSync(disk('share:/d/first'), 'newer');
    await ok({ ...request, onConflict: 'overwrite' });
    expect(firsts()).toEqual([kind === 'copy' ? 'newer' : undefined, 'newer']);
  });
});

describe('after a power cut', () => {
  async function prepare(guest: Tree = {}) {
    const jobs = await startOnCommandLine({ tree: { 'd/sub/first': 'data', 'd/late': 'late' }, guest });
    age(jobs.disk('share:/d/sub/first'));
    const request = jobs.copy('share:/d', 'd', { onConflict: 'overwrite' });
    await jobs.failAt(request, { name: 'READ', path: 'd/late' });
    jobs.restartMachine();
    return { ...jobs, request };
  }

  test.each([
    ['is torn', 'da', /^$^/],
    ['is torn and has lost its step', 'd\0\0a', /first/],
    ['has lost its time, and the steps of its folder', 'data', /sub/],
  ])('a copy that %s is made again', async (_, left, lost) => {
    const { ok, request, disk, loseSteps } = await prepare();
    fs.writeFileSync(disk('d/sub/first'), left);
    loseSteps(lost);
    await ok({ ...request, onConflict: 'fail' });
    expect([readTree(disk('d/sub')), fs.statSync(disk('d/sub/first')).mtimeMs]).toEqual([{ first: 'data' }, 1e6]);
  });

  test('a copy that replaced a file was flushed, so a shorter one is the work of the user', async () => {
    const { run, request, disk } = await prepare({ 'd/sub/first': 'old' });
    fs.writeFileSync(disk('d/sub/first'), 'da');
    expect(codesOf(await run({ ...request, onConflict: 'fail' }))).toEqual(['EEXIST']);
    expect(readTree(disk('d/sub'))).toEqual({ first: 'da' });
  });

  test('a move does not overwrite what may have come from a name that the host takes for the same', async () => {
    const guest = { 'd/NAME': '1', 'd/name': '2' };
    const { run, move, disk, restartMachine, loseSteps } = await startOnCommandLine({ windows: true, guest });
    const request = move('d', 'share:/d', { onConflict: 'overwrite' });
    beforeGuestCall('open', /\/name$/i, failWith('EIO'), 2);
    await run(request);
    restartMachine();
    loseSteps(/:"name"/i);
    expect(codesOf(await run(request))).toEqual(['EEXIST']);
    expect([disk('d'), disk('share:/d')].flatMap((top) => Object.values(readTree(top))).sort()).toEqual(['1', '2']);
  });
});

describe('a folder that the first run was about to make', () => {
  async function prepare() {
    const jobs = await startOnCommandLine({ tree: { 'd/f': 'f', a: 'a' } });
    const [first, second] = [jobs.move('share:/a', 'a'), jobs.move('share:/d', 'd')];
    const request = { ...first, items: [...first.items, ...second.items] };
    beforeGuestCall('mkdir', /\/d$/, (path) => (fs.mkdirSync(path, 0o700), failWith('EIO')()));
    await jobs.run(request);
    return { ...jobs, request };
  }

  test('is its own if it is empty', async () => {
    const { ok, request, folders } = await prepare();
    await ok(request);
    expect(readTree(folders.guest)).toEqual({ 'd/f': 'f', a: 'a' });
  });

  test("is somebody else's if it holds anything", async () => {
    const { run, request, disk, directory, restartMachine } = await prepare();
    writeTree(disk('d'), { theirs: 't' });
    restartMachine();
    expect([codesOf(await run(request)), readTree(directory)]).toEqual([['EEXIST'], { 'd/f': 'f' }]);
  });

  test('does not hide that another item is at neither end', async () => {
    const { run, request, disk } = await prepare();
    fs.rmSync(disk('a'));
    expect(codesOf(await run(request))).toEqual(['ENOENT']);
  });
});

test.each(['copy', 'move'] as const)('a %s of nothing fails, though its target exists', async (kind) => {
  const jobs = await startJobs({ guest: { f: 'theirs' } });
  expect(codesOf(await jobs.run(jobs[kind]('share:/f', 'f', { onConflict: 'overwrite' })))).toEqual(['ENOENT']);
});

describe('a large file that was cut short', () => {
  /** The first run leaves all of the bytes under the temporary name. */
  async function prepare() {
    const jobs = await startOnCommandLine({ guest: { f: patternedBytes(MiB + KiB) } });
    age(jobs.disk('f'));
    const [first, request] = [jobs.newQueue(), jobs.copy('f', 'share:/f')];
    atHostCall(jobs.host, { name: 'WRITE' }, () => void first.close());
    await first.finished(first.add({ ...request, verify: true }));
    jobs.clock.advance(1000);
    const partial = join(jobs.directory, fs.readdirSync(jobs.directory)[0]);
    const finish = async () => {
      const { WRITE } = await jobs.callsDuring(() => jobs.ok(request));
      expect([fs.readdirSync(jobs.directory), jobs.journals()]).toEqual([['f'], []]);
      expect(digestOf(jobs.disk('share:/f'))).toBe(digestOf(jobs.disk('f')));
      return WRITE;
    };
    return { ...jobs, partial, finish };
  }

  test('is taken up where it was', async () => {
    expect(await (await prepare()).finish()).toBeUndefined();
  });

  test.each([
    ['is damaged', ({ partial }) => fs.writeFileSync(partial, 'damage', { flag: 'r+' })],
    ['is shorter than the journal says', ({ partial }) => fs.truncateSync(partial, KiB)],
    ['is longer than its source', ({ partial }) => fs.appendFileSync(partial, 'more')],
    ['is gone', ({ partial }) => fs.rmSync(partial)],
    ['has a source that was edited', ({ disk }) => editUnseen(disk('f'), 'EDIT')],
    ['has a source that has shrunk', ({ disk }) => fs.truncateSync(disk('f'), MiB)],
    ['has a source that is now small', ({ disk }) => fs.truncateSync(disk('f'), KiB)],
  ])('and %s still arrives whole', async (_, change) => {
    const prepared = await prepare();
    change(prepared);
    await prepared.finish();
  });
});

describe('a move by renaming', () => {
  test('that merged half of a folder is finished', async () => {
    const tree = { 'd/a': 'a', 'd/late': 'l', 'e/theirs': 't' };
    const { failAt, ok, move, directory } = await startOnCommandLine({ tree });
    await failAt(move('share:/d', 'share:/e', { onConflict: 'skip' }), { name: 'RENAME', path: 'd/late' });
    await ok(move('share:/d', 'share:/e'));
    expect(readTree(directory)).toEqual({ 'e/a': 'a', 'e/late': 'l', 'e/theirs': 't' });
  });

  test('of several items is finished', async () => {
    const { failAt, ok, at, directory } = await startOnCommandLine({ tree: { a: 'a', b: 'b', to: null } });
    const items = ['a', 'b'].map((name) => ({ source: at(`share:/${name}`), target: at(`share:/to/${name}`) }));
    await failAt({ kind: 'move', items, onConflict: 'fail' }, { name: 'RENAME', path: 'b' });
    await ok({ kind: 'move', items, onConflict: 'fail' });
    expect(readTree(directory)).toEqual({ 'to/a': 'a', 'to/b': 'b' });
  });
});

describe('a move whose source is gone at the second run', () => {
  /** The first run fails for another item, and for all that `match` says. */
  async function prepare(name: string, to: string, match = /^late$/) {
    const jobs = await startOnCommandLine({ tree: { f: 'f', 'd/a': 'a', 'd/b': 'b', late: 'l', to: null } });
    const items = [name, 'late'].map((one) => ({ source: jobs.at(`share:/${one}`), target: jobs.at(to + one) }));
    const request = { kind: 'move', items, onConflict: 'skip' } as const;
    await jobs.failAt(request, { name: ['READ', 'RENAME'], path: match });
    return { ...jobs, request };
  }

  test.each(['', 'share:/to/'])('is done if its folder had arrived whole at "%s"', async (to) => {
    const { ok, request } = await prepare('d', to);
    await ok(request);
  });

  test('fails if only a part of its folder had arrived', async () => {
    const { run, request, disk } = await prepare('d', '', /^(late|d\/b)$/);
    fs.rmSync(disk('share:/d'), { recursive: true });
    expect(codesOf(await run(request))).toEqual(['ENOENT']);
  });

  test('fails if another file has the name at the target', async () => {
    const { run, request, disk } = await prepare('f', '');
    replaceFile(disk('f'), 'theirs');
    expect(codesOf(await run(request))).toEqual(['ENOENT']);
  });

  test.each([
    ['a copy', '', true],
    ['a rename', 'share:/to/', false],
  ])('fails if %s to "%s" was never begun', async (_, to, restarts) => {
    const { run, request, disk, restartMachine } = await prepare('f', to, /^f$/);
    fs.rmSync(disk('share:/f'));
    writeTree(disk(to), { f: 'theirs' });
    if (restarts) restartMachine();
    expect(codesOf(await run(request))).toEqual(['ENOENT']);
  });
});

describe('between two runs', () => {
  async function prepare(kind: 'copy' | 'move') {
    const jobs = await startOnCommandLine({ tree: { 'd/f': 'data', 'd/link': { link: 'f' }, 'd/late': 'l' } });
    age(jobs.disk('share:/d/f'));
    const request = jobs[kind]('share:/d', 'd');
    await jobs.failAt(request, {
      name: ['READ', 'REMOVE'],
      when: (call) => call.name === 'REMOVE' || call.paths[0] === 'd/late',
    });
    return { ...jobs, request };
  }

  test('a link that has arrived loses its source', async () => {
    const { ok, request, directory, disk } = await prepare('move');
    await ok(request);
    expect([readTree(directory), readTree(disk('d')).link]).toEqual([{}, { link: 'f' }]);
  });

  test('a power cut that leaves a copy its size and time, but not its bytes, is noticed', async () => {
    const { ok, request, disk, restartMachine } = await prepare('copy');
    editUnseen(disk('d/f'), '\0\0');
    restartMachine();
    await ok(request);
    expect(readTree(disk('d')).f).toBe('data');
  });

  test('another source folder of the same name is not merged unasked', async () => {
    const { run, request, disk } = await prepare('move');
    swapForCopy(disk('share:/d'));
    expect(codesOf(await run(request))).toEqual(['EEXIST']);
  });

  test('a source that a replacement by exchange left behind is removed', async () => {
    const { run, ok, move, folders } = await startOnCommandLine({ guest: { 'd/a': 'new', 'd/b': 'b', 'e/a': 'old' } });
    const request = move('d', 'e', { onConflict: 'overwrite' });
    beforeGuestCall('rename', /\/d\/a$/, failWith('EIO'));
    await run(request);
    await ok(request);
    expect(readTree(folders.guest)).toEqual({ 'e/a': 'new', 'e/b': 'b' });
  });
});
