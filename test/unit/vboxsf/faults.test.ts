import disk, { constants } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { STATUS } from '../../../electron/shfl/status';
import { mountShare, namesIn, outcomeOf, readAt, readText, withFile, writeText } from '../../support/engine';
import { readTree, temporaryFolder } from '../../support/host';

const { O_APPEND, O_CREAT, O_EXCL, O_RDONLY, O_RDWR, O_WRONLY } = constants;
const tree = { file: 'data', other: 'other' };
const bytes = (text) => Buffer.from(text);

describe('a call that is carried out but not answered', () => {
  test.each([
    [
      'CREATE',
      (fs) => withFile(fs, '/new', O_WRONLY | O_CREAT | O_EXCL, (file) => file.write(bytes('x'), 0)),
      { ...tree, new: 'x' },
    ],
    ['CREATE', (fs) => fs.mkdir('/new'), { ...tree, new: null }],
    ['CREATE_LOOKUP', (fs) => fs.stat('/file'), tree],
    ['READ', async (fs) => expect(await readText(fs, '/file')).toBe('data'), tree],
    ['WRITE', (fs) => writeText(fs, '/file', 'new'), { ...tree, file: 'new' }],
    [
      'WRITE',
      (fs) => withFile(fs, '/file', O_WRONLY | O_APPEND, (file) => file.write(bytes('+'), 0)),
      { ...tree, file: 'data+' },
    ],
    ['REMOVE', (fs) => fs.unlink('/file'), { other: 'other' }],
    ['RENAME', (fs) => fs.rename('/file', '/other'), { other: 'data' }],
    ['SYMLINK', (fs) => fs.symlink('file', '/link'), { ...tree, link: { link: 'file' } }],
  ])('%s takes effect once (%#)', async (name, work, after) => {
    const { fs, host, directory } = await mountShare({ tree });
    const fault = host.loseAnswer(name);
    await work(fs);
    expect([fault.hits, readTree(directory)]).toEqual([1, after]);
  });

  test('CLOSE is not repeated', async () => {
    const { fs, host, callsDuring } = await mountShare({ tree });
    host.loseAnswer('CLOSE');
    expect((await callsDuring(() => readText(fs, '/file'))).CLOSE).toBe(1);
  });

  test("an exclusive create does not claim somebody else's file", async () => {
    const { fs, host } = await mountShare({ tree: { ...tree, lock: '' } });
    await fs.stat('/lock');
    host.loseAnswer({ name: 'CREATE', times: 2 });
    for (const path of ['/file', '/lock'])
      expect(await outcomeOf(fs.open(path, O_WRONLY | O_CREAT | O_EXCL))).toBe('EEXIST');
  });

  test('an append whose fate cannot be told says so', async () => {
    const { fs, host, onDisk } = await mountShare({ tree });
    await withFile(fs, '/file', O_WRONLY | O_APPEND, async (file) => {
      disk.appendFileSync(onDisk('file'), 'host');
      host.loseAnswer('WRITE');
      await expect(file.write(bytes('+'), 0)).rejects.toMatchObject({
        code: 'EIO',
        reason: { kind: 'outcome-unknown' },
      });
    });
    expect(disk.readFileSync(onDisk('file'), 'utf8')).toBe('datahost+');
  });

  test('a listing starts afresh, and gives each name once', async () => {
    const names = Array.from({ length: 600 }, (_, index) => String(index)).sort();
    const { fs, host } = await mountShare({ tree: Object.fromEntries(names.map((name) => [name, ''])) });
    const fault = host.loseAnswer({ name: 'LIST', nth: 2 });
    expect(await namesIn(fs, '/')).toEqual(names);
    expect([fault.hits, host.statistics().openHandles]).toEqual([1, 0]);
  });

  test.each(['CREATE_LOOKUP', 'READ', 'LIST'])('%s is not repeated for ever', async (name) => {
    const { fs, host } = await mountShare({ tree });
    const fault = host.loseAnswer({ name, times: Infinity });
    await expect(readText(fs, '/file').then(() => namesIn(fs, '/'))).rejects.toThrow();
    expect(fault.hits).toBe(8);
  });
});

