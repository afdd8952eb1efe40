// test/vm runs this transport on Linux's real driver. Here the ioctl is scripted, to pin the bytes and to
// cover the way that Oracle's driver reports failure.
import disk from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { native } from '../../../electron/base/libc';
import { threadPoolSize } from '../../../electron/base/thread-pool';
import { openDevice } from '../../../electron/hgcm/device';
import { ManualClock } from '../../support/engine';
import { temporaryFolder } from '../../support/host';
import { outcomeWithin } from '../../support/host-time';

const plainFile = () => join(temporaryFolder({ node: '' }), 'node');

async function scripted() {
  const clock = new ManualClock();
  const driver = {
    requests: [],
    answer: (() => undefined) as (argument: Buffer) => unknown,
    /** What ends each call that waits, by its argument. */
    waiting: new Map<Buffer, (errno?: string) => void>(),
    wait: (argument) => new Promise((resolve) => driver.waiting.set(argument, resolve)),
    interrupt: (argument) => driver.waiting.get(argument)?.('EINTR'),
  };
  const run = async (_fd, request, argument) => {
    driver.requests.push({ request, argument: Buffer.from(argument) });
    return driver.answer(argument);
  };
  const ioctls = { run, interrupt: (argument) => driver.interrupt(argument) };
  const transport = await openDevice(plainFile(), ioctls, clock);
  onTestFinished(() => transport.close());
  return { driver, transport, clock };
}

test('requests carry the numbers and sizes that both drivers demand', async () => {
  const { driver, transport } = await scripted();
  driver.answer = (argument) => void argument.writeUInt32LE(7, 24);
  expect(await transport.connect('VBoxSharedFolders')).toEqual({ status: 0, clientId: 7 });
  await transport.call(7, 4, [
    { type: 'u32', value: 0 },
    { type: 'u64', value: 1n },
  ]);
  await transport.disconnect(7);
  expect(
    driver.requests.map(({ request, argument }) => [request, argument.readUInt32LE(0), argument.readUInt32LE(16)]),
  ).toEqual([
    [0xc02c5600, 40, 44],
    [0xc09c5604, 156, 28],
    [0xc0485607, 72, 72],
    [0xc01c5605, 28, 24],
  ]);
});

test('a buffer goes by its address, and integers come back', async () => {
  const { driver, transport } = await scripted();
  const buffer = Buffer.alloc(9);
  driver.answer = (argument) => void argument.writeUInt32LE(5, 44);
  const { parameters } = await transport.call(7, 5, [
    { type: 'u32', value: 9 },
    { type: 'out', value: buffer },
    { type: 'in', value: Buffer.alloc(0) },
  ]);
  const { argument } = driver.requests.at(-1);
  const slot = (at) => [argument.readUInt32LE(at), argument.readUInt32LE(at + 4), argument.readBigUInt64LE(at + 8)];
  expect([slot(56), slot(72)]).toEqual([
    [6, 9, native().koffi.address(buffer)],
    [5, 0, 0n],
  ]);
  expect(parameters[0].value).toBe(5);
});

const status = (code) => (argument) => void argument.writeInt32LE(code, 12);

test.each([
  ['a signal on Linux', () => 'EINTR', 'EINTR'],
  ['a signal on Oracle', status(-39), 'EINTR'],
  ['a timeout on Linux', () => 'ETIMEDOUT', 'ETIMEDOUT'],
  ['a timeout on Oracle', status(-40), 'ETIMEDOUT'],
])('%s is a call without an answer', async (_, answer, code) => {
  const { driver, transport } = await scripted();
  driver.answer = answer;
  await expect(transport.call(7, 16, [])).rejects.toMatchObject({ code });
});

test("the service's own failure is an answer", async () => {
  const { driver, transport } = await scripted();
  driver.answer = status(-102);
  expect(await transport.call(7, 16, [])).toMatchObject({ status: -102 });
});

test('a call carries a timeout of ten minutes', async () => {
  const { driver, transport } = await scripted();
  await transport.call(7, 16, []);
  expect(driver.requests.at(-1).argument.readUInt32LE(32)).toBe(600_000);
});

const isProbe = (argument) => argument.readUInt32LE(28) === 0;

test('calls overlap, but the transports of a process take only half of the thread pool between them', async () => {
  const devices = [await scripted(), await scripted()];
  for (const { driver, transport } of devices) {
    driver.answer = driver.wait;
    for (let count = 0; count < 20; count++) transport.call(7, 16, []).catch(() => undefined);
  }
  expect(devices[0].driver.waiting.size + devices[1].driver.waiting.size).toBe(threadPoolSize() / 2);
});

test('lost calls are interrupted, though they hold every thread that calls may have', async () => {
  const { driver, transport, clock } = await scripted();
  driver.answer = (argument) => (isProbe(argument) ? status(-12)(argument) : driver.wait(argument));
  const calls = Array.from({ length: threadPoolSize() / 2 }, () => transport.call(7, 16, []).catch(({ code }) => code));
  expect(await outcomeWithin(20, clock, Promise.all(calls))).toEqual(calls.map(() => 'ETIMEDOUT'));
});

test('a lost call keeps its buffers until the driver lets go, and an answer that comes first counts', async () => {
  const { driver, transport, clock } = await scripted();
  driver.answer = (argument) => (isProbe(argument) ? status(-12)(argument) : driver.wait(argument));
  driver.interrupt = () => undefined;
  const call = transport.call(7, 16, []);
  expect(await outcomeWithin(60, clock, call)).toBe('pending');
  for (const finish of driver.waiting.values()) finish();
  expect(await call).toMatchObject({ status: 0 });
});

test('close ends the calls in flight, also one that it missed at first, and those that wait for a thread', async () => {
  const { driver, transport, clock } = await scripted();
  driver.answer = driver.wait;
  const calls = Array.from({ length: 20 }, () => transport.call(7, 16, []).catch(({ code }) => code));
  const { interrupt } = driver;
  driver.interrupt = () => undefined;
  const closed = transport.close();
  expect(await outcomeWithin(1, clock, closed)).toBe('pending');
  driver.interrupt = interrupt;
  clock.advance(1000);
  await closed;
  expect(new Set(await Promise.all(calls))).toEqual(new Set(['ENOTCONN']));
});

test('the real ioctl on something that is not the device fails, and leaves nothing open', async () => {
  const path = plainFile();
  await expect(openDevice(path)).rejects.toMatchObject({ code: 'ENOTTY', path });
  const open = disk.readdirSync('/proc/self/fd').filter((fd) => disk.existsSync(`/proc/self/fd/${fd}`));
  expect(open.map((fd) => disk.readlinkSync(`/proc/self/fd/${fd}`))).not.toContain(path);
});
