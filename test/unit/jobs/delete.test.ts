import fs from 'node:fs';
import { expect, test } from 'vitest';
import { STATUS } from '../../../electron/shfl/status';
import { readTree, writeTree } from '../../support/host';
import { startJobs } from '../../support/jobs';

test.each(['share:/', ''])('a tree at "%s" is deleted, and of a link only the link', async (top) => {
  const { ok, at, disk } = await startJobs();
  writeTree(disk(`${top}t`), {
    'd/a': '123',
    'd/sub/empty': null,
    'd/link': { link: '../safe' },
    'safe/x': 'x',
    top: { link: 'safe' },
  });
  const { summary, progress } = await ok({ kind: 'delete', sources: [at(`${top}t/d`), at(`${top}t/top`)] });
  expect(readTree(disk(`${top}t`))).toEqual({ 'safe/x': 'x' });
  expect(summary).toMatchObject({ files: 1, folders: 3, links: 2, bytes: 3 });
  expect(progress).toMatchObject({ doneEntries: 6, totalEntries: 6, doneBytes: 3, totalBytes: 3 });
});

test('the top of a share is refused, a missing name reported, and the rest deleted', async () => {
  const { run, at, directory } = await startJobs({ tree: { a: 'a', b: 'b' } });
  const { summary } = await run({ kind: 'delete', sources: ['share:/', 'share:/nothing', 'share:/a'].map(at) });
  expect(summary.failures.map(({ code }) => code)).toEqual(['EPERM', 'ENOENT']);
  expect(readTree(directory)).toEqual({ b: 'b' });
});

test('where links look like folders, no folder is emptied', async () => {
  const tree = { 'd/link': { link: '../safe' }, 'safe/x': 'x' };
  const { run, move, at, directory } = await startJobs({ tree, options: 'follow_symlinks' });
  for (const request of [{ kind: 'delete' as const, sources: [at('share:/d')] }, move('share:/d', 'd')]) {
    expect((await run(request)).failures).toEqual([expect.stringContaining('follow_symlinks')]);
  }
  expect(readTree(directory)).toEqual(tree);
});

test('on a Windows host, a tree can be deleted while we have a file of it open', async () => {
  const { ok, at, place, directory } = await startJobs({ windows: true, tree: { 'd/sub/shown': 'x' } });
  const { volume, path } = await place('share:/d/sub/shown');
  const previewed = await volume.open(path);
  await ok({ kind: 'delete', sources: [at('share:/d')] });
  await previewed.close();
  expect(readTree(directory)).toEqual({});
});

test.each([
  ['busy', 'd/f', STATUS.SHARING_VIOLATION],
  ['not empty', 'd', STATUS.DIR_NOT_EMPTY],
])('a passing "%s" is retried without a question', async (_, path, status) => {
  const { ok, at, host, directory } = await startJobs({ tree: { 'd/f': 'x' } });
  const fault = host.failCall({ name: 'REMOVE', path, times: 2 }, status);
  await ok({ kind: 'delete', sources: [at('share:/d')] });
  expect([fault.hits, readTree(directory)]).toEqual([2, {}]);
});

test('a lasting "busy" offers Retry and Skip', async () => {
  const { ok, at, host, disk, directory } = await startJobs({
    windows: true,
    tree: { 'd/freed': '', 'd/held': '', 'd/free': '' },
  });
  const letGo = host.holdFile(disk('share:/d/freed'));
  host.holdFile(disk('share:/d/held'));
  const { skipped } = await ok({ kind: 'delete', sources: [at('share:/d')] }, (question) =>
    question.kind === 'busy' && question.location.path === '/d/freed' ? (letGo(), 'retry') : 'skip',
  );
  expect(skipped).toEqual([expect.stringMatching(/share:\/d\/held.*has it open/)]);
  expect(readTree(directory)).toEqual({ 'd/held': '' });
});

test('what appears in a folder during its delete goes only on Retry', async () => {
  const { queue, finish, at, host, disk, directory } = await startJobs({ tree: { 'd/f': 'x' } });
  const held = host.holdCall('REMOVE');
  const finished = finish(queue.add({ kind: 'delete', sources: [at('share:/d')] }), () => 'retry');
  await held.reached;
  fs.writeFileSync(disk('share:/d/late'), '');
  held.release();
  expect((await finished).questions).toMatchObject([{ problem: { code: 'ENOTEMPTY' } }]);
  expect(readTree(directory)).toEqual({});
});

test('a folder that only looks empty is explained', async () => {
  const { run, at, disk } = await startJobs({ tree: { d: null }, interactive: false });
  fs.writeFileSync(Buffer.concat([Buffer.from(disk('share:/d/x')), Buffer.from([0xff])]), '');
  expect((await run({ kind: 'delete', sources: [at('share:/d')] })).failures).toEqual([
    expect.stringContaining('names that it cannot show'),
  ]);
});

test('what a killed removal set aside goes with the next one in that folder', async () => {
  const { ok, at, disk } = await startJobs({ guest: { 'd/first': 'secret', 'd/second': 'x' } });
  const { ino, size, mtimeNs } = fs.statSync(disk('d/first'), { bigint: true });
  const signature = [ino, size, mtimeNs].map((number) => number.toString(36)).join('.');
  fs.renameSync(disk('d/first'), disk(`d/.gw-old-0123456789-1_${signature}`));
  await ok({ kind: 'delete', sources: [at('d/second')] });
  expect(fs.readdirSync(disk('d'))).toEqual([]);
});
