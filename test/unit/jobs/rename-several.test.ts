import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findFolderRules } from '../../../electron/jobs/rename/folder-rules';
import type { JobRequest } from '../../../electron/jobs/types';
import { STATUS } from '../../../electron/shfl/status';
import { withFolder } from '../../../electron/volumes/volume';
import { readTree } from '../../support/host';
import { HOST_KINDS } from '../../support/host-kinds';
import { startJobs, type JobsSetup } from '../../support/jobs';
import { atHostCall, replaceFile } from '../../support/meddle';
import '../../support/seed';

const RING = { a: 'A', b: 'B', c: 'C', free: 'F' };
const TURN = { a: 'b', b: 'c', c: 'a', free: 'gone' };
const TURNED = { b: 'A', c: 'B', a: 'C', gone: 'F' };

async function start(setup: JobsSetup = { tree: RING }) {
  const jobs = await startJobs(setup);
  const renaming = (names: Record<string, string>, folder = 'share:/'): JobRequest => ({
    kind: 'rename-several',
    folder: jobs.at(folder),
    renames: Object.entries(names).map(([name, newName]) => ({ name, newName })),
  });
  return { ...jobs, renaming, now: (folder = 'share:/') => readTree(jobs.disk(folder)) };
}

const [COMPOSED, DECOMPOSED] = ['\u00e9', 'e\u0301'];
const NAMES = ['a', 'A', 'b', 'B', 'c.txt', 'C.TXT', 'd', COMPOSED, DECOMPOSED, 'nul', 'x.'];

/** What the manual says of each host, in other words than the product's. */
const MODELS = {
  Linux: { keyOf: (name: string) => name, holds: () => true },
  macOS: { keyOf: (name: string) => name.normalize().toLowerCase(), holds: () => true },
  Windows: { keyOf: (name: string) => name.toLowerCase(), holds: (name: string) => !['nul', 'x.'].includes(name) },
};

describe.each(['Linux', 'Windows', 'macOS'] as const)('on %s', (kind) => {
  const { keyOf, holds } = MODELS[kind];
  const distinct = (names: string[]) => [...new Map(names.map((name) => [keyOf(name), name])).values()];

  test('any renaming is made whole or refused whole, and is one step of undo and redo', async () => {
    const { renaming, run, ok, finish, queue, disk, now, journals } = await start(HOST_KINDS[kind]);
    const shuffled = fc.shuffledSubarray(NAMES, { minLength: NAMES.length });
    const counts = { runs: 0, made: 0, entangled: 0 };
    const check = async (order: string[], newOrder: string[], count: number, mayClash: boolean) => {
      const folder = `share:/${counts.runs++}`;
      const names = distinct(order.filter(holds)).slice(0, count + 1);
      const [bystander, ...chosen] = names;
      const free = distinct(newOrder.filter(holds)).filter((name) => keyOf(name) !== keyOf(bystander));
      const newNames = (mayClash ? newOrder : free).slice(0, chosen.length);
      fs.mkdirSync(disk(folder));
      for (const [index, name] of names.entries()) {
        if (index % 3 === 2) fs.mkdirSync(join(disk(folder), name));
        fs.writeFileSync(join(disk(folder), name, index % 3 === 2 ? 'inner' : ''), `was ${name}`);
      }
      const renames = Object.fromEntries(chosen.map((name, index) => [name, newNames[index]]));
      const before = now(folder);
      const renamed = (path: string) => path.replace(/^[^/]+/, (name) => renames[name] ?? name);
      const after = Object.fromEntries(Object.entries(before).map(([path, content]) => [renamed(path), content]));

      const job = await run(renaming(renames, folder));
      const isSound = newNames.every(holds) && distinct([bystander, ...newNames]).length === names.length;
      expect([job.state, now(folder), journals()]).toEqual(isSound ? ['done', after, []] : ['failed', before, []]);
      expect(job.canUndo).toBe(isSound && chosen.some((name) => renames[name] !== name));
      if (!job.canUndo) return;
      counts.made++;
      if (newNames.some((name, index) => name !== chosen[index] && chosen.includes(name))) counts.entangled++;
      const undo = await ok({ kind: 'undo', jobId: job.id });
      expect(now(folder)).toEqual(before);
      expect((await finish(queue.redo(undo.id))).failures).toEqual([]);
      expect([now(folder), journals()]).toEqual([after, []]);
    };
    const mayClash = fc.constantFrom(true, false, false);
    await fc.assert(fc.asyncProperty(shuffled, shuffled, fc.integer({ min: 2, max: 4 }), mayClash, check), {
      numRuns: 25,
    });
    expect(counts.entangled).toBeGreaterThan(4);
  });

  test("the folder's rule for names is found by asking it", async () => {
    const { place } = await start({ tree: { '1': '', 'a.txt': '', [COMPOSED]: '' }, ...HOST_KINDS[kind] });
    const { nameRule } = await withFolder(await place('share:/'), (one) =>
      findFolderRules(one, ['1', 'a.txt', COMPOSED]),
    );
    expect(nameRule).toBe({ Linux: 'exact', Windows: 'ignore-case', macOS: 'ignore-case-and-form' }[kind]);
  });

  test('names change only in letter case, also in a swap', async () => {
    const { ok, renaming, now } = await start({ tree: RING, ...HOST_KINDS[kind] });
    await ok(renaming({ a: 'B', b: 'A', c: 'C' }));
    expect(now()).toEqual({ B: 'A', A: 'B', C: 'C', free: 'F' });
  });
});

