// The answering end of one hop. Every request is validated here, and every failure leaves as plain data.
import * as z from 'zod/mini';
import { FsError, stated, toFsError } from '../base/errors';
import { explain, type Explanation } from '../base/explain';
import type { Contract, Method, OutputOf } from './contract/core/define';
import { isOversized, OVERSIZED } from './contract/core/size';
import { RemoteError, type Reply, type Request } from './contract/core/wire';

// The small build of zod starts sooner, and has no words of its own.
z.config(z.locales.en());

/** Pages of a stream that may be under way before the reader has taken one. */
const PAGES_AHEAD = 2;

type Awaitable<T> = T | Promise<T>;

/** `signal` aborts when the asker cancels or its page goes away. Work that must outlive the page ignores it. */
type Handler<M extends Method> = {
  call: (input: z.output<M['input']>, signal: AbortSignal) => Awaitable<OutputOf<M>>;
  stream: (input: z.output<M['input']>, signal: AbortSignal) => AsyncIterable<OutputOf<M>>;
  event: (input: z.output<M['input']>, emit: (value: OutputOf<M>) => void) => Awaitable<() => void>;
}[M['kind']];

export type Handlers<C extends Contract> = { [Name in keyof C['methods']]: Handler<C['methods'][Name]> };

export interface Service {
  contract: Contract;
  handlers: Record<string, unknown>;
}

export const serve = <C extends Contract>(contract: C, handlers: Handlers<C>): Service => ({ contract, handlers });

const envelope = { contract: z.string(), id: z.number() };
export const requestSchema: z.ZodMiniType<Request> = z.discriminatedUnion('type', [
  z.object({ ...envelope, type: z.literal('open'), method: z.string(), input: z.optional(z.unknown()) }),
  z.object({ ...envelope, type: z.literal(['taken', 'cancel']) }),
]);

export const explainWhole = (error: unknown): Explanation =>
  error instanceof RemoteError ? error.explanation : explain(error);

const isBug = (error: unknown): boolean =>
  !(error instanceof RemoteError) && toFsError(error, { operation: 'answer the window' }).cause !== undefined;

const refusal = (cause: string): FsError =>
  new FsError('EINVAL', { operation: 'answer the window', reason: stated(cause, 'Please report it.') });

type Opening = Extract<Request, { type: 'open' }>;

interface Work {
  controller: AbortController;
  pagesAhead: number;
  wake?: () => void;
}

export class Server {
  readonly #running = new Map<number, Work>();
  readonly #services: readonly Service[];
  readonly #send: (reply: Reply) => void;
  readonly #onBug: ((error: unknown) => void) | undefined;

  constructor(
    services: readonly Service[],
    send: (reply: Reply) => void,
    /** Hears what a handler throws that is not a failure of the file system, and so is a bug. */
    onBug?: (error: unknown) => void,
  ) {
    this.#services = services;
    this.#send = send;
    this.#onBug = onBug;
  }

  serves(name: string): boolean {
    return this.#services.some(({ contract }) => contract.name === name);
  }

  receive(request: Request): void {
    const work = this.#running.get(request.id);
    if (request.type === 'cancel') {
      this.#cancel(request.id);
    } else if (request.type === 'taken' && work) {
      work.pagesAhead--;
      work.wake?.();
    } else if (request.type === 'open' && !work) {
      void this.#answer(request);
    }
  }

  /** The asker has gone. */
  cancelAll(): void {
    for (const id of this.#running.keys()) this.#cancel(id);
  }

  #cancel(id: number): void {
    const work = this.#running.get(id);
    this.#running.delete(id);
    work?.controller.abort();
    work?.wake?.();
  }

  async #answer(request: Opening): Promise<void> {
    const { id } = request;
    const work: Work = { controller: new AbortController(), pagesAhead: 0 };
    const reply = (message: Reply): void => {
      if (!work.controller.signal.aborted) this.#send(message);
    };
    this.#running.set(id, work);
    try {
      const value = await this.#run(request, work, (item) => reply({ id, type: 'item', value: item }));
      reply({ id, type: 'done', value });
    } catch (error) {
      if (isBug(error)) this.#onBug?.(error);
      reply({ id, type: 'failed', explanation: explainWhole(error) });
    } finally {
      if (this.#running.get(id) === work) this.#running.delete(id);
    }
  }

  async #run(request: Opening, work: Work, emit: (value: unknown) => void): Promise<unknown> {
    const { kind, input, handler } = this.#admit(request);
    const { signal } = work.controller;
    const woken = (): Promise<void> => new Promise((resolve) => (work.wake = resolve));
    if (kind === 'call') return (handler as Handler<Method<'call'>>)(input, signal);
    if (kind === 'event') {
      const unsubscribe = await (handler as Handler<Method<'event'>>)(input, emit);
      while (!signal.aborted) await woken();
      return unsubscribe();
    }
    for await (const page of (handler as Handler<Method<'stream'>>)(input, signal)) {
      emit(page);
      work.pagesAhead++;
      while (work.pagesAhead >= PAGES_AHEAD && !signal.aborted) await woken();
      if (signal.aborted) break;
    }
    return undefined;
  }

  #admit({ contract, method: name, input }: Opening) {
    const service = this.#services.find((candidate) => candidate.contract.name === contract);
    const method = service && Object.hasOwn(service.contract.methods, name) && service.contract.methods[name];
    if (!method) throw refusal(`There is no request named ${contract}.${name}.`);
    if (isOversized(input)) throw new RemoteError(OVERSIZED);
    const parsed = method.input.safeParse(input);
    if (!parsed.success) {
      const tooLong = parsed.error.issues.find((issue) => issue.code === 'too_big');
      if (tooLong?.origin === 'string') {
        const limit = `${tooLong.maximum.toLocaleString('en')} characters`;
        throw new FsError('E2BIG', { operation: 'start', reason: { kind: 'limit', what: 'The text', limit } });
      }
      const issues = parsed.error.issues.slice(0, 3).map(({ path, message }) => [...path, message].join(': '));
      throw refusal(`The request ${contract}.${name} is not valid (${issues.join('; ')}).`);
    }
    return { kind: method.kind, input: parsed.data, handler: service.handlers[name] };
  }
}
