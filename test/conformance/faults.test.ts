import { describe, expect, test } from 'vitest';
import { openSocket } from '../../electron/hgcm/socket';
import { hostWithFaults } from '../../electron/host/server/host-with-faults';
import { CREATE, CREATE_RESULT, FUNCTION, REMOVE, type FunctionName } from '../../electron/shfl/protocol';
import { STATUS } from '../../electron/shfl/status';
import { readTree, serveHost, startHost, temporaryFolder } from '../support/host';
import { hostAndClient, OPEN_WRITE, rawClient } from './raw-client';

test('an old host lacks functions 21 to 29, and its WRITE leaves the offset alone', async () => {
  const { client } = await hostAndClient({ old: true });
  for (const [name, number] of Object.entries(FUNCTION))
    expect((await client.status(name as FunctionName)) === STATUS.NOT_IMPLEMENTED, name).toBe(number > 20);
  expect(await client.write(await client.open('a', OPEN_WRITE), 2, 'abc')).toEqual({ status: 0, offset: 2, bytes: 3 });
});

test.each([0.2, 30])('a latency of %d ms delays every answer, and calls in flight wait together', async (latencyMs) => {
  const { host, client, directory } = await hostAndClient({ tree: { a: '', b: '', c: '' } });
  host.behaviour.latencyMs = latencyMs;
  const startMs = performance.now();
  const removals = ['a', 'b', 'c'].map((name) => client.status('REMOVE', 0, name, REMOVE.FILE));
  await removals[0];
  expect(performance.now() - startMs).toBeGreaterThanOrEqual(latencyMs);
  expect(readTree(directory)).toEqual({});
  expect(await Promise.all(removals)).toEqual([0, 0, 0]);
});

describe('a full disk', () => {
  test('makes WRITE report the full count of a short write, and then fail', async () => {
    const { client, directory } = await hostAndClient({ freeBytes: 4 });
    const handle = await client.open('a', OPEN_WRITE);
    expect(await client.write(handle, 0, 'abcdef')).toEqual({ status: 0, bytes: 6, offset: 4 });
    expect(await client.write(handle, 4, 'ef')).toEqual({ status: STATUS.DISK_FULL, bytes: 0, offset: 4 });
    expect(await client.write(handle, 0, 'AB')).toEqual({ status: 0, bytes: 2, offset: 2 });
    expect(readTree(directory)).toEqual({ a: 'ABcd' });
  });

  test('gets a true count with APPEND', async () => {
    const { client } = await hostAndClient({ tree: { a: 'ab' }, freeBytes: 1 });
    const handle = await client.open('a', OPEN_WRITE | CREATE.APPEND);
    expect(await client.write(handle, 0, 'cde')).toEqual({ status: 0, bytes: 1, offset: 3 });
  });

  test('refuses copies and growth', async () => {
    const { client, directory } = await hostAndClient({ tree: { a: 'abcdef' }, freeBytes: 4 });
    expect(await client.status('COPY_FILE', 0, 'a', 0, 'copy', 0)).toBe(STATUS.DISK_FULL);
    const [from, to] = [await client.open('a'), await client.open('b', OPEN_WRITE)];
    expect(await client.status('SET_FILE_SIZE', 0, to, 5n)).toBe(STATUS.DISK_FULL);
    const { status, values } = await client.call('COPY_FILE_PART', 0, from, 0n, 0, to, 0n, 6n, 0);
    expect([status, values[6]]).toEqual([STATUS.DISK_FULL, 4n]);
    expect(readTree(directory)).toEqual({ a: 'abcdef', b: 'abcd' });
  });

  test('shows in the volume information unless hidden, and gains what is removed or emptied', async () => {
    const { host, client } = await hostAndClient({ tree: { a: '123', b: '45' }, freeBytes: 10 });
    await client.call('REMOVE', 0, 'a', REMOVE.FILE);
    await client.open('b', OPEN_WRITE | CREATE.OVERWRITE_IF_EXISTS);
    expect((await client.volume()).available).toBe(15);
    host.behaviour.hidesFreeBytes = true;
    expect((await client.volume()).available).toBeGreaterThan(15);
  });
});

