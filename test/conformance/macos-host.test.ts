import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CREATE, CREATE_RESULT, FUNCTION, NIL_HANDLE, RENAME, SERVICE_NAME } from '../../electron/shfl/protocol';
import { STATUS } from '../../electron/shfl/status';
import { CREATE_PARMS, decodeDirInfos, encodeString } from '../../electron/shfl/structures';
import { readTree, type Tree } from '../support/host';
import { HOST_KINDS } from '../support/host-kinds';
import { hostAndClient, OPEN_WRITE } from './raw-client';

const [COMPOSED, DECOMPOSED] = ['caf\u00e9', 'cafe\u0301'];
const macHost = (tree: Tree) => hostAndClient({ tree, macos: true });

test.each([
  [DECOMPOSED, COMPOSED.toUpperCase(), true],
  ['straße', 'STRASSE', true],
  ['οδος', 'ΟΔΟΣ', true],
  ['ı', 'i', false],
  ['cafe', COMPOSED, false],
])('%s and %s have one inode: %s', async (stored, other, same) => {
  const { client, onDisk } = await macHost({ [stored]: '' });
  const { ino } = fs.statSync(onDisk(stored), { bigint: true });
  expect((await client.lookUp(other)).info.inode).toBe(same ? ino : 0n);
});

test('another spelling is in the way of every new entry, and what is replaced keeps its own', async () => {
  const { client, directory } = await macHost({ a: 'new', Notes: 'old' });
  expect(await client.status('RENAME', 0, 'a', 'NOTES', RENAME.FILE)).toBe(STATUS.ALREADY_EXISTS);
  expect(await client.status('COPY_FILE', 0, 'a', 0, 'NOTES', 0)).toBe(STATUS.ALREADY_EXISTS);
  expect((await client.create('NOTES', CREATE.DIRECTORY | CREATE.FAIL_IF_EXISTS)).status).toBe(STATUS.ALREADY_EXISTS);
  expect(await client.status('RENAME', 0, 'A', 'NOTES', RENAME.FILE | RENAME.REPLACE)).toBe(0);
  expect(readTree(directory)).toEqual({ Notes: 'new' });
});

test('a link finds its target in another spelling', async () => {
  const { client } = await macHost({ 'Dir/a': 'text', l: { link: 'DIR' } });
  expect((await client.read(await client.open('L/A'), 0, 9)).text).toBe('text');
});

test('COPY_FILE_PART keeps its offsets apart', async () => {
  const { client, directory } = await macHost({ a: 'first', b: 'second' });
  const [from, to] = [await client.open('a'), await client.open('b', OPEN_WRITE)];
  await client.call('COPY_FILE_PART', 0, from, 0n, 0, to, 4n, 2n, 0);
  expect(readTree(directory).b).toBe('secofi');
});

test('a UTF-16 client stores names decomposed, and gets them composed', async () => {
  const { host, directory } = await macHost({});
  const transport = host.attach();
  const { clientId } = await transport.connect(SERVICE_NAME);
  const u32 = (value: number) => ({ type: 'u32', value }) as const;
  const buffer = (value: Buffer) => ({ type: 'inout', value }) as const;
  async function open(path: string) {
    const parms = CREATE_PARMS.encode({ handle: NIL_HANDLE });
    await transport.call(clientId, FUNCTION.CREATE, [u32(0), buffer(encodeString(path, 'utf16le')), buffer(parms)]);
    return { type: 'u64', value: CREATE_PARMS.read(parms).handle } as const;
  }
  await open(COMPOSED);
  const room = Buffer.alloc(999);
  const rest = [u32(0), u32(room.length), buffer(Buffer.alloc(0)), buffer(room), u32(0), u32(0)];
  await transport.call(clientId, FUNCTION.LIST, [u32(0), await open(''), ...rest]);
  expect(fs.readdirSync(directory)).toEqual([DECOMPOSED]);
  expect(decodeDirInfos(room, 3, 'utf16le')[2].name).toBe(COMPOSED);
});

describe.each(['macOS', 'Windows'] as const)('a large folder on %s', (kind) => {
  test('shows every change in any spelling, whoever made it', async () => {
    const tree = Object.fromEntries(Array.from({ length: 300 }, (_, index) => [`file${index}`, '']));
    const { client, onDisk } = await hostAndClient({ tree, ...HOST_KINDS[kind] });
    const found = async (name: string) => (await client.lookUp(name)).result === CREATE_RESULT.FILE_EXISTS;
    expect(await found('FILE7')).toBe(true);
    await client.open('made', OPEN_WRITE);
    await client.call('RENAME', 0, 'FILE7', 'moved', RENAME.FILE);
    await client.call('RENAME', 0, 'file8', 'File8', RENAME.FILE);
    expect(await Promise.all(['MADE', 'MOVED', 'FILE8', 'FILE7'].map(found))).toEqual([true, true, true, false]);
    await client.open('File7', OPEN_WRITE);
    expect(fs.existsSync(onDisk('File7'))).toBe(true);
    fs.writeFileSync(onDisk('outside'), '');
    await expect.poll(() => found('OUTSIDE')).toBe(true);
  });
});
