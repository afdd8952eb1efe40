import disk, { constants } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { KiB, MiB } from '../../../electron/base/units';
import { STATUS } from '../../../electron/shfl/status';
import { mountShare, namesIn, outcomeOf, readAt, readText, withFile, writeText } from '../../support/engine';

const { O_CREAT, O_EXCL, O_RDONLY, O_RDWR, O_WRONLY } = constants;
const numbered = (count) => Array.from({ length: count }, (_, index) => `folder/${index}`);
const folderOf = (count) => Object.fromEntries(numbered(count).map((path) => [path, 'x']));

describe('names and attributes', () => {
  test('present and absent names are trusted for the ttl and no longer', async () => {
    const { fs, clock, callsDuring } = await mountShare({ tree: { file: '' }, options: 'ttl=500' });
    const statBoth = () => Promise.all([fs.stat('/file'), outcomeOf(fs.stat('/absent'))]);
    await statBoth();
    clock.advance(499);
    expect(await callsDuring(statBoth)).toEqual({});
    clock.advance(1);
    expect(await callsDuring(statBoth)).toEqual({ CREATE_LOOKUP: 2 });
  });

  test('names and attributes have lives of their own', async () => {
    const { fs, callsDuring } = await mountShare({ tree: { 'a/b/file': '' }, options: 'dcachettl=1000,inodettl=0' });
    await fs.stat('/a/b/file');
    expect(await callsDuring(() => fs.stat('/a/b/file'))).toEqual({ CREATE_LOOKUP: 1 });
  });

  test('a caller may force the host, or forbid it', async () => {
    const { fs, mount, clock, callsDuring } = await mountShare({ tree: { file: '' } });
    await fs.stat('/file');
    expect(await callsDuring(() => mount.as({ maxAgeMs: 0 }).stat('/file'))).toEqual({ CREATE_LOOKUP: 1 });
    clock.advance(1e9);
    expect(await callsDuring(() => mount.as({ maxAgeMs: Infinity }).stat('/file'))).toEqual({});
  });

  test('lookups of one name share one call, even with no ttl', async () => {
    const { fs, callsDuring } = await mountShare({ tree: { file: '' }, options: 'ttl=0' });
    expect(await callsDuring(() => Promise.all([1, 2, 3].map(() => fs.stat('/file'))))).toEqual({
      CREATE_LOOKUP: 1,
      QUERY_MAP_INFO: 1,
    });
  });

  test('a failed lookup caches nothing and gives the real error', async () => {
    const { fs, host } = await mountShare({ tree: { file: '' } });
    host.failCall('CREATE_LOOKUP', STATUS.DEV_IO_ERROR);
    expect([await outcomeOf(fs.stat('/file')), await outcomeOf(fs.stat('/file'))]).toEqual(['EIO', 'ok']);
  });

  test('after a listing nothing is looked up', async () => {
    const { fs, callsDuring } = await mountShare({ tree: folderOf(1000) });
    const calls = await callsDuring(async () => {
      for (const name of await namesIn(fs, '/folder')) await fs.stat(`/folder/${name}`);
    });
    expect(calls).toEqual({ CREATE_LOOKUP: 1, QUERY_MAP_INFO: 1, CREATE: 1, LIST: 2, CLOSE: 1 });
  });

  test('a run of lookups in one folder turns into a listing', async () => {
    const { fs, callsDuring } = await mountShare({ tree: folderOf(200) });
    const calls = await callsDuring(async () => {
      for (const path of numbered(200)) await fs.stat(path);
    });
    expect(calls).toEqual({ CREATE_LOOKUP: 7, QUERY_MAP_INFO: 1, CREATE: 1, LIST: 1, CLOSE: 1 });
  });

  test('a folder that the cache cannot hold is not listed again and again for a run of lookups', async () => {
    const { fs, callsDuring } = await mountShare({ tree: folderOf(200), limits: { names: 10 } });
    const calls = await callsDuring(async () => {
      for (const path of numbered(200)) await fs.stat(path);
    });
    expect(calls).toMatchObject({ CREATE: 1, LIST: 1 });
  });

  test('a listing larger than the cache is whole, leaves its first names there, and updates those it finds', async () => {
    const { fs, directory, callsDuring } = await mountShare({ tree: folderOf(200), limits: { names: 50 } });
    const list = async () => {
      const all = [];
      for await (const { entries } of fs.list('/folder')) all.push(...entries);
      return all;
    };
    const entries = await list();
    expect(entries.map(({ name }) => `folder/${name}`).sort()).toEqual(numbered(200).sort());
    expect(new Set(entries.map(({ stat }) => stat.ino)).size).toBe(200);
    expect(entries.filter(({ stat }) => stat.nlink !== 1 || stat.sizeBytes !== 1)).toEqual([]);
    expect(await callsDuring(() => fs.stat(`/folder/${entries[0].name}`))).toEqual({});

    const last = `/folder/${entries[199].name}`;
    await withFile(fs, last, O_RDONLY, async ({ opened }) => {
      disk.writeFileSync(directory + last, 'longer');
      expect((await list())[199].stat).toMatchObject({ ino: opened.ino, sizeBytes: 6 });
      expect(await fs.stat(last)).toMatchObject({ sizeBytes: 6 });
    });
  });

  test('a late listing does not bring back what we removed, nor hide what we made', async () => {
    const { fs, host } = await mountShare({ tree: { old: '' } });
    const answer = host.holdCall('LIST', 'after');
    const listing = namesIn(fs, '/');
    await answer.reached;
    await Promise.all([fs.unlink('/old'), writeText(fs, '/new', 'x')]);
    answer.release();
    await listing;
    expect([await outcomeOf(fs.stat('/old')), await outcomeOf(fs.stat('/new'))]).toEqual(['ENOENT', 'ok']);
  });

  test('creations in one folder are in flight together', async () => {
    const { fs, host } = await mountShare();
    const held = host.holdCall({ name: 'CREATE', times: Infinity });
    const opening = Promise.all(['a', 'b', 'c'].map((name) => fs.open(name, O_WRONLY | O_CREAT | O_EXCL)));
    await vi.waitFor(() => expect(held.hits).toBe(3));
    held.release();
    await opening;
  });

  test('the least recently used go first, and never what is open or held', async () => {
    const { fs, mount, callsDuring } = await mountShare({ tree: folderOf(50), limits: { names: 4 } });
    const cached = mount.as({ maxAgeMs: Infinity });
    const open = await fs.open('/folder/0', O_RDONLY);
    const { ino } = await fs.stat('/folder/1');
    mount.hold(ino);
    for (const path of numbered(50).slice(3)) await Promise.all([cached.stat(path), cached.stat('/folder/2')]);
    expect(await callsDuring(() => Promise.all([0, 1, 2, 49].map((name) => cached.stat(`/folder/${name}`))))).toEqual(
      {},
    );
    expect(await callsDuring(() => cached.stat('/folder/3'))).toEqual({ CREATE_LOOKUP: 1 });
    await open.close();
    mount.forget(ino, 1);
    for (const path of numbered(50).slice(10, 14)) await cached.stat(path);
    expect(mount.hold(ino)).toBe(false);
    expect(await namesIn(fs, '/folder')).toHaveLength(50);
    // The root, the folder and four idle files.
    expect(mount.statistics().inodes).toBe(6);
  });

  test('many listings at once stay within the allowance of handles', async () => {
    const { fs, host } = await mountShare({ tree: folderOf(1) });
    await Promise.all(Array.from({ length: 100 }, () => namesIn(fs, '/folder')));
    expect(host.statistics()).toMatchObject({ peakOpenHandles: 16, openHandles: 0 });
  });

  test('changes are announced with their origin', async () => {
    const { fs, mount, onDisk } = await mountShare({ tree: { edited: 'a', deleted: '' } });
    const { ino } = await fs.stat('/edited');
    await fs.stat('/deleted');
    const changes = [];
    mount.onChange((change) => changes.push(change));
    await fs.mkdir('/ours');
    disk.writeFileSync(onDisk('edited'), 'bb');
    disk.rmSync(onDisk('deleted'));
    await namesIn(fs, '/');
    expect(changes).toEqual([
      { kind: 'name', parentIno: 1, name: 'ours', origin: fs },
      { kind: 'data', ino, origin: undefined },
      { kind: 'name', parentIno: 1, name: 'deleted', origin: undefined },
    ]);
  });
});

