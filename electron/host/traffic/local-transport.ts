import type { Clock } from '../../base/clock';
import { FsError } from '../../base/errors';
import type { Parameter, Reply, Transport } from '../../hgcm/transport';
import { PROBE_FUNCTION, Watchdog, type Flight } from '../../hgcm/watchdog';
import type { Connection, Peer } from './connection';

const connectionLost = () => new FsError('ENOTCONN', { operation: 'reach', reason: { kind: 'connection-lost' } });
const answerLost = () => new FsError('EINTR', { operation: 'reach', reason: { kind: 'outcome-unknown' } });
const timedOut = () => new FsError('ETIMEDOUT', { operation: 'reach' });

const withOwnBuffer = (sent: Parameter): Parameter =>
  sent.type === 'u32' || sent.type === 'u64' ? sent : { type: sent.type, value: Buffer.from(sent.value) };

/** A connection within the process. Each request takes a turn of the event loop, as it would over a socket. */
export class LocalTransport implements Transport {
  readonly #connection: Connection;
  readonly #watchdog: Watchdog;
  readonly #pendingRejects = new Set<(error: FsError) => void>();

  constructor(open: (peer: Peer) => Connection, clock: Clock) {
    this.#watchdog = new Watchdog(clock, (clientId) => this.#send(clientId, PROBE_FUNCTION, []));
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
    return this.#watchdog.watch(clientId, this.#send(clientId, functionNumber, parameters));
  }

  close(): Promise<void> {
    this.#connection.close();
    return Promise.resolve();
  }

  #send(clientId: number, functionNumber: number, parameters: Parameter[]): Flight<Reply> {
    const sent = [...parameters];
    let fail: (error: FsError) => void;
    const answer = new Promise<Reply>((resolve, reject) => {
      fail = reject;
      if (this.#connection.closed) throw connectionLost();
      this.#pendingRejects.add(reject);
      this.#connection.call(clientId, functionNumber, sent, (reply) => {
        this.#pendingRejects.delete(reject);
        if (reply) resolve(reply);
        else reject(answerLost());
      });
    });
    const abandon = () => {
      if (!this.#pendingRejects.delete(fail)) return;
      // The host may yet carry the call out, and the caller is about to use its buffers for something else.
      sent.splice(0, sent.length, ...sent.map(withOwnBuffer));
      fail(timedOut());
    };
    return { answer, abandon };
  }

  async #inTurn<T>(request: () => T): Promise<T> {
    await new Promise((resolve) => setImmediate(resolve));
    if (this.#connection.closed) throw connectionLost();
    return request();
  }
}
