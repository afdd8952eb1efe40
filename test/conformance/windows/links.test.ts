import { describe, expect, test } from 'vitest';
import { CREATE, CREATE_RESULT, DOS, REMOVE, RENAME } from '../../../electron/shfl/protocol';
import { STATUS } from '../../../electron/shfl/status';
import { readTree, temporaryFolder } from '../../support/host';
import { makeCloudFolder, makeJunction } from '../../support/host-kinds';
import { rawClient } from '../raw-client';
import { REPLACE, windowsHost } from './windows-client';

const REPARSE_FOLDER = { mode: 0o40777, dos: DOS.DIRECTORY | DOS.REPARSE_POINT };
const FOLDER_LINK = { mode: 0o120777, dos: DOS.DIRECTORY | DOS.REPARSE_POINT };
const FILE_LINK = { mode: 0o120777, dos: DOS.ARCHIVE | DOS.REPARSE_POINT };

describe('a junction', () => {
  async function withJunction() {
    const outside = temporaryFolder({ Source: 'precious' });
    const started = await windowsHost({ a: '', d: null });
    makeJunction(started.onDisk('j'), outside);
    return { ...started, outside };
  }

  test('shows its bit only in a listing, and leads out of the share', async () => {
    const { client, info, listed, remove, outside } = await withJunction();
    expect((await listed()).j).toMatchObject(REPARSE_FOLDER);
    expect(await info('j')).toMatchObject({ mode: 0o40777, dos: DOS.DIRECTORY });
    expect((await client.getInfo(await client.open('j'))).dos).toBe(DOS.DIRECTORY);
    expect(await client.status('READLINK', 0, 'j', Buffer.alloc(999))).toBe(STATUS.NOT_SYMLINK);
    expect(Object.keys(await listed('J'))).toEqual(['Source']);
    expect(await remove('j/source')).toBe(0);
    expect(readTree(outside)).toEqual({});
  });

  test.each(['SYMLINK', 'DIR'] as const)('is itself removed with %s, even while its target is open', async (flag) => {
    const { client, remove, tree, outside } = await withJunction();
    const handle = await client.open('j');
    expect([await remove('j'), await remove('j', REMOVE[flag])]).toEqual([STATUS.ACCESS_DENIED, 0]);
    expect([tree(), readTree(outside)]).toEqual([{ a: '', d: null }, { Source: 'precious' }]);
    expect((await client.list(handle)).entries).toHaveLength(3);
  });

  test('is itself renamed, as a folder, and is never replaced', async () => {
    const { rename, listed, outside } = await withJunction();
    expect(await rename('a', 'j', REPLACE)).toBe(STATUS.ACCESS_DENIED);
    expect([await rename('j', 'k'), await rename('j', 'd/k', RENAME.DIR)]).toEqual([STATUS.IS_A_DIRECTORY, 0]);
    expect((await listed('d')).k).toMatchObject(REPARSE_FOLDER);
    expect(readTree(outside)).toEqual({ Source: 'precious' });
  });

  test('that leads nowhere is looked up as itself, and cannot be opened', async () => {
    const { client, info, remove, onDisk } = await windowsHost();
    makeJunction(onDisk('j'), 'gone');
    expect(await info('j')).toMatchObject(REPARSE_FOLDER);
    expect((await client.create('j', CREATE.FAIL_IF_NEW)).status).toBe(STATUS.FILE_NOT_FOUND);
    expect((await client.lookUp('j/x')).result).toBe(CREATE_RESULT.PATH_NOT_FOUND);
    expect(await remove('j', REMOVE.SYMLINK)).toBe(0);
  });
});

test('a OneDrive folder always shows the bit, and goes only when it is empty', async () => {
  const { client, close, info, listed, remove, onDisk } = await windowsHost({ 'cloud/a': '', plain: null });
  makeCloudFolder(onDisk('cloud'));
  const handle = await client.open('cloud');
  expect(await client.setInfo(handle, { mode: 0o40755 })).toMatchObject(REPARSE_FOLDER);
  await close(handle);
  expect([(await listed()).cloud, await info('cloud')]).toMatchObject([REPARSE_FOLDER, REPARSE_FOLDER]);
  expect(await client.status('READLINK', 0, 'cloud', Buffer.alloc(999))).toBe(STATUS.NOT_SYMLINK);
  expect(await remove('plain', REMOVE.SYMLINK)).toBe(STATUS.NOT_SYMLINK);
  expect(await remove('cloud', REMOVE.SYMLINK)).toBe(STATUS.DIR_NOT_EMPTY);
  expect([await remove('cloud/a'), await remove('cloud', REMOVE.SYMLINK)]).toEqual([0, 0]);
});

describe('a symbolic link', () => {
  test('to a folder counts as a folder', async () => {
    const { info, rename, remove, tree } = await windowsHost({ 'd/a': '', l: { link: 'd' } });
    expect(await info('l')).toMatchObject(FOLDER_LINK);
    expect([await rename('l', 'm'), await remove('l')]).toEqual([STATUS.IS_A_DIRECTORY, STATUS.ACCESS_DENIED]);
    expect([await rename('l', 'm', RENAME.FILE | RENAME.DIR), await remove('m', REMOVE.SYMLINK)]).toEqual([0, 0]);
    expect(tree()).toEqual({ 'd/a': '' });
  });

  test('that a guest makes is for a file unless its target ends in a slash', async () => {
    const { client, symlink, rename, listed } = await windowsHost({ 'd/a': '' });
    for (const [name, target] of Object.entries({ bare: 'd', dot: 'd/.', slash: 'd/' })) await symlink(name, target);
    expect(await rename('bare', 'moved')).toBe(0);
    expect(await listed()).toMatchObject({ moved: FILE_LINK, dot: FILE_LINK, slash: FOLDER_LINK });
    expect((await client.create('moved', CREATE.DIRECTORY | CREATE.FAIL_IF_NEW)).status).toBe(STATUS.NOT_A_DIRECTORY);
    expect(Object.keys(await listed('slash'))).toEqual(['a']);
  });

  test('needs the privilege', async () => {
    const { host, symlink } = await windowsHost();
    host.behaviour.linkPrivilege = false;
    expect(await symlink('l', 'a')).toBe(STATUS.PRIVILEGE_NOT_HELD);
  });

  test('finds its target in any case, and a loop ends', async () => {
    const { client } = await windowsHost({ 'Dir/A': 'text', l: { link: 'dir/a' }, loop: { link: 'LOOP' } });
    expect((await client.read(await client.open('l'), 0, 9)).text).toBe('text');
    expect((await client.create('loop', CREATE.FAIL_IF_NEW)).result).toBe(CREATE_RESULT.FILE_NOT_FOUND);
  });

  test('is listed as a link even to a client that wants links followed', async () => {
    const { host } = await windowsHost({ a: 'text', l: { link: 'a' } });
    const client = await rawClient(host.attach(), { seesLinks: false });
    expect((await client.lookUp('l')).info).toMatchObject({ mode: 0o100777, size: 4 });
    expect((await client.list(await client.open(''), { filter: 'l' })).entries[0].info).toMatchObject(FILE_LINK);
  });
});
