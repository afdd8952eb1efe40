import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { FsError } from '../../../electron/base/errors';
import { Inotify } from '../../../electron/base/inotify';
import { directCalls, RENAME_EXCHANGE } from '../../../electron/volumes/guest/system-calls';
import { TreeWatch } from '../../../electron/volumes/watch/tree-watch';
import type { Tree } from '../../support/host';
import { startJobs } from '../../support/jobs';

const TREE = { 'top/a/b/file': 'x', 'top/left-out/inner/file': 'x', 'top/other/file': 'x' };

type Way = 'inotify' | 'looking' | 'the poller';

async function startWatch(way: Way, tree: Tree = TREE) {
  const jobs = await startJobs({ tree, guest: tree });
  const top = way === 'the poller' ? 'share:/top' : 'top';
  const add = vi.spyOn(Inotify.prototype, 'add');
  onTestFinished(() => add.mockRestore());
  if (way === 'looking')
    add.mockImplementation(() => {
      throw new FsError('ENOSPC', { operation: 'watch' });
    });
  const told: string[] = [];
  const watch = new TreeWatch(
    ({ share, path }) => jobs.place(share ? `${share}:${path}` : path),
    jobs.at(top),
    'tree',
    {
      ignores: (path) => path.endsWith('/left-out'),
      changed: ({ path, kind, isUnfinished }) => told.push(`${isUnfinished ? 'unfinished' : kind} ${path}`),
      doubtFolder: (path) => told.push(`doubt ${path}`),
      doubtAll: () => told.push('doubt all'),
    },
  );
  onTestFinished(() => watch.close());
  await watch.ready;
  /** Forgets all that has been told. */
  async function hears(pattern: RegExp) {
    await expect
      .poll(() => (jobs.clock.advance(700), told.join('\n')), { timeout: 20_000, interval: 10 })
      .toMatch(pattern);
    return told.splice(0);
  }
  return { ...jobs, add, told, hears, on: (path: string) => join(jobs.disk(top), path) };
}

describe.each<Way>(['inotify', 'looking', 'the poller'])('by %s', (way) => {
  test('it follows folders as they are made and renamed, and leaves out what it ignores', async () => {
    const { on, hears } = await startWatch(way);
    fs.writeFileSync(on('left-out/inner/file'), 'edit');
    fs.symlinkSync('left-out', on('link'));
    fs.renameSync(on('a'), on('moved'));
    fs.mkdirSync(on('a/new'), { recursive: true });
    const first = await hears(/(?=[^]*doubt \/moved\/b)(?=[^]*doubt \/a\/new)/);
    fs.writeFileSync(on('left-out/inner/file'), 'another edit');
    fs.writeFileSync(on('moved/b/file'), 'edit');
    fs.writeFileSync(on('a/new/file'), 'new');
    fs.rmSync(on('other/file'));
    const second = await hears(
      /(?=[^]*changed \/moved\/b\/file)(?=[^]*(made|changed) \/a\/new\/file)(?=[^]*removed \/other\/file)/,
    );
    expect([...first, ...second].filter((line) => /inner|\/a\/b\/file/.test(line))).toEqual([]);
  });
});

test('a folder that is ignored takes no watch', async () => {
  const { add, on } = await startWatch('inotify');
  expect(add.mock.calls.map(([path]) => path).sort()).toEqual(['', 'a', 'a/b', 'other'].map(on));
});

test('a file is unfinished until it is closed, or has not been written for a while', async () => {
  const { on, hears } = await startWatch('inotify');
  const fd = fs.openSync(on('log'), 'w');
  fs.writeSync(fd, 'half');
  expect(await hears(/changed \/log/)).toEqual(['unfinished /log', 'unfinished /log', 'changed /log']);
  fs.writeSync(fd, 'rest');
  fs.closeSync(fd);
  expect(await hears(/changed \/log/)).toEqual(['unfinished /log', 'changed /log']);
});

test('on the host a large file is unfinished until a look finds it as it was', async () => {
  const { on, hears } = await startWatch('the poller');
  fs.truncateSync(on('other/file'), 5 << 20);
  expect(await hears(/changed \/other\/file/)).toEqual(['unfinished /other/file', 'changed /other/file']);
});

test('two folders that exchange their names both stay watched', async () => {
  const { on, hears } = await startWatch('inotify');
  directCalls.rename(on('a'), on('other'), RENAME_EXCHANGE);
  expect((await hears(/doubt \/other\/b/)).join()).not.toContain('removed');
  fs.writeFileSync(on('other/b/file'), 'edit');
  fs.writeFileSync(on('a/file'), 'edit');
  await hears(/changed \/other\/b\/file[^]*changed \/a\/file/);
});

test("when the kernel's queue overflows, all is doubted, and folders that were made meanwhile are watched", async () => {
  const { on, hears } = await startWatch('inotify');
  const queued = Number(fs.readFileSync('/proc/sys/fs/inotify/max_queued_events', 'utf8'));
  const files = ['a/b/file', 'other/file'].map((path) => fs.openSync(on(path), 'r'));
  for (let count = 0; count <= queued; count++) fs.fchmodSync(files[count % 2], 0o644);
  files.forEach((fd) => fs.closeSync(fd));
  fs.mkdirSync(on('unseen'));
  await hears(/doubt all/);
  fs.writeFileSync(on('unseen/file'), 'new');
  await hears(/changed \/unseen\/file/);
});

test('a top that is replaced is watched in place of the old', async () => {
  const { on, hears } = await startWatch('inotify');
  fs.renameSync(on(''), on('../old'));
  fs.mkdirSync(on(''));
  await hears(/doubt all/);
  fs.writeFileSync(on('../old/other/file'), 'edit');
  fs.writeFileSync(on('new'), 'new');
  expect((await hears(/changed \/new/)).join()).not.toContain('other');
});
