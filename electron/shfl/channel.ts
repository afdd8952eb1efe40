// One HGCM client of the shared-folder service: sends a function's parameters, and checks what comes back.
import { FsError, hasCode } from '../base/errors';
import { Malformed } from '../base/struct';
import type { Parameter, Transport } from '../hgcm/transport';
import { FUNCTION, SERVICE_NAME, type FunctionName } from './protocol';
import { errnoOfStatus } from './status';
import { encodeString } from './structures';

export const u32 = (value: number) => ({ type: 'u32', value }) as const;
export const u64 = (value: bigint | number) => ({ type: 'u64', value: BigInt(value) }) as const;
export const bufferIn = (value: Buffer) => ({ type: 'in', value }) as const;
export const bufferOut = (value: Buffer) => ({ type: 'out', value }) as const;
export const bufferInOut = (value: Buffer) => ({ type: 'inout', value }) as const;
export const string = (text: string) => bufferIn(encodeString(text));

/** The values that come back, typed by position like the parameters that were sent. */
type Values<Sent extends Parameter[]> = { [Index in keyof Sent]: Sent[Index]['value'] };

/** Calls made, by function. A CREATE that only looks a name up is counted apart. */
export type CallCounts = Partial<Record<FunctionName | 'CREATE_LOOKUP', number>>;

export const statusError = (operation: string, status: number): FsError =>
  new FsError(errnoOfStatus(status), { operation, status });

/** No answer came, so the host may or may not have carried the call out. */
export const isUnanswered = (error: unknown): error is FsError => hasCode(error, 'EINTR', 'ETIMEDOUT', 'ENOTCONN');

interface CallOptions {
  countAs?: keyof CallCounts;
  /** Failures that still carry an answer. */
  accept?: readonly number[];
}

export class Channel {
  /** Set once the host no longer knows this client; its roots and handles are gone with it. */
  lost = false;
  readonly #transport: Transport;
  readonly #clientId: number;
  readonly #counts: CallCounts;

  private constructor(transport: Transport, clientId: number, counts: CallCounts) {
    this.#transport = transport;
    this.#clientId = clientId;
    this.#counts = counts;
  }

  static async connect(transport: Transport, counts: CallCounts): Promise<Channel> {
    const { status, clientId } = await transport.connect(SERVICE_NAME);
    if (status < 0) throw statusError('connect to the shared-folder service', status);
    return new Channel(transport, clientId, counts);
  }

  /** Sends before it first yields, so calls reach the transport in the order they are made. */
  async call<Sent extends Parameter[], Result>(
    name: FunctionName,
    parameters: [...Sent],
    decode: (values: Values<Sent>, status: number) => Result,
    { countAs = name, accept }: CallOptions = {},
  ): Promise<Result> {
    this.#counts[countAs] = (this.#counts[countAs] ?? 0) + 1;
    try {
      const { status, parameters: returned } = await this.#transport.call(this.#clientId, FUNCTION[name], parameters);
      if (status < 0 && !accept?.includes(status)) throw statusError(name, status);
      return decode(returned.map(({ value }) => value) as Values<Sent>, status);
    } catch (error) {
      if (hasCode(error, 'ENOTCONN')) this.lost = true;
      if (!(error instanceof Malformed)) throw error;
      throw new FsError('EPROTO', { operation: name, reason: { kind: 'malformed-reply', detail: error.message } });
    }
  }

  /** For functions whose status is their whole answer. */
  do(name: FunctionName, parameters: Parameter[]): Promise<void> {
    return this.call(name, parameters, () => undefined);
  }

  async disconnect(): Promise<void> {
    this.lost = true;
    await this.#transport.disconnect(this.#clientId);
  }
}
