import fs from 'node:fs';
import { expect, test } from 'vitest';
import {
  ADDITIONAL,
  CREATE,
  CREATE_RESULT,
  DOS,
  ERROR_STYLE,
  LOCK,
  MAP_INFO,
  REMOVE,
  RENAME,
} from '../../electron/shfl/protocol';
import { STATUS } from '../../electron/shfl/status';
import { DIR_INFO_HEAD, OBJECT_INFO } from '../../electron/shfl/structures';
import { readTree } from '../support/host';
import { hostAndClient, OPEN_READ, OPEN_WRITE } from './raw-client';

const TREE = { 'a.txt': 'first', 'b.txt': 'second', 'dir/c.txt': 'third' };
const REPLACE = RENAME.FILE | RENAME.REPLACE;
const windowsHost = () => hostAndClient({ tree: TREE, windows: true });

test('names ignore case, even on a case-sensitive map, and the host says so', async () => {
  const { client } = await windowsHost();
  expect((await client.lookUp('DIR/C.TXT')).info.size).toBe(5);
  expect((await client.create('A.TXT', OPEN_WRITE | CREATE.FAIL_IF_EXISTS)).result).toBe(CREATE_RESULT.FILE_EXISTS);
  expect((await client.mapInfo(0)).flags & MAP_INFO.HOST_CASE_SENSITIVE).toBe(0);
  expect((await client.volume()).caseSensitive).toBe(false);
});

test('a rename may change only the case, and meets a destination in any case', async () => {
  const { client, directory } = await windowsHost();
  expect(await client.status('RENAME', 0, 'a.txt', 'A.txt', RENAME.FILE)).toBe(0);
  expect(await client.status('RENAME', 0, 'a.txt', 'B.TXT', RENAME.FILE)).toBe(STATUS.ALREADY_EXISTS);
  expect(readTree(directory)).toEqual({ 'A.txt': 'first', 'b.txt': 'second', 'dir/c.txt': 'third' });
  expect(await client.status('RENAME', 0, 'a.txt', 'B.TXT', REPLACE)).toBe(0);
  expect(readTree(directory)).toEqual({ 'B.TXT': 'first', 'dir/c.txt': 'third' });
});

test.each([...':|\\\n\x01*?<>"'])('%j is refused in a name', async (character) => {
  const { client, directory } = await windowsHost();
  expect((await client.create(`a${character}b`, OPEN_WRITE)).status).toBe(STATUS.INVALID_NAME);
  expect(await client.status('RENAME', 0, 'a.txt', `a${character}b`, RENAME.FILE)).toBe(STATUS.INVALID_NAME);
  expect(readTree(directory)).toEqual(TREE);
});

test('a missing parent is PATH_NOT_FOUND, whatever the error style', async () => {
  const { client } = await windowsHost();
  await client.call('SET_ERROR_STYLE', ERROR_STYLE.LINUX, 0);
  expect((await client.lookUp('no/x')).result).toBe(CREATE_RESULT.PATH_NOT_FOUND);
  expect((await client.lookUp('x')).result).toBe(CREATE_RESULT.FILE_NOT_FOUND);
  expect((await client.create('no/x', OPEN_WRITE)).result).toBe(CREATE_RESULT.PATH_NOT_FOUND);
  expect(await client.status('REMOVE', 0, 'no/x', REMOVE.FILE)).toBe(STATUS.PATH_NOT_FOUND);
  expect(await client.status('RENAME', 0, 'a.txt', 'no/x', RENAME.FILE)).toBe(STATUS.PATH_NOT_FOUND);
});

test.each(['our own handle', 'another program'])(
  'what %s holds cannot be removed, renamed or replaced',
  async (who) => {
    const { host, client, onDisk, directory } = await windowsHost();
    const handle = who === 'our own handle' && (await client.open('DIR/c.txt'));
    const letGo = handle ? () => client.call('CLOSE', 0, handle) : host.holdFile(onDisk('dir/c.txt'));
    expect([
      await client.status('REMOVE', 0, 'dir/c.txt', REMOVE.FILE),
      await client.status('RENAME', 0, 'dir/c.txt', 'x', RENAME.FILE),
      await client.status('RENAME', 0, 'a.txt', 'dir/C.TXT', REPLACE),
      await client.status('RENAME', 0, 'dir', 'x', RENAME.DIR),
    ]).toEqual(Array(4).fill(STATUS.SHARING_VIOLATION));
    expect(readTree(directory)).toEqual(TREE);
    await letGo();
    expect(await client.status('REMOVE', 0, 'dir/c.txt', REMOVE.FILE)).toBe(0);
  },
);

