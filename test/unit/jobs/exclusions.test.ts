import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { STATUS } from '../../../electron/shfl/status';
import { search } from '../../../electron/jobs/search/search';
import { readTree } from '../../support/host';
import { HOST_KINDS, makeJunction } from '../../support/host-kinds';
import { startJobs, type JobsSetup } from '../../support/jobs';
import { atHostCall, watchHostCalls } from '../../support/meddle';

const PROJECT = {
  'p/a.c': 'a',
  'p/a.log': 'left out',
  'p/keep.log': 'kept',
  'p/build/out': 'left out',
  'p/node_modules/x/index.js': 'left out',
  'p/src/build/b.c': 'b',
  'p/src/node_modules/y.js': 'left out',
};
const PATTERNS = ['node_modules/', '/build', '*.log', '!keep.log'];
const WANTED = { 'a.c': 'a', 'keep.log': 'kept', 'src/build/b.c': 'b' };
const LEFT_OUT = /node_modules|[pq]\/build|a\.log/;

const filesIn = (folder: string) =>
  Object.fromEntries(Object.entries(readTree(folder)).filter(([, content]) => typeof content === 'string'));

async function start(setup: JobsSetup = { tree: PROJECT }) {
  const jobs = await startJobs(setup);
  const touched: string[] = [];
  watchHostCalls(jobs.host, (name, paths) => touched.push(...paths.map((path) => `${name} ${path}`)));
  const copyTop = (from: string, to: string, exclude = PATTERNS) => ({
    ...jobs.copy(from, to),
    items: [{ source: jobs.at(from), target: jobs.at(to), isTop: true }],
    exclude,
  });
  return { ...jobs, touched, copyTop };
}

test('a copy asks the host nothing about what it leaves out', async () => {
  const { ok, copyTop, disk, touched } = await start();
  const { summary, progress } = await ok(copyTop('share:/p', 'q'));
  expect(filesIn(disk('q'))).toEqual(WANTED);
  expect([summary.excludedCount, summary.skippedCount, progress.totalBytes]).toEqual([4, 0, 6]);
  expect(touched).toContainEqual(expect.stringContaining('src/build'));
  expect(touched.filter((call) => LEFT_OUT.test(call))).toEqual([]);
});

test('of several items the folder that holds them is the top, and they can be left out themselves', async () => {
  const { ok, copy, at, disk, folders } = await start();
  const items = fs.readdirSync(disk('share:/p')).map((name) => ({ source: at(`share:/p/${name}`), target: at(name) }));
  await ok({ ...copy('', ''), items, exclude: PATTERNS });
  expect(filesIn(folders.guest)).toEqual(WANTED);
});

test('a merge, its undo and its redo leave alone what is left out at the target', async () => {
  const there = { 'a.log': 'mine', 'node_modules/x/index.js': 'mine' };
  const guest = { 'q/a.c': 'old', 'q/a.log': 'mine', 'q/node_modules/x/index.js': 'mine' };
  const { ok, finish, queue, copyTop, disk } = await start({ tree: PROJECT, guest });
  const { id } = await ok({ ...copyTop('share:/p', 'q'), onConflict: 'ask' }, ({ choices }) => choices[0]);
  expect(filesIn(disk('q'))).toEqual({ ...WANTED, ...there });
  const undo = await ok({ kind: 'undo', jobId: id });
  expect(filesIn(disk('q'))).toEqual({ 'a.c': 'old', ...there });
  expect(await finish(queue.redo(undo.id))).toMatchObject({ state: 'done', skipped: [] });
  expect(filesIn(disk('q'))).toEqual({ ...WANTED, ...there });
});

test('what is left out is not replaced or merged with under another spelling', async () => {
  const tree = { 'q/a.log': 'mine', 'q/build/out': 'mine', 'q/b.c': 'old' };
  const guest = { 'p/a.LOG': 'new', 'p/Build/out': 'new', 'p/B.c': 'new' };
  const { ok, copyTop, disk } = await start({ tree, guest, ...HOST_KINDS.Windows });
  const { skipped } = await ok({ ...copyTop('p', 'share:/q'), onConflict: 'overwrite' });
  expect(skipped).toEqual([expect.stringContaining('left out'), expect.stringContaining('left out')]);
  expect(filesIn(disk('share:/q'))).toMatchObject({ 'a.log': 'mine', 'build/out': 'mine' });
  expect(Object.values(filesIn(disk('share:/q')))).not.toContain('old');
});

