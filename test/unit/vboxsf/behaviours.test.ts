// One table of behaviours, run in the cache modes on every kind of host. Time stands still unless a behaviour
// moves it, so whatever is cached stays cached: each holds whatever the ttl.
import disk, { constants } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { GiB, KiB, MiB } from '../../../electron/base/units';
import { RENAME_NOREPLACE } from '../../../electron/vboxsf/types';
import { mountShare, namesIn, outcomeOf, readAt, readText, withFile, writeText } from '../../support/engine';
import { readTree, writeTree } from '../../support/host';
import { HOST_KINDS } from '../../support/host-kinds';

const { O_APPEND, O_CREAT, O_DIRECT, O_EXCL, O_RDONLY, O_RDWR, O_SYNC, O_TRUNC, O_WRONLY } = constants;
const TREE = { file: 'data', 'folder/child': 'child', empty: null };
const TTL_MS = 200;
const bytes = (text) => Buffer.from(text);

const BEHAVIOURS: Record<string, (share: Awaited<ReturnType<typeof mountShare>>) => Promise<void>> = {
  async 'the next open reads a longer file, not the old one padded'({ fs, onDisk }) {
    await readText(fs, '/file');
    disk.writeFileSync(onDisk('file'), 'x'.repeat(42));
    expect(await readText(fs, '/file')).toBe('x'.repeat(42));
  },
  async 'the next open reads an edit of the same size, even with an older mtime'({ fs, onDisk }) {
    await readText(fs, '/file');
    disk.writeFileSync(onDisk('file'), 'edit');
    disk.utimesSync(onDisk('file'), 1000, 1000);
    expect(await readText(fs, '/file')).toBe('edit');
  },
  async 'the next open reads a file that the host saved by renaming'({ fs, onDisk }) {
    await readText(fs, '/file');
    disk.writeFileSync(onDisk('new'), 'saved');
    disk.renameSync(onDisk('new'), onDisk('file'));
    expect(await readText(fs, '/file')).toBe('saved');
  },
  async 'an open file sees an edit on the host after the ttl'({ fs, onDisk, clock }) {
    await withFile(fs, '/file', O_RDONLY, async (file) => {
      await readAt(file);
      disk.writeFileSync(onDisk('file'), 'edited');
      clock.advance(TTL_MS);
      expect(await readAt(file)).toBe('edited');
    });
  },
  async 'a file that shrinks on the host ends early, with no NULs'({ fs, onDisk }) {
    await withFile(fs, '/file', O_RDONLY, async (file) => {
      disk.truncateSync(onDisk('file'), 2);
      expect(await readAt(file)).toBe('da');
    });
  },
  async 'a name cached as absent opens once a listing has shown it'({ fs, onDisk }) {
    expect(await outcomeOf(fs.stat('/late'))).toBe('ENOENT');
    disk.writeFileSync(onDisk('late'), 'here');
    expect(await namesIn(fs, '/')).toContain('late');
    expect(await readText(fs, '/late')).toBe('here');
  },
  async 'a name cached as absent can still be opened with O_CREAT, and is not emptied'({ fs, onDisk }) {
    await outcomeOf(fs.stat('/late'));
    disk.writeFileSync(onDisk('late'), 'here');
    expect(await withFile(fs, '/late', O_RDWR | O_CREAT, readAt)).toBe('here');
  },
  async 'a listing forgets what the host has deleted'({ fs, onDisk }) {
    await fs.stat('/file');
    disk.rmSync(onDisk('file'));
    expect(await namesIn(fs, '/')).toEqual(['empty', 'folder']);
    expect(await outcomeOf(fs.stat('/file'))).toBe('ENOENT');
  },
  async 'a file replaced by a folder is a new inode'({ fs, onDisk, clock }) {
    const before = await fs.stat('/file');
    disk.rmSync(onDisk('file'));
    disk.mkdirSync(onDisk('file'));
    clock.advance(TTL_MS);
    const after = await fs.stat('/file');
    expect(after.type).toBe('directory');
    expect(after.ino).not.toBe(before.ino);
  },
  async 'the children of a renamed folder are at the new path at once'({ fs }) {
    const { ino } = await fs.stat('/folder/child');
    await outcomeOf(fs.stat('/moved'));
    await fs.rename('/folder', '/moved');
    expect((await fs.stat('/moved/child')).ino).toBe(ino);
    expect(await readText(fs, '/moved/child')).toBe('child');
    expect(await outcomeOf(fs.stat('/folder/child'))).toBe('ENOENT');
  },
  async 'a file dated far ahead of the guest is cached and refreshed like any other'({
    fs,
    onDisk,
    clock,
    callsDuring,
  }) {
    disk.utimesSync(onDisk('file'), 4e9, 4e9);
    await fs.stat('/file');
    expect(await callsDuring(() => fs.stat('/file'))).toEqual({});
    disk.utimesSync(onDisk('file'), 5, 5);
    clock.advance(TTL_MS);
    expect((await fs.stat('/file')).mtimeNs).toBe(5_000_000_000n);
  },
  async 'chmod reads the mode back, and says so if the host kept it'({ fs, host }) {
    expect((await fs.chmod('/file', 0o444)).hostMode & 0o222).toBe(0);
    expect(await outcomeOf(fs.chmod('/file', 0o400))).toBe(host.behaviour.windows ? 'EPERM' : 'ok');
  },
  async 'setuid, setgid and sticky never cross'({ fs, onDisk }) {
    await (await fs.open('/new', O_WRONLY | O_CREAT, 0o6755)).close();
    await fs.setattr('/folder', { mode: 0o3755 });
    disk.chmodSync(onDisk('file'), 0o4755);
    const modes = [disk.statSync(onDisk('new')), disk.statSync(onDisk('folder')), await fs.stat('/file')].map(
      ({ mode }) => mode & 0o7000,
    );
    expect(modes).toEqual([0, 0, 0]);
  },
  async 'times are set after dirty data, and the epoch is a time like any other'({ fs, onDisk }) {
    await withFile(fs, '/file', O_WRONLY, async (file) => {
      await file.write(bytes('DA'), 0);
      await fs.setattr('/file', { atimeNs: 0n, mtimeNs: 1_500_000_000_123_456_000n });
    });
    expect(disk.statSync(onDisk('file'), { bigint: true })).toMatchObject({
      atimeNs: 0n,
      mtimeNs: 1_500_000_000_123_456_000n,
    });
  },
  async 'our own change refreshes the parent'({ fs, onDisk }) {
    disk.utimesSync(onDisk('empty'), 5, 5);
    const before = await fs.stat('/empty');
    await writeText(fs, '/empty/new', '');
    expect((await fs.stat('/empty')).mtimeNs).toBeGreaterThan(before.mtimeNs);
  },
  async 'two open files, a stat and a listing all see a write at once'({ fs, mount }) {
    await withFile(fs, '/file', O_RDONLY, (reader) =>
      withFile(fs, '/file', O_WRONLY, async (writer) => {
        await readAt(reader);
        await writer.write(bytes('XY'), 6);
        expect(await readAt(reader)).toBe('data\0\0XY');
        expect((await mount.as({ maxAgeMs: 0 }).stat('/file')).sizeBytes).toBe(8);
        for await (const { entries } of fs.list('/'))
          expect(entries.find(({ name }) => name === 'file').stat.sizeBytes).toBe(8);
      }),
    );
  },
  async 'only the bytes that were changed are written'({ fs, onDisk }) {
    await withFile(fs, '/file', O_RDWR, async (file) => {
      await readAt(file);
      await file.write(bytes('D'), 0);
      const fd = disk.openSync(onDisk('file'), 'r+');
      disk.writeSync(fd, 'T', 2);
      disk.closeSync(fd);
      await file.write(bytes('A'), 3);
    });
    expect(disk.readFileSync(onDisk('file'), 'utf8')).toBe('DaTA');
  },
  async 'truncating drops what lies beyond, and growing again shows zeros'({ fs, onDisk }) {
    await withFile(fs, '/file', O_RDWR, async (file) => {
      await readAt(file);
      await file.write(bytes('dirty'), 4);
      await file.truncate(2);
      expect((await file.truncate(6)).sizeBytes).toBe(6);
      expect(await readAt(file)).toBe('da\0\0\0\0');
    });
    expect(disk.readFileSync(onDisk('file'), 'utf8')).toBe('da\0\0\0\0');
  },
  async 'O_TRUNC empties the file for everyone'({ fs }) {
    await withFile(fs, '/file', O_RDWR, async (other) => {
      await other.write(bytes('dirty'), 0);
      await withFile(fs, '/file', O_WRONLY | O_TRUNC, ({ opened }) => expect(opened.sizeBytes).toBe(0));
      expect(await readAt(other)).toBe('');
    });
  },
  async "append goes to the host's end of the file"({ fs, onDisk }) {
    await withFile(fs, '/file', O_RDWR | O_APPEND, async (file) => {
      await readAt(file);
      disk.appendFileSync(onDisk('file'), '+host');
      await file.write(bytes('+guest'), 0);
      expect(await readAt(file)).toBe('data+host+guest');
    });
  },
  async 'the host decides an exclusive create'({ fs, onDisk }) {
    await outcomeOf(fs.stat('/lock'));
    disk.writeFileSync(onDisk('lock'), '');
    expect(await outcomeOf(fs.open('/lock', O_WRONLY | O_CREAT | O_EXCL))).toBe('EEXIST');
    await fs.stat('/file');
    disk.rmSync(onDisk('file'));
    expect(await withFile(fs, '/file', O_RDWR | O_CREAT | O_EXCL, readAt)).toBe('');
  },
  async 'fsync writes, waits and flushes; on a folder it makes no call'({ fs, onDisk, callsDuring }) {
    await withFile(fs, '/file', O_WRONLY, async (file) => {
      await file.write(bytes('DATA'), 0);
      expect(await callsDuring(() => file.fsync())).toMatchObject({ FLUSH: 1 });
      expect(disk.readFileSync(onDisk('file'), 'utf8')).toBe('DATA');
    });
    await withFile(fs, '/folder', O_RDONLY, async (folder) =>
      expect(await callsDuring(() => folder.fsync())).toEqual({}),
    );
  },
  async 'fsync flushes through a descriptor that only reads'({ fs, callsDuring }) {
    await withFile(fs, '/file', O_RDONLY, async (file) =>
      expect(await callsDuring(() => file.fsync())).toMatchObject({ FLUSH: 1 }),
    );
  },
  async 'O_SYNC and O_DIRECT write at once'({ fs, callsDuring }) {
    const callsOfWrite = (flag) =>
      withFile(fs, '/file', O_WRONLY | flag, (file) => callsDuring(() => file.write(bytes('x'), 0)));
    expect([await callsOfWrite(O_SYNC), await callsOfWrite(O_DIRECT)]).toEqual([{ WRITE: 1, FLUSH: 1 }, { WRITE: 1 }]);
  },
  async 'offsets go past 4 GiB'({ fs, onDisk }) {
    await withFile(fs, '/file', O_RDWR, async (file) => {
      await file.write(bytes('far'), 5 * GiB);
      await file.fsync();
      expect(await readAt(file, 5 * GiB - 1)).toBe('\0far');
    });
    expect([(await fs.stat('/file')).sizeBytes, disk.statSync(onDisk('file')).size]).toEqual([
      5 * GiB + 3,
      5 * GiB + 3,
    ]);
  },
  async 'a file larger than one call arrives whole, both ways'({ fs }) {
    const data = Buffer.alloc(9 * MiB + 17, 'a pattern of 23 bytes. ');
    await withFile(fs, '/big', O_WRONLY | O_CREAT, (file) => file.write(data, 0));
    const back = Buffer.alloc(data.length + 100 * KiB);
    expect(await withFile(fs, '/big', O_RDONLY, (file) => file.read(back, 0))).toBe(data.length);
    expect(back.subarray(0, data.length).equals(data)).toBe(true);
  },
  async 'a copy inside the host takes dirty data along, and moves no bytes through the guest'({ fs, callsDuring }) {
    await withFile(fs, '/file', O_RDWR, (source) =>
      withFile(fs, '/copy', O_RDWR | O_CREAT, async (copy) => {
        await source.write(bytes('+more'), 4);
        expect(await callsDuring(async () => expect(await copy.copyFrom(source, 0, MiB)).toBe(9))).not.toHaveProperty(
          'READ',
        );
        expect(await readAt(copy)).toBe('data+more');
      }),
    );
  },
  async 'an unlinked file stays usable, lets its folder go, and leaves nothing behind'({ fs, directory }) {
    await withFile(fs, '/folder/child', O_RDWR, async (file) => {
      await fs.unlink('/folder/child');
      await fs.rmdir('/folder');
      await file.write(bytes('C'), 0);
      await file.truncate(3);
      expect(await readAt(file)).toBe('Chi');
      expect(await fs.stat({ ino: file.opened.ino })).toMatchObject({ nlink: 0, sizeBytes: 3 });
      expect(await namesIn(fs, '/')).toEqual(['empty', 'file']);
    });
    expect(readTree(directory)).toEqual({ file: 'data', empty: null });
  },
  async 'a save replaces a file that we have open, from one that we have open'({ fs, directory }) {
    await withFile(fs, '/file', O_RDONLY, (old) =>
      withFile(fs, '/draft', O_WRONLY | O_CREAT, async (draft) => {
        await draft.write(bytes('saved'), 0);
        await fs.rename('/draft', '/file');
        expect([readTree(directory).file, await readAt(old)]).toEqual(['saved', 'data']);
        await draft.write(bytes('!'), 5);
      }),
    );
    expect(readTree(directory)).toEqual({ ...TREE, file: 'saved!' });
  },
  async 'a folder can be renamed while a file in it is being written'({ fs, directory }) {
    await withFile(fs, '/folder/child', O_WRONLY, (file) =>
      Promise.all([file.write(bytes('C'), 0), fs.rename('/folder', '/empty'), file.write(bytes('D'), 4)]),
    );
    expect(readTree(directory)).toEqual({ file: 'data', 'empty/child': 'ChilD' });
  },
  async 'a folder can be renamed while it is being listed'({ fs, directory, host }) {
    writeTree(directory, Object.fromEntries(Array.from({ length: 400 }, (_, index) => [`folder/${index}`, 'x'])));
    const first = host.holdCall('LIST', 'after');
    const sizes = [];
    const listing = (async () => {
      for await (const { entries } of fs.list('/folder')) sizes.push(...entries.map(({ stat }) => stat.sizeBytes));
    })();
    await first.reached;
    const renaming = fs.rename('/folder', '/moved');
    await new Promise((resolve) => setImmediate(resolve));
    first.release();
    await Promise.all([listing, renaming]);
    expect(sizes.sort()).toEqual([...Array(400).fill(1), 5]);
  },
  async 'NOREPLACE is honoured even when the target is cached as absent'({ fs, onDisk, directory }) {
    await outcomeOf(fs.stat('/taken'));
    disk.writeFileSync(onDisk('taken'), 'theirs');
    expect(await outcomeOf(fs.rename('/file', '/taken', RENAME_NOREPLACE))).toBe('EEXIST');
    expect(readTree(directory)).toEqual({ ...TREE, taken: 'theirs' });
  },
  async 'a folder never replaces a file that the cache does not know of'({ fs, onDisk, directory }) {
    await outcomeOf(fs.stat('/taken'));
    disk.writeFileSync(onDisk('taken'), 'theirs');
    expect(await outcomeOf(fs.rename('/folder', '/taken'))).toBe('ENOTDIR');
    expect(readTree(directory)).toEqual({ ...TREE, taken: 'theirs' });
  },
  async 'renaming to another case keeps the data'({ fs }) {
    await fs.rename('/file', '/FILE');
    expect(await namesIn(fs, '/')).toEqual(['FILE', 'empty', 'folder']);
    expect(await readText(fs, '/FILE')).toBe('data');
  },
  async 'another case is the same file exactly when the host ignores case'({ fs, host }) {
    const { ino } = await fs.stat('/file');
    const other = await withFile(fs, '/FILE', O_RDONLY | O_CREAT, ({ opened }) => opened);
    expect(other.ino === ino).toBe(host.behaviour.windows || host.behaviour.macos);
  },
  async 'opposite renames across two folders do not deadlock'({ fs, directory }) {
    const moves = [
      ['/folder/child', '/empty/child'],
      ['/empty/child', '/folder/child'],
    ];
    await Promise.all(Array.from({ length: 20 }, (_, index) => outcomeOf(fs.rename(...moves[index % 2]))));
    expect(Object.values(readTree(directory)).sort()).toEqual(['child', 'data', null]);
  },
  async 'deleting while iterating skips nothing'({ fs, directory }) {
    writeTree(directory, Object.fromEntries(Array.from({ length: 300 }, (_, index) => [`folder/${index}`, ''])));
    for await (const { entries } of fs.list('/folder'))
      await Promise.all(entries.map(({ name }) => fs.unlink(`/folder/${name}`)));
    expect(readTree(directory).folder).toBeNull();
  },
  async 'accented, decomposed, CJK and emoji names go there and back byte for byte'({ fs, onDisk }) {
    const names = ['caf\u00e9', 'the\u0301', '日本', '🚢'].sort();
    for (const name of names) await writeText(fs, `/empty/${name}`, '');
    expect([await namesIn(fs, '/empty'), disk.readdirSync(onDisk('empty')).sort()]).toEqual([names, names]);
  },
  async 'links are followed inside the share'({ fs }) {
    await fs.symlink('../folder', '/empty/up');
    await fs.symlink('empty/up/child', '/link');
    await fs.symlink('made', '/dangling');
    await writeText(fs, '/dangling', 'through');
    expect([await readText(fs, '/link'), await fs.realpath('/link'), await fs.realpath('/empty/up/..')]).toEqual([
      'child',
      '/folder/child',
      '/',
    ]);
    expect([await fs.readlink('/link'), (await fs.lstat('/link')).type, await readText(fs, '/made')]).toEqual([
      'empty/up/child',
      'symlink',
      'through',
    ]);
  },
  async 'a link that leaves the share is shown, never followed, and removed alone'({ fs, onDisk, directory }) {
    for (const target of [onDisk('file'), '../x', 'folder/../../x']) {
      disk.symlinkSync(target, onDisk('out'));
      await namesIn(fs, '/');
      await expect(writeText(fs, '/out', 'x')).rejects.toMatchObject({
        code: 'ENOENT',
        reason: { kind: 'link-leaves-share', target },
      });
      await fs.unlink('/out');
    }
    expect(readTree(directory)).toEqual(TREE);
  },
  async 'the root is its own parent, and cannot be removed or renamed'({ fs }) {
    expect((await fs.stat('/../..')).ino).toBe(1);
    expect(await Promise.all([fs.rmdir('/'), fs.rmdir('/empty/..'), fs.rename('/', '/x')].map(outcomeOf))).toEqual([
      'EBUSY',
      'EBUSY',
      'EBUSY',
    ]);
  },
  async 'a trailing slash demands a folder'({ fs }) {
    const work = [
      fs.stat('/file/'),
      fs.unlink('/file/'),
      fs.rename('/file', '/new/'),
      fs.open('/new/', O_CREAT),
      fs.stat('/folder/'),
    ];
    expect(await Promise.all(work.map(outcomeOf))).toEqual(['ENOTDIR', 'ENOTDIR', 'ENOTDIR', 'EISDIR', 'ok']);
  },
  async 'an abandoned listing gives its handle back'({ fs, directory, host }) {
    writeTree(directory, Object.fromEntries(Array.from({ length: 300 }, (_, index) => [`empty/${index}`, ''])));
    for await (const { entries } of fs.list('/empty')) if (entries.length > 0) break;
    expect(host.statistics().openHandles).toBe(0);
  },
  async 'unmounting writes and closes what is open'({ fs, mount, onDisk }) {
    const file = await fs.open('/file', O_WRONLY);
    await file.write(bytes('DATA'), 0);
    await mount.unmount();
    expect(disk.readFileSync(onDisk('file'), 'utf8')).toBe('DATA');
    expect([await outcomeOf(file.write(bytes('x'), 0)), await outcomeOf(fs.stat('/'))]).toEqual(['EBADF', 'ENODEV']);
  },
};

describe.each(Object.entries(HOST_KINDS))('%s host', (_, kind) => {
  // macOS differs from Linux only in names, which no cache mode touches.
  describe.each(kind.macos ? ['readwrite'] : ['none', 'strict', 'read', 'readwrite'])('cache=%s', (cache) => {
    test.each(Object.entries(BEHAVIOURS))('%s', async (_, behave) => {
      const share = await mountShare({
        tree: TREE,
        ...kind,
        options: `cache=${cache},ttl=${TTL_MS}`,
      });
      await behave(share);
      expect(share.host.statistics().openHandles).toBe(0);
      expect(share.mount.statistics()).toMatchObject({ openFiles: 0, dirtyBytes: 0 });
    });
  });
});
