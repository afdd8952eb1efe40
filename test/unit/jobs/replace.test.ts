import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import type { JobRequest, Question } from '../../../electron/jobs/types';
import { STATUS } from '../../../electron/shfl/status';
import { readTree } from '../../support/host-folders';
import { startJobs } from '../../support/jobs';

const TRASH = `.Trash-${process.getuid!()}`;
const ask = { onConflict: 'ask' } as const;
const undo = ({ id }: { id: string }): JobRequest => ({ kind: 'undo', jobId: id });
const replaceAll = ({ choices }: Question) =>
  (choices as string[]).includes('merge') ? 'merge' : ({ choice: 'overwrite', applyToAll: true } as const);

const incoming = { 'a/top/f': 'new f', 'a/top/sub/g': 'new g', 'a/top/l': { link: 'new' }, 'a/top/free': 'free' };
const existing = { 'b/top/f': 'old f', 'b/top/sub/g': { link: 'old' }, 'b/top/l': 'old l', 'b/top/own': 'own' };

describe.each([
  ['', 'share:/'],
  ['share:/', ''],
  ['share:/', 'share:/'],
  ['', ''],
])('from “%s” to “%s”', (from, to) => {
  test.each(['copy', 'move'] as const)('undo brings back what a %s replaced, and redo asks nothing', async (kind) => {
    const both = { ...incoming, ...existing };
    const t = await startJobs({ tree: both, guest: both });
    const trees = () => [readTree(t.disk(`${from}a`)), readTree(t.disk(`${to}b`))];
    const trashed = async () =>
      (await t.queue.trash.list(['share'])).entries.filter(({ original }) => original.path.includes('/b/top/'));
    const before = trees();

    const done = await t.ok(t[kind](`${from}a/top`, `${to}b/top`, ask), replaceAll);
    const after = trees();
    expect(after[1]).toMatchObject({ 'top/f': 'new f', 'top/sub/g': 'new g', 'top/l': { link: 'new' } });
    expect(done.questions).toMatchObject([{ keepsReplaced: false }, { keepsReplaced: true }]);
    expect(await trashed()).toHaveLength(3);

    const undone = await t.ok(undo(done));
    expect([trees(), await trashed()]).toEqual([before, []]);
    const redone = await t.finish(t.queue.redo(undone.id));
    expect([redone.state, redone.questions, trees()]).toEqual(['done', [], after]);
    await t.ok(undo(redone));
    expect(trees()).toEqual(before);
  });
});

const conflict = { tree: { f: 'old' }, guest: { f: 'new' } };

test('says beforehand where there is no trash, and then offers no undo', async () => {
  const t = await startJobs({ ...conflict, tree: { f: 'old', [TRASH]: 'a file in its way' } });
  const done = await t.ok(t.copy('f', 'share:/f', ask), replaceAll);
  expect(done).toMatchObject({ questions: [{ keepsReplaced: false }], canUndo: false });
  expect(readTree(t.folders.share).f).toBe('new');
});

test('asks again, in spite of an answer for all, when the trash turns out to be shut', async () => {
  const t = await startJobs(conflict);
  t.host.failCall({ name: 'CREATE', path: /trashinfo$/, times: Infinity }, STATUS.ACCESS_DENIED);
  const replies = [{ choice: 'overwrite', applyToAll: true } as const, 'skip' as const];
  const done = await t.ok(t.copy('f', 'share:/f', ask), () => replies.shift()!);
  expect(done.questions).toMatchObject([{ keepsReplaced: true }, { keepsReplaced: false }]);
  expect(readTree(t.folders.share).f).toBe('old');
});

test('puts the old file back if the new one cannot take its name', async () => {
  const t = await startJobs(conflict);
  t.host.failCall({ name: 'RENAME', nth: 2 }, STATUS.DEV_IO_ERROR);
  expect(await t.run(t.copy('f', 'share:/f', ask), replaceAll)).toMatchObject({ state: 'failed', canUndo: false });
  expect(readTree(t.folders.share)).toEqual({ f: 'old', [`${TRASH}/files`]: null, [`${TRASH}/info`]: null });
});

/** The old file is in the trash, its name is free, and the journal is as it was just before that rename. */
async function restartBetweenRenames() {
  const t = await startJobs(conflict);
  const journal = `${t.journalFolder}-at-death`;
  const held = t.host.holdCall({ name: 'RENAME' });
  const job = t.finish(t.queue.add(t.copy('f', 'share:/f', ask)), replaceAll);
  await held.reached;
  fs.cpSync(t.journalFolder, journal, { recursive: true });
  held.release();
  await job;
  fs.unlinkSync(t.disk('share:/f'));
  fs.cpSync(journal, t.journalFolder, { recursive: true });

  const next = t.newQueue();
  return { ...t, next, id: (await next.interrupted())[0].id };
}

test('cleaning up after a transfer that died between its two renames puts the old file back', async () => {
  const { next, id, folders } = await restartBetweenRenames();
  await next.discardInterrupted(id);
  expect(readTree(folders.share).f).toBe('old');
});

test('resuming it replaces the file, and undoing that brings it back', async () => {
  const { next, id, folders } = await restartBetweenRenames();
  next.onChange((job) => job.question && next.answer(job.id, { questionId: job.question.id, choice: 'overwrite' }));
  const resumed = await next.finished(await next.resumeInterrupted(id));
  expect(readTree(folders.share).f).toBe('new');
  await next.finished(next.add(undo(resumed)));
  expect(readTree(folders.share).f).toBe('old');
});

test('undo keeps the copy once the trash has been emptied, and keeps both once the copy has been edited', async () => {
  const t = await startJobs(conflict);
  const edited = await t.ok(t.copy('f', 'share:/f', ask), replaceAll);
  fs.writeFileSync(t.disk('share:/f'), 'edited');
  expect((await t.run(undo(edited))).failures.join()).toContain('It stays in the trash.');
  expect(readTree(t.folders.share)).toMatchObject({ f: 'edited', [`${TRASH}/files/f`]: 'old' });

  const emptied = await t.ok(t.copy('f', 'share:/f', ask), replaceAll);
  fs.rmSync(t.disk(`share:/${TRASH}`), { recursive: true });
  expect((await t.run(undo(emptied))).failures).toEqual([expect.stringContaining('no longer in the trash')]);
  expect(readTree(t.folders.share)).toEqual({ f: 'new' });
});

test('a typed name is taken only if it is free', async () => {
  const t = await startJobs({ ...conflict, tree: { f: 'old', g: 'other' } });
  const names = ['g', '../h', 'h'];
  const done = await t.ok(t.move('f', 'share:/f', ask), () => ({ choice: 'use-name', name: names.shift() }));
  expect([done.questions.length, readTree(t.folders.share)]).toEqual([3, { f: 'old', g: 'other', h: 'new' }]);
  await t.ok(undo(done));
  expect(readTree(t.folders.guest)).toEqual({ f: 'new' });
});
