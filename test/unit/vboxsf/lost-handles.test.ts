// What an open file does when its handle is in doubt, its answer is lost, or the host refuses it.
import disk, { constants } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { STATUS } from '../../../electron/shfl/status';
import { mountShare, outcomeOf, readAt, withFile, type MountSetup } from '../../support/engine';
import { readTree } from '../../support/host';
import { age, atHostCall, editUnseen, replaceFile } from '../../support/meddle';

const { O_APPEND, O_RDONLY, O_RDWR, O_WRONLY } = constants;
const bytes = (text: string) => Buffer.from(text);

async function openFile(flags: number = O_RDWR, setup: MountSetup = {}) {
  const mounted = await mountShare({ tree: { file: 'data', other: 'more' }, options: 'cache=none', ...setup });
  age(mounted.onDisk('file'));
  return { ...mounted, file: await mounted.fs.open('/file', flags), tree: () => readTree(mounted.directory) };
}

describe('a number that an unanswered open of another file was given', () => {
  async function prepare() {
    const opened = await openFile();
    opened.host.restore();
    opened.host.loseAnswer('CREATE');
    await opened.fs.open('/other', O_RDWR);
    return opened;
  }

  test.each([false, true])('is not written through (asking it fails: %s)', async (fails) => {
    const { file, host, tree } = await prepare();
    if (fails) host.failCall('INFORMATION', STATUS.DEV_IO_ERROR);
    await file.write(bytes('DA'), 0);
    expect(tree()).toEqual({ file: 'DAta', other: 'more' });
  });

  test('is not written through even after the file could not be opened again', async () => {
    const { file, onDisk, tree } = await prepare();
    disk.rmSync(onDisk('file'));
    for (let tries = 0; tries < 2; tries++) expect(await outcomeOf(file.write(bytes('DA'), 0))).toBe('ESTALE');
    expect(tree()).toEqual({ other: 'more' });
  });
});

describe.each([
  ['a restore', ({ host }) => host.restore()],
  ['an unanswered open', ({ host, fs }) => (host.loseAnswer('CREATE'), fs.open('/other', O_RDONLY))],
])('after %s', (_, upset) => {
  test('a file whose proof cannot be read is not written, until it can', async () => {
    const opened = await openFile();
    const { file, host, tree } = opened;
    await file.write(bytes('D'), 0);
    await upset(opened);
    host.failCall({ name: 'READ', times: Infinity }, STATUS.DEV_IO_ERROR);
    expect([await outcomeOf(file.write(bytes('A'), 1)), tree().file]).toEqual(['EIO', 'Data']);
    host.clearCallFaults();
    host.loseAnswer('READ');
    await file.write(bytes('A'), 1);
    expect(tree().file).toBe('DAta');
  });
});

describe('an append without an answer', () => {
  test.each([
    ['never arrived', 'before'],
    ['was carried out', 'after'],
  ] as const)('that %s is there once', async (_, stage) => {
    const { file, host, tree } = await openFile(O_WRONLY | O_APPEND);
    atHostCall(host, { name: 'WRITE' }, () => host.dropConnections(), stage);
    await file.write(bytes('+1'), 0);
    host.restore();
    await file.write(bytes('+2'), 0);
    expect(tree().file).toBe('data+1+2');
  });

  test('fails if the size cannot tell', async () => {
    const { file, host, onDisk } = await openFile(O_WRONLY | O_APPEND);
    host.failCall({ name: 'WRITE', when: () => (disk.appendFileSync(onDisk('file'), '!'), true) }, STATUS.INTERRUPTED);
    expect(await outcomeOf(file.write(bytes('+1'), 0))).toBe('EIO');
  });

  test('is there once if the host had taken a part before', async () => {
    const { file, host, tree } = await openFile(O_WRONLY | O_APPEND, { freeBytes: 2, old: true });
    host.loseAnswer({ name: 'WRITE', nth: 2 });
    atHostCall(host, { name: 'WRITE' }, () => (host.behaviour.freeBytes = Infinity), 'after');
    await file.write(bytes('+123'), 0);
    expect(tree().file).toBe('data+123');
  });
});

test.each([
  ['cut', ({ file }) => file.truncate(2), '!a'],
  ['copied into', async ({ file, fs }) => file.copyFrom(await fs.open('/other', O_RDONLY), 0, 4), '!ore'],
  ['given a time', ({ file }) => file.setattr({ mtimeNs: 5n * 10n ** 9n }), '!ata'],
])('a file whose handle goes just after it was %s goes on', async (how, change, expected) => {
  const opened = await openFile();
  const { file, host, tree } = opened;
  const name = how === 'copied into' ? 'COPY_FILE_PART' : 'INFORMATION';
  atHostCall(host, { name }, () => host.dropConnections(), 'after');
  await change(opened);
  await file.write(bytes('!'), 0);
  expect(tree().file).toBe(expected);
});

