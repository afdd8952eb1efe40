// One place that is reached in two ways, and links that lead to what they would replace.
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readTree, writeTree } from '../../support/host';
import { startJobs } from '../../support/jobs';

const OVERWRITE = { onConflict: 'overwrite' } as const;

describe.each([
  ['a Linux host', {}],
  ['a Windows host', { windows: true }],
])('on %s', (_, kind) => {
  const TREE = { 'p/p/x': 'outer', 'p/p/p/x': 'inner', 'p/p/deep/er/y': 'y' };

  test.each([
    ['over the folder that holds it', '', 'share:/p/p', 'twin:/p', /which holds it/],
    ['into itself', '', 'share:/p/p', 'twin:/p/p/deep/new', /inside this folder itself/],
    ['into a share that begins inside it', 'p/p/deep', 'share:/p/p', 'twin:/er/new', /inside this folder itself/],
    ['onto itself', 'p', 'share:/p/p', 'twin:/p', /same file/],
    ['onto itself, for a file', 'p', 'share:/p/p/x', 'twin:/p/x', /same file/],
  ])('a move through a second share %s is refused', async (_, twinAt, from, to, words) => {
    const jobs = await startJobs({ ...kind, tree: TREE });
    await jobs.addShare('twin', join(jobs.directory, twinAt));
    expect((await jobs.run(jobs.move(from, to, OVERWRITE))).failures).toEqual([expect.stringMatching(words)]);
    expect(readTree(jobs.directory)).toEqual(TREE);
  });

  test('a merge stops at its own source, where the holder lies above the share', async () => {
    const jobs = await startJobs({ ...kind, tree: { 'a/b/x': 'outer', 'a/b/b/x': 'inner' } });
    await jobs.addShare('twin', join(jobs.directory, 'a/b'));
    const { failures } = await jobs.run(jobs.copy('twin:/', 'share:/a', OVERWRITE));
    expect(failures).toEqual([expect.stringContaining('which holds it')]);
    expect(readTree(jobs.directory)).toEqual({ 'a/x': 'outer', 'a/b/x': 'outer', 'a/b/b/x': 'inner' });
  });

  test.each([
    ['its own name', 'config'],
    ['a way out and back', '../proj/config'],
    ['a way through another link', 'alias'],
    ['a way through a linked folder', 'here/config'],
    ['its path in the guest', 'TARGET/config'],
  ])('a link does not replace the file that it would lead to by %s', async (_, text) => {
    for (const [from, to] of [
      ['share:/from/proj', 'proj'],
      ['from/proj', 'share:/proj'],
      ['from/proj', 'proj'],
    ]) {
      const { run, move, disk } = await startJobs(kind);
      const target = { config: 'precious', alias: { link: 'config' }, here: { link: '.' } };
      writeTree(disk(to), target);
      writeTree(disk(from), { config: { link: text.replace('TARGET', disk(to)) } });
      expect((await run(move(from, to, OVERWRITE))).failures).toEqual([expect.stringContaining('same file')]);
      expect(readTree(disk(to))).toEqual(target);
    }
  });

  test('a link that leaves the share and may come back in does not replace the file there', async () => {
    const guest = {
      'd/a': { link: '/on/the/host/d/a' },
      'd/b': { link: '../../top/d/b' },
      'd/c': { link: '/else/where' },
    };
    const { run, copy, directory } = await startJobs({ ...kind, guest, tree: { 'd/a': 'a', 'd/b': 'b', 'd/c': 'c' } });
    expect((await run(copy('d', 'share:/d', OVERWRITE))).summary.failedCount).toBe(2);
    expect(readTree(directory)).toEqual({ 'd/a': 'a', 'd/b': 'b', 'd/c': { link: '/else/where' } });
  });

  test('a link does not replace its file by way of a link that has yet to arrive', async () => {
    const guest = { 's/f': { link: 'sub/z' }, 's/sub/z': { link: '../../data/f' } };
    const { run, copy, disk } = await startJobs({ ...kind, guest, tree: { 'data/f': 'precious' } });
    expect((await run(copy('s', 'share:/data', OVERWRITE))).failures).toEqual([expect.stringContaining('same file')]);
    expect(fs.readFileSync(disk('share:/data/f'), 'utf8')).toBe('precious');
  });

  test('two links that lead to each other replace no file', async () => {
    const guest = { 'd/a': { link: 'b' }, 'd/b': { link: 'a' } };
    const { run, copy, disk } = await startJobs({ ...kind, guest, tree: { 'd/a': 'text', 'd/b': 'text' } });
    expect((await run(copy('d', 'share:/d', OVERWRITE))).summary.failedCount).toBe(2);
    expect(fs.readFileSync(disk('share:/d/a'), 'utf8')).toBe('text');
  });

  test.each(['link', 'share'])('undoing a copy keeps it once a %s leads from its original to it', async (how) => {
    const jobs = await startJobs({ ...kind, tree: { 'one/d/f': 'precious', two: null } });
    await jobs.addShare('twin', join(jobs.directory, 'one'));
    const { id } = await jobs.ok(jobs.copy(how === 'link' ? 'share:/one/d' : 'twin:/d', 'share:/two/d'));
    const [gone, linked] = how === 'link' ? ['one/d', '../two/d'] : ['one', 'two'];
    fs.rmSync(jobs.disk(`share:/${gone}`), { recursive: true });
    fs.symlinkSync(linked, jobs.disk(`share:/${gone}`));
    jobs.clock.advance(1000);
    expect((await jobs.run({ kind: 'undo', jobId: id })).state).toBe('failed');
    expect(readTree(jobs.disk('share:/two'))).toEqual({ 'd/f': 'precious' });
  });
});

