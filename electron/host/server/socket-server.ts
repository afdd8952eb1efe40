// The embedded host on a Unix socket. docs/socket.md describes the format.
import { once } from 'node:events';
import { accessSync, constants, lstatSync, unlinkSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import { dirname } from 'node:path';
import { FsError, stated, toFsError, type Errno } from '../../base/errors';
import { SpareBuffers } from '../../base/spare-buffers';
import { Malformed } from '../../base/struct';
import { KiB, MiB } from '../../base/units';
import { FrameReader } from '../../hgcm/frame-reader';
import { encodeReply, OP, requestFrames, type RequestFrame } from '../../hgcm/frames';
import { checkSocketPath } from '../../hgcm/socket-path';
import type { Reply } from '../../hgcm/transport';
import { STATUS } from '../../shfl/status';
import { unanswered } from '../service/call';
import type { EmbeddedHost } from '../embedded-host';

export interface HostServer {
  /** Ends every connection and removes the socket. */
  close(): Promise<void>;
}

const MAX_BATCH_BYTES = 4 * KiB;
const MAX_UNSENT_BYTES = 4 * MiB;
const MAX_SPARE_BYTES = 32 * MiB;

export async function serve(host: EmbeddedHost, socketPath: string): Promise<HostServer> {
  const sockets = new Set<Socket>();
  const server = createServer((socket) => {
    sockets.add(socket.on('close', () => sockets.delete(socket)));
    converse(host, socket);
  });
  try {
    await clearStaleSocket(socketPath);
    // Binding happens within `listen`, so the socket is never there with a wider mode.
    const umask = process.umask(0o177);
    try {
      server.listen(socketPath);
    } finally {
      process.umask(umask);
    }
    await once(server, 'listening');
  } catch (error) {
    throw toFsError(error, { operation: 'listen on', path: socketPath });
  }
  return {
    async close() {
      const closed = once(server.close(), 'close');
      for (const socket of sockets) socket.destroy();
      await closed;
    },
  };
}

async function clearStaleSocket(path: string): Promise<void> {
  const refusal = (code: Errno, cause: string, remedy: string) =>
    new FsError(code, { operation: 'listen on', path, reason: stated(cause, remedy) });
  checkSocketPath('listen on', path);
  // Node reports a missing folder as EACCES.
  accessSync(dirname(path), constants.W_OK);
  const existing = lstatSync(path, { throwIfNoEntry: false });
  if (!existing) return;
  if (!existing.isSocket()) throw refusal('EEXIST', 'Something other than a socket is there.', 'Choose another path.');

  const probe = connect(path);
  try {
    await once(probe, 'connect');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ECONNREFUSED') throw error;
    return unlinkSync(path);
  } finally {
    probe.destroy();
  }
  throw refusal('EADDRINUSE', 'Another program is listening there.', 'Stop it, or choose another path.');
}

function converse(host: EmbeddedHost, socket: Socket): void {
  const connection = host.accept({ schedule: (turn) => turn(), onClose: () => socket.destroy() });
  const backlog: RequestFrame[] = [];
  const spares = new SpareBuffers(MAX_SPARE_BYTES, (sizeBytes) => Buffer.allocUnsafe(sizeBytes));

  function send({ tag, parameters }: RequestFrame, clientId: number, reply: Reply): void {
    const recycle = () => parameters.forEach(({ value }) => typeof value === 'object' && spares.give(value));
    // Small answers of one turn leave in one system call.
    if (!socket.writableCorked) {
      socket.cork();
      process.nextTick(() => socket.uncork());
    }
    const pieces = encodeReply({ tag, clientId, ...reply });
    pieces.forEach((piece, index) => socket.write(piece, index === pieces.length - 1 ? recycle : undefined));
    if (socket.writableLength > MAX_BATCH_BYTES) socket.uncork();
  }

  function handle(request: RequestFrame): void {
    const { op, clientId, functionNumber, parameters } = request;
    const sendStatus = (status: number, id = clientId) =>
      send(request, id, { status, parameters: unanswered(parameters) });
    const serviceName = parameters[0]?.value;
    if (op === OP.call) {
      connection.call(clientId, functionNumber, parameters, (reply) => {
        if (reply) send(request, clientId, reply);
        else connection.close();
      });
    } else if (op === OP.disconnect) sendStatus(connection.disconnect(clientId));
    else if (op === OP.connect && parameters.length === 1 && typeof serviceName === 'object') {
      const connected = connection.connect(serviceName.toString().replace(/\0.*/s, ''));
      sendStatus(connected.status, connected.clientId);
    } else sendStatus(STATUS.INVALID_PARAMETER);
  }

  /** Stops while answers pile up, so a peer that does not read cannot fill our memory. */
  function work(): void {
    const congested = () => socket.writableLength > MAX_UNSENT_BYTES;
    for (let frame; !congested() && !connection.closed && (frame = backlog.shift());) handle(frame);
    if (congested()) socket.pause();
    else socket.resume();
  }

  const reader = new FrameReader(requestFrames(spares.take), (frame) => backlog.push(frame));
  socket.on('data', (chunk) => {
    try {
      reader.feed(chunk);
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      // The next frame cannot be found after a bad one.
      connection.close();
    }
    work();
  });
  socket.on('drain', work);
  socket.on('error', () => connection.close());
  socket.on('close', () => connection.close());
}
