import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readTree } from '../../support/host';
import { HOST_KINDS } from '../../support/host-kinds';
import { eventually, twoFolders } from '../../support/pairs';

const numbered = (count: number) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`${index % 3}/${index}`, 'x']));

test.each(['Linux', 'Windows'] as const)(
  'changes go both ways with a %s host, and each is synced once',
  async (kind) => {
    const { openWindow, holds, write, remove, tops } = await twoFolders(
      { 'a/saved': 'old', 'b/doomed': 'x', 'c/still': 'x' },
      HOST_KINDS[kind],
    );
    const { keep, view, workspace, requests } = openWindow();
    await keep({ exclude: ['node_modules'] });
    write('guest', { 'a/saved.tmp': 'saved by renaming', 'new/deep/file': 'new', 'node_modules/x': 'x' });
    fs.renameSync(join(tops.guest, 'a/saved.tmp'), join(tops.guest, 'a/saved'));
    write('host', { 'b/from-host': 'host' });
    remove('host', 'b/doomed');
    const level = { 'a/saved': 'saved by renaming', 'b/from-host': 'host', 'c/still': 'x', 'new/deep/file': 'new' };
    await holds('host', level);
    await holds('guest', { ...level, 'node_modules/x': 'x' });

    const changed = () =>
      view()
        .runs.slice(0, -1)
        .flatMap(({ changes }) => changes.map(({ path }) => path));
    await eventually(() => changed().sort()).toEqual([
      '/a/saved',
      '/b/doomed',
      '/b/from-host',
      '/new',
      '/new/deep',
      '/new/deep/file',
    ]);
    expect(requests().filter(({ changedFolders }) => !changedFolders)).toHaveLength(1);
    expect(workspace.jobs.list()).toEqual([]);
  },
);

test('a file arrives only when it is whole, and does not hold up its neighbour', async () => {
  const { openWindow, holds, write, tops } = await twoFolders();
  const { keep, view, requests } = openWindow();
  await keep();
  const fd = fs.openSync(join(tops.guest, 'download'), 'w');
  const writer = setInterval(() => fs.writeSync(fd, 'x'), 5);
  write('guest', { neighbour: 'x' });
  await eventually(() => view().runs.length).toBeGreaterThan(0);
  clearInterval(writer);
  fs.closeSync(fd);
  expect(view().runs.at(-1)?.changes).toMatchObject([{ path: '/neighbour' }]);
  expect(requests()[1]).toMatchObject({ changedFolders: ['/'], heldBack: ['/download'] });
  await holds('host', readTree(tops.guest));
});

test("a pair that holds Gangway's own folders is not woken by its own runs", async () => {
  const { openWindow, home, write, tops } = await twoFolders({ file: 'x' });
  const { keep, requests } = openWindow();
  await keep({ left: { share: null, path: home }, direction: 'to-right' });
  for (const name of ['one', 'two']) {
    write('guest', { [name]: 'x' });
    await eventually(() => fs.existsSync(join(tops.host, 'top', name))).toBe(true);
  }
  expect(
    requests()
      .flatMap(({ changedFolders = [] }) => changedFolders)
      .filter((path) => path.includes('gangway')),
  ).toEqual([]);
});

test('a folder that is emptied stops the sync until the user agrees, whatever is put in it', async () => {
  const files = numbered(6);
  const { openWindow, holds, write, remove, tops } = await twoFolders(files);
  const { keep, pairs, reaches, view, requests, workspace } = openWindow();
  const id = await keep();
  for (const name of ['0', '1', '2']) remove('guest', name);
  await reaches('asking');
  const runCount = requests().length;
  write('guest', { one: 'x' });
  await eventually(() => requests().length > runCount && workspace.backgroundJobs.activeCount === 0).toBe(true);
  expect(readTree(tops.host)).toEqual(files);
  const { activity } = view().status!;
  expect(activity).toMatchObject({ stops: [{ kind: 'emptied', removedCount: 6 }] });
  pairs.named(id).confirm('stops' in activity ? activity.stops : []);
  await holds('host', { one: 'x' });
  await reaches('idle');
});

test('a stop ends by itself when the missing folder is back, even beside a file that always fails', async () => {
  const { openWindow, holds, write, tops } = await twoFolders({ file: 'x', 'why?': 'x' }, HOST_KINDS.Windows);
  const { keep, reaches, view } = openWindow();
  await keep();
  expect(view().status?.problems).toMatchObject([{ path: expect.stringContaining('why?') }]);
  fs.renameSync(tops.host, `${tops.host}-away`);
  await reaches('asking');
  write('guest', { meanwhile: 'x' });
  fs.renameSync(`${tops.host}-away`, tops.host);
  await holds('host', { file: 'x', meanwhile: 'x' });
  await reaches('idle');
});

test('a share that goes away is waited for, and what both sides did meanwhile is synced', async () => {
  const { openWindow, holds, write, host, spec } = await twoFolders({ file: 'x' });
  const { keep, reaches } = openWindow();
  await keep();
  host.removeShare('share');
  await reaches('cut-off');
  write('guest', { guest: 'x' });
  write('host', { 'new/host': 'x' });
  host.addShare(spec);
  host.dropConnections();
  for (const side of ['guest', 'host'] as const) await holds(side, { file: 'x', guest: 'x', 'new/host': 'x' });
  write('host', { 'new/later': 'x' });
  await holds('guest', { file: 'x', guest: 'x', 'new/host': 'x', 'new/later': 'x' });
});

