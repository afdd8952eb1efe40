// What other programs get where there is no FUSE. test/e2e/desktop.spec.ts has the mount.
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { explain } from '../../../electron/base/explain';
import { MiB } from '../../../electron/base/units';
import { Handout } from '../../../electron/ipc/handout';
import { STATUS } from '../../../electron/shfl/status';
import { LocalVolume } from '../../../electron/volumes/guest/local-volume';
import { ShareVolume } from '../../../electron/volumes/share/share-volume';
import { mountShare } from '../../support/engine';
import { readTree, temporaryFolder, writeTree } from '../../support/host';

const PROJECT = { 'project/a.txt': 'a', 'project/src/b.txt': 'b', 'project/empty': null };
const at = (path: string) => ({ share: 'share', path });

async function setUp(tree: object = PROJECT, pathForOthers = async ({ share, path }) => (share ? undefined : path)) {
  const share = await mountShare({ tree });
  const folders = { state: temporaryFolder(), cache: temporaryFolder() };
  const local = new LocalVolume();
  const resolve = async (location) => ({
    volume: location.share ? new ShareVolume(share.mount) : local,
    path: location.path,
  });
  const notices = [];
  function start() {
    const onNotice = (notice) => notices.push(explain(notice));
    const handout = new Handout({
      workspace: { resolve, local, folders, watchShares: () => () => {} },
      mounting: { pathForOthers },
      onNotice,
    });
    onTestFinished(() => handout.close());
    return handout;
  }
  const handout = start();
  return {
    ...share,
    folders,
    notices,
    handout,
    /** As after a crash: the run before has had no chance to send anything. */
    restart: async () => {
      const next = start();
      await next.close();
      return next.copies;
    },
    copies: handout.copies,
    hand: async (...paths: string[]) => (await handout.entries(paths.map(at), {})).paths,
    onHost: () => readTree(share.directory),
    stored: () => fs.readdirSync(join(folders.state, 'working-copies')),
  };
}

test('with a mount nothing is copied, and no link is left for the kernel to follow on the way', async () => {
  const { handout, hand, onDisk, copies } = await setUp(PROJECT, async ({ path }) => `/mnt${path}`);
  fs.symlinkSync('project/src', onDisk('short'));
  expect(await hand('/short/b.txt', '/short', '/')).toEqual(['/mnt/project/src/b.txt', '/mnt/short', '/mnt/']);
  expect(await handout.target(at('/short'), {})).toEqual({ path: '/mnt/project/src', isCopy: false });
  expect(copies.list()).toEqual([]);
});

test('a folder is copied whole, with its times, modes and links', async () => {
  const { hand, onDisk } = await setUp();
  fs.chmodSync(onDisk('project/a.txt'), 0o755);
  fs.utimesSync(onDisk('project/a.txt'), 1000.5, 1000.5);
  fs.symlinkSync('src/b.txt', onDisk('project/link'));
  const [path] = await hand('/project');
  expect(readTree(path)).toEqual(readTree(onDisk('project')));
  const { mode, mtimeMs } = fs.statSync(join(path, 'a.txt'));
  expect([mode & 0o700, mtimeMs, fs.readlinkSync(join(path, 'link'))]).toEqual([0o700, 1_000_500, 'src/b.txt']);
});

test('names survive, also where two are the same, and a guest path stays as it is', async () => {
  const names = ['line\nbreak', '100% #1?', '語.txt'];
  const { handout } = await setUp({ ...Object.fromEntries(names.map((name) => [name, name])), 'sub/語.txt': 'other' });
  const sources = [...names.map((name) => at(`/${name}`)), { share: null, path: '/etc' }, at('/sub/語.txt')];
  const { paths } = await handout.entries(sources, {});
  expect(paths.map((path) => basename(path))).toEqual([...names, 'etc', '語.txt']);
  expect(paths.map((path) => (path === '/etc' ? path : fs.readFileSync(path, 'utf8')))).toEqual([
    ...names,
    '/etc',
    'other',
  ]);
});

test.each(['while it runs', 'at the next start'])(
  'saves and new files go back %s, but no deletion and no scratch file',
  async (when) => {
    const { handout, hand, copies, restart, onHost } = await setUp({ ...PROJECT, 'project/gone': 'stays' });
    const [path] = await hand('/project');
    if (when !== 'while it runs') await handout.close();
    writeTree(path, { 'a.new': 'renamed', 'src/b.txt': 'in place', 'new/deep/c.txt': 'c', 'src/d.txt': 'd' });
    writeTree(path, { 'a.txt~': 'a', 'src/.b.txt.swp': 'swap', '.git/index.lock': '', '.~lock.a.txt#': '' });
    fs.renameSync(join(path, 'a.new'), join(path, 'a.txt'));
    fs.rmSync(join(path, 'gone'));
    fs.writeFileSync(Buffer.from(`${path}/caf\xe9`, 'latin1'), 'keeps no other save back');
    if (when !== 'while it runs') await restart();
    await expect.poll(onHost, { timeout: 20_000 }).toEqual({
      'project/a.txt': 'renamed',
      'project/src/b.txt': 'in place',
      'project/src/d.txt': 'd',
      'project/new/deep/c.txt': 'c',
      'project/empty': null,
      'project/gone': 'stays',
    });
    expect(copies.list()).toHaveLength(1);
  },
);

