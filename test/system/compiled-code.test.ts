// What V8 has compiled of the command line is kept for its next start.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { commandLine } from '../support/cli';
import { mountedShare } from '../support/fuse';

test('compiled code is kept once for each command, and made anew if it is damaged or open to others', async () => {
  const { ok, home } = await commandLine();
  const folder = join(home, '.cache/gangway/compiled');
  await ok('mkdir', '-p', 'd');
  const path = join(folder, fs.readdirSync(folder)[0]);
  const purposes = () => JSON.parse(fs.readFileSync(path, 'latin1').split('\n', 1)[0]).purposes;

  await ok('ls', '.');
  expect(purposes()).toEqual(['mkdir', 'ls']);
  fs.utimesSync(path, 1, 1);
  await ok('ls', '.');
  expect(fs.statSync(path).mtimeMs).toBe(1000);

  fs.writeFileSync(path, fs.readFileSync(path).fill(0, 100_000));
  await ok('ls', '.');
  expect(purposes()).toEqual(['ls']);

  fs.chmodSync(path, 0o666);
  await ok('mkdir', '-p', 'd');
  expect(purposes()).toEqual(['mkdir']);
});

test('a cache folder that cannot be made holds nothing up', async () => {
  const { ok } = await commandLine({ env: { XDG_CACHE_HOME: '/proc/none' } });
  expect(await ok('ls', '-a', '.')).toBe('');
});

test.for(['named', 'linked'])('a cache folder on a mount that hangs holds nothing up, if it is %s', async (how) => {
  const { point, scratch, server } = await mountedShare({ options: 'ttl=0' });
  fs.symlinkSync('mnt/cache', join(scratch, 'link'));
  const { ok } = await commandLine({ env: { XDG_CACHE_HOME: how === 'named' ? point : join(scratch, 'link') } });
  server.child.kill('SIGSTOP');
  onTestFinished(() => void server.child.kill('SIGCONT'));
  expect(await ok('ls', '-a', '.')).toBe('');
});
