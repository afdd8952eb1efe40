import { describe, expect, test } from 'vitest';
import { CREATE, LOCK, REMOVE, RENAME } from '../../../electron/shfl/protocol';
import { STATUS } from '../../../electron/shfl/status';
import { makeJunction } from '../../support/host-kinds';
import { OPEN_WRITE } from '../raw-client';
import { OPEN_ATTRIBUTES, REPLACE, windowsHost } from './windows-client';

const { ACCESS_DENIED, SHARING_VIOLATION, FILE_LOCK_VIOLATION } = STATUS;
const TREE = { a: 'first', 'top/dir/c': 'third' };

test.each(['a handle', 'a handle through a junction', 'another program'])('what %s holds stays put', async (who) => {
  const { host, client, close, remove, rename, onDisk } = await windowsHost(TREE);
  makeJunction(onDisk('j'), 'top/dir');
  const handle = who !== 'another program' && (await client.open(who === 'a handle' ? 'TOP/dir/c' : 'j/c'));
  const letGo = handle ? () => close(handle) : host.holdFile(onDisk('top/dir/c'));
  expect(await remove('j', REMOVE.SYMLINK)).toBe(0);
  expect([await remove('top/dir/c'), await rename('top/dir/c', 'x')]).toEqual([SHARING_VIOLATION, SHARING_VIOLATION]);
  expect(await rename('a', 'top/dir/C', REPLACE)).toBe(ACCESS_DENIED);
  expect(await rename('top', 'x', RENAME.DIR)).toBe(ACCESS_DENIED);
  expect(await remove('top/dir', REMOVE.DIR)).toBe(STATUS.DIR_NOT_EMPTY);
  await letGo();
  expect(await rename('top', 'x', RENAME.DIR)).toBe(0);
});

test('a file that another program holds can be read, but not written or emptied', async () => {
  const { host, client, onDisk } = await windowsHost(TREE);
  host.holdFile(onDisk('a'));
  expect((await client.create('a', OPEN_WRITE)).status).toBe(SHARING_VIOLATION);
  expect((await client.create('a', CREATE.REPLACE_IF_EXISTS)).status).toBe(SHARING_VIOLATION);
  expect((await client.read(await client.open('a'), 0, 9)).text).toBe('first');
});

test('beside a program that shares deletion, the name goes at once', async () => {
  const { host, remove, onDisk, listed } = await windowsHost({ a: '' });
  host.holdFile(onDisk('a'), { sharesDeletion: true });
  expect(await remove('a')).toBe(0);
  expect(await listed()).toEqual({});
});

test('an attribute handle denies nothing and follows its file, but blocks replacing it or moving its folder', async () => {
  const { client, remove, rename } = await windowsHost({ a: 'first', b: '', d: null });
  const handle = await client.open('a', OPEN_ATTRIBUTES | CREATE.DENY_READ);
  await client.call('CLOSE', 0, await client.open('a'));
  expect(await rename('a', 'd/a')).toBe(0);
  expect([await rename('b', 'd/a', REPLACE), await rename('d', 'e', RENAME.DIR)]).toEqual([
    ACCESS_DENIED,
    ACCESS_DENIED,
  ]);
  expect(await remove('d/a')).toBe(0);
  expect((await client.getInfo(handle)).size).toBe(5);
  expect(await rename('d', 'e', RENAME.DIR)).toBe(0);
});

test('flushing and resizing need write access', async () => {
  const { client } = await windowsHost(TREE);
  const [reader, writer] = [await client.open('a'), await client.open('a', OPEN_WRITE)];
  expect(await client.status('FLUSH', 0, reader)).toBe(ACCESS_DENIED);
  expect(await client.status('SET_FILE_SIZE', 0, reader, 0n)).toBe(ACCESS_DENIED);
  expect(await client.status('FLUSH', 0, writer)).toBe(0);
});

test('COPY_FILE_PART keeps its offsets apart', async () => {
  const { client, tree } = await windowsHost({ a: 'first', b: 'second' });
  const [from, to] = [await client.open('a'), await client.open('b', OPEN_WRITE)];
  await client.call('COPY_FILE_PART', 0, from, 0n, 0, to, 4n, 2n, 0);
  expect(tree().b).toBe('secofi');
});

describe('locks', () => {
  async function twoHandles() {
    const { client, close } = await windowsHost(TREE);
    const lock = (handle: bigint, flags: number, length = 3n) => client.status('LOCK', 0, handle, 0n, length, flags);
    return {
      client,
      close,
      lock,
      owner: await client.open('a', OPEN_WRITE),
      other: await client.open('a', OPEN_WRITE),
    };
  }

  test('an exclusive one keeps others from the range until its handle closes, and nobody waits', async () => {
    const { client, close, lock, owner, other } = await twoHandles();
    await lock(owner, LOCK.EXCLUSIVE);
    expect(await lock(other, LOCK.SHARED | LOCK.WAIT)).toBe(FILE_LOCK_VIOLATION);
    expect(await lock(owner, LOCK.EXCLUSIVE)).toBe(FILE_LOCK_VIOLATION);
    expect((await client.read(other, 0, 1)).status).toBe(FILE_LOCK_VIOLATION);
    expect((await client.write(other, 2, 'x')).status).toBe(FILE_LOCK_VIOLATION);
    expect([(await client.write(other, 3, 'x')).status, (await client.write(owner, 0, 'x')).status]).toEqual([0, 0]);
    await close(owner);
    expect((await client.write(other, 0, 'x')).status).toBe(0);
  });

  test('a shared one stops even its owner from writing, and is undone only by its exact range', async () => {
    const { client, lock, owner, other } = await twoHandles();
    await lock(owner, LOCK.SHARED);
    expect((await client.read(other, 0, 5)).text).toBe('first');
    expect((await client.write(owner, 0, 'x')).status).toBe(FILE_LOCK_VIOLATION);
    expect([await lock(owner, LOCK.CANCEL, 2n), await lock(owner, LOCK.CANCEL)]).toEqual([STATUS.FILE_NOT_LOCKED, 0]);
    expect((await client.write(owner, 0, 'x')).status).toBe(0);
  });
});
