import disk, { constants } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { STATUS } from '../../../electron/shfl/status';
import { mountShare, namesIn, outcomeOf, readAt, readText, withFile } from '../../support/engine';
import { readTree } from '../../support/host';

const { O_APPEND, O_CREAT, O_EXCL, O_RDONLY, O_RDWR, O_WRONLY } = constants;
const NEW = O_WRONLY | O_CREAT | O_EXCL;
const tree = { file: 'data', other: 'other' };
const options = 'cache=none';
const bytes = (text) => Buffer.from(text);
const HOSTS = [
  ['a Linux host', {}],
  ['a Windows host', { windows: true }],
  ['an old host', { old: true }],
] as const;

/** To a guest this is a new file that was given the old one's inode number, whatever file system the test is on. */
function impersonate(path: string, text: string) {
  const { ctimeNs } = disk.statSync(path, { bigint: true });
  do disk.writeFileSync(path, text);
  while (disk.statSync(path, { bigint: true }).ctimeNs === ctimeNs);
}

describe.each(HOSTS)('after a restore on %s', (_, behaviour) => {
  const histories = {
    'only opened': async () => undefined,
    written: (file) => file.write(bytes('DA'), 0),
    'renamed and back': async (_file, fs) => (await fs.rename('/file', '/moved'), fs.rename('/moved', '/file')),
  };

  describe.each(Object.entries(histories))('a file that was %s', (_history, history) => {
    test.each(['evil', 'a longer one'])('is not mistaken for %j with its number', async (text) => {
      const { fs, host, onDisk, directory } = await mountShare({ tree, options, ...behaviour });
      const file = await fs.open('/file', O_RDWR);
      await history(file, fs);
      host.restore();
      impersonate(onDisk('file'), text);
      const calls = [() => file.write(bytes('!'), 0), () => readAt(file), () => file.truncate(0), () => file.fsync()];
      for (const call of calls) expect(await outcomeOf(call())).toBe('ESTALE');
      await file.close();
      expect([readTree(directory).file, await readText(fs, '/file')]).toEqual([text, text]);
      expect(host.statistics().openHandles).toBe(0);
    });

    test('goes on if it is the same', async () => {
      const { fs, host, directory } = await mountShare({ tree, options, ...behaviour });
      await withFile(fs, '/file', O_WRONLY, async (file) => {
        await history(file, fs);
        host.restore();
        await file.write(bytes('DATA'), 0);
      });
      expect(readTree(directory).file).toBe('DATA');
    });
  });

  test('two programs go on appending to one log', async () => {
    const { fs, host, directory } = await mountShare({ tree, ...behaviour });
    const logs = [await fs.open('/file', O_WRONLY | O_APPEND), await fs.open('/file', O_WRONLY | O_APPEND)];
    for (const line of [0, 1, 2, 3]) {
      await logs[line % 2].write(bytes(`${line}`), 0);
      host.restore();
    }
    expect(readTree(directory).file).toBe('data0123');
  });
});

test('a stranger of the same size and mtime is told by its ctime', async () => {
  const { fs, host, onDisk } = await mountShare({ tree, options });
  disk.utimesSync(onDisk('file'), 1000, 1000);
  const file = await fs.open('/file', O_RDWR);
  host.restore();
  impersonate(onDisk('file'), 'evil');
  disk.utimesSync(onDisk('file'), 1000, 1000);
  expect(await outcomeOf(file.write(bytes('!'), 0))).toBe('ESTALE');
});

test.each([
  ['a lookup', (fs) => fs.stat('/file')],
  ['an open', (fs) => fs.open('/file', O_RDWR)],
])('dirty data does not reach a stranger that %s has met, nor show in its reads', async (_, meet) => {
  const { fs, host, onDisk, directory } = await mountShare({ tree, options: 'ttl=0' });
  const file = await fs.open('/file', O_RDWR);
  await file.write(bytes('DA'), 0);
  host.restore();
  impersonate(onDisk('file'), 'evil');
  await meet(fs);
  expect(await withFile(fs, '/file', O_RDWR, readAt)).toBe('evil');
  expect([await outcomeOf(file.close()), readTree(directory).file]).toEqual(['ESTALE', 'evil']);
});

