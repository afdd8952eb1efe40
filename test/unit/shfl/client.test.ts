import disk from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FsError } from '../../../electron/base/errors';
import { PortableClient } from '../../../electron/shfl/portable-client';
import { CREATE, ERROR_STYLE, LOCK, MAP_INFO, REMOVE, RENAME } from '../../../electron/shfl/protocol';
import { readTree, startHost } from '../../support/host';

async function connect(options) {
  const started = startHost({ tree: { file: 'hello' }, ...options });
  const client = await PortableClient.connect(started.host.attach());
  const root = await client.mapFolder('share', true);
  const open = (path, flags = CREATE.READ | CREATE.WRITE) => client.open(root, path, flags, 0o644);
  return { ...started, client, root, open };
}

describe.each([
  ['a current host', { old: false }],
  ['an old host', { old: true }],
])('%s', (_, kind) => {
  test.each([false, true])('describes a share whose read-only flag is %s', async (readOnly) => {
    const { client, root, host, directory } = await connect({ ...kind, share: { readOnly } });
    const { name, flags } = await client.queryMapInfo(root);
    expect(await client.queryMappings()).toEqual([root]);
    expect([name, (flags & MAP_INFO.WRITABLE) === 0]).toEqual(['share', readOnly]);
    expect([host.statistics().openHandles, readTree(directory)]).toEqual([0, { file: 'hello' }]);
  });

  test('sizes, copies, renames and removes files', async () => {
    const { client, root, open, directory, onDisk, host } = await connect(kind);
    disk.utimesSync(onDisk('file'), 1000, 2000);
    await client.setErrorStyle(ERROR_STYLE.LINUX);
    await client.copyFile(root, 'file', root, 'whole');
    const [file, part, doomed] = [await open('file'), await open('part'), await open('doomed')];
    expect(await client.copyFilePart(file, part, 1, 3)).toBe(3);
    await client.lock(file, 0, 1, LOCK.SHARED);
    await client.setFileSize(file, 2);
    await client.closeAndRemove(doomed, 'doomed', REMOVE.FILE);
    await client.rename(root, 'whole', 'copy', RENAME.FILE);
    expect(readTree(directory)).toEqual({ file: 'he', copy: 'hello', part: '\0ell' });
    expect(disk.statSync(onDisk('copy')).mtimeMs).toBe(2_000_000);
    await client.disconnect();
    expect(host.statistics().openHandles).toBe(0);
  });

  test('counts only the bytes that a short write stored', async () => {
    const { client, open } = await connect({ ...kind, freeBytes: 1000 });
    expect(await client.write(await open('new'), 0, Buffer.alloc(4096))).toBe(1000);
  });

  test('an open that gives no handle is an error, though its status is 0', async () => {
    const { open } = await connect(kind);
    await expect(open('missing', CREATE.FAIL_IF_NEW)).rejects.toMatchObject({ code: 'ENOENT' });
    await expect(open('file', CREATE.FAIL_IF_EXISTS)).rejects.toMatchObject({ code: 'EEXIST' });
  });
});

test('a wait for new shares ends at once with a stale version, and when cancelled', async () => {
  const { client } = await connect({});
  const version = await client.waitForMappingsChanges(999);
  const waiting = client.waitForMappingsChanges(version);
  await client.cancelMappingsChangesWaits();
  expect([version, await waiting]).toEqual([1, 1]);
});

test('the old way of mapping a share still works', async () => {
  const client = await PortableClient.connect(startHost({ tree: { file: 'hello' } }).host.attach());
  expect(await client.lookup(await client.mapFolderOld('SHARE'), 'FILE')).toMatchObject({ size: 5 });
});

test('whatever a host answers, each call gives a value or an FsError', async () => {
  const file = { root: 0, handle: 1n };
  const calls = [
    (client) => client.queryMappings(),
    (client) => client.queryMapInfo(0),
    (client) => client.open(0, 'a', 0),
    (client) => client.read(file, 0, Buffer.alloc(8)),
    (client) => client.write(file, 0, Buffer.alloc(8)),
    (client) => client.list(file, 512),
    (client) => client.getInformation(file),
    (client) => client.volumeInformation(0),
    (client) => client.readlink(0, 'a'),
    (client) => client.symlink(0, 'a', 'b'),
    (client) => client.copyFilePart(file, file, 0, 8),
  ];
  const answers = fc.record({
    status: fc.constantFrom(0, 0, 0, 41, -60, -201, -12, -99999),
    number: fc.oneof(fc.nat(4), fc.integer({ min: 0, max: 2 ** 32 - 1 })),
    bytes: fc.uint8Array({ maxLength: 200, size: 'max' }),
  });
  await fc.assert(
    fc.asyncProperty(answers, async ({ status, number, bytes }) => {
      let garbled = false;
      const garble = ({ type, value }) => ({
        type,
        value: type === 'u32' ? number : type === 'u64' ? BigInt(number) : Buffer.from(bytes).subarray(0, value.length),
      });
      const client = await PortableClient.connect({
        connect: async () => ({ status: 0, clientId: 1 }),
        call: async (_id, _function, parameters) =>
          garbled ? { status, parameters: parameters.map(garble) } : { status: 0, parameters },
      });
      garbled = true;
      for (const call of calls) await call(client).catch((error) => expect(error).toBeInstanceOf(FsError));
    }),
  );
});
