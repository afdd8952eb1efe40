// What VirtualBox's service is known to do, where there is no recording to replay.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { MiB } from '../../electron/base/units';
import { foldCase } from '../../electron/host/strings';
import { nameMatcher } from '../../electron/host/systems/wildcards';
import { CREATE, FUNCTION, REMOVE, RENAME, SERVICE_NAME } from '../../electron/shfl/protocol';
import { STATUS } from '../../electron/shfl/status';
import { CREATE_PARMS, encodeString, OBJECT_INFO, stringRoom } from '../../electron/shfl/structures';
import { readTree, temporaryFolder } from '../support/host';
import { HOST_KINDS } from '../support/host-kinds';
import { hostAndClient, OPEN_READ, OPEN_WRITE, rawClient } from './raw-client';

describe('names', () => {
  test.each(['a', 'missing'])('SYMLINK to %s describes the link, even without SET_SYMLINKS', async (target) => {
    const { client } = await hostAndClient({ tree: { a: 'text' } });
    const { clientId } = await client.transport.connect(SERVICE_NAME);
    await client.transport.call(clientId, FUNCTION.SET_UTF8, []);
    const info = OBJECT_INFO.encode({});
    const { status } = await client.transport.call(clientId, FUNCTION.SYMLINK, [
      { type: 'u32', value: 0 },
      { type: 'in', value: encodeString('link') },
      { type: 'in', value: encodeString(target) },
      { type: 'out', value: info },
    ]);
    expect({ status, ...OBJECT_INFO.read(info) }).toMatchObject({ status: 0, mode: 0o120777, size: target.length });
  });

  test('removing the empty path deletes an empty shared folder', async () => {
    const { client, directory } = await hostAndClient();
    expect(await client.status('REMOVE', 0, '', REMOVE.DIR)).toBe(0);
    expect(fs.existsSync(directory)).toBe(false);
  });

  test('renaming a folder over a file inside it fails, and keeps the file', async () => {
    const { client, directory } = await hostAndClient({ tree: { 'd/in': 'kept' } });
    expect(await client.status('RENAME', 0, 'd', 'd/in', RENAME.DIR | RENAME.REPLACE)).toBe(STATUS.INVALID_PARAMETER);
    expect(readTree(directory)).toEqual({ 'd/in': 'kept' });
  });

  test('across devices, a rename with FILE alone copies and deletes, and any other is refused', async () => {
    const elsewhere = fs.mkdtempSync('/dev/shm/gangway-');
    onTestFinished(() => fs.rmSync(elsewhere, { recursive: true }));
    const { client, onDisk } = await hostAndClient({ tree: { a: 'text', far: { link: elsewhere } } });
    expect(await client.status('RENAME', 0, 'a', 'far/b', RENAME.FILE | RENAME.DIR)).toBe(STATUS.NOT_SAME_DEVICE);
    expect(await client.status('RENAME', 0, 'a', 'far/b', RENAME.FILE)).toBe(0);
    expect([fs.existsSync(onDisk('a')), readTree(elsewhere)]).toEqual([false, { b: 'text' }]);
  });

  test('a case-insensitive map searches for every name but the last of a destination', async () => {
    const { client, directory } = await hostAndClient({ tree: { 'dir/a': 'a', 'dir/b': 'b' } });
    await client.call('UNMAP_FOLDER', 0);
    await client.call('MAP_FOLDER', 'share', 0, 47, 0);
    expect(await client.status('RENAME', 0, 'DIR/A', 'DIR/B', RENAME.FILE)).toBe(0);
    expect(readTree(directory)).toEqual({ 'dir/B': 'a', 'dir/b': 'b' });
  });

  test('a folder whose name only starts like the share is outside it', async () => {
    const { client, directory } = await hostAndClient();
    expect((await client.lookUp(`../${directory.split('/').at(-1)}x`)).status).toBe(STATUS.INVALID_NAME);
  });

  test('a share whose folder is a link shows the folder', async () => {
    const top = temporaryFolder({ 'real/a': '', link: { link: 'real' } });
    const { client } = await hostAndClient({ share: { directory: `${top}/link` } });
    expect((await client.lookUp('')).info.mode & fs.constants.S_IFMT).toBe(fs.constants.S_IFDIR);
  });
});