describe('a full disk', () => {
  test.each(['cache=none', 'cache=readwrite'])(
    'is ENOSPC with %s, though the short write claims its full count',
    async (options) => {
      for (const old of [false, true]) {
        const { fs, host, mount } = await mountShare({ options, old, freeBytes: 1000 });
        expect(await outcomeOf(writeText(fs, '/new', 'x'.repeat(4096)))).toBe('ENOSPC');
        expect([
          host.statistics().openHandles,
          mount.statistics().dirtyBytes,
          (await fs.stat('/new')).sizeBytes,
        ]).toEqual([0, 0, 1000]);
      }
    },
  );

  test('reaches each open file once, and the data is kept until there is room', async () => {
    const { fs, host, clock, onDisk } = await mountShare({ tree, freeBytes: 0 });
    const [one, two] = [await fs.open('/file', O_RDWR), await fs.open('/file', O_RDWR)];
    await one.write(bytes('+more'), 4);
    clock.advance(1000);
    await vi.waitFor(() =>
      expect(one.write(bytes(''), 0)).rejects.toMatchObject({ code: 'ENOSPC', path: 'share:/file' }),
    );
    expect(await readAt(two)).toBe('data+more');
    host.behaviour.freeBytes = Infinity;
    const outcomes = [];
    for (const file of [one, two, two]) outcomes.push(await outcomeOf(file.fsync()));
    expect([outcomes, disk.readFileSync(onDisk('file'), 'utf8')]).toEqual([['ok', 'ENOSPC', 'ok'], 'data+more']);
  });

  test('keeps a partial file from being renamed over a whole one', async () => {
    const { fs, directory } = await mountShare({ tree, freeBytes: 2 });
    const draft = await fs.open('/draft', O_WRONLY | O_CREAT);
    await draft.write(bytes('too long'), 0);
    expect([await outcomeOf(fs.rename('/draft', '/file')), readTree(directory).file]).toEqual(['ENOSPC', 'data']);
  });

  test('is reported by the unmount', async () => {
    const { fs, mount, host } = await mountShare({ tree, freeBytes: 0 });
    await (await fs.open('/file', O_WRONLY)).write(bytes('more'), 4);
    expect([await outcomeOf(mount.unmount()), host.statistics().openHandles]).toEqual(['ENOSPC', 0]);
  });
});

test('a refused write is not repeated, as the kernel would without end', async () => {
  const { fs, host } = await mountShare({ tree });
  const fault = host.failCall({ name: 'WRITE', times: Infinity }, STATUS.WRITE_PROTECT);
  expect([await outcomeOf(writeText(fs, '/file', 'x')), fault.hits]).toEqual(['EROFS', 1]);
});

test('a failed rename leaves the empty folder that it was to replace', async () => {
  const { fs, host, directory } = await mountShare({ tree: { from: null, to: null } });
  host.failCall('RENAME', STATUS.DEV_IO_ERROR);
  expect([await outcomeOf(fs.rename('/from', '/to')), readTree(directory)]).toEqual(['EIO', { from: null, to: null }]);
});

describe.each([
  ['a dropped connection', (host) => host.dropConnections()],
  ['a restored VM', (host) => host.loseHandles()],
  ['a share that went and came back', (host, spec) => (host.removeShare(spec.name), host.addShare(spec))],
])('%s', (_, strike) => {
  test.each([false, true])('costs no dirty data, even of a file that was renamed (old host: %s)', async (old) => {
    const { fs, host, spec, directory } = await mountShare({ tree, old });
    await withFile(fs, '/file', O_RDWR, async (file) => {
      await fs.rename('/file', '/moved');
      await file.write(bytes('DA'), 0);
      strike(host, spec);
      expect(await readAt(file)).toBe('DAta');
    });
    expect([readTree(directory), host.statistics().openHandles]).toEqual([{ moved: 'DAta', other: 'other' }, 0]);
  });

  test('never sends data into a file that has replaced ours', async () => {
    const { fs, host, spec, onDisk, directory } = await mountShare({ tree });
    const file = await fs.open('/file', O_WRONLY);
    await file.write(bytes('DA'), 0);
    disk.renameSync(onDisk('other'), onDisk('file'));
    strike(host, spec);
    await expect(file.close()).rejects.toMatchObject({ code: 'ESTALE', reason: { kind: 'handle-lost' } });
    expect([readTree(directory), host.statistics().openHandles]).toEqual([{ file: 'other' }, 0]);
  });
});

