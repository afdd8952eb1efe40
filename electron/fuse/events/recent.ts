import { systemClock } from '../../base/clock';

/** Far longer than a program takes from looking at a folder to watching it, and we to notice. */
const KEEP_MS = 10_000;

/** A map that forgets: after a while, and sooner once it has taken in `maxWeight`. */
export class Recent<Key, Value> {
  readonly #maxWeight: number;
  #young = new Map<Key, Value>();
  #old = new Map<Key, Value>();
  #weight = 0;
  #cancelAgeing: (() => void) | undefined;

  constructor(maxWeight: number) {
    this.#maxWeight = maxWeight;
  }

  get(key: Key): Value | undefined {
    return this.#young.get(key) ?? this.#old.get(key);
  }

  /** `weight` is that of what is new in the value. */
  set(key: Key, value: Value, weight = 1): void {
    if ((this.#weight += weight) > this.#maxWeight) this.#age();
    this.#young.set(key, value);
    this.#cancelAgeing ??= systemClock.after(KEEP_MS, () => this.#age());
  }

  #age(): void {
    this.#cancelAgeing?.();
    [this.#old, this.#young, this.#weight] = [this.#young, new Map<Key, Value>(), 0];
    this.#cancelAgeing = this.#old.size > 0 ? systemClock.after(KEEP_MS, () => this.#age()) : undefined;
  }
}
