import fs from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { targetToShow } from '../../../electron/ipc/links';
import { Evidence } from '../../../electron/vboxsf/junctions/evidence';
import { readTree, writeTree } from '../../support/host';
import { HOST_KINDS, makeJunction } from '../../support/host-kinds';
import { startJobs } from '../../support/jobs';
import { leaveJunctionFor, makeProject } from '../../support/junctions';

async function start() {
  const jobs = await startJobs(HOST_KINDS.Windows);
  const kindOf = (place: string) => {
    const stats = fs.lstatSync(jobs.disk(place), { throwIfNoEntry: false });
    return stats && (stats.isSymbolicLink() ? 'junction' : stats.isDirectory() ? 'folder' : 'file');
  };
  const remove = (place: string) => jobs.ok({ kind: 'delete', sources: [jobs.at(place)] });
  return { ...jobs, ...makeProject(jobs.directory), kindOf, remove };
}

/** For hosts that give no evidence, or the wrong one. */
function misjudge(judge: Evidence['judge']) {
  const spy = vi.spyOn(Evidence.prototype, 'judge').mockImplementation(judge);
  onTestFinished(() => spy.mockRestore());
}

const NAMED = ['', '/pkg', '/@scope/out', '/@scope/up', '/dangling', '/self'].map((end) => `share:/node_modules${end}`);

test.each([...NAMED, 'share:/cloud', 'share:/cloud/empty'])('deleting %s takes nothing else', async (place) => {
  const { remove, kindOf, expectTargetsWhole } = await start();
  await remove(place);
  expect(kindOf(place)).toBeUndefined();
  expectTargetsWhole();
});

test('a deletion is safe where junctions pass for real folders', async () => {
  const { remove, kindOf, expectTargetsWhole } = await start();
  misjudge(() => Promise.resolve({ kind: 'marked' }));
  await remove('share:/node_modules/pkg');
  expect(kindOf('share:/node_modules/pkg')).toBeUndefined();
  expectTargetsWhole();
});

test('a deletion gets through real folders that pass for junctions', async () => {
  const { remove, kindOf } = await start();
  misjudge((_path, own, target) => Promise.resolve({ kind: 'junction', own, target }));
  await remove('share:/cloud');
  expect(kindOf('share:/cloud')).toBeUndefined();
});

test('a junction with a name that Windows would alter fails once, for that cause', async () => {
  const { run, at, disk, expectTargetsWhole } = await start();
  makeJunction(disk('share:/odd/aux'), '../packages/pkg');
  const { failures } = await run({ kind: 'delete', sources: [at('share:/odd')] });
  expect(failures).toEqual([expect.stringMatching(/aux.*device/i)]);
  expectTargetsWhole();
});

test('the window is told that a junction is one, and can list what it holds', async () => {
  const { place } = await start();
  const junction = await place('share:/node_modules/pkg');
  expect(await targetToShow(junction)).toContain('junction');
  const names = await (
    await junction.volume.enter(junction.path)
  ).during(async (folder) => {
    for await (const { entries } of folder.list()) return entries.map(({ name }) => name);
  });
  expect(names).toEqual(['index.js', 'lib']);
});

test('a junction goes to the trash itself, comes back, and is purged itself', async () => {
  const { ok, at, kindOf, expectTargetsWhole } = await start();
  const { id } = await ok({ kind: 'trash', sources: [at('share:/node_modules/pkg')] });
  await ok({ kind: 'undo', jobId: id });
  expect(kindOf('share:/node_modules/pkg')).toBe('junction');
  for (const place of ['share:/node_modules/pkg', 'share:/node_modules']) {
    const { summary } = await ok({ kind: 'trash', sources: [at(place)] });
    await ok({ kind: 'purge', sources: summary.results });
  }
  expectTargetsWhole();
});

test('a copy takes what junctions hold, passes over those without end, and says so', async () => {
  const { ok, copy, disk, sources } = await start();
  const { skipped, summary } = await ok(copy('share:/node_modules', 'copy'));
  expect(readTree(disk('copy/pkg'))).toEqual(sources);
  expect(fs.readdirSync(disk('copy/@scope'))).toEqual(['out']);
  expect(skipped.sort()).toEqual(
    [/up.*lies in/, /dangling.*nowhere/, /self.*nowhere/].map((words) => expect.stringMatching(words)),
  );
  expect(summary.warnings).toMatchObject([{ cause: expect.stringContaining('copied as a folder') }]);
});

