import type { Draft } from '../../electron/ipc/contract/editor';
import { sameLocation, type Location } from '../../electron/ipc/contract/location';
import { explanationOf, type Explanation } from '../core/ipc';
import { documents } from './api';

const DELAY_MS = 300;
/** A large draft is written less often, so that writing takes no more than a fifth of the time. */
const REST_FACTOR = 4;

/** Keeps the draft on disk in step with an editor. Steady typing does not put it off. */
export class DraftKeeper {
  private timer: number | undefined;
  private lastWrite = Promise.resolve();
  private lastCostMs = 0;
  /** Where a draft of this editor lies now. */
  private kept: Location | undefined;

  /** `wanted` gives undefined when there is nothing unsaved. */
  constructor(
    private readonly wanted: () => Draft | undefined,
    private readonly onOutcome: (problem: Explanation | undefined) => void,
  ) {}

  async recover(location: Location): Promise<Draft | undefined> {
    const draft = await documents.call('readDraft', location);
    this.kept = draft?.location;
    return draft;
  }

  soon(): void {
    this.timer ??= window.setTimeout(() => void this.now(), Math.max(DELAY_MS, REST_FACTOR * this.lastCostMs));
  }

  /** Never rejects. */
  now(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.lastWrite = this.lastWrite
      .then(() => this.write())
      .then(() => undefined, explanationOf)
      .then(this.onOutcome);
    return this.lastWrite;
  }

  private async write(): Promise<void> {
    const startedMs = performance.now();
    const draft = this.wanted();
    if (draft) await documents.call('keepDraft', draft);
    const isStale = this.kept && !(draft && sameLocation(draft.location, this.kept));
    if (this.kept && isStale) await documents.call('discardDraft', this.kept);
    this.kept = draft?.location;
    this.lastCostMs = performance.now() - startedMs;
  }
}
