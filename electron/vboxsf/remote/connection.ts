// A client of the host's service that connects at first use, and again when the connection is lost.
import type { Clock } from '../../base/clock';
import { FsError, hasCode } from '../../base/errors';
import type { Transport } from '../../hgcm/transport';
import { isUnanswered, type CallCounts } from '../../shfl/channel';
import { PortableClient } from '../../shfl/portable-client';
import { HandleTable } from './handle-table';
import { Mappings } from './mappings';

/** One life of a connection. Roots and handles mean nothing outside it. */
export interface Link {
  client: PortableClient;
  handles: HandleTable;
  mappings: Mappings;
}

export interface ConnectionSettings {
  openTransport: () => Promise<Transport>;
  clock: Clock;
  /** How long calls wait for a lost host to come back. */
  reconnectMs: number;
  counts: CallCounts;
  followSymlinks: boolean;
}

/** How often a call is sent without an answer, or started again, before it fails. */
export const MAX_ATTEMPTS = 8;

const FIRST_PAUSE_MS = 20;
const LONGEST_PAUSE_MS = 500;

const connectionLost = (): FsError =>
  new FsError('ENOTCONN', { operation: 'reach the host', reason: { kind: 'connection-lost' } });

export class Connection {
  readonly #settings: ConnectionSettings;
  #current: (Link & { transport: Transport }) | undefined;
  #connecting: Promise<Link> | undefined;
  /** When to stop waiting. Once past, each caller gets a single try, so a backlog fails quickly. */
  #giveUpAtMs: number | undefined;
  #closed = false;

  constructor(settings: ConnectionSettings) {
    this.#settings = settings;
  }

  get openHandles(): number {
    return this.#current && !this.#current.client.lost ? this.#current.handles.size : 0;
  }

  /** From the call that found the connection broken until there is a new one. */
  get isLost(): boolean {
    return this.#current?.client.lost ?? false;
  }

  link(): Link | Promise<Link> {
    if (this.#current && !this.#current.client.lost) return this.#current;
    return (this.#connecting ??= (this.#current ? this.#reconnect() : this.#connect()).finally(
      () => (this.#connecting = undefined),
    ));
  }

  /** For calls that can simply be made again. */
  async repeatable<T>(action: (link: Link) => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      const link = await this.link();
      try {
        return await action(link);
      } catch (error) {
        if (!isUnanswered(error) || attempt === MAX_ATTEMPTS) throw error;
      }
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#connecting?.catch(() => undefined);
    const last = this.#current;
    this.#current = undefined;
    await last?.transport.close();
  }

  async #connect(): Promise<Link> {
    const { openTransport, counts, followSymlinks } = this.#settings;
    for (let attempt = 1; !this.#closed; attempt++) {
      const transport = await openTransport();
      try {
        const client = await PortableClient.connect(transport, counts);
        if (!followSymlinks) await client.setSymlinks();
        this.#current = { transport, client, handles: new HandleTable(client), mappings: new Mappings(client) };
        return this.#current;
      } catch (error) {
        await transport.close();
        if (!hasCode(error, 'EINTR', 'ETIMEDOUT') || attempt === MAX_ATTEMPTS) throw error;
      }
    }
    throw connectionLost();
  }

  async #reconnect(): Promise<Link> {
    const { clock, reconnectMs } = this.#settings;
    await this.#current?.transport.close();
    this.#giveUpAtMs ??= clock.nowMs() + reconnectMs;
    for (let pauseMs = FIRST_PAUSE_MS; ; pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS)) {
      const link = await this.#connect().catch(() => undefined);
      if (link) {
        this.#giveUpAtMs = undefined;
        return link;
      }
      if (this.#closed || clock.nowMs() >= this.#giveUpAtMs) throw connectionLost();
      await clock.sleep(pauseMs);
    }
  }
}
