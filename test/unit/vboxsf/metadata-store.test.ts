// The store of the option `metadata`, cut, damaged, full and shared.
import disk, { constants } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import type { FsError } from '../../../electron/base/errors';
import type { FileSystem } from '../../../electron/vboxsf/file-system';
import type { Edit } from '../../../electron/vboxsf/metadata/store/format';
import { Store } from '../../../electron/vboxsf/metadata/store/store';
import { ManualClock, outcomeOf } from '../../support/engine';
import { readTree, temporaryFolder } from '../../support/host';
import { give, inWords, mountWithMetadata, shown } from '../../support/metadata';

afterEach(() => void (vi.restoreAllMocks(), vi.useRealTimers()));

const chmod = (path: string, mode: number): Edit => ({ do: 'amend', path, record: { type: 'file', id: '1', mode } });

function open(folder: string) {
  const notices: FsError[] = [];
  const store = new Store(
    folder,
    (notice) => notices.push(notice),
    new ManualClock(),
    () => undefined,
  );
  const modeOf = (path: string) => (store.catchUp(), store.tree.find(path)?.record?.mode);
  return Object.assign(store, { notices, modeOf });
}

const logOf = (folder: string) =>
  join(
    folder,
    disk.readdirSync(folder).find((name) => name.endsWith('.log'))!,
  );

/** Gives the bytes of a log that has a snapshot and two lines after it, and where each of the three ends. */
async function sampleLog() {
  const folder = temporaryFolder();
  const store = open(folder);
  do store.commit(chmod('/a', 1));
  while (logOf(folder).endsWith('/1.log'));
  const ends = [disk.statSync(logOf(folder)).size];
  for (const mode of [2, 3]) {
    store.commit(chmod('/a', mode), chmod('/é', mode));
    ends.push(disk.statSync(logOf(folder)).size);
  }
  await store.close();
  return { bytes: disk.readFileSync(logOf(folder)), ends };
}

function folderWith(log: Buffer): string {
  const folder = temporaryFolder();
  disk.writeFileSync(join(folder, '2.log'), log);
  return folder;
}

test('a write that is torn at any byte takes effect whole or not at all, and later ones count', async () => {
  const { bytes, ends } = await sampleLog();
  vi.spyOn(disk, 'fsyncSync').mockReturnValue();
  for (let size = ends[0]; size <= bytes.length; size++) {
    const folder = folderWith(Buffer.concat([bytes.subarray(0, size), Buffer.alloc(size % 2 ? 30 : 0)]));
    const [writer, reader] = [open(folder), open(folder)];
    writer.commit(chmod('/later', 9));
    const mode = ends.filter((end) => end - 1 <= size).length;
    const expected = [mode, mode > 1 ? mode : undefined, 9];
    expect([['/a', '/é', '/later'].map(reader.modeOf), reader.notices], `at ${size}`).toEqual([expected, []]);
    await Promise.all([writer.close(), reader.close()]);
  }
});

test('damage to any byte loses nothing without a word, and nor does a cut snapshot', async () => {
  const { bytes, ends } = await sampleLog();
  vi.spyOn(disk, 'fsyncSync').mockReturnValue();
  const flipped = [...bytes.keys()].map((at) => Buffer.from(bytes).fill(bytes[at] ^ 0x40, at, at + 1));
  const cut = Array.from({ length: ends[0] }, (_, size) => bytes.subarray(0, size));
  // Without its last newline the last line is a write in progress, which is judged when the next one comes.
  for (const log of [...flipped, ...cut]) {
    const store = open(folderWith(log));
    store.commit(chmod('/later', 9));
    const isWhole = store.modeOf('/a') === 3;
    expect(isWhole || store.notices.length === 1, log.toString()).toBe(true);
    expect(store.modeOf('/later')).toBe(9);
    await store.close();
  }
});

