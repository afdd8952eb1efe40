// How a feature declares what the page may ask of it. The page imports contracts as types only, so zod stays out of it.
import type * as z from 'zod/mini';

export type MethodKind = 'call' | 'stream' | 'event';

export interface Method<
  Kind extends MethodKind = MethodKind,
  Input extends z.ZodMiniType = z.ZodMiniType,
  Output = unknown,
> {
  kind: Kind;
  input: Input;
  /** Never set: it only carries the type. */
  output?: { type: Output };
}

const declare =
  <Kind extends MethodKind>(kind: Kind) =>
  <Input extends z.ZodMiniType>(input: Input) => ({
    gives: <Output = void>(): Method<Kind, Input, NoInfer<Output>> => ({ kind, input }),
  });

/** One request, one answer. */
export const call = declare('call');
/** One request, then pages at the pace of the reader. */
export const stream = declare('stream');
/** One subscription, then values at the pace of the sender, who must throttle them. */
export const event = declare('event');

export interface Contract<Name extends string = string, Methods = Record<string, Method>> {
  name: Name;
  methods: Methods;
  /** Who may ask. The page cannot reach a contract meant for the shell. */
  audience: 'page' | 'shell';
}

export const defineContract = <const Name extends string, Methods extends Record<string, Method>>(
  name: Name,
  methods: Methods,
  audience: Contract['audience'] = 'page',
): Contract<Name, Methods> => ({ name, methods, audience });

export type OutputOf<M extends Method> = NonNullable<M['output']>['type'];
