import { constants, readFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Workspace } from '../../../electron/app/workspace';
import { FsError } from '../../../electron/base/errors';
import { appFolders } from '../../../electron/base/xdg';
import { serveHost, startHost, temporaryFolder } from '../../support/host';

async function open(setup = {}) {
  const started = startHost({ tree: { 'a.txt': 'a', 日本: '' } });
  const notices: FsError[] = [];
  const workspace = new Workspace({
    host: { kind: 'unix', path: await serveHost(started.host) },
    interactive: true,
    folders: appFolders({ HOME: temporaryFolder() }),
    onNotice: (notice) => notices.push(notice),
    ...setup,
  });
  onTestFinished(() => workspace.close());
  const stat = async (path) => (await workspace.resolve({ share: 'share', path })).volume.stat(path);
  return { ...started, workspace, mounts: workspace.mounts, settings: workspace.settings, notices, stat };
}

test('a share is mounted once, under any spelling, with -o on top of its settings', async () => {
  const { mounts, settings } = await open({ options: 'gid=8' });
  await settings.updateShare('Share', { options: 'uid=5,gid=6' });
  const [first, second] = await Promise.all([mounts.volume('SHARE'), mounts.volume('share')]);
  expect(first).toBe(second);
  expect(first.mount.options).toMatchObject({ uid: 5, gid: 8 });
});

test('stored options that are refused name the settings file', async () => {
  const { mounts, settings } = await open();
  await settings.updateShare('share', { options: 'fmode=9' });
  await expect(mounts.volume('share')).rejects.toMatchObject({
    reason: { remedy: expect.stringContaining(settings.path) },
  });
});

test('applying remounts and stores; options that are refused change nothing', async () => {
  const { mounts, settings, stat } = await open();
  await stat('/a.txt');
  await mounts.apply('share', 'fmode=604');
  await expect(mounts.apply('share', 'fmode=600,bogus')).rejects.toMatchObject({ code: 'EINVAL' });
  expect((await stat('/a.txt')).mode).toBe(0o100604);
  expect((await settings.share('share')).options).toBe('fmode=604');
});

test('another character set takes a new mount, and a companion may refuse that', async () => {
  const { mounts, settings } = await open();
  const applied = vi.fn(async () => {}).mockRejectedValueOnce(new FsError('EBUSY', { operation: 'unmount' }));
  mounts.attach({ mounted: async () => {}, applied });
  const before = await mounts.mount('share');
  await expect(mounts.apply('share', 'nls=ascii')).rejects.toMatchObject({ code: 'EBUSY' });
  expect([mounts.get('share'), (await settings.share('share')).options]).toEqual([before, '']);
  await mounts.apply('share', 'nls=ascii');
  expect(mounts.get('share').mount.options.nls).toBe('ascii');
});

test('a share that a transfer uses cannot be unmounted', async () => {
  const { workspace, mounts, host } = await open();
  const held = host.holdCall('READ');
  const item = { source: { share: 'share', path: '/a.txt' }, target: { share: null, path: `${temporaryFolder()}/a` } };
  const id = workspace.jobs.add({ kind: 'copy', items: [item], onConflict: 'fail' });
  await held.reached;
  await expect(mounts.unmount('share')).rejects.toMatchObject({ code: 'EBUSY' });
  held.release();
  expect((await workspace.jobs.finished(id)).state).toBe('done');
});

test('mount at start waits for a share that the host adds later', async () => {
  const { workspace, mounts, settings, host } = await open();
  await settings.updateShare('late', { mountAtStart: true });
  await workspace.status();
  host.addShare({ name: 'late', directory: temporaryFolder() });
  await workspace.status();
  await expect.poll(() => mounts.all().map(({ share }) => share), { timeout: 30_000 }).toEqual(['late']);
});

test('a guest path inside our own mount leads to the share', async () => {
  const { workspace, mounts } = await open();
  const volume = await mounts.mount('share');
  mounts.ownMounts.set('/mnt/s', volume);
  expect(await workspace.resolve({ share: null, path: '/mnt/s/a' })).toEqual({ volume, path: '/a' });
  expect((await workspace.resolve({ share: null, path: '/mnt/s' })).path).toBe('/');
  expect((await workspace.resolve({ share: null, path: '/mnt/sa' })).volume).toBe(workspace.local);
});

test('closing flushes', async () => {
  const { workspace, mounts, onDisk } = await open();
  const file = await (await mounts.mount('share')).mount.fs.open('/a.txt', constants.O_RDWR);
  await file.write(Buffer.from('dirty'), 0);
  await workspace.close();
  expect(readFileSync(onDisk('a.txt'), 'utf8')).toBe('dirty');
});