test('after damage all is closed to others until it gets a mode, or the damaged log is deleted', async () => {
  const setup = { windows: true, tree: { key: '', shared: '', plain: '' } };
  const { fs, mount, store, notices, anotherProcess } = await mountWithMetadata(setup);
  for (const path of ['key', 'shared']) await give(fs, path, 0o664);
  await fs.chmod('key', 0o600);
  await mount.unmount();
  const damaged = disk.readFileSync(logOf(store), 'utf8').replace(`"mode":${0o600}`, '"mode":999');
  disk.writeFileSync(logOf(store), damaged);

  const after = (await anotherProcess()).fs;
  const all = (view = after) => Promise.all(['key', 'shared', 'plain'].map((path) => shown(view, path)));
  expect(await all()).toEqual(['600 7:8', '600 7:8', '700 0:0']);
  expect(notices.map(inWords)).toEqual([expect.stringContaining(`set aside as ${store}/1.damaged`)]);
  expect(disk.readFileSync(join(store, '1.damaged'), 'utf8')).toContain(damaged);
  await Promise.all([after.chmod('key', 0o600), after.chmod('shared', 0o664)]);
  expect(await all((await anotherProcess()).fs)).toEqual(['600 7:8', '664 7:8', '700 0:0']);
  disk.rmSync(join(store, '1.damaged'));
  expect(await all((await anotherProcess()).fs)).toEqual(['600 7:8', '664 7:8', '755 0:0']);
  expect(notices).toHaveLength(2);
});

test("a newer Gangway's store is left alone, and the option refused", async () => {
  const { mount, store, anotherProcess } = await mountWithMetadata();
  const { options } = mount;
  await mount.remount({ ...options, metadata: false });
  disk.writeFileSync(join(store, '7.log'), '{"version":2,"other":true}\nwhatever\n');
  const before = readTree(store);
  expect(await anotherProcess().catch(inWords)).toMatch(/7\.log.*A newer Gangway wrote it/);
  expect([await outcomeOf(mount.remount(options)), mount.options.metadata]).toEqual(['ENOTSUP', false]);
  expect(readTree(store)).toEqual(before);
});

test('it is flushed and rewritten a few times for thousands of files, and shrinks when they go', async () => {
  const folder = temporaryFolder();
  const [store, reader] = [open(folder), open(folder)];
  const flushes = vi.spyOn(disk, 'fsyncSync');
  const paths = Array.from({ length: 5000 }, (_, index) => `/folder${index % 50}/file${index}`);
  for (const path of paths) for (const mode of [0o600, 0o640, 0o644]) store.commit(chmod(path, mode));
  expect(flushes.mock.calls.length).toBeLessThan(10);
  expect(new Set(paths.map(reader.modeOf))).toEqual(new Set([0o644]));
  for (const path of paths) store.commit({ do: 'clear', path });
  expect(disk.readdirSync(folder)).toHaveLength(1);
  expect(disk.statSync(logOf(folder)).size).toBeLessThan(100_000);
  await Promise.all([store.close(), reader.close()]);
});

test('a process that dies at any step of a compaction loses nothing, and leaves nothing behind', async () => {
  const steps = ['openSync', 'writeSync', 'writeFileSync', 'fsyncSync', 'linkSync', 'rmSync', 'closeSync'] as const;
  for (let lastStep = 1, hasDied = true; hasDied; lastStep++) {
    const folder = temporaryFolder();
    const dying = open(folder);
    let step = 0;
    for (const name of steps) {
      const real = disk[name] as (...args: unknown[]) => never;
      vi.spyOn(disk, name).mockImplementation((...args: unknown[]) => {
        if (++step > lastStep) throw new Error('killed');
        return real(...args);
      });
    }
    // So many that the log is due for compaction at once.
    dying.commit(...Array.from({ length: 1100 }, (_, mode) => chmod('/a', mode)));
    vi.restoreAllMocks();
    hasDied = step > lastStep;
    const next = open(folder);
    next.commit(chmod('/b', 1));
    expect([next.modeOf('/a'), next.notices, disk.readdirSync(folder)], `${lastStep}`).toEqual([1099, [], ['2.log']]);
    await Promise.all([dying.close(), next.close()]);
  }
});