test('two hard links that differ in case do not pass for a folder that ignores it', async () => {
  const { place, disk } = await start({ tree: { a: '' } });
  fs.linkSync(disk('share:/a'), disk('share:/A'));
  const rules = await withFolder(await place('share:/'), (folder) => findFolderRules(folder, ['a', 'A']));
  expect(rules.nameRule).toBe('exact');
});

test('a refusal names each fault', async () => {
  const { run, renaming } = await start({ tree: { ...RING, d: '' }, ...HOST_KINDS.Windows });
  const { failures } = await run(renaming({ a: 'x', b: 'X', c: 'FREE', d: 'a?' }));
  expect(failures).toEqual(
    ['“b” would get “X”, which counts', '“a” would get “x”', 'is there already', 'does not allow "?"'].map((words) =>
      expect.stringContaining(words),
    ),
  );
});

test('names of the greatest length are swapped, on the guest too', async () => {
  const [one, other] = ['é'.repeat(125) + '.txt', 'ü'.repeat(125) + '.txt'];
  const { ok, renaming, now } = await start({ guest: { [one]: '1', [other]: '2' } });
  await ok(renaming({ [one]: other, [other]: one }, '.'));
  expect(now('.')).toEqual({ [one]: '2', [other]: '1' });
});

test('an entry that cannot be renamed holds back only those that depend on it, until a retry', async () => {
  const { run, renaming, now, host, finish, queue, journals, ok } = await start();
  host.failCall({ name: 'RENAME', when: ({ paths }) => /(^|\/)b$/.test(paths[0]) }, STATUS.ACCESS_DENIED);
  const failed = await run(renaming(TURN));
  expect([now(), journals()]).toEqual([{ a: 'A', b: 'B', c: 'C', gone: 'F' }, []]);
  expect(failed.summary).toMatchObject({ files: 1, failedCount: 1, skippedCount: 2 });
  const retried = await finish(queue.retry(failed.id));
  expect(now()).toEqual(TURNED);
  await ok({ kind: 'undo', jobId: retried.id });
  expect(now()).toEqual(RING);
});

test('a newcomer under a waiting name is not taken for the entry', async () => {
  const { run, renaming, now, host, disk, journals } = await start({ tree: { a: 'mine' } });
  const intrude = () => fs.writeFileSync(disk(`share:/a (${journals()[0].replace('-', ' ')}-1)`), 'newcomer');
  atHostCall(host, { name: 'RENAME' }, intrude, 'before');
  expect((await run(renaming({ a: 'A' }))).state).toBe('failed');
  expect([now().a, now().A]).toEqual(['mine', undefined]);
});

test('a newcomer that takes a name meanwhile is not replaced, and the entry waits in plain sight', async () => {
  const { run, renaming, now, host, disk, finish, queue, journals } = await start({ tree: { 'a.c': 'A', 'b.c': 'B' } });
  const intrude = () => fs.writeFileSync(disk('share:/b.c'), 'newcomer');
  atHostCall(host, { name: 'RENAME', when: ({ paths }) => paths[0].endsWith('b.c') }, intrude, 'after');
  const failed = await run(renaming({ 'a.c': 'b.c', 'b.c': 'a.c' }));
  const [waiting] = Object.keys(now()).filter((name) => /^a \(renaming \w+-1\)\.c$/.test(name));
  expect(now()).toEqual({ 'a.c': 'B', 'b.c': 'newcomer', [waiting]: 'A' });
  expect(failed.failures.join()).toContain(waiting);
  expect(await queue.interrupted()).toHaveLength(1);

  fs.rmSync(disk('share:/b.c'));
  expect((await finish(queue.retry(failed.id))).state).toBe('done');
  expect([now(), journals()]).toEqual([{ 'a.c': 'B', 'b.c': 'A' }, []]);
});

