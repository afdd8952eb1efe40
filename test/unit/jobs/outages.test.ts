import fs from 'node:fs';
import { expect, test } from 'vitest';
import { readTree } from '../../support/host-folders';
import { startJobs } from '../../support/jobs';

/** A move that has skipped one conflict and moved one file, and loses its share as the user answers the next. */
async function startCutOffMove() {
  const t = await startJobs({ guest: { a: 'new', b: 'b', c: 'new' }, tree: { a: 'old', c: 'old' } });
  const items = ['a', 'b', 'c'].map((name) => ({ source: t.at(name), target: t.at(`share:/${name}`) }));
  const id = t.queue.add({ kind: 'move', items, onConflict: 'ask' });
  await t.when(id, ({ question }) => question?.id === 1);
  t.queue.answer(id, { questionId: 1, choice: 'skip' });
  await t.when(id, ({ question, progress }) => question?.id === 2 && progress.doneEntries === 2);
  t.host.removeShare('share');
  t.queue.answer(id, { questionId: 2, choice: 'rename', applyToAll: true });
  const ended = t.finish(id);
  await t.when(id, ({ state }) => state === 'disconnected');
  return { ...t, id, ended };
}

test('a move waits for its share, and goes on with its counts and its answers', async () => {
  const t = await startCutOffMove();
  expect(t.queue.snapshot(t.id)).toMatchObject({ progress: { bytesPerSecond: 0, remainingMs: undefined } });
  t.host.addShare({ name: 'share', directory: t.folders.share });
  const { state, summary, questions, id } = await t.ended;
  expect([state, questions.length, t.journals()]).toEqual(['done', 0, []]);
  expect(summary).toMatchObject({ files: 2, skippedCount: 1, failedCount: 0 });
  expect(Object.values(readTree(t.folders.share)).sort()).toEqual(['b', 'new', 'old', 'old']);
  await t.ok({ kind: 'undo', jobId: id });
  expect(readTree(t.folders.guest)).toEqual({ a: 'new', b: 'b', c: 'new' });
});

test('it can be cancelled while it waits, and keeps its journal', async () => {
  const t = await startCutOffMove();
  t.queue.cancel(t.id);
  expect(await t.ended).toMatchObject({ state: 'cancelled', canRetry: true });
  expect([fs.existsSync(t.disk('c')), t.journals().length]).toEqual([true, 1]);
});