test('a file that another program holds can be read, but not written or emptied', async () => {
  const { host, client, onDisk } = await windowsHost();
  host.holdFile(onDisk('a.txt'));
  expect((await client.create('a.txt', OPEN_WRITE)).status).toBe(STATUS.SHARING_VIOLATION);
  expect((await client.create('a.txt', CREATE.REPLACE_IF_EXISTS)).status).toBe(STATUS.SHARING_VIOLATION);
  expect((await client.read(await client.open('a.txt'), 0, 9)).text).toBe('first');
});

test('DENY bits hold against later opens, and cannot be had against earlier ones', async () => {
  const { client } = await windowsHost();
  await client.open('a.txt', OPEN_READ | CREATE.DENY_WRITE);
  expect((await client.create('a.txt', OPEN_READ)).status).toBe(0);
  expect((await client.create('a.txt', OPEN_WRITE)).status).toBe(STATUS.SHARING_VIOLATION);
  expect((await client.create('a.txt', OPEN_READ | CREATE.DENY_READ)).status).toBe(STATUS.SHARING_VIOLATION);
});

test('locks are real, and never wait', async () => {
  const { client } = await windowsHost();
  const [owner, other] = [await client.open('a.txt', OPEN_WRITE), await client.open('a.txt', OPEN_WRITE)];
  expect(await client.status('LOCK', 0, owner, 0n, 3n, LOCK.EXCLUSIVE)).toBe(0);
  expect(await client.status('LOCK', 0, other, 2n, 3n, LOCK.SHARED | LOCK.WAIT)).toBe(STATUS.FILE_LOCK_VIOLATION);
  expect((await client.read(other, 0, 1)).status).toBe(STATUS.FILE_LOCK_VIOLATION);
  expect((await client.write(other, 3, 'x')).status).toBe(0);
  await client.call('LOCK', 0, owner, 0n, 3n, LOCK.CANCEL);
  expect((await client.write(other, 0, 'x')).status).toBe(0);
});

test('modes are made up from attributes, with 0111 added by lookups, opens and listings', async () => {
  const { client, onDisk } = await windowsHost();
  fs.chmodSync(onDisk('a.txt'), 0o600);
  const opened = await client.create('a.txt', OPEN_READ);
  const listed = await client.list(await client.open(''), { filter: 'a.*' });
  for (const { info } of [opened, await client.lookUp('a.txt'), listed.entries[0]])
    expect(info).toMatchObject({ mode: 0o100777, dos: DOS.ARCHIVE, additional: ADDITIONAL.NOTHING, inode: 0n });
  expect((await client.setInfo(opened.handle, { mode: 0o100700 })).mode).toBe(0o100666);
  expect((await client.setInfo(opened.handle, { mode: 0o100500 })).mode).toBe(0o100444);
  expect((await client.create('a.txt', OPEN_WRITE)).status).toBe(STATUS.ACCESS_DENIED);
});

test('a long name is listed with a short one', async () => {
  const { client } = await hostAndClient({ tree: { 'long name': '' }, windows: true });
  const { buffer, entries } = await client.list(await client.open(''), { filter: 'long*' });
  expect([entries[0].name, DIR_INFO_HEAD.read(buffer).shortNameLength]).toEqual(['long name', 'LONGNA~1'.length]);
});

test('making a link needs a privilege', async () => {
  const { host, client } = await windowsHost();
  expect(await client.status('SYMLINK', 0, 'one', 'a.txt', OBJECT_INFO.encode({}))).toBe(0);
  host.behaviour.linkPrivilege = false;
  expect(await client.status('SYMLINK', 0, 'two', 'a.txt', OBJECT_INFO.encode({}))).toBe(STATUS.PRIVILEGE_NOT_HELD);
});

test('COPY_FILE_PART keeps its offsets apart', async () => {
  const { client, directory } = await windowsHost();
  const [from, to] = [await client.open('a.txt'), await client.open('b.txt', OPEN_WRITE)];
  await client.call('COPY_FILE_PART', 0, from, 0n, 0, to, 4n, 2n, 0);
  expect(readTree(directory)['b.txt']).toBe('secofi');
});
