import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { numberedName } from '../../../electron/jobs/work/names';
import { readTree, writeTree } from '../../support/host';
import { startJobs } from '../../support/jobs';

describe.each([
  ['copy', 'src', 'share:/dst'],
  ['move', 'share:/src', 'dst'],
  ['move', 'share:/src', 'share:/dst'],
] as const)('a %s from %s to %s', (kind, from, to) => {
  async function prepare() {
    const jobs = await startJobs();
    writeTree(jobs.disk(from), { 'sub/newer.txt': 'source', 'older.txt': 'source', only: 'source' });
    writeTree(jobs.disk(to), { 'sub/newer.txt': 'old target', 'older.txt': 'old target', mine: 'mine' });
    fs.utimesSync(jobs.disk(`${to}/sub/newer.txt`), 1000, 1000);
    fs.utimesSync(jobs.disk(`${from}/older.txt`), 1000, 1000);
    return jobs;
  }

  test.each([
    ['overwrite', { 'sub/newer.txt': 'source', 'older.txt': 'source' }, undefined],
    ['skip', {}, { 'sub/newer.txt': 'source', 'older.txt': 'source' }],
    ['newer', { 'sub/newer.txt': 'source' }, { 'older.txt': 'source' }],
    ['rename', { 'sub/newer (2).txt': 'source', 'older (2).txt': 'source' }, undefined],
  ] as const)('merges folders and applies "%s" to files', async (onConflict, changes, left) => {
    const jobs = await prepare();
    const before = readTree(jobs.disk(to));
    const { summary } = await jobs.ok(jobs[kind](from, to, { onConflict }));
    expect(readTree(jobs.disk(to))).toEqual({ ...before, only: 'source', ...changes });
    expect(summary.skippedCount).toBe(Object.keys(left ?? {}).length);
    if (kind === 'move') expect(fs.existsSync(jobs.disk(from)) ? readTree(jobs.disk(from)) : undefined).toEqual(left);
  });

  test('changes no file that exists when told to fail', async () => {
    const jobs = await prepare();
    const before = readTree(jobs.disk(to));
    const { summary } = await jobs.run(jobs[kind](from, to));
    expect(summary.failures.map(({ code }) => code)).toEqual(kind === 'copy' ? ['EEXIST', 'EEXIST'] : ['EEXIST']);
    expect(readTree(jobs.disk(to))).toMatchObject(before);
  });

  test('asks about the folder, then once for all files, with both sizes and dates', async () => {
    const jobs = await prepare();
    const { questions } = await jobs.ok(jobs[kind](from, to, { onConflict: 'ask' }), ({ choices }) => ({
      choice: choices[0],
      applyToAll: true,
    }));
    expect(questions).toMatchObject([
      { choices: ['merge', 'rename', 'use-name', 'skip'], source: { type: 'directory' } },
      {
        choices: ['overwrite', 'newer', 'rename', 'use-name', 'skip'],
        source: { location: jobs.at(`${from}/older.txt`), sizeBytes: 6, mtimeMs: 1_000_000 },
        target: { sizeBytes: 10 },
      },
    ]);
    expect(readTree(jobs.disk(to))).toEqual({
      'sub/newer.txt': 'source',
      'older.txt': 'source',
      only: 'source',
      mine: 'mine',
    });
  });

  test('keeps both folders on request', async () => {
    const jobs = await prepare();
    const source = readTree(jobs.disk(from));
    const { summary } = await jobs.ok(jobs[kind](from, to, { onConflict: 'ask' }), () => 'rename');
    expect(summary.results).toEqual([jobs.at(`${to} (2)`)]);
    expect(readTree(jobs.disk(`${to} (2)`))).toEqual(source);
  });

  test('never replaces a folder with a file, a file with a folder, or writes through a link', async () => {
    const jobs = await startJobs();
    writeTree(jobs.disk(from), { a: 'file', 'b/x': 'x', 'c/x': 'x' });
    const target = { 'a/precious': 'p', b: 'file', c: { link: 'a' } };
    writeTree(jobs.disk(to), target);
    const { summary } = await jobs.run(jobs[kind](from, to, { onConflict: 'overwrite' }));
    expect(summary.failures.map(({ code }) => code).sort()).toEqual(['EISDIR', 'ENOTDIR', 'ENOTDIR']);
    expect(readTree(jobs.disk(to))).toEqual(target);
  });
});

