// The server against a kernel that misbehaves. test/system has it against the real one.
import { constants as fileConstants } from 'node:fs';
import { constants } from 'node:os';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { u32 } from '../../../electron/base/struct';
import type { Device } from '../../../electron/fuse/device';
import {
  ENTRY_NOTICE,
  ENTRY_OUT,
  GETXATTR_IN,
  IN_HEADER,
  INIT_FLAG,
  INIT_FLAG2,
  INIT_IN,
  IO_IN,
  NOTICE,
  OPCODE,
  OPEN_IN,
  OPEN_OUT,
  OPENED,
} from '../../../electron/fuse/protocol';
import { Server } from '../../../electron/fuse/server';
import { mountShare, writeText } from '../../support/engine';

const ROOT = 1;
const SILENT: number[] = [OPCODE.FORGET, OPCODE.BATCH_FORGET, OPCODE.INTERRUPT];

async function served() {
  const engine = await mountShare({ tree: { f: 'text', 'd/g': '' } });
  const waiting = new Map<bigint, (answer: { errno: number; body: Buffer }) => void>();
  const kernel = { takesAnswers: true, deliver: (message: Buffer) => void message, hangUp: () => {} };
  const namesNoticed: { name: string; flags: number }[] = [];
  const device: Device = {
    listen: (onRequest) => new Promise((resolve) => Object.assign(kernel, { deliver: onRequest, hangUp: resolve })),
    reply(unique, errno, parts) {
      waiting.get(unique)?.({ errno, body: Buffer.concat(parts) });
      return waiting.delete(unique) && kernel.takesAnswers;
    },
    async notify(kind, [head, name]) {
      if (kind === NOTICE.ENTRY) namesNoticed.push({ name: name.toString(), flags: ENTRY_NOTICE.read(head).flags });
    },
    notifyNow() {},
    close: () => kernel.hangUp(),
  };
  const server = new Server(engine.mount, device, {
    isOpenToOthers: false,
    checksModes: false,
    site: { point: '/nowhere', minor: 0, presentPoint: async () => '/nowhere' },
    onProblem: () => {},
    onLoss: () => {},
  });
  onTestFinished(() => server.stop());

  let unique = 0n;
  function ask(opcode: number, node: number, body: Uint8Array = Buffer.alloc(0)) {
    const header = IN_HEADER.encode({ opcode, unique: ++unique, node, uid: process.getuid!() });
    const answer = new Promise<{ errno: number; body: Buffer }>((resolve) => waiting.set(unique, resolve));
    kernel.deliver(Buffer.concat([header, body]));
    return answer;
  }
  const lookup = async (name: string) =>
    ENTRY_OUT.read((await ask(OPCODE.LOOKUP, ROOT, Buffer.from(`${name}\0`))).body);
  return { ...engine, kernel, server, ask, lookup, namesNoticed };
}

test('every request is answered whatever it holds, and the next one works', async () => {
  const { ask, lookup, kernel, server, host } = await served();
  await Promise.all([lookup('f'), lookup('d')]);
  const opcodes = fc.oneof(fc.constantFrom<number>(...Object.values(OPCODE)), fc.nat(60));
  const bodies = fc.oneof(fc.uint8Array({ maxLength: 100, size: 'max' }), fc.uint8Array({ max: 1, minLength: 90 }));
  await fc.assert(
    fc.asyncProperty(opcodes, fc.nat(4), bodies, async (opcode, node, body) => {
      const answer = ask(opcode, node, body);
      if (!SILENT.includes(opcode)) expect((await answer).errno).toBeGreaterThanOrEqual(0);
    }),
    { numRuns: 1000 },
  );
  kernel.deliver(Buffer.alloc(3));
  expect((await ask(OPCODE.STATFS, ROOT)).errno).toBe(0);
  await server.stop();
  expect(host.statistics().openHandles).toBe(0);
});

test('an unknown operation is ENOSYS, and one that is cut short is EIO', async () => {
  const { ask } = await served();
  expect((await ask(4000, ROOT)).errno).toBe(constants.errno.ENOSYS);
  expect((await ask(OPCODE.LOOKUP, ROOT, Buffer.from('no end'))).errno).toBe(constants.errno.EIO);
});

