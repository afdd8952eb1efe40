// `gangway mount --all`.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { serve as listen } from '../../electron/host/server/socket-server';
import { Settings } from '../../electron/settings/settings';
import { commandLine } from '../support/cli';
import { mountLine, SOON, unmountScript } from '../support/fuse';
import { temporaryFolder } from '../support/host';
import { guest } from '../support/window-mounts';

const ON = { fuse: true, mountAtStart: true };
const settingsIn = (home: string) => new Settings(join(home, '.config/gangway'));
const lineOf = (point: string) => expect.poll(() => mountLine(point), SOON);

test('it mounts what is switched on, follows the host and the settings, and one failure stops nothing', async () => {
  const { home, host, serve, usualPoint, point, sh, cli } = await guest({ tree: { f: 'text' } });
  const settings = settingsIn(home);
  for (const name of ['full', 'fuse-only', 'start-only']) host.addShare({ name, directory: temporaryFolder() });
  await settings.updateShare('full', { ...ON, mountPoint: temporaryFolder({ f: '' }) });
  await settings.updateShare('fuse-only', { fuse: true });
  await settings.updateShare('start-only', { mountAtStart: true });
  await settings.updateShare('SHARE', { ...ON, mountPoint: '~/Shares/share' });
  await settings.updateShare('late', ON);
  const server = await serve('-o', 'fmode=604', 'mount', '--all');
  expect(await sh(`stat -c %a ${usualPoint}/f`)).toBe('604\n');

  const late = join(home, 'Shares/late');
  host.addShare({ name: 'late', directory: temporaryFolder() });
  await settings.updateShare('share', { options: 'ro,nowatch', mountPoint: point });
  await lineOf(late).toBeDefined();
  await lineOf(point).toContain(' ro,');
  const report = JSON.parse((await cli.run('doctor', '--json')).stdout);
  expect(report).toMatchObject({
    fuse: { servicePid: server.child.pid },
    problems: [expect.stringContaining('would hide')],
  });
  expect(report.mounts.map((mount) => mount.point).sort()).toEqual([late, point].sort());

  host.removeShare('late');
  await settings.updateShare('share', { fuse: false });
  await lineOf(point).toBeUndefined();
  await expect.poll(() => fs.readdirSync(join(home, 'Shares')), SOON).toEqual([]);
  host.addShare({ name: 'late', directory: temporaryFolder() });
  await lineOf(late).toBeDefined();
  server.child.kill('SIGTERM');
  const { status, stderr } = await server.ended;
  expect([status, mountLine(late), stderr.match(/would hide/g)?.length]).toEqual([0, undefined, 1]);
});

test('it waits for a host that is away, leaves an unmount standing, and ends with its runtime folder', async () => {
  const { home, host, usualPoint, sh } = await guest();
  const [socket, runtime] = [join(temporaryFolder(), 'later.sock'), join(temporaryFolder(), 'long'.repeat(40))];
  const cli = await commandLine({
    globals: ['--host', `unix:${socket}`],
    env: { HOME: home, XDG_RUNTIME_DIR: runtime },
  });
  host.addShare({ name: 'other', directory: temporaryFolder() });
  await settingsIn(home).updateShare('share', ON);
  const server = cli.start('mount', '--all');
  await expect.poll(() => server.soFar().stderr, SOON).toContain('Waiting for the host');
  const second = cli.run('mount', '--all');
  const hostServer = await listen(host, socket);
  onTestFinished(() => hostServer.close());
  await lineOf(usualPoint).toBeDefined();

  await sh(unmountScript(usualPoint));
  await expect.poll(() => server.soFar().stderr, SOON).toContain('share: is unmounted');
  await settingsIn(home).updateShare('other', ON);
  await lineOf(join(home, 'Shares/other')).toBeDefined();
  expect(await second).toMatchObject({ status: 1, stderr: expect.stringContaining('Another “gangway mount --all”') });
  expect(mountLine(usualPoint)).toBeUndefined();

  fs.rmSync(runtime, { recursive: true });
  expect(await server.ended).toMatchObject({ status: 0 });
  expect([mountLine(join(home, 'Shares/other')), fs.existsSync(runtime)]).toEqual([undefined, false]);
});

test('wrong usage is refused, and a refusal by the kernel names AppArmor', async () => {
  const cwd = temporaryFolder({ empty: null });
  const refuser = '#!/bin/sh\necho "fusermount3: mount failed: Permission denied" >&2; exit 1\n';
  fs.writeFileSync(join(cwd, 'fusermount3'), refuser, { mode: 0o755 });
  const cli = await commandLine({ globals: ['--share', `s=${temporaryFolder()}`], cwd, env: { PATH: cwd } });
  for (const words of [['--all', 's'], ['s'], ['--while-needed', 's', 'empty']])
    expect(await cli.run('mount', ...words)).toMatchObject({ status: 2 });
  expect(await cli.run('mount', 's', 'empty')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('AppArmor'),
  });
});