describe('faults aimed at calls', () => {
  test('the nth matching calls fail, and are not carried out', async () => {
    const { host, client, directory } = await hostAndClient();
    const [a, b] = [await client.open('a', OPEN_WRITE), await client.open('b', OPEN_WRITE)];
    const fault = host.failCall({ name: 'WRITE', path: '/b', nth: 2, times: 2 }, STATUS.DEV_IO_ERROR);
    const statuses = [];
    for (const [offset, handle] of [b, a, b, b, b].entries())
      statuses.push((await client.write(handle, offset, 'x')).status);
    expect(statuses).toEqual([0, 0, STATUS.DEV_IO_ERROR, STATUS.DEV_IO_ERROR, 0]);
    expect([fault.hits, readTree(directory).b]).toEqual([2, 'x\0\0\0x']);
  });

  test('a lookup is told from an open, and a fault can be ended', async () => {
    const { host, client } = await hostAndClient({ tree: { a: '' } });
    host.failCall({ name: 'CREATE_LOOKUP', path: /^a$/, times: Infinity }, STATUS.ACCESS_DENIED);
    await client.open('a');
    expect((await client.lookUp('a')).status).toBe(STATUS.ACCESS_DENIED);
    host.clearCallFaults();
    expect((await client.lookUp('a')).status).toBe(0);
  });

  test('a call whose answer is lost has been carried out', async () => {
    const { host, client } = await hostAndClient({ tree: { a: '' } });
    host.loseAnswer('REMOVE');
    await expect(client.call('REMOVE', 0, 'a', REMOVE.FILE)).rejects.toMatchObject({ code: 'EINTR' });
    expect((await client.lookUp('a')).result).toBe(CREATE_RESULT.FILE_NOT_FOUND);
  });

  test.each([
    ['before', CREATE_RESULT.FILE_EXISTS],
    ['after', CREATE_RESULT.FILE_NOT_FOUND],
  ] as const)('a call held %s it is carried out is overtaken until released', async (stage, meanwhile) => {
    const { host, client } = await hostAndClient({ tree: { a: '' } });
    const hold = host.holdCall('REMOVE', stage);
    const removal = client.status('REMOVE', 0, 'a', REMOVE.FILE);
    expect((await hold.reached).paths).toEqual(['a']);
    expect(await Promise.race([removal, client.lookUp('a')])).toMatchObject({ result: meanwhile });
    hold.release();
    expect(await removal).toBe(0);
  });
});

test.each(['in process', 'on a socket'])('dropping connections %s ends calls and handles', async (how) => {
  const { host, directory } = startHost({ tree: { a: '' } });
  const socketPath = await serveHost(host);
  const connect = async () => rawClient(how === 'in process' ? host.attach() : await openSocket(socketPath));
  const client = await connect();
  await client.open('a');
  const hold = host.holdCall('REMOVE');
  const removal = client.call('REMOVE', 0, 'a', REMOVE.FILE);
  await hold.reached;
  host.dropConnections();
  hold.release();
  await expect(removal).rejects.toMatchObject({ code: 'ENOTCONN' });
  await expect(client.lookUp('a')).rejects.toMatchObject({ code: 'ENOTCONN' });
  expect((await (await connect()).lookUp('a')).result).toBe(CREATE_RESULT.FILE_EXISTS);
  expect([host.statistics().openHandles, readTree(directory)]).toEqual([0, { a: '' }]);
});

describe('shares that come and go', () => {
  test('a root is reused once it is unmapped', async () => {
    const { host, client } = await hostAndClient();
    host.removeShare('share');
    host.addShare({ name: 'second', directory: temporaryFolder() });
    await client.call('UNMAP_FOLDER', 0);
    host.addShare({ name: 'third', directory: temporaryFolder() });
    const rootOf = async (name: string) => (await client.call('MAP_FOLDER', name, 0, 47, 1)).values[1];
    expect([await rootOf('second'), await rootOf('third'), (await client.mapInfo(0)).version]).toEqual([1, 0, 2]);
  });

  test('a change ends a wait with CANCELLED and a new version', async () => {
    const { host, client } = await hostAndClient();
    const waiting = client.call('WAIT_FOR_MAPPINGS_CHANGES', 1);
    await client.lookUp('');
    host.addShare({ name: 'new', directory: temporaryFolder() });
    expect(await waiting).toEqual({ status: STATUS.CANCELLED, values: [2] });
  });

  test('a twin name and a 65th share are refused', () => {
    const { host, directory } = startHost();
    expect(() => host.addShare({ name: 'Share', directory })).toThrow('already a share named');
    for (let index = 1; index < 64; index++) host.addShare({ name: `${index}`, directory });
    expect(() => host.addShare({ name: 'one more', directory })).toThrow('at most 64');
  });
});

