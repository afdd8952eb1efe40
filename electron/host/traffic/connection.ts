// The HGCM layer under the service: clients, quotas, and the way of a call from arrival to answer.
import type { Parameter, Reply } from '../../hgcm/transport';
import { SERVICE_NAME } from '../../shfl/protocol';
import { STATUS } from '../../shfl/status';
import { unanswered } from '../service/call';
import type { Service } from '../service/call';
import type { CallFaults } from './call-faults';
import { Client } from '../state/client';
import type { DelayLine } from './delay-line';
import type { ReplyShuffler } from './reply-shuffler';
import { callName, carryOut, pathsOfCall, type CallName } from '../service/dispatch';

const MAX_CLIENTS = 66;
const MAX_CALLS_PER_CLIENT = 1023;

/** What all connections share. */
export interface Exchange extends Service {
  readonly faults: CallFaults;
  readonly delayLine: DelayLine;
  readonly shuffler: ReplyShuffler;
  /** One for each call that is held back. It resolves when that call has moved on. */
  readonly holds: Set<Promise<void>>;
  readonly connections: Set<Connection>;
  readonly traffic: {
    calls: Partial<Record<CallName, number>>;
    bufferBytes: number;
    peakBufferBytes: number;
    clientCount: number;
    lastClientId: number;
  };
}

/** How a connection reaches its other end. */
export interface Peer {
  /** Called with each call's turn to be carried out. */
  schedule: (turn: () => void) => void;
  onClose: () => void;
}

/** One socket or one in-process transport. Its clients are its own, and end with it. */
export class Connection {
  readonly #clients = new Map<number, Client>();
  readonly #host: Exchange;
  readonly #peer: Peer;

  constructor(host: Exchange, peer: Peer) {
    this.#host = host;
    this.#peer = peer;
    host.connections.add(this);
  }

  get closed(): boolean {
    return !this.#host.connections.has(this);
  }

  connect(service: string): { status: number; clientId: number } {
    const { traffic } = this.#host;
    if (service !== SERVICE_NAME) return { status: STATUS.HGCM_SERVICE_NOT_FOUND, clientId: 0 };
    if (traffic.clientCount === MAX_CLIENTS) return { status: STATUS.HGCM_TOO_MANY_CLIENTS, clientId: 0 };
    traffic.clientCount++;
    this.#clients.set(++traffic.lastClientId, new Client());
    return { status: STATUS.SUCCESS, clientId: traffic.lastClientId };
  }

  disconnect(clientId: number): number {
    const { shares, handles, traffic } = this.#host;
    const client = this.#clients.get(clientId);
    if (!client) return STATUS.HGCM_INVALID_CLIENT_ID;
    this.#clients.delete(clientId);
    traffic.clientCount--;
    handles.closeAllOf(client);
    shares.endWaits(STATUS.CANCELLED, client);
    for (const [root, count] of client.mapCountByRoot) shares.unmap(root, count);
    return STATUS.SUCCESS;
  }

  /** `answer` is called with the reply, or with nothing if that is lost. It is never called for one that is swallowed. */
  call(clientId: number, functionNumber: number, parameters: Parameter[], answer: (reply?: Reply) => void): void {
    const host = this.#host;
    const { traffic, behaviour } = host;
    const refused = (status: number) => ({ status, parameters: unanswered(parameters) });
    const client = this.#clients.get(clientId);
    const bufferBytes = parameters.reduce((sum, { value }) => sum + (typeof value === 'object' ? value.length : 0), 0);
    if (!client) return answer(refused(STATUS.HGCM_INVALID_CLIENT_ID));
    if (client.callsInFlight === MAX_CALLS_PER_CLIENT) return answer(refused(STATUS.HGCM_TOO_MANY_CLIENT_CALLS));
    if (traffic.bufferBytes + bufferBytes > behaviour.bufferBudgetBytes) return answer(refused(STATUS.NO_MEMORY));

    const name = callName(functionNumber, parameters);
    traffic.calls[name] = (traffic.calls[name] ?? 0) + 1;
    traffic.peakBufferBytes = Math.max(traffic.peakBufferBytes, (traffic.bufferBytes += bufferBytes));
    client.callsInFlight++;
    const retire = () => {
      traffic.bufferBytes -= bufferBytes;
      client.callsInFlight--;
    };
    const deliver = (reply?: Reply) => {
      const arrive = () => {
        retire();
        answer(reply);
      };
      if (behaviour.shuffleSeed === undefined) arrive();
      else host.shuffler.add(behaviour.shuffleSeed, arrive);
    };
    const send = (reply?: Reply) => {
      if (behaviour.latencyMs > 0) host.delayLine.add(behaviour.latencyMs, () => deliver(reply));
      else deliver(reply);
    };
    const run = (then: (reply: Reply) => void) => {
      const reply = this.#clients.has(clientId)
        ? carryOut(host, client, functionNumber, parameters)
        : refused(STATUS.HGCM_INVALID_CLIENT_ID);
      if (reply instanceof Promise) void reply.then(then);
      else then(reply);
    };
    const hold = (released: Promise<void>, then: () => void) => {
      const held = released.then(then).finally(() => host.holds.delete(held));
      host.holds.add(held);
    };

    this.#peer.schedule(() => {
      const effect = host.faults.armed
        ? host.faults.effectOn({ name, parameters, paths: pathsOfCall(host, client, functionNumber, parameters) })
        : undefined;
      if (!effect && name === 'UNKNOWN' && host.holds.size > 0) void Promise.all(host.holds).then(() => run(send));
      else if (!effect) run(send);
      else if (effect.kind === 'fail') send(refused(effect.status));
      else if (effect.kind === 'lose-answer') run(() => send());
      else if (effect.kind === 'swallow-answer') run(retire);
      else if (effect.kind === 'hold-call') hold(effect.released, () => run(send));
      else run((reply) => hold(effect.released, () => send(reply)));
    });
  }

  close(): void {
    if (!this.#host.connections.delete(this)) return;
    for (const clientId of this.#clients.keys()) this.disconnect(clientId);
    this.#peer.onClose();
  }
}