test('a line that lands behind the seal of another process is written again', async () => {
  const folder = temporaryFolder();
  const [slow, busy] = [open(folder), open(folder)];
  const { writeSync } = disk;
  vi.spyOn(disk, 'writeSync').mockImplementationOnce((fd, line) => {
    for (let count = 0; count < 2500; count++) busy.commit(chmod('/busy', count));
    return writeSync(fd, line);
  });
  slow.commit(chmod('/slow', 0o600));
  expect([busy.modeOf('/slow'), slow.modeOf('/busy'), disk.readdirSync(folder)]).toEqual([0o600, 2499, ['3.log']]);
  await Promise.all([slow.close(), busy.close()]);
});

test('a store that is deleted while in use is written anew', async () => {
  const { fs, store, anotherProcess } = await mountWithMetadata({ tree: { f: '' } });
  await give(fs, 'f', 0o600);
  disk.rmSync(store, { recursive: true });
  await fs.lstat('/');
  expect(await shown((await anotherProcess()).fs, 'f')).toBe('600 7:8');
});

const fillDisk = () =>
  vi.spyOn(disk, 'writeSync').mockImplementation(() => {
    throw Object.assign(new Error('full'), { code: 'ENOSPC' });
  });

test.for([
  ['chmod', (fs: FileSystem) => fs.chmod('key', 0o644)],
  ['a link', (fs: FileSystem) => fs.symlink('key', 'link')],
  ['a rename onto a folder', (fs: FileSystem) => fs.rename('d', 'e')],
] as const)('on a full disk, %s fails and leaves the host as it was', async ([, change]) => {
  const tree = { key: '', d: null, e: null };
  const { fs, directory, onDisk } = await mountWithMetadata({ tree, options: 'mfsymlinks' });
  await Promise.all([give(fs, 'key', 0o600), give(fs, 'e', 0o700)]);
  fillDisk();
  expect(await outcomeOf(change(fs))).toBe('ENOSPC');
  expect([readTree(directory), disk.statSync(onDisk('key')).mode & 0o777]).toEqual([tree, 0o600]);
});

test('on a full disk, no private file is made and no rename begun', async () => {
  const { fs, directory, store } = await mountWithMetadata({ windows: true, tree: { f: '' } });
  await give(fs, 'f', 0o600);
  fillDisk();
  expect(await fs.open('key', constants.O_CREAT, 0o600).catch(inWords)).toContain(`keeps in ${store} cannot be used`);
  expect([await outcomeOf(fs.rename('f', 'g')), await shown(fs, 'f')]).toEqual(['ENOSPC', '600 7:8']);
  expect(readTree(directory)).toEqual({ f: '' });
});

test('a rename that never reached the host moves nothing, even if its source has gone since', async () => {
  const { fs, host, onDisk, anotherProcess } = await mountWithMetadata({ tree: { f: '', key: 'secret' } });
  await Promise.all([give(fs, 'f', 0o666), give(fs, 'key', 0o600)]);
  const held = host.holdCall('RENAME');
  const renaming = outcomeOf(fs.rename('f', 'key'));
  await held.reached;
  disk.rmSync(onDisk('f'));
  const seen = await shown((await anotherProcess()).fs, 'key');
  held.release();
  expect([seen, await renaming]).toEqual(['600 7:8', 'ENOENT']);
});

test('a rename that a dead process never sent is dropped', async () => {
  const { fs, store, callsDuring } = await mountWithMetadata({ tree: { f: '', g: '' } });
  const { hostId } = await give(fs, 'f', 0o600);
  const dead = open(store);
  const move = { token: 't', from: '/f', to: '/g', id: String(hostId!.inode), pid: 2 ** 22 + 1, sinceMs: Date.now() };
  dead.commit({ do: 'begin-move', move });
  await dead.close();
  vi.setSystemTime(Date.now() + 2000);
  expect([await shown(fs, 'f'), await shown(fs, 'g')]).toEqual(['600 7:8', '644 0:0']);
  expect(await callsDuring(() => fs.lstat('f'))).toEqual({ CREATE_LOOKUP: 1 });
});
