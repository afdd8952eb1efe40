// How the window finds a mount, has one made, and leaves it behind.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { hostKey } from '../../electron/app/mounting/control/host-identity';
import { controlFolder, send } from '../../electron/app/mounting/control/protocol';
import { commandLine } from '../support/cli';
import { mountLine, SOON } from '../support/fuse';
import { readTree, temporaryFolder, writeTree } from '../support/host';
import { killServices, servicesOf } from '../support/mount-service';
import { guest } from '../support/window-mounts';

test('a mount on demand outlives the window, comes back after a crash, and ends at Unmount', async () => {
  const { openWindow, usualPoint, home, sh, directory, eventually, host, spec } = await guest({ tree: { f: 'old' } });
  const first = openWindow();
  expect(await Promise.all(['/f', '/'].map(first.pathOf))).toEqual([`${usualPoint}/f`, usualPoint]);
  expect(servicesOf(home)).toHaveLength(1);
  await killServices(home);
  await eventually(`cat ${usualPoint}/f`).toBe('old');
  await first.close();
  await sh(`printf new > ${usualPoint}/f`);
  expect(readTree(directory)).toEqual({ f: 'new' });

  await killServices(home);
  host.removeShare('share');
  const second = openWindow();
  await expect.poll(() => fs.readdirSync(join(home, 'Shares')), SOON).toEqual([]);
  host.addShare(spec);
  await eventually(`cat ${usualPoint}/f`).toBe('new');
  await second.mounting.turnOff('share');
  expect(fs.existsSync(usualPoint)).toBe(false);
  await second.close();
  await expect.poll(() => servicesOf(home), SOON).toEqual([]);
  expect([...first.notices, ...second.notices]).toEqual([]);
  expect(fs.existsSync(join(home, '.config/autostart'))).toBe(false);
});

test("a plain mount is used and follows the options, but never another host's share of that name", async () => {
  const { openWindow, serve, point, home, usualPoint, refusal, sh } = await guest({ tree: { f: 'ours' } });
  fs.mkdirSync(usualPoint, { recursive: true });
  const stranger = await commandLine({ globals: ['--share', `share=${temporaryFolder()}`], env: { HOME: home } });
  const strangers = stranger.start('mount', 'share', usualPoint);
  const plain = await serve('mount', 'share', point);
  await expect.poll(() => strangers.soFar().stderr, SOON).toContain('is mounted on');
  const { pathOf, workspace, mounting } = openWindow();
  expect([await pathOf('/f'), servicesOf(home)]).toEqual([`${point}/f`, []]);

  await workspace.mounts.apply('share', 'ro');
  expect(await refusal('touch $M/new')).toContain('Read-only');
  await mounting.turnOff('share');
  expect(await plain.ended).toMatchObject({ status: 0 });
  expect(await sh(`cat ${await pathOf('/f')}`)).toBe('ours');
  expect(mountLine(usualPoint)).toBeDefined();
});

test("the window's -o holds for what it hands out", async () => {
  const { openWindow, refusal, usualPoint, sh } = await guest({ tree: { café: 'text' } });
  const [free, careful] = [openWindow({ options: 'nls=iso8859-1' }), openWindow({ options: 'ro' })];
  expect(await sh(`cat ${await free.pathOf('/café')}`)).toBe('text');
  await expect.poll(() => careful.mounting.found.all(), SOON).toHaveLength(1);
  expect(await careful.pathOf('/café')).toBeUndefined();
  await careful.mounting.turnOff('share');
  expect(await careful.pathOf('/')).toBe(usualPoint);
  expect(await refusal(`touch ${usualPoint}/new`)).toContain('Read-only');
});

test("the last release's settings: both mount at login, and `fuse` alone when the window connects", async () => {
  const { openWindow, home, host, point } = await guest();
  host.addShare({ name: 'lazy', directory: temporaryFolder() });
  const shares = [
    { name: 'share', fuse: true, mountAtStart: true, mountPoint: point },
    { name: 'lazy', fuse: true },
  ];
  writeTree(home, { '.config/gangway/settings.json': JSON.stringify({ version: 1, shares }) });
  const { workspace, mounting } = openWindow({ interactive: true });
  const points = () => expect.poll(() => mounting.found.all().map((found) => found.point), SOON);
  await workspace.status();
  await points().toEqual([point]);
  expect(fs.readdirSync(join(home, '.config/autostart'))).toEqual(['gangway-mount.desktop']);
  await workspace.mounts.volume('lazy');
  await points().toEqual([point, join(home, 'Shares/lazy')]);
  await mounting.turnOff('share');
  expect(fs.readdirSync(join(home, '.config/autostart'))).toEqual([]);
});

test('a service that cannot start, or that speaks another version, is named once and gives no path', async () => {
  const { openWindow } = await guest();
  const broken = openWindow({ command: ['/bin/false'] });
  expect([await broken.pathOf('/'), await broken.pathOf('/')]).toEqual([undefined, undefined]);
  expect(broken.notices).toMatchObject([{ message: expect.stringContaining('ended at once') }]);

  const { folders, host } = broken.workspace;
  const greeting = { version: 99, pid: 4242, release: '9.0.0', serves: hostKey(host) };
  const listener = await controlFolder(folders).listen((socket) => send(socket, greeting));
  onTestFinished(() => listener.close());
  const { pathOf, notices } = openWindow();
  expect(await pathOf('/')).toBeUndefined();
  expect(notices).toMatchObject([{ reason: { remedy: expect.stringMatching(/9\.0\.0.*process 4242/) } }]);
});