test('a change of time is no excuse for a stranger that comes later', async () => {
  const { file, host, onDisk, tree } = await openFile();
  await file.setattr({ mtimeNs: 5n * 10n ** 9n });
  host.restore();
  editUnseen(onDisk('file'), 'evil');
  expect([await outcomeOf(file.write(bytes('!'), 0)), tree().file]).toEqual(['ESTALE', 'evil']);
});

test('dirty data does not reach a stranger that is opened under a name still in the cache', async () => {
  const { file, fs, host, onDisk, tree } = await openFile(O_RDWR, { options: 'ttl=60000' });
  await file.write(bytes('DA'), 0);
  host.restore();
  editUnseen(onDisk('file'), 'evil');
  expect(await withFile(fs, '/file', O_RDWR, readAt)).toBe('evil');
  expect([await outcomeOf(file.close()), tree().file, host.statistics().openHandles]).toEqual(['ESTALE', 'evil', 0]);
});

test('the handles of a file go on knowing of each other after one is closed', async () => {
  const { file, fs, host, tree } = await openFile();
  await withFile(fs, '/file', O_RDONLY, readAt);
  await withFile(fs, '/file', O_RDWR, (other) => other.write(bytes('D'), 0));
  host.restore();
  await file.write(bytes('A'), 1);
  expect(tree().file).toBe('DAta');
});

describe('a file with no name', () => {
  test.each([
    ['removed', (fs) => fs.unlink('/file')],
    ['replaced', (fs) => fs.rename('/other', '/file')],
  ])('keeps its data if it was %s after a restore', async (_, unname) => {
    const { file, fs, host } = await openFile();
    host.restore();
    await unname(fs);
    expect(await readAt(file)).toBe('data');
  });

  test.each([STATUS.ACCESS_DENIED, STATUS.DEV_IO_ERROR])('keeps its handle through a refusal, %i', async (status) => {
    const { file, fs, host } = await openFile();
    await fs.unlink('/file');
    host.failCall('WRITE', status);
    expect(await outcomeOf(file.write(bytes('DA'), 0))).not.toBe('ok');
    expect(await readAt(file)).toBe('data');
  });
});

test('a write fails in the end on a host that honours no handle', async () => {
  const { file, host } = await openFile();
  host.failCall({ name: 'WRITE', times: Infinity }, STATUS.INVALID_HANDLE);
  expect(await outcomeOf(file.write(bytes('DA'), 0))).toBe('EBADF');
});

describe('confirming writes ahead of close', () => {
  test('reports a failed CLOSE, once, and the file goes on', async () => {
    const { file, host, tree } = await openFile();
    await file.write(bytes('D'), 0);
    host.failCall('CLOSE', STATUS.DISK_FULL);
    expect(await outcomeOf(file.confirmWrites())).toBe('ENOSPC');
    await file.write(bytes('A'), 1);
    expect([await outcomeOf(file.close()), tree().file]).toEqual(['ok', 'DAta']);
  });

  test.each([
    ['replaced', (path) => replaceFile(path, 'Data'), 'Data'],
    ['removed', (path) => disk.rmSync(path), undefined],
  ])('keeps the handle of a file that was %s on the host', async (_, change, left) => {
    const { file, onDisk, tree, session } = await openFile(O_RDWR, { windows: true });
    await file.write(bytes('D'), 0);
    change(onDisk('file'));
    await file.confirmWrites();
    await file.write(bytes('A'), 1);
    expect([await readAt(file), tree().file, session.openHandles]).toEqual(['DAta', left, 1]);
  });

  test('takes no handle on a stranger that a restore let in', async () => {
    const { file, host, onDisk, tree } = await openFile();
    await file.write(bytes('D'), 0);
    host.restore();
    editUnseen(onDisk('file'), 'evil');
    await file.confirmWrites();
    expect([await outcomeOf(file.write(bytes('!'), 0)), tree().file]).toEqual(['ESTALE', 'evil']);
  });
});

test('a failed CLOSE counts after a write that went unanswered', async () => {
  const { file, host } = await openFile(O_WRONLY | O_APPEND);
  host.loseAnswer('WRITE');
  await file.write(bytes('+1'), 0);
  host.failCall('CLOSE', STATUS.DISK_FULL);
  expect(await outcomeOf(file.close())).toBe('ENOSPC');
});