test('a write whose answer is lost does not excuse a stranger', async () => {
  const { fs, host, onDisk, directory } = await mountShare({ tree, options });
  const file = await fs.open('/file', O_RDWR);
  host.restore();
  impersonate(onDisk('file'), 'evil');
  host.loseAnswer('WRITE');
  expect([await outcomeOf(file.write(bytes('DA'), 0)), readTree(directory).file]).toEqual(['ESTALE', 'evil']);
});

test("the host's changes to an open file do not cost it a restore, once the guest has seen them", async () => {
  const { fs, host, onDisk } = await mountShare({ tree, options: 'cache=none,ttl=0' });
  const [reader, log] = [await fs.open('/file', O_RDONLY), await fs.open('/other', O_WRONLY | O_APPEND)];
  disk.appendFileSync(onDisk('file'), '+host');
  disk.appendFileSync(onDisk('other'), '+host');
  await fs.stat('/file');
  await log.write(bytes('+1'), 0);
  host.restore();
  await log.write(bytes('+2'), 0);
  expect([await readAt(reader), await readText(fs, '/other')]).toEqual(['data+host', 'other+host+1+2']);
});

test.each([
  ['a lookup', (fs) => fs.stat('/file')],
  ['a listing', (fs) => namesIn(fs, '/')],
])('a file that both sides wrote survives a restore after %s', async (_, look) => {
  const { fs, host, onDisk, directory } = await mountShare({ tree, options: 'ttl=0' });
  const log = await fs.open('/file', O_WRONLY | O_APPEND);
  await log.write(bytes('+1'), 0);
  disk.appendFileSync(onDisk('file'), '+host');
  await look(fs);
  host.restore();
  await log.write(bytes('+2'), 0);
  expect(readTree(directory).file).toBe('data+1+host+2');
});

describe.each([
  ['chmod', (path) => disk.chmodSync(path, 0o700)],
  ['ln', (path) => disk.linkSync(path, `${path}.link`)],
])('%s on the host', (_, change) => {
  test.each([
    ['does not cost a file a restore', false, 'ok'],
    ['does not excuse a stranger', true, 'ESTALE'],
  ])('%s', async (_title, isStranger, outcome) => {
    const { fs, host, onDisk } = await mountShare({ tree, options });
    const file = await fs.open('/file', O_RDONLY);
    const ctime = () => disk.statSync(onDisk('file'), { bigint: true }).ctimeNs;
    for (const before = ctime(); ctime() === before;)
      disk.chmodSync(onDisk('file'), disk.statSync(onDisk('file')).mode);
    if (isStranger) impersonate(onDisk('file'), 'evil');
    change(onDisk('file'));
    host.restore();
    expect(await outcomeOf(readAt(file))).toBe(outcome);
  });
});

describe.each(HOSTS)('confirming writes on %s', (_, behaviour) => {
  async function written() {
    const mounted = await mountShare({ tree, options, ...behaviour });
    const file = await mounted.fs.open('/file', O_WRONLY);
    await file.write(bytes('D'), 0);
    return { ...mounted, file };
  }

  test('reports each failed CLOSE once', async () => {
    const { file, host } = await written();
    host.failCall({ name: 'CLOSE', times: Infinity }, STATUS.DISK_FULL);
    const outcomes = [];
    const confirm = () => file.confirmWrites();
    for (const call of [confirm, confirm, () => file.write(bytes('A'), 1), confirm, () => file.close()])
      outcomes.push(await outcomeOf(call()));
    expect(outcomes).toEqual(['ENOSPC', 'ok', 'ok', 'ENOSPC', 'ok']);
  });

  test.each(['before', 'after'])('keeps a file that the host replaces %s', async (when) => {
    const { file, host, onDisk, directory } = await written();
    if (when === 'after') await file.confirmWrites();
    disk.renameSync(onDisk('file'), onDisk('old'));
    disk.renameSync(onDisk('other'), onDisk('file'));
    await file.confirmWrites();
    await file.write(bytes('A'), 1);
    await file.close();
    expect([readTree(directory), host.statistics().openHandles]).toEqual([{ old: 'DAta', file: 'other' }, 0]);
  });

  test('does not take up a stranger after a restore', async () => {
    const { file, host, onDisk, directory } = await written();
    host.restore();
    impersonate(onDisk('file'), 'evil');
    await file.confirmWrites();
    expect([await outcomeOf(file.write(bytes('A'), 1)), readTree(directory).file]).toEqual(['ESTALE', 'evil']);
  });
});

