import type { Draft } from '../../electron/ipc/contract/editor';
import { sameLocation, type Location } from '../../electron/ipc/contract/location';
import { Mutex } from '../../electron/ipc/contract/mutex';
import { explanationOf, type Explanation } from '../core/ipc';
import { documents } from './api';

const DELAY_MS = 300;
/** A large draft is written less often, so that writing takes no more than a fifth of the time. */
const REST_FACTOR = 4;

/** Keeps the draft on disk in step with an editor. Steady typing does not put it off. */
export class DraftKeeper {
  #timer: number | undefined;
  readonly #writes = new Mutex();
  #lastCostMs = 0;
  /** Where a draft of this editor lies now. */
  #kept: Location | undefined;
  readonly #wanted: () => Draft | undefined;
  readonly #onOutcome: (problem: Explanation | undefined) => void;

  /** `wanted` gives undefined when there is nothing unsaved. */
  constructor(wanted: () => Draft | undefined, onOutcome: (problem: Explanation | undefined) => void) {
    this.#wanted = wanted;
    this.#onOutcome = onOutcome;
  }

  async recover(location: Location): Promise<Draft | undefined> {
    const draft = await documents.call('readDraft', location);
    this.#kept = draft?.location;
    return draft;
  }

  soon(): void {
    this.#timer ??= window.setTimeout(() => void this.now(), Math.max(DELAY_MS, REST_FACTOR * this.#lastCostMs));
  }

  /** Never rejects. */
  now(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    return this.#writes.run(async () => this.#onOutcome(await this.#write().then(() => undefined, explanationOf)));
  }

  async #write(): Promise<void> {
    const startedMs = performance.now();
    const draft = this.#wanted();
    if (draft) await documents.call('keepDraft', draft);
    const isStale = this.#kept && !(draft && sameLocation(draft.location, this.#kept));
    if (this.#kept && isStale) await documents.call('discardDraft', this.#kept);
    this.#kept = draft?.location;
    this.#lastCostMs = performance.now() - startedMs;
  }
}