test('the kernel is told to stop asking for capabilities, and a program that attributes are not supported', async () => {
  const { ask } = await served();
  const errnoFor = async (name: string) =>
    (await ask(OPCODE.GETXATTR, ROOT, Buffer.concat([GETXATTR_IN.encode({}), Buffer.from(`${name}\0`)]))).errno;
  expect(await errnoFor('system.posix_acl_access')).toBe(constants.errno.ENOTSUP);
  expect(await errnoFor('security.capability')).toBe(constants.errno.ENOSYS);
});

test('a file is closed again if the kernel never gets its handle', async () => {
  const { ask, lookup, kernel, host } = await served();
  const { node } = await lookup('f');
  kernel.takesAnswers = false;
  expect((await ask(OPCODE.OPEN, node, OPEN_IN.encode({}))).errno).toBe(0);
  await expect.poll(() => host.statistics(), { timeout: 30_000 }).toMatchObject({ peakOpenHandles: 1, openHandles: 0 });
});

test('the kernel gets only what is left of a ttl', async () => {
  const { lookup, clock } = await served();
  expect(await lookup('f')).toMatchObject({ nameValidNs: 200e6, attributesValidNs: 200e6 });
  clock.advance(150);
  expect(await lookup('f')).toMatchObject({ nameValidNs: 50e6, attributesValidNs: 50e6 });
});

test.for([
  {
    flags2: INIT_FLAG2.HAS_EXPIRE_ONLY,
    noticed: [
      { name: 'd', flags: 1 },
      { name: 'f', flags: 1 },
    ],
  },
  { flags2: 0, noticed: [{ name: 'f', flags: 0 }] },
])("new options touch a folder's name only if the kernel can let it expire: $flags2", async ({ flags2, noticed }) => {
  const { ask, lookup, server, namesNoticed } = await served();
  const offer = Buffer.concat([
    INIT_IN.encode({ major: 7, minor: 37, flags: INIT_FLAG.INIT_EXT }),
    Buffer.alloc(u32.sizeBytes),
  ]);
  offer.writeUInt32LE(flags2, INIT_IN.sizeBytes);
  await ask(OPCODE.INIT, 0, offer);
  await lookup('d');
  await lookup('f');
  await server.optionsChanged();
  expect(namesNoticed).toEqual(noticed);
});

test('a read past the end is answered after the one that finds the end', async () => {
  const { ask, lookup, host } = await served();
  const { node } = await lookup('f');
  const { handle } = OPEN_OUT.read((await ask(OPCODE.OPEN, node, OPEN_IN.encode({}))).body);
  const hold = host.holdCall('READ', 'before');
  const answered: number[] = [];
  const reads = [0, 4096].map((offset) =>
    ask(OPCODE.READ, node, IO_IN.encode({ handle, offset, lengthBytes: 4096 })).then(() => answered.push(offset)),
  );
  await hold.reached;
  hold.release();
  await Promise.all(reads);
  expect(answered).toEqual([0, 4096]);
});

test("a reader's close is not asked for, and a thread that reads what it opens has the next file fetched", async () => {
  const { ask, lookup, host, fs } = await served();
  await writeText(fs, '/next', 'more');
  const open = async (name: string, flags = 0) => {
    const { node } = await lookup(name);
    return { node, ...OPEN_OUT.read((await ask(OPCODE.OPEN, node, OPEN_IN.encode({ flags }))).body) };
  };
  const read = async ({ node, handle }) =>
    String((await ask(OPCODE.READ, node, IO_IN.encode({ handle, lengthBytes: 100 }))).body);
  const first = await open('f');
  expect(first.flags & OPENED.NO_FLUSH).toBeTruthy();
  expect(host.statistics().calls.READ).toBeUndefined();
  expect(await read(first)).toBe('text');

  const next = await open('next');
  await expect.poll(() => host.statistics().calls.READ).toBe(2);
  expect(await read(next)).toBe('more');
  expect(host.statistics().calls.READ).toBe(2);
  expect((await open('f', fileConstants.O_RDWR)).flags & OPENED.NO_FLUSH).toBe(0);
});