test.each([
  ['its older mtime', 'DAxx', (path) => disk.utimesSync(path, 1000, 1000), 0],
  ['its times, once the writing has paused', 'DAxx', () => undefined, 2000],
])('a stranger with the bytes that were last written is told by %s', async (_, text, disguise, pauseMs) => {
  const { fs, host, onDisk, clock, directory } = await mountShare({ tree, options });
  const file = await fs.open('/file', O_RDWR);
  await file.write(bytes('DA'), 0);
  clock.advance(pauseMs);
  for (let trip = 0; trip < 2; trip++) await fs.statfs();
  host.restore();
  impersonate(onDisk('file'), text);
  disguise(onDisk('file'));
  expect([await outcomeOf(file.write(bytes('!'), 0)), readTree(directory).file]).toEqual(['ESTALE', text]);
});

test('a file dated in the future survives a write and a restore', async () => {
  const { fs, host, onDisk } = await mountShare({ tree, options });
  disk.utimesSync(onDisk('file'), 4e9, 4e9);
  const file = await fs.open('/file', O_RDWR);
  await file.write(bytes('DA'), 0);
  host.restore();
  expect(await readAt(file)).toBe('DAta');
});

test('a file that its owner may not read survives a write and a restore', async () => {
  const { fs, host, onDisk } = await mountShare({ options });
  const file = await fs.open('/new', NEW, 0o200);
  await file.write(bytes('te'), 0);
  const asksToRead = ({ parameters }) => (parameters[2].value.readUInt32LE(12) & 0x1000) !== 0;
  host.failCall({ name: 'CREATE', when: asksToRead, times: Infinity }, STATUS.ACCESS_DENIED);
  host.restore();
  await file.write(bytes('xt'), 2);
  expect(disk.statSync(onDisk('new'))).toMatchObject({ size: 4, mode: 0o100200 });
});

test('a file whose handle a Windows rename took has one again before the host edits it', async () => {
  const { fs, onDisk } = await mountShare({ tree: { 'old/file': 'data' }, options, windows: true });
  const file = await fs.open('/old/file', O_RDONLY);
  await fs.rename('/old', '/new');
  disk.appendFileSync(onDisk('new/file'), '+host');
  expect(await readAt(file)).toBe('data+host');
});

test('a file survives a restore when its last write covered an earlier one and was then cut', async () => {
  const { fs, host } = await mountShare({ options });
  const file = await fs.open('/new', NEW);
  await file.write(bytes('b'), 1);
  await file.write(bytes('ABCD'), 0);
  const cut = host.holdCall('SET_FILE_SIZE', 'after');
  const cutting = file.truncate(3);
  await cut.reached;
  host.restore();
  cut.release();
  expect((await cutting).sizeBytes).toBe(3);
});

test('a read that spans many restores succeeds', async () => {
  const { fs, host } = await mountShare({ tree, options });
  let restores = 0;
  host.failCall({ name: 'READ', when: () => (restores++ < 30 && host.restore(), false) }, STATUS.DEV_IO_ERROR);
  expect([await readText(fs, '/file'), restores, host.statistics().openHandles]).toEqual(['data', 31, 0]);
});

test.each([5, 7, 11])('files are created whole while handles are lost at every %dth call', async (period) => {
  const { fs, host, directory } = await mountShare({ options });
  let calls = 0;
  host.failCall({ when: () => (++calls % (period * 4) === 0 && host.loseHandles(), false) }, STATUS.DEV_IO_ERROR);
  const files = Object.fromEntries(Array.from({ length: 24 }, (_, index) => [`file${index}`, `text ${index}`]));
  const queue = Object.entries(files);
  const worker = async () => {
    for (let next; (next = queue.pop());) await withFile(fs, next[0], NEW, (file) => file.write(bytes(next[1]), 0));
  };
  await Promise.all([worker(), worker(), worker(), worker()]);
  expect([readTree(directory), host.statistics().openHandles]).toEqual([files, 0]);
});

test('an interrupted open does not cost another file its handle, even if that has no name', async () => {
  const { fs, host } = await mountShare({ tree, options });
  const scratch = await fs.open('/file', O_RDWR);
  await fs.unlink('/file');
  await scratch.write(bytes('DA'), 0);
  host.loseAnswer('CREATE');
  expect([await readText(fs, '/other'), await readAt(scratch)]).toEqual(['other', 'DAta']);
});

