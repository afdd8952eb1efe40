// test/vm runs this transport on Linux's real driver. Here the ioctl is scripted, to pin the bytes and to
// cover the way that Oracle's driver reports failure.
import disk from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { native } from '../../../electron/base/libc';
import { openDevice } from '../../../electron/hgcm/device';
import { temporaryFolder } from '../../support/host';

const plainFile = () => join(temporaryFolder({ node: '' }), 'node');

async function scripted() {
  const driver = { requests: [], answer: (() => undefined) as (argument: Buffer) => unknown };
  const transport = await openDevice(plainFile(), async (_fd, request, argument) => {
    driver.requests.push({ request, argument: Buffer.from(argument) });
    return driver.answer(argument);
  });
  onTestFinished(() => transport.close());
  return { driver, transport };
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

test('calls overlap, and close waits for them', async () => {
  const { driver, transport } = await scripted();
  const finishers = [];
  driver.answer = () => new Promise((resolve) => finishers.push(resolve));
  const events = [];
  const work = [1, 2, 3].map((call) => transport.call(7, 16, []).then(() => events.push(call)));
  work.push(transport.close().then(() => events.push('closed')));
  await expect(transport.call(7, 16, [])).rejects.toMatchObject({ code: 'ENOTCONN' });
  for (const finish of finishers.reverse()) finish(undefined);
  await Promise.all(work);
  expect(events).toEqual([3, 2, 1, 'closed']);
});

test('the real ioctl on something that is not the device fails, and leaves nothing open', async () => {
  const path = plainFile();
  await expect(openDevice(path)).rejects.toMatchObject({ code: 'ENOTTY', path });
  const open = disk.readdirSync('/proc/self/fd').filter((fd) => disk.existsSync(`/proc/self/fd/${fd}`));
  expect(open.map((fd) => disk.readlinkSync(`/proc/self/fd/${fd}`))).not.toContain(path);
});