test('the patterns go on behind a junction, which counts as a folder', async () => {
  const tree = { 'p/a': 'a', 'store/x': 'x', 'store/y': 'y' };
  const { ok, copyTop, disk } = await start({ tree, ...HOST_KINDS.Windows });
  for (const name of ['one', 'node_modules']) makeJunction(disk(`share:/p/${name}`), '../store');
  await ok(copyTop('share:/p', 'q', ['/one/x', 'node_modules/']));
  expect(filesIn(disk('q'))).toEqual({ a: 'a', 'one/y': 'y' });
});

test('a retry leaves out the same', async () => {
  const { run, finish, queue, copyTop, disk, host } = await start();
  host.failCall({ when: ({ paths }) => paths.some((path) => path.endsWith('b.c')) }, STATUS.ACCESS_DENIED);
  const { id, state } = await run(copyTop('share:/p', 'q'));
  expect(state).toBe('failed');
  host.clearCallFaults();
  expect(await finish(queue.retry(id))).toMatchObject({ state: 'done' });
  expect(filesIn(disk('q'))).toEqual(WANTED);
});

/** A copy within the share, into a folder that has a node_modules of its own, which the end of the program cuts short. */
async function interrupt(exclude: string[] | undefined) {
  const jobs = await start({ tree: { ...PROJECT, 'q/node_modules/mine': 'mine' } });
  const first = jobs.newQueue();
  const when = ({ paths }) => paths.some((path: string) => /q\/src\/build\/\.gw-/.test(path));
  atHostCall(jobs.host, { when }, () => void first.close());
  await first.finished(first.add({ ...jobs.copyTop('share:/p', 'share:/q'), exclude }));
  const [{ id }] = await jobs.queue.interrupted();
  return { ...jobs, id, journalPath: join(jobs.journalFolder, id, 'journal.json') };
}

test('the journal keeps the patterns, in a version that earlier releases refuse', async () => {
  const { id, journalPath, finish, queue, disk, touched } = await interrupt(PATTERNS);
  expect(JSON.parse(fs.readFileSync(journalPath, 'utf8'))).toMatchObject({
    version: 3,
    request: { exclude: PATTERNS },
  });
  expect(await finish(await queue.resumeInterrupted(id))).toMatchObject({ state: 'done' });
  expect(filesIn(disk('share:/q'))).toEqual({ ...WANTED, 'node_modules/mine': 'mine' });
  expect(touched.filter((call) => LEFT_OUT.test(call))).toEqual([]);
});

test('a journal of version 2 is resumed', async () => {
  const { id, journalPath, finish, queue, disk } = await interrupt(undefined);
  const stored = JSON.parse(fs.readFileSync(journalPath, 'utf8'));
  delete stored.request.items[0].isTop;
  fs.writeFileSync(journalPath, JSON.stringify({ ...stored, version: 2 }));
  expect(await finish(await queue.resumeInterrupted(id))).toMatchObject({ state: 'done' });
  expect(filesIn(disk('share:/q'))).toEqual({ ...filesIn(disk('share:/p')), 'node_modules/mine': 'mine' });
});

test('the same copy with new patterns takes over, and clears its temporary files out of what they leave out', async () => {
  const { id, ok, copyTop, disk, journals } = await interrupt(PATTERNS);
  fs.writeFileSync(disk(`share:/q/src/build/.gw-${id}-zz`), 'litter');
  await ok(copyTop('share:/p', 'share:/q', [...PATTERNS, 'src']));
  expect(fs.readdirSync(disk('share:/q/src/build')).filter((name) => name.startsWith('.gw-'))).toEqual([]);
  expect(journals()).toEqual([]);
});

test('a move refuses patterns', async () => {
  const { run, copyTop, disk } = await start();
  const { failures } = await run({ ...copyTop('share:/p', 'share:/q'), kind: 'move' });
  expect(failures).toEqual([expect.stringContaining('A move takes a folder whole')]);
  expect(fs.existsSync(disk('share:/q'))).toBe(false);
});

test('a search asks the host nothing about what it leaves out', async () => {
  const { place, touched } = await start();
  const found: string[] = [];
  for await (const { entries } of search(await place('share:/p'), { content: 't', exclude: PATTERNS }))
    found.push(...entries.map(({ path }) => path));
  expect(found).toEqual(['/p/keep.log']);
  expect(touched.filter((call) => LEFT_OUT.test(call))).toEqual([]);
});