test('a link replaces a file, and a file a link, without touching what the link points to', async () => {
  const tree = { 'd/a': 'file', 'd/b': { link: '../safe' }, safe: 'safe' };
  const { ok, copy, folders } = await startJobs({ tree, guest: { 'd/a': { link: 'nowhere' }, 'd/b': 'new' } });
  await ok(copy('d', 'share:/d', { onConflict: 'overwrite' }));
  expect(readTree(folders.share)).toEqual({ 'd/a': { link: 'nowhere' }, 'd/b': 'new', safe: 'safe' });
});

test('a file that appears during the copy is a conflict', async () => {
  const { queue, finish, copy, host, disk, folders } = await startJobs({ guest: { a: 'ours' } });
  const held = host.holdCall('WRITE');
  const finished = finish(queue.add(copy('a', 'share:/a', { onConflict: 'ask' })), () => 'rename');
  await held.reached;
  fs.writeFileSync(disk('share:/a'), 'theirs');
  held.release();
  expect((await finished).questions).toHaveLength(1);
  expect(readTree(folders.share)).toEqual({ a: 'theirs', 'a (2)': 'ours' });
});

test.each([
  ['copy', 'file'],
  ['copy', 'link'],
  ['move', 'file'],
] as const)('in a %s of a %s, a target that changes after "replace" is asked about again', async (kind, name) => {
  const jobs = await startJobs({ tree: { file: 'ours', link: { link: 'file' }, a: 'old' } });
  await jobs.ok(jobs[kind](`share:/${name}`, 'share:/a', { onConflict: 'ask' }), ({ id }) => {
    fs.writeFileSync(jobs.disk('share:/a'), 'edited since');
    return id === 1 ? 'overwrite' : 'skip';
  });
  const tree = Object.entries(readTree(jobs.directory)).filter(([path]) => !/^\.Trash-\d+\/(files|info)$/.test(path));
  expect(Object.fromEntries(tree)).toEqual({ file: 'ours', link: { link: 'file' }, a: 'edited since' });
});

describe('onto itself or into itself', () => {
  const tree = { 'd/sub/f': 'data', alias: { link: 'd' }, 'to-f': { link: 'd/sub/f' }, 'n/n/x': 'x' };

  test.each([
    ['share:/d', 'share:/d/sub/d', /inside this folder itself/],
    ['share:/d', 'share:/alias/sub/d', /inside this folder itself/],
    ['share:/d', 'DISK/d/sub/d', /inside this folder itself/],
    ['share:/n/n', 'share:/n', /which holds it/],
    ['share:/d', 'share:/d', /same file/],
    ['share:/d/sub/f', 'share:/alias/sub/f', /same file/],
    ['share:/d/sub/f', 'share:/hard', /same file/],
    ['share:/d/sub/f', 'share:/to-f', /same file/],
    ['share:/to-f', 'share:/d/sub/f', /same file/],
    ['share:/d/sub/f', 'DISK/d/sub/f', /same file/],
  ])('%s to %s is refused', async (from, to, words) => {
    const jobs = await startJobs({ tree });
    fs.linkSync(jobs.disk('share:/d/sub/f'), jobs.disk('share:/hard'));
    for (const kind of ['copy', 'move'] as const) {
      const request = jobs[kind](from, to.replace('DISK', jobs.directory), { onConflict: 'overwrite' });
      expect((await jobs.run(request)).failures).toEqual([expect.stringMatching(words)]);
      expect(readTree(jobs.directory)).toEqual({ ...tree, hard: 'data' });
    }
  });

  test('a move onto itself is noticed even where the host does not tell which file is which, also on a retry', async () => {
    const tree = { f: 'data', link: { link: 'f' }, empty: null };
    const { run, finish, queue, at, disk, directory } = await startJobs({ windows: true, tree: { ...tree, g: 'g' } });
    const items = Object.keys(tree).map((name) => ({
      source: at(`share:/${name}`),
      target: at(disk(`share:/${name}`)),
    }));
    const first = await run({
      kind: 'move',
      items: [...items, { source: at('share:/g'), target: at('g') }],
      onConflict: 'overwrite',
    });
    const second = await finish(queue.retry(first.id));
    expect([...first.failures, ...second.failures]).toEqual(Array(6).fill(expect.stringContaining('same file')));
    expect(readTree(directory)).toEqual(tree);
  });

  test('pasting into the same folder makes a duplicate', async () => {
    const { ok, copy, directory } = await startJobs({ tree: { 'a.txt': 'a', 'd/x': 'x' } });
    for (const name of ['a.txt', 'a.txt', 'd'])
      await ok(copy(`share:/${name}`, `share:/${name}`, { onConflict: 'ask' }));
    expect(Object.keys(readTree(directory)).sort()).toEqual(['a (2).txt', 'a (3).txt', 'a.txt', 'd (2)/x', 'd/x']);
  });
});

