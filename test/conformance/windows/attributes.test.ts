import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CREATE, DOS, REMOVE, RENAME } from '../../../electron/shfl/protocol';
import { STATUS } from '../../../electron/shfl/status';
import { dosBitsOf, setDosBits } from '../../support/host-kinds';
import { OPEN_WRITE } from '../raw-client';
import { MAKE_FOLDER, OPEN_ATTRIBUTES, REPLACE, windowsHost } from './windows-client';

const { READ_ONLY, HIDDEN, SYSTEM, ARCHIVE, DIRECTORY, NORMAL } = DOS;

describe('DOS bits', () => {
  test('each mode replaces them all, and writing brings archive back', async () => {
    const { client } = await windowsHost({ a: '' });
    const handle = await client.open('a', OPEN_WRITE);
    expect((await client.setInfo(handle, { dos: HIDDEN | SYSTEM | DOS.REPARSE_POINT })).dos).toBe(HIDDEN | SYSTEM);
    expect((await client.setInfo(handle, { mtime: 100n })).dos).toBe(HIDDEN | SYSTEM);
    expect((await client.setInfo(handle, { mode: 0o100444 })).dos).toBe(READ_ONLY);
    expect((await client.setInfo(handle, { mode: 0o100644 })).dos).toBe(NORMAL);
    await client.write(handle, 0, 'x');
    expect((await client.getInfo(handle)).dos).toBe(ARCHIVE);
  });

  test('they follow a rename and a copy, and a new file does not inherit them', async () => {
    const { client, rename, listed, onDisk, directory } = await windowsHost({ a: '' });
    setDosBits(onDisk('a'), HIDDEN | READ_ONLY);
    await rename('a', 'b');
    await client.call('COPY_FILE', 0, 'b', 0, 'c', 0);
    await client.open('a', OPEN_WRITE);
    const kept = { dos: HIDDEN | READ_ONLY | ARCHIVE };
    expect(await listed()).toMatchObject({ a: { dos: ARCHIVE }, b: kept, c: kept });
    expect(dosBitsOf(onDisk('b'))).toBe(kept.dos);
    expect(fs.readdirSync(directory).sort()).toEqual(['a', 'b', 'c']);
  });

  test.each([HIDDEN, SYSTEM])('a file with %d can be emptied only by an open that would not create', async (bit) => {
    const { client, onDisk, tree } = await windowsHost({ a: 'kept' });
    setDosBits(onDisk('a'), bit);
    for (const action of [CREATE.OVERWRITE_IF_EXISTS, CREATE.REPLACE_IF_EXISTS])
      expect((await client.create('a', OPEN_WRITE | action)).status).toBe(STATUS.ACCESS_DENIED);
    expect(tree()).toEqual({ a: 'kept' });
    const { info } = await client.create('a', OPEN_WRITE | CREATE.OVERWRITE_IF_EXISTS | CREATE.FAIL_IF_NEW);
    expect(info).toMatchObject({ size: 0, dos: bit | ARCHIVE });
  });

  test('a new folder is not indexed', async () => {
    const { client } = await windowsHost();
    expect((await client.create('d', MAKE_FOLDER)).info.dos).toBe(0x2010);
  });

  test('a read handle changes nothing, with status 0', async () => {
    const { client, info } = await windowsHost({ a: '' });
    const { mtime } = await info('a');
    const reply = await client.setInfo(await client.open('a'), { mode: 0o100444, mtime: 100n });
    expect(reply).toMatchObject({ status: 0, dos: ARCHIVE, mtime });
  });
});

describe('read-only', () => {
  test('a file cannot be emptied or replaced until an attribute handle clears the bit', async () => {
    const { client, close, rename, onDisk, tree } = await windowsHost({ a: 'new', ro: 'old' });
    setDosBits(onDisk('ro'), READ_ONLY);
    expect((await client.create('ro', CREATE.READ | CREATE.OVERWRITE_IF_EXISTS)).status).toBe(STATUS.ACCESS_DENIED);
    expect(await rename('a', 'ro', REPLACE)).toBe(STATUS.ACCESS_DENIED);
    expect(tree()).toEqual({ a: 'new', ro: 'old' });
    const handle = await client.open('ro', CREATE.ATTR_WRITE | CREATE.FAIL_IF_NEW);
    await client.setInfo(handle, { mode: 0o100644 });
    await close(handle);
    expect(await rename('a', 'ro', REPLACE)).toBe(0);
  });

  test('a folder shows 0777, takes entries and can be renamed, but not removed', async () => {
    const { client, close, rename, remove } = await windowsHost({ d: null });
    const setMode = async (path: string, mode: number) => {
      const handle = await client.open(path);
      return client.setInfo(handle, { mode }).finally(() => close(handle));
    };
    expect(await setMode('d', 0o40555)).toMatchObject({ mode: 0o40777, dos: DIRECTORY | READ_ONLY });
    await close(await client.open('d/a', OPEN_WRITE));
    expect([await remove('d/a'), await rename('d', 'e', RENAME.DIR)]).toEqual([0, 0]);
    expect(await remove('e', REMOVE.DIR)).toBe(STATUS.ACCESS_DENIED);
    await setMode('e', 0o40755);
    expect(await remove('e', REMOVE.DIR)).toBe(0);
  });
});

describe('times', () => {
  test('those of the local disk are cut to 100 ns too', async () => {
    const { info, onDisk } = await windowsHost({ a: '' });
    const { ctimeNs } = fs.statSync(onDisk('a'), { bigint: true });
    expect((await info('a')).ctime).toBe((ctimeNs / 100n) * 100n);
  });

  test.each(['a', 'd'])('the birth time of %s can be set, and the change time cannot', async (name) => {
    const { client, close, rename, info } = await windowsHost({ a: '', d: null });
    const handle = await client.open(name, OPEN_ATTRIBUTES);
    await client.setInfo(handle, { btime: 1_234_567n, ctime: 500n, mtime: -1_500_000_100n });
    await close(handle);
    await rename(name, 'moved', RENAME.FILE | RENAME.DIR);
    expect(await info('moved')).toMatchObject({ btime: 1_234_500n, mtime: -1_500_000_100n });
    expect((await info('moved')).ctime).not.toBe(500n);
  });

  test('a listing keeps the old size and time until the last writer closes', async () => {
    const { client, close, info, listed, onDisk } = await windowsHost({ a: 'old' });
    fs.utimesSync(onDisk('a'), 1, 1);
    const first = await client.open('a', OPEN_WRITE);
    await client.write(first, 0, 'longer');
    const second = await client.open('a', OPEN_WRITE);
    await close(first);
    expect((await listed()).a).toMatchObject({ size: 3, mtime: 1_000_000_000n });
    expect([(await info('a')).size, (await client.getInfo(second)).size]).toEqual([6, 6]);
    await close(second);
    expect((await listed()).a).toEqual(await info('a'));
  });
});
