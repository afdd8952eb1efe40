import { FsError } from '../../base/errors';
import type { Parameter, Reply, Transport } from '../../hgcm/transport';
import type { Connection, Peer } from './connection';

const connectionLost = () => new FsError('ENOTCONN', { operation: 'reach', reason: { kind: 'connection-lost' } });
const answerLost = () => new FsError('EINTR', { operation: 'reach', reason: { kind: 'outcome-unknown' } });

/** A connection within the process. Each request takes a turn of the event loop, as it would over a socket. */
export class LocalTransport implements Transport {
  readonly #connection: Connection;
  readonly #pendingRejects = new Set<(error: FsError) => void>();

  constructor(open: (peer: Peer) => Connection) {
    this.#connection = open({
      schedule: setImmediate,
      onClose: () => this.#pendingRejects.forEach((reject) => reject(connectionLost())),
    });
  }

  connect(service: string): Promise<{ status: number; clientId: number }> {
    return this.#inTurn(() => this.#connection.connect(service));
  }

  disconnect(clientId: number): Promise<number> {
    return this.#inTurn(() => this.#connection.disconnect(clientId));
  }

  call(clientId: number, functionNumber: number, parameters: Parameter[]): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (this.#connection.closed) throw connectionLost();
      this.#pendingRejects.add(reject);
      this.#connection.call(clientId, functionNumber, parameters, (reply) => {
        this.#pendingRejects.delete(reject);
        if (reply) resolve(reply);
        else reject(answerLost());
      });
    });
  }

  close(): Promise<void> {
    this.#connection.close();
    return Promise.resolve();
  }

  async #inTurn<T>(request: () => T): Promise<T> {
    await new Promise((resolve) => setImmediate(resolve));
    if (this.#connection.closed) throw connectionLost();
    return request();
  }
}