test('after a restore handles are gone, their numbers start again, and roots still work', async () => {
  const { host, client } = await hostAndClient({ tree: { a: 'first', b: 'second' } });
  const waiting = client.status('WAIT_FOR_MAPPINGS_CHANGES', 1);
  const stale = await client.open('a');
  host.loseHandles();
  expect(await waiting).toBe(STATUS.TRY_AGAIN);
  expect((await client.read(stale, 0, 9)).status).toBe(STATUS.INVALID_HANDLE);
  expect([stale, await client.open('b')]).toEqual([1n, 1n]);
});

test('statistics count calls, handles and buffers', async () => {
  const { host, client } = await hostAndClient({ tree: { a: '' } });
  await client.lookUp('a');
  const [first, second] = [await client.open('a'), await client.open('a')];
  await Promise.all([client.read(first, 0, 1000), client.read(second, 0, 2000)]);
  await client.call('CLOSE', 0, first);
  expect(host.statistics()).toEqual({
    calls: { SET_UTF8: 1, SET_SYMLINKS: 1, MAP_FOLDER: 1, CREATE_LOOKUP: 1, CREATE: 2, READ: 2, CLOSE: 1 },
    fileCalls: 6,
    openHandles: 1,
    peakOpenHandles: 2,
    peakBufferBytes: 3000,
  });
  host.resetStatistics();
  expect(host.statistics()).toEqual({
    calls: {},
    fileCalls: 0,
    openHandles: 1,
    peakOpenHandles: 1,
    peakBufferBytes: 0,
  });
});

describe('faults as text', () => {
  test.each([
    ['windows', { windows: true }],
    ['macos', { macos: true }],
    ['no-link-privilege', { linkPrivilege: false }],
    ['old', { old: true }],
    ['latency=0.2', { latencyMs: 0.2 }],
    ['free=3M', { freeBytes: 3 * 2 ** 20, hidesFreeBytes: false }],
    ['quota=0', { freeBytes: 0, hidesFreeBytes: true }],
  ])('%s', (text, behaviour) => {
    expect(hostWithFaults([], [text]).behaviour).toMatchObject(behaviour);
  });

  test('fail, drop and busy', async () => {
    const directory = temporaryFolder({ a: '' });
    const faults = ['fail=CREATE_LOOKUP:DEV_IO_ERROR:2+', 'drop=FLUSH', `busy=${directory}/a`];
    const client = await rawClient(
      await openSocket(await serveHost(hostWithFaults([{ name: 'share', directory }], faults))),
    );
    const lookups = await Promise.all([1, 2, 3].map(() => client.lookUp('a')));
    expect(lookups.map(({ status }) => status)).toEqual([0, STATUS.DEV_IO_ERROR, STATUS.DEV_IO_ERROR]);
    expect(await client.status('REMOVE', 0, 'a', REMOVE.FILE)).toBe(STATUS.SHARING_VIOLATION);
    await expect(client.call('FLUSH', 0, 1n)).rejects.toMatchObject({ code: 'ENOTCONN' });
  });

  test('scanned', async () => {
    const directory = temporaryFolder({ a: '' });
    const host = hostWithFaults([{ name: 'share', directory }], ['windows', `scanned=2:${directory}/a`]);
    const client = await rawClient(host.attach());
    const statuses = await Promise.all([1, 2, 3].map(() => client.status('REMOVE', 0, 'a', REMOVE.FILE)));
    expect(statuses).toEqual([STATUS.SHARING_VIOLATION, STATUS.SHARING_VIOLATION, 0]);
  });

  test.each(['', 'linux', 'scanned=0:/', 'latency=-1', 'free=1X', 'fail=WRITE', 'fail=WRITE:SUCCESS', 'drop=READ:0'])(
    '%j is refused',
    (text) => {
      expect(() => hostWithFaults([], [text])).toThrow('no such fault');
    },
  );

  test('a busy file must exist', () => {
    const path = `${temporaryFolder()}/missing`;
    expect(() => hostWithFaults([], [`busy=${path}`])).toThrow(
      expect.objectContaining({ name: 'FsError', code: 'ENOENT', path }),
    );
  });
});
