import { expect, test } from 'vitest';
import { Backlog } from '../../../electron/app/keeping/backlog';
import { Shortfall } from '../../../electron/app/keeping/shortfall';
import { FsError, type Errno } from '../../../electron/base/errors';
import { explain } from '../../../electron/base/explain';

const file = (kind: 'made' | 'changed' | 'removed', path: string, isUnfinished = false) => ({
  kind,
  path,
  isFolder: false,
  isUnfinished,
});

test('a run covers only the folders that changed, and changes that never end do not put it off', () => {
  const backlog = new Backlog();
  expect(backlog.dueAtMs).toBe(Infinity);
  for (let nowMs = 0; nowMs < 1000; nowMs += 5) backlog.note(file('changed', `/a/b/${nowMs}`), nowMs);
  expect(backlog.dueAtMs).toBe(400);
  expect(backlog.take(1000)).toEqual({ changedFolders: ['/a/b'], heldBack: [] });
  expect(backlog.dueAtMs).toBe(Infinity);
});

test('a file that is being written is held back, for longer each time, until it is finished', () => {
  const backlog = new Backlog();
  backlog.note(file('made', '/a/log', true), 0);
  backlog.note(file('changed', '/a/other'), 0);
  expect(backlog.take(10)).toEqual({ changedFolders: ['/a'], heldBack: ['/a/log'] });
  expect(backlog.dueAtMs).toBe(5000);
  expect(backlog.take(5000)).toEqual({ changedFolders: ['/a'], heldBack: [] });
  backlog.note(file('changed', '/a/log', true), 6000);
  expect(backlog.dueAtMs).toBe(16_000);
  backlog.note(file('changed', '/a/log'), 7000);
  expect(backlog.take(backlog.dueAtMs)).toEqual({ changedFolders: ['/a'], heldBack: [] });
});

test('a tree that is deleted slowly is synced once that has ended, and as a whole', () => {
  const backlog = new Backlog();
  const runsAtMs = [];
  for (let nowMs = 0; nowMs < 20_000; nowMs += 50) {
    if (backlog.dueAtMs <= nowMs && backlog.take(nowMs)) runsAtMs.push(nowMs);
    backlog.note(file('removed', `/${nowMs}/file`), nowMs);
  }
  expect(runsAtMs).toEqual([400, 800]);
  expect(backlog.dueAtMs).toBe(20_950);
  expect(backlog.take(20_950).changedFolders).toBeUndefined();
  backlog.note(file('removed', '/later/file'), 30_000);
  expect([backlog.dueAtMs, backlog.take(30_200).changedFolders]).toEqual([30_200, ['/later']]);
});

test('removals that never end put a run off for half a minute at most', () => {
  const backlog = new Backlog();
  for (let nowMs = 0; nowMs < 60_000; nowMs += 50) backlog.note(file('removed', `/cache/${nowMs}`), nowMs);
  expect(backlog.dueAtMs).toBe(30_400);
});

test('the temporary files of many saves are no such deletion', () => {
  const backlog = new Backlog();
  for (let save = 0; save < 100; save++)
    for (const kind of ['made', 'removed'] as const) backlog.note(file(kind, `/a/${save}.tmp`), 0);
  expect([backlog.dueAtMs, backlog.take(10).changedFolders]).toEqual([10, ['/a']]);
});

const TOPS = [
  { share: 'work', path: '/' },
  { share: null, path: '/home/top' },
];

function failing(code: Errno, ...paths: string[]) {
  const failures = paths.map((path) => explain(new FsError(code, { operation: 'copy', path })));
  return { failures, failedCount: failures.length };
}

test('a failure stands until its folder is synced again, and is retried less and less often', () => {
  const shortfall = new Shortfall();
  shortfall.note(failing('EACCES', 'work:/a/file', '/home/top/b/file'), undefined, TOPS, 0);
  shortfall.note(failing('EACCES'), ['/b/inner'], TOPS, 100);
  expect(shortfall.problems.map(({ path }) => path)).toEqual(['work:/a/file']);
  expect([shortfall.retryAtMs, shortfall.retry()]).toEqual([500, ['/a']]);
  shortfall.note(failing('EACCES', 'work:/a/file'), ['/a'], TOPS, 1000);
  expect([shortfall.problemCount, shortfall.retryAtMs]).toEqual([1, 2000]);
  shortfall.note(failing('EACCES'), shortfall.retry(), TOPS, 2000);
  expect([shortfall.problemCount, shortfall.retryAtMs]).toEqual([0, Infinity]);
});

test('a file that changed under the sync is retried in silence at first', () => {
  const shortfall = new Shortfall();
  const counts = [0, 1, 2, 3].map((nowMs) => {
    shortfall.note(failing('ESTALE', '/elsewhere/file'), undefined, TOPS, nowMs);
    const { problemCount } = shortfall;
    expect(shortfall.retry()).toBeUndefined();
    return problemCount;
  });
  expect(counts).toEqual([0, 0, 0, 1]);
});
