import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { MiB } from '../../electron/base/units';
import { STATUS } from '../../electron/shfl/status';
import { commandLineOnShare } from '../support/cli-share';
import { readTree, writeTree } from '../support/host';
import { digestOf, manyFiles, patternedBytes } from '../support/jobs';

const PIECES = 12;

function journalsIn(home: string) {
  const folder = join(home, '.local/state/gangway/transfers');
  const paths = fs.existsSync(folder) ? fs.readdirSync(folder).map((tag) => join(folder, tag, 'journal.json')) : [];
  return paths.filter((path) => fs.existsSync(path)).map((path) => JSON.parse(fs.readFileSync(path, 'utf8')));
}

test.each([
  ['cp', 'WRITE', 'big', 'share:/big'],
  ['mv', 'READ', 'share:/big', 'big'],
] as const)('after kill -9, %s of a large file has damaged nothing, and resumes', async (command, call, from, to) => {
  const [source, old] = [{ big: patternedBytes(PIECES * 4 * MiB) }, { big: 'old' }];
  const files = call === 'WRITE' ? { local: source, tree: old } : { local: old, tree: source };
  const { start, ok, host, home, cwd, directory } = await commandLineOnShare(files);
  const [sourceFolder, targetFolder] = call === 'WRITE' ? [cwd, directory] : [directory, cwd];
  const digest = digestOf(join(sourceFolder, 'big'));
  const words = [command, '--on-conflict', 'overwrite', from, to];

  const held = host.holdCall({ name: call, nth: 8, times: Infinity });
  const { child, ended } = start(...words);
  await held.reached;
  await expect.poll(() => journalsIn(home)[0]?.partials[0]?.doneBytes ?? 0, { timeout: 60_000 }).toBeGreaterThan(0);
  child.kill('SIGKILL');
  await ended;
  host.dropConnections();
  held.release();
  expect(fs.readFileSync(join(targetFolder, 'big'), 'utf8')).toBe('old');
  expect(digestOf(join(sourceFolder, 'big'))).toBe(digest);

  const keptPieces = journalsIn(home)[0].partials[0].doneBytes / (4 * MiB);
  const [partial] = fs.readdirSync(targetFolder);
  const { ino } = fs.statSync(join(targetFolder, partial));
  host.resetStatistics();
  await ok(...words);
  expect([fs.readdirSync(targetFolder), journalsIn(home)]).toEqual([['big'], []]);
  expect([digestOf(join(targetFolder, 'big')), fs.statSync(join(targetFolder, 'big')).ino]).toEqual([digest, ino]);
  expect(fs.existsSync(join(sourceFolder, 'big'))).toBe(command === 'cp');
  // The last piece that was kept is compared first, in two halves.
  expect(host.statistics().calls[call]).toBe(PIECES - keptPieces + (call === 'READ' ? 2 : 0));
});

test.each([['cp', '-r'], ['mv']])(
  'after kill -9, %s of a tree has lost nothing, and finishes it',
  async (...command) => {
    const tree = manyFiles('tree', 4, 50, 'whole');
    const { start, ok, host, home, cwd, directory } = await commandLineOnShare({ local: tree });
    const held = host.holdCall({ name: 'WRITE', nth: 100, times: Infinity });
    const { child, ended } = start(...command, 'tree', 'share:/');
    await held.reached;
    child.kill('SIGKILL');
    await ended;
    host.dropConnections();
    held.release();

    const [source, target] = [readTree(cwd), readTree(directory)];
    expect(Object.keys(target)).toContainEqual(expect.stringContaining('.gw-'));
    for (const path of Object.keys(tree)) expect(target[path] ?? source[path]).toBe('whole');

    await ok(...command, 'tree', 'share:/');
    expect([readTree(directory), readTree(cwd), journalsIn(home)]).toEqual([tree, command[0] === 'cp' ? tree : {}, []]);
  },
);

test.each([
  ['SIGTERM', 'mv'],
  ['SIGINT', 'mv'],
  ['SIGKILL', 'mv'],
  ['SIGINT', 'cp -r'],
] as const)('after %s, %s to a new name goes on in the folder that it made', async (signal, command) => {
  const treeIn = (top: string) => ({ ...manyFiles(top, 2, 50), [`${top}/large`]: 'x'.repeat(MiB) });
  const { start, ok, host, home, directory } = await commandLineOnShare({ local: treeIn('photos') });
  const words = [...command.split(' '), 'photos', 'share:/archive'];
  // The first rename of a copy brings all the small files, and leaves the large one to do.
  const held = host.holdCall({ name: 'RENAME', nth: command === 'mv' ? 40 : 1, times: Infinity });
  const { child, ended, soFar } = start(...words);
  await held.reached;
  child.kill(signal);
  await (signal === 'SIGKILL' ? ended : expect.poll(() => soFar().stderr, { timeout: 60_000 }).toContain('Stopping'));
  held.release();
  await ended;

  await ok(...words);
  expect([readTree(directory), journalsIn(home)]).toEqual([treeIn('archive'), []]);
});