describe('listings', () => {
  test.each([
    ['an encoded surrogate', 'eda080', STATUS.CODE_POINT_SURROGATE],
    ['U+FFFF', 'efbfbf', STATUS.CODE_POINT_ENDIAN_INDICATOR],
  ])('%s fails one call, whose good entries do not come again', async (_, hex, status) => {
    const { client, directory } = await hostAndClient({ tree: { a: '', z: '' } });
    fs.writeFileSync(Buffer.concat([Buffer.from(`${directory}/m`), Buffer.from(hex, 'hex')]), '');
    const handle = await client.open('');
    const [failed, next] = [await client.list(handle), await client.list(handle)];
    expect(failed).toMatchObject({ status, bytes: 0 });
    expect([...failed.entries, ...next.entries].map(({ name }) => name).sort()).toEqual(['.', '..', 'a', 'z']);
  });

  test('a large folder comes a buffer at a time, each entry once', async () => {
    const names = Array.from({ length: 2000 }, (_, index) => `entry ${index}`);
    const { client } = await hostAndClient({ tree: Object.fromEntries(names.map((name) => [name, ''])) });
    const handle = await client.open('');
    const seen = [];
    for (let batch; (batch = await client.list(handle, { roomBytes: 4096 })).status === 0;) seen.push(...batch.entries);
    expect(seen.map(({ name }) => name).sort()).toEqual(['.', '..', ...names].sort());
  });

  test('a FIFO is listed as one', async () => {
    const { client, onDisk } = await hostAndClient();
    execFileSync('mkfifo', ['-m', '644', onDisk('pipe')]);
    const { entries } = await client.list(await client.open(''), { filter: 'pipe' });
    expect(entries).toMatchObject([{ name: 'pipe', info: { mode: fs.constants.S_IFIFO | 0o644 } }]);
  });

  test('a filter full of stars does not take for ever', () => {
    expect(nameMatcher(`${'*aa'.repeat(60)}b`, foldCase)('a'.repeat(255))).toBe(false);
  });
});

describe('attributes', () => {
  test('times are read to the nanosecond, and btime is ctime', async () => {
    const { client, onDisk } = await hostAndClient({ tree: { a: '' } });
    execFileSync('touch', ['-d', '@1600000000.123456789', onDisk('a')]);
    const { info } = await client.lookUp('a');
    expect(info).toMatchObject({ mtime: 1_600_000_000_123_456_789n, btime: info.ctime, uid: process.getuid!() });
  });

  test('any time is set to the microsecond', async () => {
    const { client } = await hostAndClient({ tree: { a: '' } });
    const handle = await client.open('a');
    const times = fc.bigInt(-(2n ** 30n) * 10n ** 9n, 2n ** 31n * 10n ** 9n).filter((time) => time !== 0n);
    await fc.assert(
      fc.asyncProperty(times, async (mtime) => {
        expect((await client.setInfo(handle, { mtime })).mtime).toBe((mtime / 1000n) * 1000n);
      }),
    );
  });

  test('a failure to set the mode is still status 0', async () => {
    const { client } = await hostAndClient({ tree: { a: '' } });
    const { handle, info } = await client.create('a', OPEN_READ);
    // One user cannot make a file whose mode it may not change.
    const chmod = vi.spyOn(fs, 'fchmodSync').mockImplementation(() => {
      throw Object.assign(new Error(), { code: 'EPERM', syscall: 'fchmod' });
    });
    syncBuiltinESMExports();
    onTestFinished(() => {
      chmod.mockRestore();
      syncBuiltinESMExports();
    });
    expect(await client.setInfo(handle, { mode: 0o100711 })).toMatchObject({ status: 0, mode: info.mode });
  });
});