test('three names that a host takes for one lose nothing', async () => {
  const guest = { 'd/foo': '1', 'd/Foo': '2', 'd/FOO': '3' };
  const { run, move, disk } = await startJobs({ windows: true, guest, tree: { 'd/fOO': 'old' } });
  expect((await run(move('d', 'share:/d', OVERWRITE))).summary.failedCount).toBe(2);
  expect([disk('d'), disk('share:/d')].flatMap((top) => Object.values(readTree(top))).sort()).toEqual(['1', '2', '3']);
});

test('two folders merge into one, but a file of one never replaces a file of the other', async () => {
  const guest = { 'a/x': '1', 'a/sub/both': 'a', 'b/y': '2', 'b/sub/both': 'b' };
  const { run, at, directory } = await startJobs({ guest, tree: { dest: null } });
  const items = ['a', 'b'].map((name) => ({ source: at(name), target: at('share:/dest') }));
  expect((await run({ kind: 'copy', items, ...OVERWRITE })).failures).toEqual([
    expect.stringContaining('Another entry'),
  ]);
  expect(readTree(directory)).toEqual({ 'dest/x': '1', 'dest/y': '2', 'dest/sub/both': 'a' });
});

test.each(['share:/d', 'd'])('targets in %s that are hard links of each other are all replaced', async (to) => {
  const { ok, copy, disk } = await startJobs({ guest: { 's/a': '1', 's/b': '2', 's/c': '3' } });
  writeTree(disk(to), { a: 'old' });
  for (const name of ['b', 'c']) fs.linkSync(disk(`${to}/a`), disk(`${to}/${name}`));
  await ok(copy('s', to, OVERWRITE));
  expect(readTree(disk(to))).toEqual(readTree(disk('s')));
});

test('a link does not replace a file that it reaches through a folder which may be yet to arrive', async () => {
  const guest = { 's/f': { link: 'later/../f' }, 's/later': null };
  const { run, copy, disk } = await startJobs({ guest, tree: { f: 'only' } });
  expect((await run(copy('s/f', 'share:/f', { onConflict: 'overwrite' }))).state).toBe('failed');
  expect(readTree(disk('share:/'))).toEqual({ f: 'only' });
});