test('of two processes one keeps the pair, and the other takes over', async () => {
  const { openWindow, holds, write } = await twoFolders();
  const first = openWindow();
  await first.keep();
  const second = openWindow();
  await second.reaches('kept-elsewhere');
  expect(second.requests()).toEqual([]);
  await first.close();
  write('guest', { file: 'x' });
  await holds('host', { file: 'x' });
});

test('an undo takes back one run and pauses the pair, which stays paused in the next window', async () => {
  const { openWindow, holds, write, tops } = await twoFolders({ file: 'old', other: 'x' });
  const { keep, pairs, view, close } = openWindow();
  const id = await keep({ direction: 'to-right' });
  write('guest', { file: 'a mistake' });
  await eventually(() => view().runs.length).toBe(2);
  expect(await pairs.undo(id, view().runs[0].id)).toEqual([]);
  expect(readTree(tops.host)).toEqual({ file: 'old', other: 'x' });
  await eventually(() => view().runs.map(({ undo }) => undo)).toEqual(['done', 'possible']);
  await expect(pairs.undo(id, view().runs[0].id)).rejects.toThrow('can no longer be undone');
  await close();

  const next = openWindow();
  await next.reaches('paused');
  expect([next.requests(), next.view().syncedAtMs]).toEqual([[], expect.any(Number)]);
  await next.pairs.setPaused(id, false);
  await holds('host', { file: 'a mistake', other: 'x' });
});

test('conflicts outlast the window, and each is settled as the user chooses', async () => {
  const names = ['both', 'by-hand', 'current', 'other'];
  const versions = (text: string) => Object.fromEntries(names.map((name) => [name, text]));
  const { openWindow, holds, write, tops } = await twoFolders(versions('old'));
  const first = openWindow();
  const id = await first.keep();
  await first.pairs.setPaused(id, true);
  write('guest', versions('of the guest'));
  write('host', versions('of the host'));
  await first.pairs.setPaused(id, false);
  await eventually(() => first.view().conflicts.length).toBe(4);
  await first.close();

  const { pairs, view, reaches } = openWindow();
  await reaches('idle');
  const conflicts = Object.fromEntries(view().conflicts.map((conflict) => [conflict.path.slice(1), conflict]));
  const before = readTree(tops.guest);
  const secondName = (name: string) => conflicts[name].keptAs.slice(1);
  for (const choice of ['both', 'current', 'other'] as const)
    expect(await pairs.settle(id, [conflicts[choice].keptAs], choice)).toBeUndefined();
  fs.rmSync(conflicts['by-hand'].other.path);
  await holds('host', {
    ...Object.fromEntries(['both', secondName('both'), 'by-hand', 'current'].map((name) => [name, before[name]])),
    other: before[secondName('other')],
  });
  await eventually(() => view().conflicts).toEqual([]);
});

test('a pair that cannot work is refused, and an edit or a removal takes effect at once', async () => {
  const { openWindow, settings, holds, tops, folders } = await twoFolders({ 'left-out': 'x', 'inner/file': 'x' });
  const { pairs, keep, seen } = openWindow();
  const inner = { share: null, path: join(tops.guest, 'inner') };
  await expect(pairs.save({ ...settings, right: inner })).rejects.toThrow('one lies in the other');
  await expect(pairs.save({ ...settings, right: { share: 'share', path: '/none/inner' } })).rejects.toThrow('ENOENT');
  const id = await keep({ exclude: ['left-out'] });
  await expect(pairs.save({ ...settings, left: settings.right, right: settings.left })).rejects.toThrow(
    'a pair already',
  );
  expect(readTree(tops.host)).toEqual({ 'inner/file': 'x' });
  await pairs.save(settings, id);
  await holds('host', { 'left-out': 'x', 'inner/file': 'x' });
  await pairs.remove(id);
  await eventually(() => seen.views).toEqual([]);
  expect(JSON.parse(fs.readFileSync(join(folders.config, 'pairs.json'), 'utf8'))).toEqual({ version: 1, pairs: [] });
});

test('a pair is not kept with another host that has a share of the same name', async () => {
  const { openWindow, home } = await twoFolders();
  const first = openWindow();
  await first.keep();
  await first.close();
  const { seen } = openWindow(join(home, 'another-host.sock'));
  await eventually(() => seen.views).toEqual([]);
});

test('the pairs of a newer Gangway are left alone', async () => {
  const { openWindow, folders, settings } = await twoFolders();
  const [path, text] = [join(folders.config, 'pairs.json'), '{"version":2}'];
  fs.mkdirSync(folders.config, { recursive: true });
  fs.writeFileSync(path, text);
  const { pairs, notices } = openWindow();
  await expect(pairs.save(settings)).rejects.toThrow('A newer Gangway');
  expect([notices.length, fs.readFileSync(path, 'utf8')]).toEqual([1, text]);
});