describe('copies and writes', () => {
  test('COPY_FILE goes between shares, follows a link and drops setuid', async () => {
    const { host, client, onDisk } = await hostAndClient({ tree: { a: 'text', link: { link: 'a' } } });
    const other = temporaryFolder();
    host.addShare({ name: 'other', directory: other });
    fs.chmodSync(onDisk('a'), 0o4750);
    expect(await client.status('COPY_FILE', 0, 'link', 1, 'b', 0)).toBe(0);
    expect(readTree(other)).toEqual({ b: 'text' });
    expect(fs.statSync(`${other}/b`).mode).toBe(0o100750);
  });

  test('COPY_FILE_PART copies several MiB, but not into a read-only share', async () => {
    const content = Buffer.alloc(3 * MiB + 5, 'abcdefg').toString();
    const { client, directory } = await hostAndClient({ tree: { a: content } });
    const [from, to] = [await client.open('a'), await client.open('b', OPEN_WRITE)];
    const { values } = await client.call('COPY_FILE_PART', 0, from, 0n, 0, to, 0n, 2n ** 40n, 0);
    expect(values[6]).toBe(BigInt(content.length));
    expect(readTree(directory).b === content).toBe(true);

    const readOnly = (await hostAndClient({ share: { directory, readOnly: true } })).client;
    const handle = await readOnly.open('a', OPEN_WRITE | CREATE.FAIL_IF_NEW);
    expect(await readOnly.status('COPY_FILE_PART', 0, handle, 0n, 0, handle, 0n, 1n, 0)).toBe(STATUS.WRITE_PROTECT);
  });

  test('COPY_FILE_PART refuses ranges of one file that overlap, and a handle that appends', async () => {
    const { client, directory } = await hostAndClient({ tree: { a: 'abcdef', b: '' } });
    const [from, to] = [await client.open('a'), await client.open('a', OPEN_WRITE)];
    const copy = async (target: bigint, offsets: [bigint, bigint], bytes: bigint) => {
      const { status, values } = await client.call(
        'COPY_FILE_PART',
        0,
        from,
        offsets[0],
        0,
        target,
        offsets[1],
        bytes,
        0,
      );
      return [status, values[6]];
    };
    expect(await copy(to, [0n, 0n], 1n)).toEqual([STATUS.INVALID_PARAMETER, 0n]);
    expect(await copy(to, [0n, 2n], 3n)).toEqual([STATUS.INVALID_PARAMETER, 0n]);
    expect(await copy(to, [2n, 0n], 3n)).toEqual([STATUS.INVALID_PARAMETER, 0n]);
    const appending = await client.open('b', OPEN_WRITE | CREATE.APPEND);
    expect(await copy(appending, [0n, 0n], 3n)).toEqual([STATUS.INVALID_HANDLE, 0n]);
    expect(readTree(directory)).toEqual({ a: 'abcdef', b: '' });
    // Only the bytes that the file has count towards an overlap.
    expect(await copy(to, [0n, 3n], 100n)).toEqual([0, 3n]);
    expect(readTree(directory).a).toBe('defdef');
  });

  test('a write beyond what a file can hold changes nothing', async () => {
    const { client, directory } = await hostAndClient({ tree: { a: 'kept' } });
    const handle = await client.open('a', OPEN_WRITE);
    expect(await client.write(handle, 2 ** 62, 'lost')).toMatchObject({ status: STATUS.FILE_TOO_BIG, bytes: 0 });
    expect(await client.read(handle, 2 ** 62, 4)).toEqual({ status: 0, text: '' });
    expect(readTree(directory)).toEqual({ a: 'kept' });
  });
});

