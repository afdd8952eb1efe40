import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandLineOnShare } from '../support/cli-share';
import { readTree, writeTree } from '../support/host';

test('diff lists what differs, and sync brings it level', async () => {
  const { run, ok, json, directory } = await commandLineOnShare({
    local: { 'a/new/x': 'x', 'a/both': 'longer', 'a/skip.log': '' },
    tree: { 'b/both': 'old', 'b/extra': '' },
  });
  fs.utimesSync(join(directory, 'b/both'), 1e9, 1e9);
  const pair = ['--exclude', '*.log', 'a/', 'share:/b'];
  expect(await run('diff', ...pair)).toMatchObject({
    status: 1,
    stdout: 'left newer    both\nonly right    extra\nonly left     new/\nonly left     new/x\n',
  });
  expect(await ok('sync', '--dry-run', '--delete', ...pair)).toBe(
    'copy to right both\nremove right  extra\ncopy to right new/\ncopy to right new/x\n',
  );
  const [first] = await json('sync', '--delete', ...pair);
  expect(first).toMatchObject({ name: 'both', action: 'copy-to-right', type: 'file', size: 6 });
  expect(readTree(join(directory, 'b'))).toEqual({ both: 'longer', 'new/x': 'x' });
  expect(await json('diff', '--checksum', ...pair)).toEqual([]);
});

test('a conflict is reported, and a safety stop asks on a terminal and refuses elsewhere', async () => {
  const { run, ok, onTerminal, cwd, directory } = await commandLineOnShare({
    local: { 'a/f': 'left' },
    tree: { 'b/f': 'right' },
  });
  fs.utimesSync(join(cwd, 'a/f'), 1e9, 1e9);
  const words = ['sync', '--two-way', 'a', 'share:/b'];
  expect(await run(...words)).toMatchObject({ status: 0, stdout: '', stderr: expect.stringContaining('f (conflict)') });

  for (const name of ['f', 'f (conflict)']) fs.rmSync(join(directory, 'b', name));
  expect(await run(...words)).toMatchObject({ status: 1, stderr: expect.stringMatching(/emptied[^]*--force/) });
  expect(readTree(join(cwd, 'a'))).toEqual({ f: 'right', 'f (conflict)': 'left' });
  const asking = onTerminal(...words);
  await expect.poll(() => asking.soFar().stdout, { timeout: 60_000 }).toContain('Go on?');
  asking.child.stdin.write('y\n');
  expect(await asking.ended).toMatchObject({ status: 0, stdout: expect.stringContaining('remove left') });
  expect(readTree(join(cwd, 'a'))).toEqual({});

  fs.renameSync(join(directory, 'b'), join(directory, 'away'));
  writeTree(cwd, { 'a/g': 'g' });
  await ok(...words, '--force');
  expect(readTree(join(directory, 'b'))).toEqual({ g: 'g' });
});

test('sync stops where a disk that was mounted inside a side has gone', async () => {
  const { shell, directory } = await commandLineOnShare({ local: { 'a/disk': null } });
  const sync = 'gangway sync --two-way a share:/b';
  const script = `mount -t tmpfs none a/disk; echo x >a/disk/f; ${sync}; umount a/disk; ${sync}`;
  const { status, stderr } = await shell(`export -f gangway; exec unshare -rm bash -ec '${script}'`);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/a\/disk .* not mounted/)]);
  expect(readTree(join(directory, 'b'))).toEqual({ 'disk/f': 'x\n' });
});

test('sync stops where a disk has been mounted inside a side', async () => {
  const { shell, directory } = await commandLineOnShare({ local: { 'a/disk/f': 'x' } });
  const sync = 'gangway sync --two-way a share:/b';
  const script = `echo y >a/g; ${sync}; mount -t tmpfs none a/disk; ${sync}`;
  const { status, stderr } = await shell(`export -f gangway; exec unshare -rm bash -ec '${script}'`);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/a\/disk has been replaced/)]);
  expect(readTree(join(directory, 'b'))).toEqual({ 'disk/f': 'x', g: 'y\n' });
});

test('sync does not take a link for a file once the option mfsymlinks is off', async () => {
  const { run, ok, cwd } = await commandLineOnShare({
    share: { symlinks: false },
    local: { 'a/f': 'f', 'a/link': { link: 'f' } },
  });
  const words = ['sync', '--two-way', 'a', 'share:/b'];
  await ok('-o', 'mfsymlinks', ...words);
  expect(await run(...words)).toMatchObject({ status: 1, stderr: expect.stringContaining('mfsymlinks') });
  expect(readTree(join(cwd, 'a'))).toEqual({ f: 'f', link: { link: 'f' } });
});