test.each([
  ['an existing file', '/other', O_RDWR, 'other'],
  ['a new file', '/new', O_RDWR | O_CREAT | O_EXCL, ''],
])(
  'after a restore, a write on an old handle does not land in %s that gets its number',
  async (_, path, flags, content) => {
    const { fs, host, directory } = await mountShare({ tree, options: 'cache=none' });
    const old = await fs.open('/file', O_RDWR);
    host.loseHandles();
    const answer = host.holdCall('CREATE', 'after');
    const opening = fs.open(path, flags);
    await answer.reached;
    const writing = old.write(bytes('DA'), 0);
    // Carried out before the open is answered, if it is sent at all; answered after.
    const written = host.holdCall('WRITE', 'after');
    await fs.statfs();
    answer.release();
    await opening;
    written.release();
    await writing;
    expect(readTree(directory)).toEqual({ ...tree, file: 'DAta', [path.slice(1)]: content });
  },
);

test('while the host is away calls fail clearly and dirty data is kept; afterwards all is well', async () => {
  const { fs, host, line, clock, onDisk } = await mountShare({ tree, reconnectMs: 3000 });
  const file = await fs.open('/file', O_RDWR);
  await file.write(bytes('DA'), 0);
  line.up = false;
  host.dropConnections();
  await expect(file.fsync()).rejects.toMatchObject({ code: 'ENOTCONN', reason: { kind: 'connection-lost' } });
  const gaveUpAtMs = clock.nowMs();
  expect([await outcomeOf(fs.stat('/other')), clock.nowMs()]).toEqual(['ENOTCONN', gaveUpAtMs]);
  line.up = true;
  await file.close();
  expect(disk.readFileSync(onDisk('file'), 'utf8')).toBe('DAta');
});

test('a removed share says so, is never mistaken for another, and returns by itself', async () => {
  const { fs, host, spec, clock } = await mountShare({ tree });
  const file = await fs.open('/file', O_RDWR);
  await file.write(bytes('DA'), 0);
  host.removeShare(spec.name);
  host.addShare({ name: 'stranger', directory: temporaryFolder({ file: 'not ours' }) });
  clock.advance(200);
  const gone = { code: 'ENODEV', reason: { kind: 'share-gone', share: 'share' } };
  await expect(readText(fs, '/file')).rejects.toMatchObject(gone);
  await expect(file.fsync()).rejects.toMatchObject(gone);
  host.addShare(spec);
  await file.close();
  expect(await readText(fs, '/file')).toBe('DAta');
});

test('shares are noticed by polling, never by a blocking wait', async () => {
  const { session, host, clock } = await mountShare();
  const seen = [];
  const stop = session.watchShares((shares) => seen.push(shares.map(({ name }) => name)), 100);
  const pollUntil = (names) =>
    vi.waitFor(() => (clock.advance(100), expect(seen.at(-1)).toEqual(names)), { interval: 2 });
  await pollUntil(['share']);
  host.addShare({ name: 'added', directory: temporaryFolder() });
  await pollUntil(['share', 'added']);
  host.removeShare('share');
  await pollUntil(['added']);
  stop();
  expect(seen).toHaveLength(3);
  expect(host.statistics().calls).not.toHaveProperty('WAIT_FOR_MAPPINGS_CHANGES');
});

test('a share can be mounted twice, and each mount ends alone', async () => {
  const { session, mount, fs } = await mountShare({ tree, latencyMs: 1 });
  const second = await session.mount('SHARE', mount.options);
  await withFile(second.fs, '/file', O_RDONLY, async (file) => {
    await writeText(fs, '/other', 'edit');
    await mount.unmount();
    expect([await readAt(file), await readText(second.fs, '/other')]).toEqual(['data', 'edit']);
  });
});
