import { once } from 'node:events';
import fs from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { MiB } from '../../electron/base/units';
import { encodeRequest, OP } from '../../electron/hgcm/frames';
import { openSocket } from '../../electron/hgcm/socket';
import type { Parameter } from '../../electron/hgcm/transport';
import { serve } from '../../electron/host/server/socket-server';
import { CREATE_RESULT, FUNCTION, SERVICE_NAME } from '../../electron/shfl/protocol';
import { STATUS } from '../../electron/shfl/status';
import { CREATE_PARMS, encodeString } from '../../electron/shfl/structures';
import { commandLine } from '../support/cli';
import { serveHost, startHost, startHostProcess, temporaryFolder } from '../support/host';
import { OPEN_READ, rawClient } from './raw-client';

const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
const frame = (op: number, clientId: number, functionNumber: number, ...parameters: Parameter[]) =>
  Buffer.concat(encodeRequest({ tag: 7, op, clientId, functionNumber, parameters }));
const CONNECT = frame(OP.connect, 0, 0, { type: 'in', value: Buffer.from(`${SERVICE_NAME}\0`) });

async function bareSocket(path: string) {
  const socket = connect(path).on('error', () => undefined);
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  return socket;
}

async function expectServing(path: string) {
  const client = await rawClient(await openSocket(path));
  expect((await client.lookUp('')).result).toBe(CREATE_RESULT.FILE_EXISTS);
  await client.transport.close();
}

describe('the socket file', () => {
  test('is for its owner only whatever the umask, and goes when the server closes', async () => {
    const path = join(temporaryFolder(), 'socket');
    const previous = process.umask(0);
    onTestFinished(() => void process.umask(previous));
    const server = await serve(startHost().host, path);
    expect([fs.statSync(path).mode & 0o777, process.umask(0)]).toEqual([0o600, 0]);
    await bareSocket(path);
    await server.close();
    expect(fs.existsSync(path)).toBe(false);
  });

  test('is refused while another host listens, and replaced once that has died', async () => {
    const { host, spec } = startHost();
    const first = await startHostProcess([spec]);
    await expect(serve(host, first.socketPath)).rejects.toMatchObject({ code: 'EADDRINUSE' });
    await expectServing(first.socketPath);
    await first.stop();
    const server = await serve(host, first.socketPath);
    await expectServing(first.socketPath).finally(() => server.close());
  });

  test.each([
    ['a file', 'file', 'EEXIST'],
    ['a link', 'link', 'EEXIST'],
    ['a missing folder', 'no/socket', 'ENOENT'],
    ['a path too long for a socket', 'x'.repeat(108), 'ENAMETOOLONG'],
  ])('%s is refused and left alone', async (_, name, code) => {
    const folder = temporaryFolder({ file: 'kept', link: { link: 'nowhere' } });
    await expect(serve(startHost().host, join(folder, name))).rejects.toMatchObject({ name: 'FsError', code });
    expect(fs.readdirSync(folder).sort()).toEqual(['file', 'link']);
  });
});