describe('clients', () => {
  test('QUERY_MAP_INFO with too little room says how much is needed, and still gives the flags', async () => {
    const { client } = await hostAndClient({ share: { automount: '/mnt/share' } });
    const [name, mountPoint] = [stringRoom(5), stringRoom(4)];
    const { status, values } = await client.call('QUERY_MAP_INFO', 0, name, mountPoint, 0n, 0);
    expect([status, name.readUInt16LE(2), mountPoint.readUInt16LE(2), values[3], values[4]]).toEqual([
      -41,
      5,
      10,
      0x1fn,
      1,
    ]);
  });

  test('unmapping closes no handles; disconnecting closes them, and ends waits', async () => {
    const { host, client } = await hostAndClient({ tree: { a: 'text' } });
    const handle = await client.open('a');
    await client.call('UNMAP_FOLDER', 0);
    const waiting = client.status('WAIT_FOR_MAPPINGS_CHANGES', 1);
    expect((await client.read(handle, 0, 4)).text).toBe('text');
    await client.transport.disconnect(client.clientId);
    expect(await waiting).toBe(STATUS.CANCELLED);
    expect(host.statistics().openHandles).toBe(0);
  });

  test("one connection cannot use another's client", async () => {
    const { host, client } = await hostAndClient();
    expect((await host.attach().call(client.clientId, FUNCTION.SET_UTF8, [])).status).toBe(
      STATUS.HGCM_INVALID_CLIENT_ID,
    );
  });

  test('the 67th client is refused until one leaves', async () => {
    const { host, client } = await hostAndClient();
    const transport = host.attach();
    const connected = await Promise.all(Array.from({ length: 66 }, () => transport.connect(SERVICE_NAME)));
    expect(connected.map(({ status }) => status)).toEqual([...Array(65).fill(0), STATUS.HGCM_TOO_MANY_CLIENTS]);
    await client.transport.close();
    expect((await transport.connect(SERVICE_NAME)).status).toBe(0);
  });

  test('a client has at most 1,023 calls in flight', async () => {
    const { client } = await hostAndClient();
    const statuses = await Promise.all(Array.from({ length: 1024 }, () => client.status('SET_UTF8')));
    expect(statuses).toEqual([...Array(1023).fill(0), STATUS.HGCM_TOO_MANY_CLIENT_CALLS]);
  });

  test('buffers in flight beyond the budget get NO_MEMORY', async () => {
    const { client } = await hostAndClient({ tree: { a: '' }, bufferBudgetBytes: 2 * MiB });
    const handle = await client.open('a');
    const reads = await Promise.all([0, 1, 2].map(() => client.read(handle, 0, MiB)));
    expect(reads.map(({ status }) => status)).toEqual([0, 0, STATUS.NO_MEMORY]);
  });

  test('any call with any arguments gets a status, and leaves the host working', async () => {
    // The share lies deep in its own folder and forbids links, so no path leads anywhere else.
    const directory = `${temporaryFolder({ 'share/d/a': 'text' })}/share`;
    const { host, client } = await hostAndClient({ share: { directory, symlinks: false } });
    const u32 = fc.oneof(fc.nat(8), fc.constantFrom(92, 200, 2 ** 32 - 1));
    const u64 = fc.oneof(fc.bigInt(0n, 6n), fc.constantFrom(2n ** 53n, 2n ** 63n - 1n, 2n ** 63n, 2n ** 64n - 1n));
    const path = fc.constantFrom('d', 'd/', 'd/a', 'b', '..', 'd/*').map((text) => encodeString(text));
    const parms = fc.nat(0x7ffff).map((flags) => CREATE_PARMS.encode({ flags: flags & 0x43137 }));
    const bytes = fc.constantFrom(0, 3, 92, 108, 200).chain((n) => fc.uint8Array({ minLength: n, maxLength: n }));
    const kinds = { r: fc.constant(0), n: u32, q: u64, p: path, c: parms, b: bytes.map((array) => Buffer.from(array)) };
    const shapes = { CREATE: 'rpc', READ: 'rqqnb', WRITE: 'rqqnb', LIST: 'rqnnpbnn', INFORMATION: 'rqnnb' };
    Object.assign(shapes, { RENAME: 'rppn', REMOVE: 'rpn', READLINK: 'rbb', LOCK: 'rqqqn', SET_FILE_SIZE: 'rqq' });
    Object.assign(shapes, {
      COPY_FILE: 'rprpr',
      COPY_FILE_PART: 'rqqrqqqr',
      QUERY_MAP_INFO: 'rbbqn',
      MAP_FOLDER: 'bnnn',
    });
    const calls = Object.entries(shapes).map(([name, shape]) =>
      fc.tuple(fc.constant(name), ...[...shape].map((kind) => kinds[kind])),
    );
    host.behaviour.freeBytes = MiB;
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...Object.values(HOST_KINDS)), fc.oneof(...calls), async (kind, call) => {
        Object.assign(host.behaviour, kind);
        expect(Object.values(STATUS)).toContain(await client.status(...(call as Parameters<typeof client.status>)));
      }),
      { numRuns: 5000 },
    );
    await client.transport.close();
    expect(host.statistics().openHandles).toBe(0);
    expect((await (await rawClient(host.attach())).lookUp('')).status).toBe(0);
  });
});
