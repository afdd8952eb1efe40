// The shared-folder service through a socket that blocks: no event loop, no promise, and no recovery from anything.
import { readSync, writevSync } from 'node:fs';
import { lastSystemError, native } from '../../../electron/base/libc';
import { AF_UNIX, SOCK_CLOEXEC, SOCK_STREAM } from '../../../electron/base/socket-calls';
import { KiB } from '../../../electron/base/units';
import { FrameReader } from '../../../electron/hgcm/frame-reader';
import { encodeRequest, OP, replyFrames, type ReplyFrame } from '../../../electron/hgcm/frames';
import type { Parameter } from '../../../electron/hgcm/transport';
import { bufferIn, statusError, string, u32 } from '../../../electron/shfl/channel';
import { FUNCTION, SERVICE_NAME, type FunctionName } from '../../../electron/shfl/protocol';

export interface Call {
  parameters: Parameter[];
  reply?: ReplyFrame;
}

function connect(path: string): number {
  const { libc } = native();
  const fd = libc.func('int socket(int, int, int)')(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const address = Buffer.concat([Buffer.from([AF_UNIX, 0]), Buffer.from(`${path}\0`)]);
  if (libc.func('int connect(int, void *, int)')(fd, address, address.length) !== 0) throw lastSystemError('connect');
  return fd;
}

export class BlockingClient {
  readonly root: Parameter;
  readonly #fd: number;
  readonly #chunk = Buffer.allocUnsafeSlow(64 * KiB);
  readonly #calls = new Map<number, Call>();
  readonly #reader = new FrameReader(
    replyFrames((tag) => this.#calls.get(tag)?.parameters),
    (reply) => {
      this.#calls.get(reply.tag)!.reply = reply;
      this.#calls.delete(reply.tag);
    },
  );
  #unsent: Buffer[] = [];
  #clientId = 0;
  #lastTag = 0;

  constructor(socket: string, share: string) {
    this.#fd = connect(socket);
    this.#clientId = this.wait(this.#queue(OP.connect, 0, [bufferIn(Buffer.from(`${SERVICE_NAME}\0`))])).clientId;
    this.call('SET_UTF8');
    this.call('SET_SYMLINKS');
    this.root = this.call('MAP_FOLDER', string(share), u32(0), u32('/'.charCodeAt(0)), u32(1))[1];
  }

  /** It leaves with the next `flush` or `wait`. */
  start(name: FunctionName, ...parameters: Parameter[]): Call {
    return this.#queue(OP.call, FUNCTION[name], parameters);
  }

  flush(): void {
    if (this.#unsent.length > 0) writevSync(this.#fd, this.#unsent);
    this.#unsent = [];
  }

  wait(call: Call): ReplyFrame {
    this.flush();
    while (!call.reply) {
      const { room } = this.#reader;
      if (room && room.length >= this.#chunk.length) this.#reader.filled(this.#receive(room));
      else this.#reader.feed(this.#chunk.subarray(0, this.#receive(this.#chunk)));
    }
    return call.reply;
  }

  finish(call: Call): Parameter[] {
    const { status, parameters } = this.wait(call);
    if (status < 0) throw statusError('call the host', status);
    return parameters;
  }

  call(name: FunctionName, ...parameters: Parameter[]): Parameter[] {
    return this.finish(this.start(name, ...parameters));
  }

  #receive(into: Buffer): number {
    const count = readSync(this.#fd, into, 0, into.length, null);
    if (count === 0) throw new Error('The host has hung up.');
    return count;
  }

  #queue(op: number, functionNumber: number, parameters: Parameter[]): Call {
    const [tag, call] = [++this.#lastTag, { parameters }];
    this.#calls.set(tag, call);
    this.#unsent.push(...encodeRequest({ tag, op, clientId: this.#clientId, functionNumber, parameters }));
    return call;
  }
}
