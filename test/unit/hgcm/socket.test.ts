import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import net from 'node:net';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Malformed } from '../../../electron/base/struct';
import { FrameReader } from '../../../electron/hgcm/frame-reader';
import { encodeReply, encodeRequest, replyFrames, requestFrames } from '../../../electron/hgcm/frames';
import { openSocket } from '../../../electron/hgcm/socket';
import { ManualClock } from '../../support/engine';
import { temporaryFolder } from '../../support/host';
import { outcomeWithin } from '../../support/host-time';

/** A transport to a server that hands each request to `answer`. */
async function connectTo(answer, clock?) {
  const path = join(temporaryFolder(), 'socket');
  const server = net.createServer((socket) => {
    socket.on('error', () => undefined);
    const reader = new FrameReader(requestFrames(), (request) => answer(request, socket));
    socket.on('data', (chunk) => reader.feed(chunk));
  });
  await once(server.listen(path), 'listening');
  const transport = await openSocket(path, clock);
  onTestFinished(() => transport.close().then(() => void server.close()));
  return transport;
}

const replyTo = ({ tag, parameters }, changes = {}) =>
  Buffer.concat(encodeReply({ tag, status: 0, clientId: 1, parameters, ...changes }));
const out = (sizeBytes) => [{ type: 'out', value: Buffer.alloc(sizeBytes) }];

test('replies in any order reach their calls, and fill the buffers in place', async () => {
  const requests = [];
  const transport = await connectTo((request, socket) => {
    if (requests.unshift(request) < 2) return;
    for (const held of requests)
      socket.write(replyTo(held, { parameters: [{ type: 'out', value: Buffer.from(`#${held.functionNumber}`) }] }));
  });
  const [first, second] = [out(4), out(4)];
  const replies = await Promise.all([transport.call(1, 7, first), transport.call(1, 8, second)]);
  expect(replies.map(({ parameters }) => String(parameters[0].value))).toEqual(['#7', '#8']);
  expect(String(second[0].value)).toBe('#8\0\0');
});

test('large bodies, which are read in place, end where they should', async () => {
  const bodies = [300_001, 3, 65_536, 1_000_000].map((sizeBytes) => randomBytes(sizeBytes));
  const parameters = bodies.map((value) => ({ type: 'out', value }));
  const transport = await connectTo((request, socket) => socket.write(replyTo(request, { parameters })));
  const ask = () =>
    transport.call(
      1,
      5,
      bodies.flatMap(({ length }) => out(length + 7)),
    );
  for (const reply of await Promise.all([ask(), ask()]))
    expect(reply.parameters.map(({ value }, index) => bodies[index].equals(value))).toEqual([true, true, true, true]);
});

test.each([
  ['an unknown tag', (request) => replyTo(request, { tag: 99 })],
  ['too few parameters', (request) => replyTo(request, { parameters: [] })],
  ['a changed type', (request) => replyTo(request, { parameters: [{ type: 'u32', value: 1 }] })],
  ['a buffer that grew', (request) => replyTo(request, { parameters: out(5) })],
  ['a length too short for a head', () => Buffer.from([1, 0, 0, 0])],
  ['a length past the limit', () => Buffer.from([255, 255, 255, 255])],
  ['a length that disagrees with the parameters', (request) => replyTo(request).fill(35, 0, 1)],
])('a reply with %s fails this call and the next', async (_, reply) => {
  const transport = await connectTo((request, socket) => socket.write(reply(request)));
  const malformed = { code: 'ENOTCONN', reason: { kind: 'malformed-reply' } };
  await expect(transport.call(1, 5, out(4))).rejects.toMatchObject(malformed);
  await expect(transport.call(1, 5, out(4))).rejects.toMatchObject(malformed);
});