describe('frames', () => {
  test.each([
    ['a length too short for a head', words(4, 7)],
    ['a length over 32 MiB', words(32 * MiB + 1)],
    ['33 parameters', words(20 + 33 * 12, 7, OP.call, 1, 16, 33)],
    ['more parameters than fit', words(20, 7, OP.call, 1, 16, 1)],
    ['an unknown type of parameter', words(32, 7, OP.call, 1, 16, 1, 3, 0, 0)],
    ['a buffer longer than the frame', words(32, 7, OP.call, 1, 16, 1, 5, 9, 0)],
    ['bytes left over', words(24, 7, OP.call, 1, 16, 0, 0)],
    ['an out buffer that no reply could hold', words(32, 7, OP.call, 1, 16, 1, 6, 0, 1)],
  ])('%s closes that connection only', async (_, bytes) => {
    const path = await serveHost(startHost().host);
    const [bystander, socket] = [await rawClient(await openSocket(path)), await bareSocket(path)];
    socket.write(bytes);
    await once(socket.resume(), 'close');
    expect((await bystander.lookUp('')).status).toBe(0);
  });

  test.each([
    ['an unknown op', frame(9, 0, 0)],
    ['a connect with no name', frame(OP.connect, 0, 0)],
  ])('%s is answered with INVALID_PARAMETER', async (_, bytes) => {
    const socket = await bareSocket(await serveHost(startHost().host));
    socket.write(bytes);
    expect(await once(socket, 'data')).toEqual([words(16, 7, STATUS.INVALID_PARAMETER, 0, 0)]);
  });

  test('of exactly 32 MiB are answered', async () => {
    const socket = await bareSocket(await serveHost(startHost().host));
    const largest = frame(9, 0, 0, { type: 'in', value: Buffer.alloc(32 * MiB - 32) });
    expect(largest.readUInt32LE()).toBe(32 * MiB);
    socket.write(largest);
    const [reply] = await once(socket, 'data');
    expect(reply.subarray(4, 12)).toEqual(words(7, STATUS.INVALID_PARAMETER));
  });

  test('may arrive a byte at a time', async () => {
    const socket = await bareSocket(await serveHost(startHost().host));
    for (const byte of CONNECT)
      await new Promise((resolve) => socket.write(Buffer.of(byte), () => setImmediate(resolve)));
    expect(await once(socket, 'data')).toEqual([words(28, 7, 0, 1, 1, 5, 0, 0)]);
  });

  test('with any byte damaged, or cut short anywhere, leave the host serving', async () => {
    const path = await serveHost(startHost().host);
    const good = Buffer.concat([
      CONNECT,
      frame(OP.call, 1, FUNCTION.QUERY_MAPPINGS, { type: 'out', value: Buffer.alloc(8) }),
    ]);
    const place = fc.nat(good.length - 1);
    await fc.assert(
      fc.asyncProperty(place, fc.nat(255), place, async (at, byte, cutBytes) => {
        const socket = await bareSocket(path);
        socket.end(
          Buffer.from(good)
            .fill(byte, at, at + 1)
            .subarray(0, good.length - cutBytes),
        );
        await once(socket.resume(), 'close');
      }),
    );
    await expectServing(path);
  });

  test('wait while their sender reads no answers', async () => {
    const { host } = startHost({ tree: { big: Buffer.alloc(MiB) } });
    const path = await serveHost(host);
    const socket = await bareSocket(path);
    const u32 = (value: number): Parameter => ({ type: 'u32', value });
    const u64 = (value: bigint): Parameter => ({ type: 'u64', value });
    const parms = CREATE_PARMS.encode({ flags: OPEN_READ });
    const open = frame(
      OP.call,
      1,
      FUNCTION.CREATE,
      u32(0),
      { type: 'in', value: encodeString('big', 'utf16le') },
      { type: 'in', value: parms },
    );
    const read = frame(OP.call, 1, FUNCTION.READ, u32(0), u64(1n), u64(0n), u32(MiB), {
      type: 'out',
      value: Buffer.alloc(MiB),
    });
    socket.write(Buffer.concat([CONNECT, open, ...Array(100).fill(read)]));
    await vi.waitFor(() => expect(host.statistics().calls.READ).toBeDefined(), 60_000);
    await expectServing(path);
    expect(host.statistics().calls.READ).toBeLessThan(10);
    socket.resume();
    await vi.waitFor(() => expect(host.statistics().calls.READ).toBe(100), 60_000);
  });
});

describe('gangway host', () => {
  test('serves its shares with its faults, loses handles on SIGUSR2, and cleans up on SIGTERM', async () => {
    const directory = temporaryFolder({ a: 'text' });
    const path = join(temporaryFolder(), 'socket');
    const cli = await commandLine();
    const { child, ended } = cli.start(
      'host',
      '--socket',
      path,
      '--share',
      `share=${directory},ro`,
      '--fault',
      'windows',
    );
    const client = await rawClient(await vi.waitFor(() => openSocket(path), 60_000));
    const handle = await client.open('A');
    expect((await client.write(handle, 0, 'x')).status).toBe(STATUS.WRITE_PROTECT);

    child.kill('SIGUSR2');
    await vi.waitFor(async () => expect((await client.read(handle, 0, 4)).status).toBe(STATUS.INVALID_HANDLE), 60_000);
    child.kill('SIGTERM');
    expect((await ended).status).toBe(0);
    expect(fs.existsSync(path)).toBe(false);
  });
});