describe('pages', () => {
  test.each([
    ['none', 1],
    ['strict', 1],
    ['read', undefined],
    ['readwrite', undefined],
  ])('with cache=%s a second open and read makes %s READ', async (cache, reads) => {
    const { fs, callsDuring } = await mountShare({ tree: { file: 'data' }, options: `cache=${cache}` });
    await readText(fs, '/file');
    expect((await callsDuring(() => readText(fs, '/file'))).READ).toBe(reads);
  });

  async function readThrough(file, stepBytes = 128 * KiB) {
    const parts = [];
    for (let part; (part = await readAt(file, parts.length * stepBytes, stepBytes));) parts.push(part);
    return parts.join('');
  }
  const big = 'seventeen bytes. '.repeat(MiB);

  test('readahead turns small reads into few calls, within the limit on pages', async () => {
    const { fs, mount, callsDuring } = await mountShare({ tree: { big }, limits: { pageBytes: 14 * MiB } });
    const calls = await callsDuring(async () =>
      expect((await withFile(fs, '/big', O_RDONLY, readThrough)) === big).toBe(true),
    );
    expect(calls.READ).toBeLessThanOrEqual(12);
    expect(mount.statistics().cachedBytes).toBeLessThanOrEqual(14 * MiB);
  });

  test('maxiopages bounds every call', async () => {
    const { fs, callsDuring } = await mountShare({ options: 'maxiopages=1' });
    const text = 'x'.repeat(40 * KiB);
    expect((await callsDuring(() => writeText(fs, '/file', text))).WRITE).toBe(10);
    expect((await callsDuring(async () => expect(await readText(fs, '/file')).toBe(text))).READ).toBe(10);
  });

  test('readahead may fail silently; a needed read may not', async () => {
    const { fs, host } = await mountShare({ tree: { big: big.slice(0, MiB) } });
    await withFile(fs, '/big', O_RDONLY, async (file) => {
      host.failCall('READ', STATUS.DEV_IO_ERROR);
      expect(await outcomeOf(readAt(file))).toBe('EIO');
      const isAhead = ({ parameters }) => parameters[3].value > 64 * KiB;
      const ahead = host.failCall({ name: 'READ', when: isAhead, times: Infinity }, STATUS.DEV_IO_ERROR);
      expect((await readThrough(file, 64 * KiB)) === big.slice(0, MiB)).toBe(true);
      expect(ahead.hits).toBeGreaterThan(0);
    });
  });

  test('a read in flight during a change is not kept', async () => {
    const { fs, mount, host, onDisk } = await mountShare({ tree: { file: 'data' } });
    await withFile(fs, '/file', O_RDONLY, async (file) => {
      const answer = host.holdCall('READ', 'after');
      const reading = readAt(file);
      await answer.reached;
      disk.writeFileSync(onDisk('file'), 'edit');
      disk.utimesSync(onDisk('file'), 5, 5);
      await mount.as({ maxAgeMs: 0 }).stat('/file');
      answer.release();
      expect([await reading, await readAt(file)]).toEqual(['data', 'edit']);
    });
  });
});

