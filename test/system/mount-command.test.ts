// `gangway mount`: starting, ending, and what it says.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { commandLine } from '../support/cli';
import { fileCallsProgram, mountedShare, mountLine, mountPlace, SOON, unmountScript } from '../support/fuse';
import { readTree, temporaryFolder } from '../support/host';

const calls = fileCallsProgram();

test('it unmounts on SIGINT and SIGTERM, and ends when somebody else unmounts', async () => {
  const { server, mount, sh, point, host } = await mountedShare();
  expect(await server.stop('SIGINT')).toMatchObject({ status: 0, stdout: '' });
  expect(mountLine(point)).toBeUndefined();
  expect(await (await mount()).stop('SIGTERM')).toMatchObject({ status: 0 });
  expect(mountLine(point)).toBeUndefined();
  const { ended } = await mount();
  await sh(`echo text > $M/f; ${unmountScript('$M')}`);
  expect(await ended).toMatchObject({ status: 0 });
  expect(host.statistics().openHandles).toBe(0);
});

test('while a program uses the mount it flushes, names the program, and waits for it', async () => {
  const { server, start, sh, point, directory } = await mountedShare({ tree: { f: 'abcd' } });
  const user = start(`exec ${calls} map-and-stay $M/f`);
  await user.said('mapped');
  server.child.kill('SIGTERM');
  await expect.poll(() => server.soFar().stderr, SOON).toContain(`in use by file-calls (${user.child.pid})`);
  expect(readTree(directory)).toEqual({ f: 'Mbcd' });
  expect(await sh('cat $M/f')).toBe('Mbcd');
  user.kill();
  expect(await server.ended).toMatchObject({ status: 0 });
  expect(mountLine(point)).toBeUndefined();
});

test('a second signal unmounts anyway, and keeps what was written', async () => {
  const { server, start, point, directory } = await mountedShare({ tree: { f: 'abcd' } });
  await start(`exec ${calls} write-and-stay $M/f`).said('written');
  server.child.kill('SIGINT');
  await expect.poll(() => server.soFar().stderr, SOON).toContain('stays mounted');
  expect(await server.stop('SIGINT')).toMatchObject({ status: 1 });
  expect(mountLine(point)).toBeUndefined();
  expect(readTree(directory)).toEqual({ f: 'Wbcd' });
});

test('a mount left by a crash is cleared at the next start, and a live one is not', async () => {
  const { server, mount, sh, refusal, cli, point } = await mountedShare({ tree: { f: 'text' }, pointName: 'a b' });
  expect(await cli.run('mount', 'share', point)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('already has a share mounted there'),
  });
  await server.stop('SIGKILL');
  expect(await refusal('ls "$M"')).toContain('not connected');
  const again = await mount();
  expect(await sh('cat "$M/f"')).toBe('text');
  await again.stop();
  expect(mountLine(point)).toBeUndefined();
});

test('a mount that does not answer is named, and left alone', async () => {
  const { server, cli, point, sh } = await mountedShare();
  server.child.kill('SIGSTOP');
  const second = await cli.run('mount', 'share', point);
  server.child.kill('SIGCONT');
  expect(second).toMatchObject({ status: 1, stderr: expect.stringContaining('does not answer') });
  expect(second.stderr).toContain(`/connections/${(await sh('mountpoint -d $M')).trim().split(':')[1]}/abort`);
});

test("a share's name cannot add a mount option", async () => {
  const { point, sh } = await mountedShare({ share: { name: 'a\\,ro,suid b' } });
  expect(mountLine(point)).toMatch(/^a\\134,ro,suid\\040b \S+ fuse\.gangway rw,nosuid,/);
  await sh('touch $M/f');
});

test('it serves the embedded host, but never inside or above one of its folders', async () => {
  const directory = temporaryFolder({ f: 'text', inside: null });
  const { point, sh, scratch } = mountPlace(directory);
  const cli = await commandLine({ globals: ['--share', `s=${directory}`], cwd: scratch });
  fs.symlinkSync(`${directory}/inside`, `${scratch}/link`);
  for (const unfit of [directory, `${directory}/inside`, 'link'])
    expect((await cli.run('mount', 's', unfit)).stderr).toContain('would wait for its own answers');
  const server = cli.start('mount', 's:', 'mnt');
  await expect.poll(() => mountLine(point), SOON).toBeDefined();
  expect(await sh('cat $M/f')).toBe('text');
  server.child.kill('SIGTERM');
  expect(await server.ended).toMatchObject({ status: 0 });
});

test('it says what is wrong with the folder, the share, or FUSE', async () => {
  const cwd = temporaryFolder({ 'full/f': '', file: '', empty: null });
  const globals = ['--share', `s=${temporaryFolder()}`];
  const cli = await commandLine({ globals, cwd });
  const withoutFuse = await commandLine({ globals, cwd, env: { PATH: cwd } });
  for (const [run, words] of [
    [() => cli.run('mount', 's', 'full'), 'would hide what is in that folder'],
    [() => cli.run('mount', 's', 'file'), 'not a folder'],
    [() => cli.run('mount', 's', 'missing'), 'no such folder'],
    [() => cli.run('mount', 'other', 'empty'), 'no share named other'],
    [() => withoutFuse.run('mount', 's', 'empty'), 'sudo apt install fuse3'],
  ] as const)
    expect(await run()).toMatchObject({ status: 1, stderr: expect.stringContaining(words) });
  await withoutFuse.ok('ls', 's:');
});