describe('on a host that ignores case', () => {
  test('FOO is a conflict with foo', async () => {
    const { run, copy, directory } = await startJobs({ windows: true, tree: { foo: 'old' }, guest: { FOO: 'new' } });
    expect((await run(copy('FOO', 'share:/FOO'))).summary.failures).toMatchObject([{ code: 'EEXIST' }]);
    expect(readTree(directory)).toEqual({ foo: 'old' });
  });

  test.each([
    ['a new folder', {}],
    ['one that exists', { d: null }],
  ])('FOO and foo moved together into %s do not overwrite each other, whatever the policy', async (_, tree) => {
    const { run, move, disk } = await startJobs({ windows: true, tree, guest: { 'd/FOO': '1', 'd/foo': '2' } });
    const { failures } = await run(move('d', 'share:/d', { onConflict: 'overwrite' }));
    expect(failures).toEqual([expect.stringContaining('counts as the same')]);
    expect([disk('d'), disk('share:/d')].flatMap((folder) => Object.values(readTree(folder))).sort()).toEqual([
      '1',
      '2',
    ]);
  });

  test.each(['a.txt', 'dir'])('renaming %s by case alone keeps the data', async (name) => {
    const { ok, at, directory } = await startJobs({ windows: true, tree: { 'a.txt': 'data', 'dir/x': 'x' } });
    await ok({ kind: 'rename', source: at(`share:/${name}`), name: name.toUpperCase() });
    expect(readTree(directory)).toEqual(
      name === 'dir' ? { 'a.txt': 'data', 'DIR/x': 'x' } : { 'A.TXT': 'data', 'dir/x': 'x' },
    );
  });
});

test('on a host that minds case, FOO and foo are two files', async () => {
  const guest = { 'd/FOO': '1', 'd/foo': '2' };
  const { ok, run, copy, at, directory } = await startJobs({ guest, tree: { 'd/FOO': 'old', 'd/foo': 'old' } });
  await ok(copy('d', 'share:/d', { onConflict: 'overwrite' }));
  expect((await run({ kind: 'rename', source: at('share:/d/foo'), name: 'FOO' })).state).toBe('failed');
  expect(readTree(directory)).toEqual(guest);
});

test('two sources of one name do not overwrite each other', async () => {
  const { run, at, folders } = await startJobs({ guest: { 'a/x': '1', 'b/x': '2' } });
  const items = ['a/x', 'b/x'].map((source) => ({ source: at(source), target: at('x') }));
  expect((await run({ kind: 'move', items, onConflict: 'overwrite' })).summary.failedCount).toBe(1);
  expect(Object.values(readTree(folders.guest)).filter(Boolean).sort()).toEqual(['1', '2']);
});

test.each(['', '..', 'a/b', 'a\0b'])('%j is refused as a new name', async (name) => {
  const { run, at, folders } = await startJobs({ guest: { 'd/f': 'data', 'd/a': null } });
  expect((await run({ kind: 'rename', source: at('d/f'), name })).summary.failures).toMatchObject([{ code: 'EINVAL' }]);
  expect(readTree(folders.guest)).toEqual({ 'd/f': 'data', 'd/a': null });
});

test.each([
  ['a.txt', 'file', 'a (3).txt'],
  ['a (2).txt', 'file', 'a (3).txt'],
  ['report (2024).pdf', 'file', 'report (2024) (3).pdf'],
  ['x.tar.gz', 'file', 'x (3).tar.gz'],
  ['.profile', 'file', '.profile (3)'],
  ['v1.2', 'directory', 'v1.2 (3)'],
] as const)('the third %s is named after its kind', (name, type, expected) => {
  expect(numberedName(name, type, 3, 'posix')).toBe(expected);
});
