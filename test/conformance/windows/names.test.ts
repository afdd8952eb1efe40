import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { EmbeddedHost } from '../../../electron/host/embedded-host';
import { CREATE, CREATE_RESULT, REMOVE, RENAME } from '../../../electron/shfl/protocol';
import { STATUS } from '../../../electron/shfl/status';
import { DIR_INFO_HEAD, OBJECT_INFO } from '../../../electron/shfl/structures';
import { makeBrokenName } from '../../support/host-kinds';
import { OPEN_READ, OPEN_WRITE, rawClient } from '../raw-client';
import { MAKE_FOLDER, REPLACE, windowsHost } from './windows-client';

describe('case', () => {
  test('a rename may change only the case, and gives its spelling to what it replaces', async () => {
    const { rename, tree } = await windowsHost({ a: '1', b: '2', 'dir/c': '3' });
    expect([await rename('a', 'A'), await rename('dir', 'DIR', RENAME.DIR)]).toEqual([0, 0]);
    expect(await rename('a', 'B')).toBe(STATUS.ALREADY_EXISTS);
    expect(tree()).toEqual({ A: '1', b: '2', 'DIR/c': '3' });
    expect(await rename('a', 'B', REPLACE)).toBe(0);
    expect(tree()).toEqual({ B: '1', 'DIR/c': '3' });
  });

  test.each([
    ['straße', 'STRASSE'],
    ['ı', 'I'],
    ['k', '\u212a'],
    ['\u{10428}', '\u{10400}'],
  ])('%s is not %s', async (stored, other) => {
    const { client } = await windowsHost({ [stored]: '' });
    expect((await client.lookUp(other)).result).toBe(CREATE_RESULT.FILE_NOT_FOUND);
  });

  test('two hard links are two entries', async () => {
    const { rename, tree, onDisk } = await windowsHost({ a: '1' });
    fs.linkSync(onDisk('a'), onDisk('b'));
    expect([await rename('a', 'b'), await rename('a', 'b', REPLACE)]).toEqual([STATUS.ALREADY_EXISTS, 0]);
    expect(tree()).toEqual({ b: '1' });
  });
});

test.each([...':|\\\n\x01*?<>"'])('%j is refused in a name', async (character) => {
  const { client, rename, tree } = await windowsHost({ a: '' });
  expect((await client.lookUp(`a${character}b`)).status).toBe(STATUS.INVALID_NAME);
  expect((await client.create(`a${character}b`, OPEN_WRITE)).status).toBe(STATUS.INVALID_NAME);
  expect(await rename('a', `a${character}b`)).toBe(STATUS.INVALID_NAME);
  expect(tree()).toEqual({ a: '' });
});

describe('trailing dots and spaces', () => {
  test('a folder on the way loses one dot, but not in a lookup', async () => {
    const { client, remove } = await windowsHost({ 'd/a': '' });
    expect((await client.lookUp('d./a')).result).toBe(CREATE_RESULT.PATH_NOT_FOUND);
    expect([await remove('d /a'), await remove('d./a. .')]).toEqual([STATUS.PATH_NOT_FOUND, 0]);
  });

  test('they are kept once the whole path passes 243 units, and so is a device name', async () => {
    const { client, directory, tree } = await windowsHost();
    const stem = 'é'.repeat(243 - directory.length - '/.'.length);
    for (const name of [`${stem}.`, `${stem}x.`, `nul.${stem}`]) await client.open(name, OPEN_WRITE);
    expect(tree()).toEqual({ [stem]: '', [`${stem}x.`]: '', [`nul.${stem}`]: '' });
  });
});

describe('devices', () => {
  test.each(['NUL', 'nul.', 'con', 'aux.c', 'Prn.tar.gz', 'd/COM1', 'lpt9 .txt'])('%s swallows data', async (name) => {
    const { client, tree } = await windowsHost({ d: null });
    const { handle, result } = await client.create(name, OPEN_WRITE | CREATE.FAIL_IF_EXISTS);
    expect(result).toBe(CREATE_RESULT.FILE_CREATED);
    expect(await client.write(handle, 0, 'lost')).toEqual({ status: 0, offset: 4, bytes: 4 });
    expect(await client.read(handle, 0, 4)).toEqual({ status: 0, text: '' });
    expect((await client.lookUp(name)).result).toBe(CREATE_RESULT.FILE_NOT_FOUND);
    expect(tree()).toEqual({ d: null });
  });

  test.each(['null', 'COM0', 'COM10', 'a.nul', '.aux'])('%s is a file', async (name) => {
    const { client, tree } = await windowsHost();
    await client.open(name, OPEN_WRITE);
    expect(tree()).toEqual({ [name]: '' });
  });

  test('no other call takes one, and a stored file of that name is out of reach', async () => {
    const { client, rename, remove, info, tree } = await windowsHost({ a: '1', 'aux.c': 'stored' });
    expect((await client.create('con', MAKE_FOLDER)).status).toBe(STATUS.INVALID_NAME);
    expect(await rename('a', 'nul')).toBe(STATUS.ALREADY_EXISTS);
    expect([await rename('a', 'nul', REPLACE), await rename('aux.c', 'b'), await remove('aux.c')]).toEqual(
      Array(3).fill(STATUS.ACCESS_DENIED),
    );
    expect((await info('aux.c')).size).toBe(6);
    expect((await client.read(await client.open('aux.c'), 0, 9)).text).toBe('');
    expect(tree()).toEqual({ a: '1', 'aux.c': 'stored' });
  });
});

