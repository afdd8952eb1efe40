import { randomBytes } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { commandLine } from '../support/cli';
import { commandLineOnShare } from '../support/cli-share';
import { readTree, temporaryFolder } from '../support/host';

const PATIENTLY = { timeout: 60_000 };
const failure = (words) => ({ status: 1, stderr: expect.stringContaining(words) });

test('a nested folder with Unicode names goes in and out of a served host, byte for byte', async () => {
  const tree = {
    'Été/日本語/🚢.bin': randomBytes(5 << 20),
    'Été/e\u0301.txt': 'decomposed',
    'Été/vide': null,
    'Été/l': { link: 'vide' },
  };
  const [shared, cwd] = [temporaryFolder(), temporaryFolder(tree)];
  const socket = join(temporaryFolder(), 'socket');
  const { start, run } = await commandLine({ cwd });
  const host = start('host', '--socket', socket, '--share', `work=${shared},symlinks`);
  await expect.poll(() => existsSync(socket), PATIENTLY).toBe(true);
  chmodSync(join(cwd, 'Été/e\u0301.txt'), 0o750);
  utimesSync(join(cwd, 'Été/e\u0301.txt'), 1e9, 1e9);

  const quietly = { status: 0, stdout: '', stderr: '' };
  expect(await run('--host', `unix:${socket}`, 'cp', '-r', 'Été', 'work:/')).toMatchObject(quietly);
  expect(await run('--host', `unix:${socket}`, 'cp', '-r', '--verify', 'work:/Été', 'back')).toMatchObject(quietly);

  for (const copy of [join(shared, 'Été'), join(cwd, 'back')]) {
    expect(readTree(copy, 'base64')).toEqual(readTree(join(cwd, 'Été'), 'base64'));
    expect(statSync(join(copy, 'e\u0301.txt'))).toMatchObject({ mode: 0o100750, mtimeMs: 1e12 });
  }
  host.child.kill('SIGTERM');
  expect((await host.ended).status).toBe(0);
});

test('entries that fail for one reason are each named, with the remedy once', async () => {
  const tree = { 'd/a': '', 'd/b': '', 'd/c': '' };
  const { run } = await commandLineOnShare({ tree, local: tree });
  const { status, stderr } = await run('cp', '-r', 'd', 'share:/');
  expect([status, stderr.match(/share:\/d\/[abc] already exists/g)?.length]).toEqual([1, 3]);
  expect(stderr.match(/.*Choose another name.*/g)).toEqual([expect.stringMatching(/For these 3: .*\(EEXIST\)$/)]);
});

test('the top folder and an empty word are never removed', async () => {
  const { run, directory, cwd } = await commandLineOnShare({ tree: { a: 'a' }, local: { b: 'b' } });
  expect((await run('rm', '-r', 'share:', 'share:/', '', '.')).stderr.trim().split('\n')).toHaveLength(4);
  expect([readTree(directory), readTree(cwd)]).toEqual([{ a: 'a' }, { b: 'b' }]);
});

describe('conflicts', () => {
  test.each([
    ['fail', 1, { a: 'old', b: 'b' }],
    ['skip', 0, { a: 'old', b: 'b' }],
    ['overwrite', 0, { a: 'new', b: 'b' }],
    ['newer', 0, { a: 'old', b: 'b' }],
    ['rename', 0, { a: 'old', 'a (2)': 'new', b: 'b' }],
  ])('%s', async (policy, status, expected) => {
    const { run, directory, cwd } = await commandLineOnShare({ tree: { a: 'old' }, local: { a: 'new', b: 'b' } });
    utimesSync(join(cwd, 'a'), 1e9, 1e9);
    const result = await run('cp', ...(policy === 'fail' ? [] : ['--on-conflict', policy]), 'a', 'b', 'share:/');
    expect([result.status, result.stderr === '', readTree(directory)]).toEqual([status, status === 0, expected]);
  });

  test('a move never replaces what it has just moved', async () => {
    const { run, directory, cwd } = await commandLineOnShare({ local: { 'p/a': '1', 'q/a': '2' } });
    expect(await run('mv', '--on-conflict', 'overwrite', 'p/a', 'q/a', 'share:/')).toMatchObject(
      failure('same command'),
    );
    expect([readTree(directory), readTree(cwd)]).toEqual([{ a: '1' }, { p: null, 'q/a': '2' }]);
  });
});

