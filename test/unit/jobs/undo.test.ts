import fs from 'node:fs';
import { expect, test } from 'vitest';
import { readTree, writeTree } from '../../support/host';
import { manyFiles, startJobs, type JobsSetup } from '../../support/jobs';

const TREE = { 'd/a': 'aaaa', 'd/sub/b': 'bbbb', 'd/empty': null, 'd/link': { link: 'a' } };

const lastUndoable = (queue) => queue.list().findLast(({ canUndo }) => canUndo);

async function startWithUndo(setup: JobsSetup) {
  const jobs = await startJobs(setup);
  return { ...jobs, undo: () => jobs.run({ kind: 'undo', jobId: lastUndoable(jobs.queue)!.id }) };
}

test('new folder, copy, rename, move and trash are undone in reverse order', async () => {
  const { ok, undo, copy, move, at, queue, folders } = await startWithUndo({ guest: TREE });
  const now = () => [folders.guest, folders.share].map((folder) => readTree(folder));
  const states = [];
  for (const request of [
    { kind: 'mkdir', target: at('share:/new') },
    copy('d', 'share:/new/d'),
    { kind: 'rename', source: at('share:/new'), name: 'renamed' },
    move('share:/renamed/d', 'back'),
    { kind: 'trash', sources: [at('back/sub'), at('d')] },
  ]) {
    states.push(now());
    await ok(request);
  }
  for (const state of states.reverse()) {
    expect((await undo()).failures).toEqual([]);
    expect(now()).toEqual(state);
  }
  expect(lastUndoable(queue)).toBeUndefined();
  expect(() => queue.add({ kind: 'undo', jobId: '1' })).toThrow('nothing left to undo');
});

test.each(['share:/far', 'far'])('a merging move to %s is undone without taking what was there', async (to) => {
  const { ok, undo, move, disk, directory } = await startWithUndo({ tree: TREE });
  const there = { 'sub/theirs': 't', a: 'their a', empty: null };
  writeTree(disk(to), there);
  await ok(move('share:/d', to, { onConflict: 'rename' }));
  expect((await undo()).failures).toEqual([]);
  expect(readTree(disk(to))).toEqual(there);
  expect(readTree(directory)).toMatchObject(TREE);
});

test.each([
  ['was edited', (disk) => fs.writeFileSync(disk('share:/d/a'), 'edited'), { 'd/a': 'edited' }],
  [
    'was edited, with its size and time put back',
    (disk) => (fs.writeFileSync(disk('share:/d/a'), 'AAAA'), fs.utimesSync(disk('share:/d/a'), 1000, 1000)),
    { 'd/a': 'AAAA' },
  ],
  ['is now the only copy', (disk) => fs.rmSync(disk('d/a')), { 'd/a': 'aaaa' }],
  ['is new', (disk) => fs.writeFileSync(disk('share:/d/sub/new'), 'new'), { 'd/sub/new': 'new' }],
  [
    'points elsewhere',
    (disk) => (fs.rmSync(disk('share:/d/link')), fs.symlinkSync('b', disk('share:/d/link'))),
    { 'd/link': { link: 'b' } },
  ],
])('undoing a copy keeps what %s', async (_, change, kept) => {
  const { ok, undo, copy, disk, directory } = await startWithUndo({ guest: TREE });
  fs.utimesSync(disk('d/a'), 1000, 1000);
  await ok(copy('d', 'share:/d'));
  change(disk);
  expect((await undo()).failures[0]).toContain('It was kept');
  expect(readTree(directory)).toEqual(kept);
});

test('a copy that replaced a file without keeping it offers no undo', async () => {
  const { ok, copy } = await startWithUndo({ guest: { a: 'new' }, tree: { a: 'old' } });
  expect((await ok(copy('a', 'share:/a', { onConflict: 'overwrite' }))).canUndo).toBe(false);
});

test('moving back replaces nothing, and can be tried again', async () => {
  const { ok, undo, finish, queue, at, disk, directory } = await startWithUndo({ tree: { a: 'first' } });
  await ok({ kind: 'rename', source: at('share:/a'), name: 'b' });
  fs.writeFileSync(disk('share:/a'), 'newer');
  const { id, state } = await undo();
  expect([state, readTree(directory)]).toEqual(['failed', { a: 'newer', b: 'first' }]);
  fs.rmSync(disk('share:/a'));
  await finish(queue.retry(id));
  expect(readTree(directory)).toEqual({ a: 'first' });
});

test('a name in the trash that now means something else is not restored', async () => {
  const { ok, run, at, folders } = await startJobs({ guest: { 'one/f': '1', 'two/f': '2' } });
  const first = await ok({ kind: 'trash', sources: [at('one/f')] });
  await ok({ kind: 'purge', sources: first.summary.results });
  await ok({ kind: 'trash', sources: [at('two/f')] });
  expect((await run({ kind: 'undo', jobId: first.id })).failures).toEqual([
    expect.stringContaining('no longer in the trash'),
  ]);
  expect(readTree(folders.guest)).toEqual({ one: null, two: null });
});

