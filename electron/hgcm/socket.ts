// HGCM over a Unix socket: the client's end.
import { once } from 'node:events';
import net from 'node:net';
import { systemClock, type Clock } from '../base/clock';
import { FsError, toFsError, type Reason } from '../base/errors';
import { renewedIfEmpty } from '../base/renewed';
import { Malformed } from '../base/struct';
import { KiB } from '../base/units';
import { FrameReader } from './frame-reader';
import { encodeRequest, OP, replyFrames, type ReplyFrame } from './frames';
import { checkSocketPath } from './socket-path';
import type { Parameter, Transport } from './transport';
import { PROBE_FUNCTION, TICK_MS, Watchdog, type Flight } from './watchdog';

/** A FLUSH of gigabytes may hold up the host's one thread for long. */
const SILENT_TICKS_BETWEEN_FRAMES = 300;
const SILENT_TICKS_INSIDE_FRAME = 10;
/** What is left of a body is read straight into its buffer, unless it is less than this. */
const CHUNK_BYTES = 64 * KiB;

interface Pending {
  parameters: Parameter[];
  resolve: (reply: ReplyFrame) => void;
  reject: (error: FsError) => void;
}

/** What is needed to read the reply to a parameter, without keeping its buffer. */
type Shape = Extract<Parameter, { type: 'u32' | 'u64' }> | { type: 'in' | 'out' | 'inout'; sizeBytes: number };

const shapeOf = (sent: Parameter): Shape =>
  sent.type === 'u32' || sent.type === 'u64' ? sent : { type: sent.type, sizeBytes: sent.value.length };

const standInFor = (shape: Shape): Parameter =>
  'value' in shape ? shape : { type: shape.type, value: Buffer.allocUnsafe(shape.sizeBytes) };

class SocketTransport implements Transport {
  readonly socket: net.Socket;
  #pending = new Map<number, Pending>();
  /** Requests that were given up, by tag. A late reply to one is read into buffers of its own, and dropped. */
  readonly #abandoned = new Map<number, Shape[]>();
  readonly #chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  readonly #reader = new FrameReader(
    replyFrames((tag) => this.#beginReply(tag)),
    (reply) => this.#endReply(reply),
  );
  readonly #watchdog: Watchdog;
  /** The tag of the reply that is being read into its request's buffers. */
  #arrivingTag: number | undefined;
  #lastTag = 0;
  #silentTicks = 0;
  #cancelTick: () => void;
  #failure: FsError | undefined;
  readonly #path: string;
  readonly #clock: Clock;

  constructor(path: string, clock: Clock) {
    this.#path = path;
    this.#clock = clock;
    this.#watchdog = new Watchdog(clock, (clientId) => this.#send(OP.call, clientId, PROBE_FUNCTION, []));
    this.socket = net.connect({
      path,
      onread: { buffer: () => this.#nextBuffer(), callback: (length, buffer) => this.#receive(length, buffer) },
    });
    for (const event of ['error', 'close']) this.socket.on(event, () => this.#fail({ kind: 'connection-lost' }));
    this.#cancelTick = clock.after(TICK_MS, () => this.#tick());
  }

  connect(service: string) {
    return this.#send(OP.connect, 0, 0, [{ type: 'in', value: Buffer.from(`${service}\0`) }]).answer;
  }

  call(clientId: number, functionNumber: number, parameters: Parameter[]) {
    return this.#watchdog.watch(clientId, this.#send(OP.call, clientId, functionNumber, parameters));
  }

  async disconnect(clientId: number) {
    return (await this.#send(OP.disconnect, clientId, 0, []).answer).status;
  }

  close() {
    this.#fail({ kind: 'connection-lost' });
    return Promise.resolve();
  }

  #send(op: number, clientId: number, functionNumber: number, parameters: Parameter[]): Flight<ReplyFrame> {
    const tag = (this.#lastTag = (this.#lastTag + 1) >>> 0);
    const answer = new Promise<ReplyFrame>((resolve, reject) => {
      if (this.#failure) return reject(this.#failure);
      const pieces = encodeRequest({ tag, op, clientId, functionNumber, parameters });
      this.#pending.set(tag, { parameters, resolve, reject });
      // A lone request leaves at once. Others that are made in one turn of the event loop leave in one system call.
      if ((this.#pending.size > 1 || pieces.length > 1) && !this.socket.writableCorked) {
        this.socket.cork();
        process.nextTick(() => this.socket.uncork());
      }
      for (const piece of pieces) this.socket.write(piece);
    });
    return { answer, abandon: () => this.#abandon(tag) };
  }

  #abandon(tag: number): void {
    const pending = this.#pending.get(tag);
    if (!pending || tag === this.#arrivingTag) return;
    this.#pending.delete(tag);
    this.#abandoned.set(tag, pending.parameters.map(shapeOf));
    pending.reject(new FsError('ETIMEDOUT', { operation: 'reach', path: this.#path }));
  }

  #beginReply(tag: number): Parameter[] | undefined {
    this.#arrivingTag = tag;
    return this.#pending.get(tag)?.parameters ?? this.#abandoned.get(tag)?.map(standInFor);
  }

  #endReply(reply: ReplyFrame): void {
    this.#arrivingTag = undefined;
    this.#pending.get(reply.tag)?.resolve(reply);
    this.#pending.delete(reply.tag);
    this.#pending = renewedIfEmpty(this.#pending);
    this.#abandoned.delete(reply.tag);
  }

  #nextBuffer(): Buffer {
    const { room } = this.#reader;
    return room && room.length >= CHUNK_BYTES ? room : this.#chunk;
  }

  #receive(lengthBytes: number, buffer: Uint8Array): boolean {
    this.#silentTicks = 0;
    try {
      if (buffer === this.#chunk) this.#reader.feed(this.#chunk.subarray(0, lengthBytes));
      else this.#reader.filled(lengthBytes);
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      this.#fail({ kind: 'malformed-reply', detail: error.message });
    }
    return true;
  }

  #tick(): void {
    this.#cancelTick = this.#clock.after(TICK_MS, () => this.#tick());
    this.#silentTicks = this.#pending.size > 0 ? this.#silentTicks + 1 : 0;
    if (this.#reader.isInsideFrame && this.#silentTicks > SILENT_TICKS_INSIDE_FRAME) {
      this.#fail({ kind: 'malformed-reply', detail: 'a reply that stops halfway' });
    } else if (this.#silentTicks > SILENT_TICKS_BETWEEN_FRAMES) this.#fail({ kind: 'connection-lost' });
  }

  #fail(reason: Reason): void {
    this.#failure ??= new FsError('ENOTCONN', { operation: 'reach', path: this.#path, reason });
    this.#cancelTick();
    this.socket.destroy();
    for (const { reject } of this.#pending.values()) reject(this.#failure);
    this.#pending.clear();
  }
}

export async function openSocket(path: string, clock = systemClock): Promise<Transport> {
  checkSocketPath('connect to', path);
  const transport = new SocketTransport(path, clock);
  await once(transport.socket, 'connect').catch((error: unknown) => {
    throw toFsError(error, { operation: 'connect to', path });
  });
  return transport;
}