describe('long names', () => {
  const [folder, file] = ['語'.repeat(255), 'я'.repeat(255)];

  test('255 units work in every call, and outlast the host', async () => {
    const { client, close, rename, remove, symlink, listed, tree, spec } = await windowsHost();
    await close(await client.open(folder, MAKE_FOLDER));
    const handle = await client.open(`${folder}/${file}`, OPEN_WRITE);
    await client.write(handle, 0, 'text');
    await close(handle);
    expect(await client.status('COPY_FILE', 0, `${folder}/${file}`, 0, file, 0)).toBe(0);
    expect(await rename(file, file.toUpperCase())).toBe(0);
    expect(Object.keys(await listed())).toEqual([file.toUpperCase(), folder]);

    const later = await rawClient(new EmbeddedHost([spec], { windows: true }).attach());
    expect((await later.lookUp(`${folder}/${file.toUpperCase()}`)).info.size).toBe(4);

    expect([await remove(file), await rename(`${folder}/${file}`, 'short'), await symlink(file, 'short')]).toEqual([
      0, 0, 0,
    ]);
    expect(tree()).toEqual({ [folder]: null, short: 'text', [file]: { link: 'short' } });
    expect(await remove(folder, REMOVE.DIR)).toBe(0);
  });

  test('a tree may hold them', async () => {
    const { listed, onDisk } = await windowsHost({ [`${folder}/${file}`]: 'text' });
    expect((await listed(folder))[file].size).toBe(4);
    expect(fs.readFileSync(onDisk(`${folder}/${file}`), 'utf8')).toBe('text');
  });

  test.each(['n'.repeat(256), '😀'.repeat(128)])('256 units are refused', async (name) => {
    const { client } = await windowsHost();
    expect((await client.create(name, OPEN_WRITE)).status).toBe(STATUS.INVALID_NAME);
  });
});

describe('short names', () => {
  test('they are listed, answer every call, and stay when a neighbour goes', async () => {
    const { client, remove, tree } = await windowsHost({ 'long file a.text': '1', 'long file b.text': '22' });
    const { buffer } = await client.list(await client.open(''), { filter: '*b.text' });
    const shortNameAt = OBJECT_INFO.sizeBytes + 2;
    const shortNameEnd = shortNameAt + 2 * DIR_INFO_HEAD.read(buffer).shortNameLength;
    expect(buffer.toString('utf16le', shortNameAt, shortNameEnd)).toBe('LONGFI~2.TEX');
    expect(await remove('longfi~1.tex')).toBe(0);
    expect((await client.lookUp('LONGFI~1.TEX')).result).toBe(CREATE_RESULT.FILE_NOT_FOUND);
    await client.open('LONGFI~2.TEX', OPEN_WRITE | CREATE.OVERWRITE_IF_EXISTS);
    expect(tree()).toEqual({ 'long file b.text': '' });
  });

  test('they avoid real names, serve for folders, and match filters', async () => {
    const { info, listed } = await windowsHost({ 'progra~1': '', 'Program Files/a.html': '123' });
    expect((await info('PROGRA~2/A~1.HTM')).size).toBe(3);
    expect(Object.keys(await listed('', 'Program Files/*.htm'))).toEqual(['a.html']);
  });
});

test.each([
  ['*.*', ['a.txt', 'ab.c', 'B.TXT', 'noext']],
  ['?.txt', ['a.txt', 'B.TXT']],
  ['*B*', ['ab.c', 'B.TXT']],
])('the filter %s gives %j', async (filter, names) => {
  const { listed } = await windowsHost({ 'a.txt': '', 'B.TXT': '', 'ab.c': '', noext: '' });
  expect(Object.keys(await listed('', filter))).toEqual(names);
});

test('half a surrogate pair ends a listing for good, and only a filter gets past it', async () => {
  const { client, onDisk, listed, remove } = await windowsHost({ 'd/a': '', 'd/Z': '' });
  makeBrokenName(onDisk('d/m'));
  const handle = await client.open('d', OPEN_READ);
  const [first, second] = [await client.list(handle), await client.list(handle)];
  expect(first).toMatchObject({ status: -62, bytes: 0, entries: [{ name: '.' }, { name: '..' }, { name: 'a' }] });
  expect(second).toMatchObject({ status: -62, entries: [] });
  expect(Object.keys(await listed('d', 'd/z*'))).toEqual(['Z']);
  expect(await remove('d/z')).toBe(0);
});