test('undoing a move brings back the names and modes that the other side could not hold', async () => {
  const guest = { 'd/key': 'k', 'd/tool': 't', 'd/twins/a': '1', 'd/twins/A': '2', 'd/shared/x': 'x' };
  const { ok, undo, move, disk, folders } = await startWithUndo({ windows: true, guest, tree: { 'd/shared': null } });
  const modes = { 'd/key': 0o600, 'd/tool': 0o4750, 'd/twins': 0o710, 'd/shared': 0o1770, d: 0o750 };
  for (const [path, mode] of Object.entries(modes)) fs.chmodSync(disk(path), mode);
  await ok(move('d', 'share:/d', { onConflict: 'rename' }));
  expect((await undo()).failures).toEqual([]);
  expect([readTree(folders.guest), readTree(folders.share)]).toEqual([guest, { 'd/shared': null }]);
  for (const [path, mode] of Object.entries(modes)) expect(fs.statSync(disk(path)).mode & 0o7777, path).toBe(mode);
});

test('undoing a move keeps a mode that was set since, and makes nothing set-id that was edited', async () => {
  const { ok, undo, move, disk } = await startWithUndo({ guest: { 'd/chosen': 'c', 'd/edited': 'e' } });
  fs.chmodSync(disk('d/edited'), 0o4755);
  await ok(move('d', 'share:/d'));
  fs.chmodSync(disk('share:/d/chosen'), 0o640);
  fs.appendFileSync(disk('share:/d/edited'), 'more');
  await undo();
  expect(['chosen', 'edited'].map((name) => fs.statSync(disk(`d/${name}`)).mode & 0o7777)).toEqual([0o640, 0o755]);
});

test('the steps that the undo of a large job needs lie in a file, which goes with the job', async () => {
  const { ok, copy, queue, journals } = await startWithUndo({ guest: { ...manyFiles('d', 10, 100), small: 'x' } });
  const stepFiles = () =>
    fs.readdirSync('/proc/self/fd').filter((fd) => {
      const path = `/proc/self/fd/${fd}`;
      return fs.existsSync(path) && fs.readlinkSync(path).endsWith('steps.jsonl (deleted)');
    });
  await ok(copy('small', 'share:/small'));
  const { id } = await ok(copy('d', 'share:/d'));
  expect([journals(), stepFiles().length]).toEqual([[], 1]);
  queue.dismiss(id);
  expect(stepFiles()).toEqual([]);
});

test('undoing a move takes nothing through a link that has replaced the target folder', async () => {
  const { ok, run, move, disk } = await startJobs({ guest: { x: 'mine' }, tree: { d: null, 'else/x': 'theirs' } });
  const { id } = await ok(move('x', 'share:/d/x'));
  fs.renameSync(disk('share:/d'), disk('share:/d2'));
  fs.symlinkSync('else', disk('share:/d'));
  await run({ kind: 'undo', jobId: id });
  expect(readTree(disk('share:/else'))).toEqual({ x: 'theirs' });
});

test('undoing a move puts nothing through a link that has replaced the source folder', async () => {
  const { ok, run, move, disk } = await startJobs({ guest: { 'a/x': 'mine', else: null } });
  const { id } = await ok(move('a/x', 'share:/x'));
  fs.rmdirSync(disk('a'));
  fs.symlinkSync('else', disk('a'));
  await run({ kind: 'undo', jobId: id });
  expect(fs.readdirSync(disk('else'))).toEqual([]);
});

test("undoing the move of a file leaves somebody's folder that has its name now", async () => {
  const { ok, run, move, disk } = await startJobs({ guest: { x: 'mine' } });
  const { id } = await ok(move('x', 'share:/x'));
  fs.renameSync(disk('share:/x'), disk('share:/y'));
  fs.mkdirSync(disk('share:/x'));
  fs.writeFileSync(disk('share:/x/t'), 'theirs');
  await run({ kind: 'undo', jobId: id });
  expect(fs.existsSync(disk('share:/x/t'))).toBe(true);
});

test('an undo that brought nothing back is not done', async () => {
  const { ok, run, at, disk } = await startJobs({ tree: { x: 'mine' } });
  const { id, summary } = await ok({ kind: 'trash', sources: [at('share:/x')] });
  await ok({ kind: 'purge', sources: summary.results });
  fs.writeFileSync(disk('share:/x'), 'unrelated');
  expect((await run({ kind: 'undo', jobId: id })).state).toBe('failed');
});

test('trashing an entry and its folder is undone', async () => {
  const { ok, at } = await startJobs({ tree: { 'a/x': 'x', 'a/y': 'y' } });
  const { id } = await ok({ kind: 'trash', sources: [at('share:/a/x'), at('share:/a')] });
  await ok({ kind: 'undo', jobId: id });
});
