import fs from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import type { JobRequest, Question } from '../../../electron/jobs/types';
import { readTree } from '../../support/host-folders';
import { startJobs, type JobsSetup } from '../../support/jobs';

async function start(setup: JobsSetup) {
  const t = await startJobs(setup);
  return {
    ...t,
    undo: ({ id }: { id: string }) => t.ok({ kind: 'undo', jobId: id }),
    redo: ({ id }: { id: string }, reply?: () => 'skip') => t.finish(t.queue.redo(id), reply),
  };
}

const ask = { onConflict: 'ask' } as const;

test('redoes a chain of jobs, each of which works on what the one before has made', async () => {
  const t = await start({ guest: { f: 'text' } });
  const requests: JobRequest[] = [
    { kind: 'mkdir', target: t.at('share:/new') },
    { kind: 'rename', source: t.at('share:/new'), name: 'box' },
    t.copy('f', 'share:/box/f', ask),
    t.move('share:/box/f', 'share:/g', ask),
    { kind: 'trash', sources: [t.at('share:/g')] },
  ];
  const shown = () => Object.entries(readTree(t.folders.share)).filter(([path]) => !path.startsWith('.Trash'));
  const [done, trees, undone] = [[] as { id: string }[], [] as unknown[], [] as { id: string }[]];
  for (const request of requests) {
    done.unshift(await t.ok(request));
    trees.push(shown());
  }
  for (const job of done) undone.unshift(await t.undo(job));
  expect(shown()).toEqual([]);
  for (const job of undone) expect([(await t.redo(job)).failures, shown()]).toEqual([[], trees.shift()]);
  expect(() => t.queue.redo(undone[0].id)).toThrow();
});

test('gives each answer again, and leaves out what has come into a merged folder since', async () => {
  const t = await start({
    guest: { 'd/both': 'new', 'd/typed': 'new', 'd/skipped': 'new' },
    tree: { 'd/both': 'old', 'd/typed': 'old', 'd/skipped': 'old' },
  });
  const replies = { d: 'merge', both: 'rename', typed: { choice: 'use-name', name: 'mine' }, skipped: 'skip' };
  const reply = (question: Question) =>
    question.kind === 'conflict' && replies[basename(question.source.location.path)];
  const done = await t.ok(t.copy('d', 'share:/d', ask), reply);
  const after = readTree(t.folders.share);
  const undone = await t.undo(done);
  fs.writeFileSync(t.disk('d/later'), '');
  expect(await t.redo(undone)).toMatchObject({ state: 'done', questions: [] });
  expect(readTree(t.folders.share)).toEqual(after);
});

test('asks about a target that has changed, whatever the first job was told', async () => {
  const t = await start({ guest: { f: 'new', g: 'new' }, tree: { f: 'old' } });
  const replaced = await t.ok(t.copy('f', 'share:/f', ask), () => 'overwrite');
  const made = await t.ok(t.copy('g', 'share:/g', { onConflict: 'overwrite' }));
  const undone = [await t.undo(made), await t.undo(replaced)].reverse();
  for (const name of ['f', 'g']) fs.writeFileSync(t.disk(`share:/${name}`), 'written since');
  for (const job of undone) expect((await t.redo(job, () => 'skip')).questions).toHaveLength(1);
  expect(readTree(t.folders.share)).toMatchObject({ f: 'written since', g: 'written since' });
});

test('neither trashes a file that was edited nor moves another folder', async () => {
  const t = await start({ tree: { f: 'text', 'd/inner': '' } });
  const untrashed = await t.undo(await t.ok({ kind: 'trash', sources: [t.at('share:/f')] }));
  fs.writeFileSync(t.disk('share:/f'), 'edited since');
  expect((await t.redo(untrashed)).failures).toEqual([expect.stringContaining('changed since this was undone')]);

  const movedBack = await t.undo(await t.ok(t.move('share:/d', 'share:/e', ask)));
  fs.renameSync(t.disk('share:/d'), t.disk('share:/away'));
  fs.mkdirSync(t.disk('share:/d'));
  expect((await t.redo(movedBack)).failures).toEqual([expect.stringContaining('changed since this was undone')]);
  expect(readTree(t.folders.share)).toMatchObject({ f: 'edited since', d: null });
});

test('a new job ends the chance to redo', async () => {
  const t = await start({});
  const undone = await t.undo(await t.ok({ kind: 'mkdir', target: t.at('share:/a') }));
  expect(undone.redoKind).toBe('mkdir');
  await t.ok({ kind: 'mkdir', target: t.at('share:/b') });
  expect(t.queue.snapshot(undone.id)!.redoKind).toBeUndefined();
});