describe('writeback', () => {
  test.each([
    ['cache=readwrite', 1],
    ['sync', 100],
    ['cache=read', 100],
    ['cache=none', 100],
  ])('with %s a hundred small writes make %i calls', async (options, writes) => {
    const { fs, callsDuring } = await mountShare({ options });
    const calls = await callsDuring(() =>
      withFile(fs, '/file', O_WRONLY | O_CREAT, async (file) => {
        for (let offset = 0; offset < 100; offset++) await file.write(Buffer.from('x'), offset);
      }),
    );
    expect(calls.WRITE).toBe(writes);
  });

  test('dirty data goes to the host after one second, through whichever handle can write', async () => {
    const { fs, mount, clock, onDisk } = await mountShare({ tree: { file: 'data' } });
    const [first, second] = [await fs.open('/file', O_RDWR), await fs.open('/file', O_RDWR)];
    await first.close();
    await second.write(Buffer.from('DA'), 0);
    clock.advance(999);
    await fs.statfs();
    expect([mount.statistics().dirtyBytes, disk.readFileSync(onDisk('file'), 'utf8')]).toEqual([2, 'data']);
    clock.advance(1);
    await vi.waitFor(() => expect(mount.statistics().dirtyBytes).toBe(0));
    expect(disk.readFileSync(onDisk('file'), 'utf8')).toBe('DAta');
  });

  test('a writer waits at the dirty limit', async () => {
    const { fs, mount, host } = await mountShare({ limits: { dirtyBytes: 100 * KiB } });
    await withFile(fs, '/file', O_WRONLY | O_CREAT, async (file) => {
      const held = host.holdCall('WRITE');
      await file.write(Buffer.alloc(60 * KiB), 0);
      const second = file.write(Buffer.alloc(60 * KiB), 60 * KiB);
      expect(await Promise.race([second, held.reached.then(() => 'waiting')])).toBe('waiting');
      expect(mount.statistics().dirtyBytes).toBe(60 * KiB);
      held.release();
      await second;
    });
  });

  test('at most 16 MiB of buffers are at the host', async () => {
    const { fs, host } = await mountShare({ options: 'cache=none' });
    await withFile(fs, '/file', O_WRONLY | O_CREAT, (file) => file.write(Buffer.alloc(40 * MiB), 0));
    expect(host.statistics().peakBufferBytes).toBeGreaterThan(8 * MiB);
    expect(host.statistics().peakBufferBytes).toBeLessThanOrEqual(16 * MiB);
  });
});