describe('a number that is given to another open', () => {
  test('is not copied from', async () => {
    const { fs, host, directory } = await mountShare({ tree, options });
    await fs.open('/other', O_RDONLY);
    const source = await fs.open('/file', O_RDONLY);
    host.restore();
    const target = await fs.open('/new', NEW);
    const late = host.holdCall('CREATE', 'after');
    const opening = fs.open('/other', O_RDONLY);
    await late.reached;
    const copying = target.copyFrom(source, 0, 100);
    await fs.statfs();
    late.release();
    await Promise.all([opening, copying]);
    expect(readTree(directory).new).toBe('data');
  });

  test('is doubted if that open went unanswered before the first was answered', async () => {
    const { fs, host } = await mountShare({ tree, options });
    const late = host.holdCall('CREATE', 'after');
    const opening = fs.open('/file', O_RDONLY);
    await late.reached;
    host.restore();
    host.loseAnswer('CREATE');
    await fs.open('/other', O_RDONLY);
    late.release();
    expect(await readAt(await opening)).toBe('data');
  });

  test('is not kept for naming the same file, if it may append', async () => {
    const { fs, host, directory } = await mountShare({ tree, options });
    const file = await fs.open('/file', O_RDWR);
    host.restore();
    host.loseAnswer('CREATE');
    await fs.open('/file', O_WRONLY | O_APPEND);
    await file.write(bytes('DA'), 0);
    expect(readTree(directory).file).toBe('DAta');
  });

  test('does not let a listing take the entries of another', async () => {
    const { fs, host } = await mountShare({ tree: { 'a/one': '', 'b/two': '' } });
    const stray = host.holdCall('LIST');
    const first = namesIn(fs, '/a');
    await stray.reached;
    host.restore();
    const late = host.holdCall({ name: 'CREATE', path: 'b' }, 'after');
    const second = namesIn(fs, '/b');
    await late.reached;
    stray.release();
    await fs.statfs();
    late.release();
    expect([await first, await second]).toEqual([['one'], ['two']]);
  });
});

describe('a file that is written though it is read-only', () => {
  /** The tests may run as root, whom no mode stops. */
  async function mountAsOrdinaryUser() {
    const mounted = await mountShare({ options });
    const isRefused = ({ paths: [path], parameters }) =>
      (parameters[2].value.readUInt32LE(12) & 0x2000) !== 0 &&
      ((disk.statSync(mounted.onDisk(path), { throwIfNoEntry: false })?.mode ?? 0o200) & 0o200) === 0;
    mounted.host.failCall({ name: 'CREATE', when: isRefused, times: Infinity }, STATUS.ACCESS_DENIED);
    const stateOfNew = () => [readTree(mounted.directory).new, disk.statSync(mounted.onDisk('new')).mode & 0o777];
    return { ...mounted, stateOfNew };
  }

  test('arrives when the answer to its creation is lost', async () => {
    const { fs, host, stateOfNew } = await mountAsOrdinaryUser();
    host.loseAnswer('CREATE');
    const file = await fs.open('/new', NEW, 0o444);
    await file.write(bytes('text'), 0);
    await file.close();
    expect(stateOfNew()).toEqual(['text', 0o444]);
  });

  test('survives a restore', async () => {
    const { fs, host, stateOfNew } = await mountAsOrdinaryUser();
    const file = await fs.open('/new', NEW, 0o444);
    await file.write(bytes('te'), 0);
    host.restore();
    await file.write(bytes('xt'), 2);
    await file.close();
    expect([...stateOfNew(), host.statistics().openHandles]).toEqual(['text', 0o444, 0]);
  });

  test('does not unlock a stranger', async () => {
    const { fs, host, onDisk, stateOfNew, callsDuring } = await mountAsOrdinaryUser();
    const file = await fs.open('/new', NEW, 0o444);
    host.restore();
    disk.rmSync(onDisk('new'));
    disk.writeFileSync(onDisk('new'), 'evil', { mode: 0o444 });
    const calls = await callsDuring(async () => expect(await outcomeOf(file.write(bytes('!'), 0))).toBe('ESTALE'));
    expect([calls.INFORMATION, ...stateOfNew()]).toEqual([undefined, 'evil', 0o444]);
  });
});
