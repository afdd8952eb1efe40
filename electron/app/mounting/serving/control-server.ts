// The serving end of the control socket.
import type { Socket } from 'node:net';
import * as z from 'zod/mini';
import pkg from '../../../../package.json';
import { FsError, stated } from '../../../base/errors';
import type { Listener, SocketFolder } from '../../../base/socket-folder';
import { PROTOCOL_VERSION, receive, requestSchema, send, toFailure } from '../control/protocol';
import type { Answer, Request, State } from '../control/protocol';

export interface Controlled {
  describe(): Pick<State, 'serves' | 'mounts' | 'problems'>;
  answer(request: Request): Promise<Answer>;
}

const envelopeSchema = z.object({ id: z.int() });

export const unknownRequest = (): FsError =>
  new FsError('ENOTSUP', { operation: 'serve the window', reason: stated('The request is not known here.', '') });

export class ControlServer {
  /** Whether any window has connected yet. */
  hasHadClient = false;
  readonly #controlled: Controlled;
  readonly #clients = new Set<Socket>();
  #listener: Listener | undefined;

  constructor(controlled: Controlled) {
    this.#controlled = controlled;
  }

  get hasClients(): boolean {
    return this.#clients.size > 0;
  }

  async listen(folder: SocketFolder): Promise<void> {
    this.#listener = await folder.listen((socket) => this.#admit(socket));
  }

  async canBeFound(): Promise<boolean> {
    return (await this.#listener?.canBeFound()) ?? false;
  }

  /** The state is in each socket when this returns, and so ahead of whatever the caller does next. */
  readonly announce = (): void => {
    for (const socket of this.#clients) send(socket, this.#state());
  };

  async close(): Promise<void> {
    const closing = this.#listener?.close();
    for (const socket of this.#clients) socket.end();
    await closing;
  }

  #state(): State {
    return { version: PROTOCOL_VERSION, pid: process.pid, release: pkg.version, ...this.#controlled.describe() };
  }

  #admit(socket: Socket): void {
    this.hasHadClient = true;
    this.#clients.add(socket);
    socket.on('close', () => this.#clients.delete(socket));
    receive(socket, (message) => void this.#reply(socket, message));
    send(socket, this.#state());
  }

  async #reply(socket: Socket, message: unknown): Promise<void> {
    const id = envelopeSchema.safeParse(message).data?.id;
    if (id === undefined) return void socket.destroy();
    const request = requestSchema.safeParse(message).data;
    const answering = request ? this.#controlled.answer(request) : Promise.reject(unknownRequest());
    send(socket, { id, ...(await answering.catch((error: unknown) => ({ failure: toFailure(error) }))) });
  }
}
