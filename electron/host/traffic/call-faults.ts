// Faults aimed at single calls.
import type { Parameter } from '../../hgcm/transport';
import type { CallName } from '../service/dispatch';

export interface SeenCall {
  name: CallName;
  /** From the share's root, with no leading slash. For a handle, the path it was opened by. */
  paths: string[];
  parameters: Parameter[];
}

export interface CallPattern {
  name?: CallName | CallName[];
  path?: string | RegExp;
  when?: (call: SeenCall) => boolean;
  /** The first matching call to be hit, counting from 1, the default. */
  nth?: number;
  /** How many are hit from there on: 1 by default, or Infinity. */
  times?: number;
}

export type CallMatch = CallName | CallPattern;

export type Effect =
  | { kind: 'fail'; status: number }
  | { kind: 'lose-answer' }
  | { kind: 'swallow-answer' }
  | { kind: 'hold-call' | 'hold-answer'; released: Promise<void> };

export interface Fault {
  /** How many calls it has hit. */
  readonly hits: number;
  /** Resolves at the first hit. */
  readonly reached: Promise<SeenCall>;
  /** Ends the fault, and lets go of the calls it holds. */
  release(): void;
}

function matches({ name, path, when }: CallPattern, call: SeenCall): boolean {
  const isPath = (candidate: string) =>
    typeof path === 'string' ? candidate === path.replace(/^\//, '') : path?.test(candidate);
  return (
    (name === undefined || [name].flat().includes(call.name)) &&
    (path === undefined || call.paths.some(isPath)) &&
    (when?.(call) ?? true)
  );
}

export class CallFaults {
  readonly #rules = new Set<(call: SeenCall) => Effect | undefined>();

  get armed(): boolean {
    return this.#rules.size > 0;
  }

  add(match: CallMatch, effect: Effect, onRelease?: () => void): Fault {
    const pattern = typeof match === 'string' ? { name: match } : match;
    const { nth = 1, times = 1 } = pattern;
    let seen = 0;
    let reach: (call: SeenCall) => void;
    const rule = (call: SeenCall) => {
      if (!matches(pattern, call) || ++seen < nth) return undefined;
      if (++fault.hits >= times) this.#rules.delete(rule);
      reach(call);
      return effect;
    };
    const fault = {
      hits: 0,
      reached: new Promise<SeenCall>((resolve) => (reach = resolve)),
      release: () => {
        this.#rules.delete(rule);
        onRelease?.();
      },
    };
    this.#rules.add(rule);
    return fault;
  }

  /** The oldest rule that hits decides. */
  effectOn(call: SeenCall): Effect | undefined {
    for (const rule of this.#rules) {
      const effect = rule(call);
      if (effect) return effect;
    }
    return undefined;
  }

  clear(): void {
    this.#rules.clear();
  }
}
