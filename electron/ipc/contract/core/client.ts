import type * as z from 'zod/mini';
import type { Contract, Method, MethodKind, OutputOf } from './define';
import { isOversized, OVERSIZED } from './size';
import { RemoteError, type Reply, type Request } from './wire';

type Named<C extends Contract, Kind extends MethodKind> = {
  [Name in keyof C['methods'] & string]: C['methods'][Name] extends Method<Kind> ? Name : never;
}[keyof C['methods'] & string];
type Input<C extends Contract, Name extends string> = z.input<C['methods'][Name]['input']>;
type Output<C extends Contract, Name extends string> = OutputOf<C['methods'][Name]>;
type Arguments<In> = undefined extends In ? [input?: In, signal?: AbortSignal] : [input: In, signal?: AbortSignal];

/** Failures are RemoteErrors. A request cancelled by its signal fails with the code ECANCELED. */
export interface Client<C extends Contract> {
  call<Name extends Named<C, 'call'>>(name: Name, ...rest: Arguments<Input<C, Name>>): Promise<Output<C, Name>>;
  /** Leaving the loop cancels the work. */
  stream<Name extends Named<C, 'stream'>>(
    name: Name,
    ...rest: Arguments<Input<C, Name>>
  ): AsyncGenerator<Output<C, Name>, void>;
  /** Returns a function that unsubscribes. */
  on<Name extends Named<C, 'event'>>(
    name: Name,
    input: Input<C, Name>,
    listener: (value: Output<C, Name>) => void,
    onFailure?: (error: RemoteError) => void,
  ): () => void;
}

const cancelled = (id: number): Reply => ({
  id,
  type: 'failed',
  explanation: {
    code: 'ECANCELED',
    operation: 'finish',
    summary: 'Could not finish.',
    cause: 'It was cancelled.',
    remedy: 'Start it again when you are ready.',
  },
});

/** The asking end of one hop. */
export class Connection {
  readonly #waiting = new Map<number, (reply: Reply) => void>();
  readonly #send: (request: Request) => void;
  #nextId: number;

  /** Give each page load its own range of ids, so that a late reply to the last page answers nothing. */
  constructor(send: (request: Request) => void, firstId = 1) {
    this.#send = send;
    this.#nextId = firstId;
  }

  receive(reply: Reply): void {
    const listener = this.#waiting.get(reply.id);
    if (reply.type !== 'item') this.#waiting.delete(reply.id);
    listener?.(reply);
  }

  client<C extends Contract>(contract: C['name']): Client<C> {
    const untyped = {
      call: (method: string, input: unknown, signal?: AbortSignal) => this.#call(contract, method, input, signal),
      stream: (method: string, input: unknown, signal?: AbortSignal) => this.#stream(contract, method, input, signal),
      on: (method: string, input: unknown, listener: (value: unknown) => void, onFailure?: (e: RemoteError) => void) =>
        this.#open(contract, method, input, undefined, (reply) => {
          if (reply.type === 'item') listener(reply.value);
          if (reply.type !== 'failed') return;
          if (!onFailure) throw new RemoteError(reply.explanation);
          onFailure(new RemoteError(reply.explanation));
        }).close,
    };
    return untyped as Client<C>;
  }

  #open(
    contract: string,
    method: string,
    input: unknown,
    signal: AbortSignal | undefined,
    listener: (reply: Reply) => void,
  ): { id: number; close: () => void } {
    const id = this.#nextId++;
    const close = (): void => {
      signal?.removeEventListener('abort', abort);
      if (this.#waiting.delete(id)) this.#send({ type: 'cancel', contract, id });
    };
    const abort = (): void => {
      close();
      listener(cancelled(id));
    };
    if (signal?.aborted) {
      abort();
      return { id, close };
    }
    if (isOversized(input)) {
      listener({ id, type: 'failed', explanation: OVERSIZED });
      return { id, close };
    }
    this.#waiting.set(id, (reply) => {
      if (reply.type !== 'item') close();
      listener(reply);
    });
    signal?.addEventListener('abort', abort);
    this.#send({ type: 'open', contract, id, method, input });
    return { id, close };
  }

  #call(contract: string, method: string, input: unknown, signal?: AbortSignal): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#open(contract, method, input, signal, (reply) =>
        reply.type === 'failed' ? reject(new RemoteError(reply.explanation)) : resolve(reply.value),
      );
    });
  }

  async *#stream(contract: string, method: string, input: unknown, signal?: AbortSignal): AsyncGenerator {
    const arrived: Reply[] = [];
    let wake: (() => void) | undefined;
    const { id, close } = this.#open(contract, method, input, signal, (reply) => {
      arrived.push(reply);
      wake?.();
    });
    try {
      for (;;) {
        if (arrived.length === 0) await new Promise<void>((resolve) => (wake = resolve));
        const reply = signal?.aborted ? cancelled(id) : arrived.shift();
        if (reply?.type === 'failed') throw new RemoteError(reply.explanation);
        if (reply?.type !== 'item') return;
        this.#send({ type: 'taken', contract, id });
        yield reply.value;
      }
    } finally {
      close();
    }
  }
}