test('what the host has changed or made too is kept on both sides, and holds no other file back', async () => {
  const { hand, copies, onDisk, onHost } = await setUp();
  const [path] = await hand('/project');
  writeTree(onDisk('project'), { 'a.txt': 'theirs', 'n.txt': 'their new' });
  writeTree(path, { 'a.txt': 'mine', 'n.txt': 'my new', 'src/b.txt': 'sent' });
  await copies.flush();
  const [{ id }] = copies.list();
  expect(copies.list()).toMatchObject([{ name: 'project/a.txt', state: { kind: 'conflict' } }]);
  expect(await copies.remove(id, { discard: false })).toBe(false);

  await copies.named(id).withFile('project/a.txt', (file) => file.sendAs(at('/project/a2.txt')));
  expect(copies.list()).toMatchObject([{ name: 'project/n.txt', state: { kind: 'conflict' } }]);
  await copies.named(id).withFile('project/n.txt', (file) => file.giveUp('not what it holds'));
  expect(readTree(path)['n.txt']).toBe('my new');
  expect(onHost()).toMatchObject({
    'project/a.txt': 'theirs',
    'project/a2.txt': 'mine',
    'project/n.txt': 'their new',
    'project/src/b.txt': 'sent',
  });
});

test("a link put in a file's place does not send what it leads to", async () => {
  const { hand, copies, onHost, folders } = await setUp();
  const [path] = await hand('/project');
  writeTree(folders.cache, { private: 'of the guest' });
  fs.rmSync(join(path, 'a.txt'));
  fs.symlinkSync(join(folders.cache, 'private'), join(path, 'a.txt'));
  await copies.flush();
  expect(onHost()).toEqual(PROJECT);
});

test.each<[string, (host: string, copy: string) => unknown, boolean]>([
  ['nothing happened', () => undefined, true],
  ['the host changed a file', (host) => writeTree(host, { 'src/b.txt': 'B' }), false],
  ['the host made a file', (host) => writeTree(host, { c: '' }), false],
  ['the host deleted a file', (host) => fs.rmSync(join(host, 'a.txt')), false],
  ['a program moved a file away', (_, copy) => fs.rmSync(join(copy, 'a.txt')), false],
])('if %s, the copy is handed out again: %#', async (_, meddle, isReused) => {
  const { hand, onDisk } = await setUp();
  const [first] = await hand('/project');
  meddle(onDisk('project'), first);
  const [second] = await hand('/project');
  expect([second === first, readTree(second)]).toEqual([isReused, readTree(onDisk('project'))]);
});

test.each([
  [{}, false],
  [{ 'src/b.txt': 'unsent' }, true],
  [{ 'src/new.txt': 'unsent' }, true],
  [{ 'src/.b.txt.swp': 'unsaved' }, true],
])('after a week, a folder with %j in it is kept: %s', async (saved, isKept) => {
  const { handout, hand, restart, host } = await setUp();
  const [path] = await hand('/project');
  await handout.close();
  writeTree(path, saved);
  host.behaviour.freeBytes = 0;
  const later = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 8 * 24 * 60 * 60 * 1000);
  onTestFinished(() => later.mockRestore());
  await restart();
  expect(fs.existsSync(path)).toBe(isKept);
});

test('a copy that fails half way gives no path and leaves nothing', async () => {
  const { hand, host, stored } = await setUp();
  host.failCall({ name: 'READ', nth: 2 }, STATUS.DEV_IO_ERROR);
  await expect(hand('/project')).rejects.toMatchObject({ code: 'EIO' });
  expect(stored()).toEqual([]);
});

test('a copy that a crash left half made is cleared away, with its record or without', async () => {
  const { handout, hand, restart, stored, onHost } = await setUp();
  const homes = [await hand('/project'), await hand('/project/a.txt')].map(([path]) => dirname(dirname(path)));
  await handout.close();
  for (const home of homes) fs.renameSync(join(home, 'file'), join(home, '.gw-0123456789-0'));
  fs.rmSync(join(homes[0], 'record.json'));
  await restart();
  expect([stored(), onHost()]).toEqual([[], PROJECT]);
});

test('a large copy is not begun unasked', async () => {
  const { handout, onDisk, callsDuring } = await setUp();
  fs.truncateSync(onDisk('project/src/b.txt'), 129 * MiB);
  const calls = await callsDuring(() =>
    expect(handout.entries([at('/project')], { onlyIfModest: true })).rejects.toMatchObject({ code: 'EFBIG' }),
  );
  expect(calls).not.toHaveProperty('READ');
});

test('of what an earlier release staged before it crashed, a batch that was saved to stays', async () => {
  const { handout, folders, restart, notices } = await setUp();
  await handout.close();
  const staging = join(folders.cache, 'staging');
  for (const batch of ['run/1', 'run/2', 'run/3', 'other/1']) {
    writeTree(staging, { [`${batch}.partial/1/sub/a.txt`]: 'old' });
    fs.utimesSync(join(staging, `${batch}.partial/1/sub/a.txt`), 1000, 1000);
    fs.renameSync(join(staging, `${batch}.partial`), join(staging, batch));
  }
  writeTree(staging, { 'run/2/1/sub/a.txt': 'saved', 'run/journal/j': '', 'run/4.partial/1/half': '' });
  const disguised = join(staging, 'run/3/1/sub/a.txt');
  fs.writeFileSync(disguised, 'new');
  await vi.waitUntil(() => {
    fs.utimesSync(disguised, 1000, 1000);
    return fs.statSync(disguised).ctimeMs > fs.statSync(join(staging, 'run/3')).ctimeMs;
  });
  await restart();
  expect(readTree(staging)).toEqual({ 'run/2/1/sub/a.txt': 'saved', 'run/3/1/sub/a.txt': 'new' });
  expect(notices).toMatchObject([{ summary: expect.stringContaining('/1/sub/a.txt') }]);
});