test('after a full disk, the same mv finishes, though some of its sources are gone', async () => {
  const local = { a: '', 'd/empty': '', 'd/sub/b': 'b' };
  const { run, ok, host, home, cwd, directory } = await commandLineOnShare({ local });
  const full = host.holdCall('WRITE');
  const first = run('mv', 'a', 'd', 'share:/');
  await full.reached;
  Object.assign(host.behaviour, { freeBytes: 0, hidesFreeBytes: true });
  full.release();
  expect((await first).stderr).toContain('no space');
  expect(fs.existsSync(join(cwd, 'a'))).toBe(false);

  host.behaviour.freeBytes = Infinity;
  await ok('mv', 'a', 'd', 'share:/');
  expect([readTree(directory), readTree(cwd), journalsIn(home)]).toEqual([local, {}, []]);
});

test('the contents of two folders are copied into one', async () => {
  const { ok, directory } = await commandLineOnShare({ local: { 'a/x': '1', 'b/y': '2' }, tree: { dest: null } });
  await ok('cp', '-r', 'a/.', 'b/.', 'share:/dest');
  expect(readTree(directory)).toEqual({ 'dest/x': '1', 'dest/y': '2' });
});

test('a file that was moved without its times is not called skipped', async () => {
  const { run, host, cwd, directory } = await commandLineOnShare({ local: { f: 'x' } });
  host.failCall({ name: 'INFORMATION', times: Infinity }, STATUS.ACCESS_DENIED);
  const { status, stderr } = await run('mv', 'f', 'share:/f');
  expect([status, readTree(directory), readTree(cwd)]).toEqual([0, { f: 'x' }, {}]);
  expect(stderr).toMatch(/^gangway: Could not keep times and modes/);
});

describe('a journal that a failure has left', () => {
  async function afterFailureOf(words: string[], tree = {}) {
    const cli = await commandLineOnShare({
      local: { 'p/img': 'first', 'p/link': { link: 'img' } },
      tree,
      share: { symlinks: false },
    });
    expect([(await cli.run(...words)).status, journalsIn(cli.home).length]).toEqual([1, 1]);
    fs.rmSync(join(cli.cwd, 'p/link'));
    return cli;
  }

  test('does not send the command where a link used to lead', async () => {
    const words = ['cp', '-r', '--on-conflict', 'overwrite', 'p/.', 'share:/current'];
    const { ok, cwd, directory } = await afterFailureOf(words, { r1: null, r2: null, current: { link: 'r1' } });
    fs.rmSync(join(directory, 'current'));
    fs.symlinkSync('r2', join(directory, 'current'));
    fs.writeFileSync(join(cwd, 'p/img'), 'second');
    await ok(...words);
    expect(readTree(directory)).toMatchObject({ 'r1/img': 'first', 'r2/img': 'second' });
  });

  test('is not applied to another source of the same name', async () => {
    const words = ['mv', '--on-conflict', 'overwrite', 'p', 'share:/archive'];
    const { ok, cwd, directory } = await afterFailureOf(words);
    fs.rmdirSync(join(cwd, 'p'));
    writeTree(cwd, { 'p/img': 'second' });
    await ok(...words);
    expect(readTree(directory)).toEqual({ 'archive/img': 'first', 'archive/p/img': 'second' });
  });

  test('does not stand in the way once its target is gone', async () => {
    const words = ['cp', '-r', 'p', 'share:/out'];
    const { ok, directory } = await afterFailureOf(words, { out: null });
    fs.rmSync(join(directory, 'out'), { recursive: true });
    await ok(...words);
    expect(readTree(directory)).toEqual({ 'out/img': 'first' });
  });
});

test('a mv that left a pipe behind goes on in the folder that it made', async () => {
  const { shell, directory } = await commandLineOnShare({ local: { 'q/a': 'a' } });
  const { status } = await shell('mkfifo q/pipe; gangway mv q share:/new; rm q/pipe; gangway mv q share:/new');
  expect([status, readTree(directory)]).toEqual([0, { 'new/a': 'a' }]);
});

describe('after a mv has been killed', () => {
  async function killed(...words: string[]) {
    const cli = await commandLineOnShare({ local: { 'in/a': 'a', 'in/b': 'b' } });
    const held = cli.host.holdCall({ name: 'FLUSH', nth: 3, times: Infinity });
    const { child, ended } = cli.start('mv', ...words);
    await held.reached;
    child.kill('SIGKILL');
    await ended;
    cli.host.dropConnections();
    held.release();
    return cli;
  }

  test('a source that is merely away does not pass for moved', async () => {
    const { run, ok, cwd, directory } = await killed('in', 'share:/new');
    fs.renameSync(join(cwd, 'in'), join(cwd, 'away'));
    expect(await run('mv', 'in', 'share:/new')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('does not exist'),
    });
    fs.renameSync(join(cwd, 'away'), join(cwd, 'in'));
    await ok('mv', 'in', 'share:/new');
    expect(readTree(directory)).toEqual({ 'new/a': 'a', 'new/b': 'b' });
  });

  test('a pattern that matches one more file still finds what was done', async () => {
    const { shell, directory } = await killed('--on-conflict', 'rename', 'in/a', 'in/b', 'share:/');
    const { status } = await shell('printf c >in/c; gangway mv --on-conflict rename in/* share:/');
    expect([status, readTree(directory)]).toEqual([0, { a: 'a', b: 'b', c: 'c' }]);
  });
});

test('a copy of the home folder leaves out the journal of that copy', async () => {
  const { ok, home, directory } = await commandLineOnShare();
  writeTree(home, { notes: 'n', '.local/state/gangway/transfers': null });
  await ok('cp', '-r', home, 'share:/backup');
  expect(fs.readdirSync(join(directory, 'backup/.local/state/gangway/transfers'))).toEqual([]);
});