test('a cancel leaves no entry waiting', async () => {
  const { renaming, now, host, queue, finish, journals } = await start();
  atHostCall(host, { name: 'RENAME' }, () => queue.cancel(id));
  const id = queue.add(renaming({ a: 'b', b: 'a' }));
  expect(await finish(id)).toMatchObject({ state: 'cancelled', failures: [], canUndo: false });
  expect([now(), journals()]).toEqual([RING, []]);
});

// The ring takes three renames to get out of its own way and three more to arrive, and `free` one.
describe.each([1, 4, 5, 7])('the host fails every call after rename %i', (nth) => {
  async function cutShort() {
    const jobs = await start({ tree: RING, ...HOST_KINDS.Windows });
    const first = jobs.newQueue();
    let renameCount = 0;
    const when = ({ name }) => renameCount >= nth || (name === 'RENAME' && !++renameCount);
    jobs.host.failCall({ when, times: Infinity }, STATUS.ACCESS_DENIED);
    await first.finished(first.add(jobs.renaming(TURN)));
    jobs.host.clearCallFaults();
    await first.close();
    const shown = Object.entries(jobs.now()).filter(([name]) => !name.startsWith('.'));
    expect(shown.map(([, content]) => content).sort()).toEqual(['A', 'B', 'C', 'F']);
    return { ...jobs, left: (await jobs.queue.interrupted())[0] };
  }

  test('it is finished, and then undone', async () => {
    const { left, queue, finish, now, ok, journals, renaming } = await cutShort();
    expect(left.request).toEqual(renaming(TURN));
    const { id, state } = await finish(await queue.resumeInterrupted(left.id));
    expect([state, now(), journals()]).toEqual(['done', TURNED, []]);
    await ok({ kind: 'undo', jobId: id });
    expect(now()).toEqual(RING);
  });

  test('it is taken back', async () => {
    const { left, queue, now, journals } = await cutShort();
    await queue.discardInterrupted(left.id);
    expect([now(), journals()]).toEqual([RING, []]);
  });
});

test('undo takes a file that was saved over since, but no other folder, and never another entry for a lost one', async () => {
  const { ok, run, renaming, now, disk, finish, queue } = await start({ tree: { ...RING, 'dir/x': 'X' } });
  const { id } = await ok(renaming({ a: 'b', b: 'a', dir: 'folder' }));
  replaceFile(disk('share:/b'), 'edited');
  fs.rmSync(disk('share:/a'));
  fs.renameSync(disk('share:/folder'), disk('share:/away'));
  fs.mkdirSync(disk('share:/folder'));
  const undo = await run({ kind: 'undo', jobId: id });
  const expected = { a: 'edited', c: 'C', free: 'F', 'away/x': 'X', folder: null };
  expect(undo.failures).toEqual([expect.stringContaining('It is gone'), expect.stringContaining('It is gone')]);
  expect(now()).toEqual(expected);
  await finish(queue.retry(undo.id));
  expect(now()).toEqual(expected);
});

test('a renaming whose folder has gone can be given up', async () => {
  const { renaming, host, disk, newQueue, queue, journals } = await start({ tree: { 'd/a': 'A', 'd/b': 'B' } });
  const first = newQueue();
  atHostCall(host, { name: 'RENAME' }, () => void first.close());
  await first.finished(first.add(renaming({ a: 'b', b: 'a' }, 'share:/d')));
  fs.rmSync(disk('share:/d'), { recursive: true });
  await queue.discardInterrupted((await queue.interrupted())[0].id);
  expect([queue.list()[0].state, journals()]).toEqual(['failed', []]);
});

test('it goes on, with a notice, where no journal can be kept', async () => {
  const { ok, renaming, now, journalFolder, notices } = await start();
  fs.writeFileSync(journalFolder, '');
  await ok(renaming(TURN));
  expect([now(), notices.length]).toEqual([TURNED, 1]);
});