test('a reply cut off by the end of the stream is a lost connection', async () => {
  const transport = await connectTo((request, socket) => socket.end(replyTo(request).subarray(0, 22)));
  await expect(transport.call(1, 5, out(4))).rejects.toMatchObject({
    code: 'ENOTCONN',
    reason: { kind: 'connection-lost' },
  });
});

test.each([
  ['stops halfway through a reply', 22, 'malformed-reply', 1],
  ['never answers', 0, 'connection-lost', 100],
])('a host that %s is given up', async (_, sentBytes, kind, secondsAtATime) => {
  const clock = new ManualClock();
  const transport = await connectTo((request, socket) => socket.write(replyTo(request).subarray(0, sentBytes)), clock);
  let failure;
  transport.call(1, 5, out(4)).catch((error) => (failure = error));
  await vi.waitFor(
    () => {
      for (let second = 0; second < secondsAtATime; second++) clock.advance(1000);
      expect(failure).toMatchObject({ code: 'ENOTCONN', reason: { kind } });
    },
    { timeout: 30_000, interval: 5 },
  );
});

test('a call is not given up while its reply is being read into its buffers', async () => {
  const clock = new ManualClock();
  let sendByte;
  const transport = await connectTo((request, socket) => {
    const reply = [...replyTo(request, request.functionNumber === 0 ? { status: -12 } : {})];
    if (request.functionNumber !== 0) sendByte = () => socket.write(Buffer.from(reply.splice(0, 1)));
    else socket.write(Buffer.from(reply));
    if (request.functionNumber === 0) for (let count = 0; count < 32; count++) sendByte();
  }, clock);
  const call = transport.call(1, 5, out(20));
  expect(await outcomeWithin(6, clock, call)).toBe('pending');
  for (let second = 0; second < 19; second++) {
    sendByte();
    expect(await outcomeWithin(1, clock, call)).toBe('pending');
  }
  sendByte();
  expect(await call).toMatchObject({ status: 0 });
});

test('a missing socket is named', async () => {
  const path = join(temporaryFolder(), 'none');
  await expect(openSocket(path)).rejects.toMatchObject({ code: 'ENOENT', path });
});

const parameter = fc.oneof(
  fc.record({ type: fc.constant('u32'), value: fc.integer({ min: 0, max: 2 ** 32 - 1 }) }),
  fc.record({ type: fc.constant('u64'), value: fc.bigInt(0n, 2n ** 64n - 1n) }),
  fc.record({ type: fc.constantFrom('in', 'inout'), value: fc.uint8Array().map((bytes) => Buffer.from(bytes)) }),
  fc.nat(20).map((sizeBytes) => out(sizeBytes)[0]),
);
const requests = fc.record({
  tag: fc.nat(),
  op: fc.nat(3),
  clientId: fc.nat(),
  functionNumber: fc.nat(),
  parameters: fc.array(parameter),
});

test('requests survive being cut into chunks of any size', () => {
  fc.assert(
    fc.property(fc.array(requests), fc.integer({ min: 1, max: 90 }), (sent, chunkBytes) => {
      const stream = Buffer.concat(sent.flatMap(encodeRequest));
      const received = [];
      const reader = new FrameReader(requestFrames(), (request) => received.push(request));
      for (let at = 0; at < stream.length; at += chunkBytes) reader.feed(stream.subarray(at, at + chunkBytes));
      expect(received).toEqual(sent);
    }),
  );
});

test('a frame with any bytes changed is read, awaited or Malformed', () => {
  fc.assert(
    fc.property(requests, fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1 }), (request, changes) => {
      for (const [frame, format] of [
        [Buffer.concat(encodeRequest(request)), requestFrames()],
        [replyTo(request), replyFrames(() => request.parameters)],
      ]) {
        for (const [at, byte] of changes) frame[at % frame.length] = byte;
        try {
          new FrameReader(format, () => undefined).feed(frame);
        } catch (error) {
          expect(error).toBeInstanceOf(Malformed);
        }
      }
    }),
    { numRuns: 300 },
  );
});