describe('refusals', () => {
  test('each names what is behind it', async () => {
    const { run } = await commandLineOnShare({ share: { symlinks: false } });
    expect(await run('ln', '-s', 'a', 'share:/l')).toMatchObject(failure('VBoxManage setextradata'));
    expect(await run('-o', 'ro', 'mkdir', 'share:/d')).toMatchObject(failure('option ro'));
  });

  test('a pipe is skipped inside a copied folder, is a failure anywhere else, and is never replaced', async () => {
    const { run, shell, cwd } = await commandLineOnShare({ local: { 'd/f': 'f' } });
    await shell('mkfifo d/pipe');
    expect(await run('cp', '-r', 'd', 'share:/')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('Skipped'),
    });
    expect(await run('cp', 'd/pipe', 'share:/')).toMatchObject(failure('not a file'));
    expect(await run('mv', 'd/pipe', 'share:/')).toMatchObject(failure('not a file'));
    expect(await run('cp', '--on-conflict', 'overwrite', 'share:/d/f', 'd/pipe')).toMatchObject(failure('not a file'));
    expect(statSync(join(cwd, 'd/pipe')).isFIFO()).toBe(true);
  });

  test("chmod changes the host's mode, not the mapped one", async () => {
    const { ok, onDisk } = await commandLineOnShare({ tree: { a: '' } });
    await ok('chmod', '640', 'share:/a');
    await ok('-o', 'fmode=666', 'chmod', 'u+x', 'share:/a');
    expect(statSync(onDisk('a')).mode).toBe(0o100740);
  });
});

describe('a long copy', () => {
  const local = { big: randomBytes(20 << 20) };

  test('shows a bar on a terminal', async () => {
    const { onTerminal, host } = await commandLineOnShare({ local });
    const held = host.holdCall({ name: 'WRITE', nth: 3 });
    const copy = onTerminal('cp', 'big', 'share:/');
    await expect.poll(() => copy.soFar().stdout, PATIENTLY).toMatch(/\[[=-]+\] \d+% .*\/20\.0 MiB/);
    held.release();
    expect((await copy.ended).status).toBe(0);
  });

  test('that is killed shows in doctor, and the same command finishes it', async () => {
    const { start, ok, json, host, directory, cwd } = await commandLineOnShare({ local });
    const held = host.holdCall({ name: 'WRITE', nth: 3 });
    const copy = start('cp', 'big', 'share:/');
    await held.reached;
    copy.child.kill('SIGKILL');
    await copy.ended;
    held.release();
    expect((await json('doctor')).unfinished).toEqual([`copy of ${cwd}/big to share:/`]);
    await ok('cp', 'big', 'share:/');
    expect(readdirSync(directory)).toEqual(['big']);
    expect(readFileSync(join(directory, 'big')).equals(local.big)).toBe(true);
  });

  test('is cancelled by Ctrl-C, and leaves nothing behind', async () => {
    const { start, host, directory } = await commandLineOnShare({ local });
    const held = host.holdCall('WRITE');
    const copy = start('cp', 'big', 'share:/');
    await held.reached;
    copy.child.kill('SIGINT');
    await expect.poll(() => copy.soFar().stderr, PATIENTLY).toContain('Stopping');
    held.release();
    expect((await copy.ended).signal).toBe('SIGINT');
    expect(readdirSync(directory)).toEqual([]);
  });
});

test.each([
  ['renames the folder on a Windows host', { windows: true, tree: { 'docs/a': 'a' } }, { 'Docs/a': 'a' }],
  ['moves it into the other on a Linux host', { tree: { 'docs/a': 'a', Docs: null } }, { 'Docs/docs/a': 'a' }],
])('mv docs Docs %s', async (_, setup, expected) => {
  const { ok, directory } = await commandLineOnShare(setup);
  await ok('mv', 'share:/docs', 'share:/Docs');
  expect(readTree(directory)).toEqual(expected);
});
