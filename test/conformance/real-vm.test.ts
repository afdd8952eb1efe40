// What a real VM was seen to do that VirtualBox's service alone does not show.
import { describe, expect, test } from 'vitest';
import { openSocket } from '../../electron/hgcm/socket';
import { hostWithFaults } from '../../electron/host/server/host-with-faults';
import { CREATE_RESULT, MAP_INFO, QUERY_MAPPINGS, REMOVE } from '../../electron/shfl/protocol';
import { STATUS } from '../../electron/shfl/status';
import { MAPPING } from '../../electron/shfl/structures';
import { readTree, serveHost, startHost, startHostProcess, temporaryFolder } from '../support/host';
import { hostAndClient, OPEN_WRITE, rawClient } from './raw-client';

type Client = Awaited<ReturnType<typeof rawClient>>;

const CASE_FLAGS = MAP_INFO.HOST_CASE_SENSITIVE | MAP_INFO.MAPPED_CASE_SENSITIVE;
const map = (client: Client, caseSensitive = 1) => client.call('MAP_FOLDER', 'share', 0, 47, caseSensitive);

async function listedRoots(client: Client, flags = 0): Promise<number[]> {
  const buffer = Buffer.alloc(4 * MAPPING.sizeBytes);
  const { values } = await client.call('QUERY_MAPPINGS', flags, 4, buffer);
  return Array.from({ length: Number(values[1]) }, (_, index) => MAPPING.read(buffer, index * MAPPING.sizeBytes).root);
}

describe('after a restore', () => {
  test('handles are lost, and their numbers are issued again', async () => {
    const { host, client } = await hostAndClient({ tree: { a: 'first', b: 'other' } });
    const handle = await client.open('a');
    host.restore();
    expect((await client.read(handle, 0, 5)).status).toBe(STATUS.INVALID_HANDLE);
    await client.open('b');
    expect((await client.read(handle, 0, 5)).text).toBe('other');
  });

  test('a mapped share ignores case, and only the flag of the mapping tells', async () => {
    const { host, client, directory } = await hostAndClient({ tree: { notes: 'text' } });
    expect((await client.mapInfo(0)).flags & CASE_FLAGS).toBe(CASE_FLAGS);
    host.restore();
    expect((await client.mapInfo(0)).flags & CASE_FLAGS).toBe(MAP_INFO.HOST_CASE_SENSITIVE);
    expect(await client.status('REMOVE', 0, 'NOTES', REMOVE.FILE)).toBe(0);
    expect(readTree(directory)).toEqual({});
  });

  test('it does so for every client, until its last mapping goes', async () => {
    const { host, client } = await hostAndClient({ tree: { notes: 'text' } });
    const other = await rawClient(host.attach());
    host.restore();
    await client.call('UNMAP_FOLDER', 0);
    expect((await map(client)).status).toBe(STATUS.INCOMPATIBLE_CONFIG);
    expect((await map(client, 0)).status).toBe(0);
    expect((await client.lookUp('NOTES')).result).toBe(CREATE_RESULT.FILE_EXISTS);
    for (const mapper of [client, other]) await mapper.call('UNMAP_FOLDER', 0);
    expect((await map(client)).status).toBe(0);
    expect((await client.lookUp('NOTES')).result).toBe(CREATE_RESULT.FILE_NOT_FOUND);
  });
});

describe('an answer that is lost for good', () => {
  test.each(['in process', 'on a socket'])('%s: the call is carried out, and the connection stays', async (how) => {
    const directory = temporaryFolder({ a: '', b: '' });
    const host = hostWithFaults([{ name: 'share', directory }], ['swallow=REMOVE']);
    const client = await rawClient(how === 'in process' ? host.attach() : await openSocket(await serveHost(host)));
    const unanswered = client.status('REMOVE', 0, 'a', REMOVE.FILE);
    expect(await client.status('REMOVE', 0, 'b', REMOVE.FILE)).toBe(0);
    expect(readTree(directory)).toEqual({});
    host.dropConnections();
    await expect(unanswered).rejects.toMatchObject({ code: 'ENOTCONN' });
  });
});

describe('shuffled replies', () => {
  /** Each write overlaps the ones before it, so the file shows the order in which they were carried out. */
  async function orderOfReplies(client: Client): Promise<string> {
    const handle = await client.open('a', OPEN_WRITE);
    let order = '';
    const write = async (letter: string, index: number) => {
      await client.write(handle, index, letter.repeat(8 - index));
      order += letter;
    };
    await Promise.all([...'abcdefgh'].map(write));
    return order;
  }

  test('come in an order that the seed decides, while calls are carried out as sent', async () => {
    const orders = [];
    for (const shuffleSeed of [undefined, 1, 2, 1]) {
      const { client, directory } = await hostAndClient({ shuffleSeed });
      orders.push(await orderOfReplies(client));
      expect(readTree(directory)).toEqual({ a: 'abcdefgh' });
    }
    expect([orders[0], orders[1], new Set(orders).size]).toEqual(['abcdefgh', orders[3], 3]);
  });

  test('are shuffled on a socket too', async () => {
    const host = hostWithFaults([{ name: 'share', directory: temporaryFolder() }], ['shuffle=1']);
    expect(await orderOfReplies(await rawClient(await openSocket(await serveHost(host))))).not.toBe('abcdefgh');
  });
});

describe('a share that is removed while mapped', () => {
  test('stays listed and described, but cannot be used or mapped', async () => {
    const { host, client } = await hostAndClient({ tree: { a: 'text' }, share: { automount: '' } });
    const [handle, described] = [await client.open('a'), await client.mapInfo(0)];
    host.removeShare('SHARE');
    expect([await listedRoots(client), await client.mapInfo(0)]).toEqual([[0], described]);
    expect(await listedRoots(client, QUERY_MAPPINGS.AUTOMOUNT)).toEqual([]);
    expect((await client.lookUp('a')).status).toBe(STATUS.NOT_FOUND);
    expect((await client.read(handle, 0, 4)).status).toBe(STATUS.ACCESS_DENIED);
    expect(await client.status('CLOSE', 0, handle)).toBe(0);
    expect((await map(client)).status).toBe(STATUS.FILE_NOT_FOUND);
  });

  test('is listed twice once added again, until the last client lets go of the dead one', async () => {
    const { host, spec } = startHost({ share: { readOnly: true } });
    const [client, other] = [await rawClient(host.attach()), await rawClient(host.attach())];
    host.removeShare('share');
    host.addShare({ ...spec, readOnly: false });
    const writable = async (root: number) => (await client.mapInfo(root)).flags & MAP_INFO.WRITABLE;
    expect([await listedRoots(client), await writable(0), await writable(1)]).toEqual([[0, 1], 0, 1]);
    expect((await client.lookUp('')).status).toBe(STATUS.NOT_FOUND);
    expect((await map(client)).values[1]).toBe(1);
    await client.call('UNMAP_FOLDER', 0);
    expect(await listedRoots(client)).toEqual([0, 1]);
    await other.transport.close();
    expect(await listedRoots(client)).toEqual([1]);
  });

  test('does the same in a host process', async () => {
    const spec = { name: 'share', directory: temporaryFolder() };
    const host = await startHostProcess([spec]);
    const client = await rawClient(await openSocket(host.socketPath));
    await host.removeShare('share');
    await host.addShare(spec);
    expect(await listedRoots(client)).toEqual([0, 1]);
  });
});