test('a copy of junctions that lead to each other ends', async () => {
  const { ok, copy, disk, directory } = await start();
  writeTree(directory, { 'a/1': '1', 'b/2': '2' });
  makeJunction(disk('share:/a/to-b'), '../b');
  makeJunction(disk('share:/b/to-a'), '../a');
  await ok(copy('share:/a', 'copy'));
  expect(readTree(disk('copy'))).toMatchObject({ 1: '1', 'to-b/2': '2' });
  expect(fs.readdirSync(disk('copy/to-b'))).toEqual(['2']);
});

test('a junction that is named is copied as a folder, and the copy can be undone', async () => {
  const { ok, copy, disk, sources, kindOf, expectTargetsWhole } = await start();
  const { id } = await ok(copy('share:/node_modules/pkg', 'share:/copy'));
  expect(readTree(disk('share:/copy'))).toEqual(sources);
  await ok({ kind: 'undo', jobId: id });
  expect(kindOf('share:/copy')).toBeUndefined();
  expectTargetsWhole();
});

test.each(['moved', 'other:/moved'])('a move to %s leaves junctions where they are, and says so', async (to) => {
  const { run, ok, move, disk, kindOf, expectTargetsWhole } = await start();
  const { skipped, failures } = await run(move('share:/node_modules', to));
  expect([failures, skipped]).toEqual([[], Array(5).fill(expect.stringContaining('It is a junction'))]);
  expect([kindOf(`${to}/plain`), kindOf(`${to}/pkg`)]).toEqual(['folder', undefined]);
  expect((await run(move('share:/node_modules/pkg', `${to}/named`))).skipped).toHaveLength(1);
  expect(kindOf('share:/node_modules/pkg')).toBe('junction');
  expectTargetsWhole();

  await ok(move('share:/cloud', `${to}/cloud`));
  expect(readTree(disk(`${to}/cloud`))).toMatchObject({ 'a.txt': 'a', 'nested/b.txt': 'b', empty: null });
  expect(kindOf('share:/cloud')).toBeUndefined();
});

test('a move finds out a junction that passed for a real folder until its target changed', async () => {
  const { run, move, disk } = await start();
  makeJunction(disk('share:/to-cloud'), 'cloud');
  const { mtimeNs } = fs.statSync(disk('share:/cloud'), { bigint: true });
  const { judge } = Evidence.prototype;
  misjudge(function (this: Evidence, path, listed, found) {
    return found!.mtime <= mtimeNs ? Promise.resolve({ kind: 'marked' }) : judge.call(this, path, listed, found);
  });
  expect((await run(move('share:/to-cloud', 'moved'))).failures).toEqual([expect.stringContaining('junction')]);
  expect(readTree(disk('share:/cloud'))).toMatchObject({ 'a.txt': 'a', 'nested/b.txt': 'b' });
});

test('a merge by renames moves junctions themselves, and takes nothing out of one', async () => {
  const { run, move, directory, kindOf, expectTargetsWhole } = await start();
  writeTree(directory, { 'into/pkg/mine': 'mine', 'into/@scope': null });
  const { failures } = await run(move('share:/node_modules', 'share:/into', { onConflict: 'overwrite' }));
  expect(failures).toEqual([expect.stringContaining('into/pkg exists and is a folder')]);
  expect([kindOf('share:/into/@scope/out'), kindOf('share:/into/dangling')]).toEqual(['junction', 'junction']);
  expectTargetsWhole();
});

test.each(['copy', 'move'] as const)('a %s that overwrites does not merge into a junction', async (kind) => {
  const jobs = await start();
  writeTree(jobs.directory, { 'new/pkg/index.js': 'new', 'new/plain/index.js': 'new' });
  const { failures } = await jobs.run(jobs[kind]('share:/new', 'share:/node_modules', { onConflict: 'overwrite' }));
  expect(failures).toEqual([expect.stringContaining('pkg exists and is not a folder')]);
  expect(fs.readFileSync(jobs.disk('share:/node_modules/plain/index.js'), 'utf8')).toBe('new');
  jobs.expectTargetsWhole();
});

test.each(['copy', 'move'] as const)('undoing a %s stays out of a junction that has come since', async (kind) => {
  const jobs = await start();
  const { disk } = jobs;
  writeTree(jobs.directory, { 'from/file': 'file', ...(kind === 'move' && { to: null }) });
  const { id } = await jobs.ok(jobs[kind]('share:/from', 'share:/to', { onConflict: 'overwrite' }));
  await leaveJunctionFor(disk('share:/to'), disk('share:/kept'));
  expect((await jobs.run({ kind: 'undo', jobId: id })).failures).toContainEqual(expect.stringContaining('junction'));
  expect(readTree(disk('share:/kept'))).toEqual({ file: 'file' });
});
