// The command line at each limit of docs/limits.md and past it, in a small heap.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandLine } from '../support/cli';
import { readTree, temporaryFolder, type Tree } from '../support/host';

async function start(tree: Tree = {}, local: Tree = {}) {
  const [directory, cwd] = [temporaryFolder(tree), temporaryFolder(local)];
  const env = { NODE_OPTIONS: '--max-old-space-size=64' };
  return { directory, cwd, ...(await commandLine({ globals: ['--share', `share=${directory}`], cwd, env })) };
}

const refusal = (status: number, words: string) => ({ status, stderr: expect.stringContaining(words) });

test('a tree 500 folders deep is copied and removed; deeper, only the rest is', async () => {
  const deepest = `${'d/'.repeat(501)}leaf`;
  const { ok, run, directory, cwd } = await start({}, { [deepest]: 'deep' });
  await ok('cp', '-r', 'd', 'share:/');
  expect(readTree(directory)).toEqual({ [deepest]: 'deep' });
  await ok('rm', '-r', 'share:/d');
  expect(readTree(directory)).toEqual({});

  fs.mkdirSync(join(cwd, 'd/'.repeat(502)));
  fs.mkdirSync(join(cwd, 'copy'));
  expect(await run('cp', '-r', 'd', 'copy')).toMatchObject(refusal(1, 'over the limit of 500 folders'));
  expect(readTree(join(cwd, 'copy'))).toEqual({ [deepest]: 'deep' });
});

test('a name may have 255 bytes, and a path 4,095', async () => {
  const name = `${'é'.repeat(127)}x`;
  const { ok, run, directory } = await start({}, { file: 'data' });
  await ok('cp', 'file', `share:/${name}`);
  expect(readTree(directory)).toEqual({ [name]: 'data' });
  expect(await run('cp', 'file', `share:/${name}x`)).toMatchObject(refusal(1, '256 bytes long, and the limit is 255'));
  // No file can be at the limit, since the host's own limit also counts the path of the share.
  const longest = `share:${'/d'.repeat(2047)}d`;
  expect(await run('stat', longest)).toMatchObject(refusal(1, 'ENOENT'));
  expect(await run('stat', `${longest}d`)).toMatchObject(refusal(1, '4096 bytes long, and the limit is 4095'));
});

test('the mount options may have 4,096 characters, however many -o they come in', async () => {
  const { ok, run } = await start({ file: '' });
  const half = 'ro,'.repeat(682);
  expect(await ok('-o', half, '-o', `${half}ro,`, 'ls', 'share:')).toBe('file\n');
  expect(await run('-o', half, '-o', `${half}sync`, 'ls', 'share:')).toMatchObject(
    refusal(2, '4097 characters long, and the limit is 4096'),
  );
});

test.each([['ls'], ['mkdir', '-p'], ['cp', 'share:/file'], ['rm', '-r'], ['mount', 'share']])(
  'a guest path of 60,000 names is refused by %s in one line that names the limit',
  async (...words) => {
    const { run } = await start({ file: '' });
    const { status, stderr } = await run(...words, '/d'.repeat(60_000));
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^.{0,200} 120000 bytes long, and the limit is 4095.*\n$/),
    ]);
  },
);

test("a socket's path that is too long is refused, and never cut short to another's", async () => {
  const { run } = await commandLine();
  const socket = join(temporaryFolder(), 's'.repeat(108));
  expect(await run('--host', `unix:${socket}`, 'shares')).toMatchObject(refusal(1, 'at most 107 bytes'));
});
