// Keeps the rows of one folder true to it. The engine polls the folder, and says when to read it again.
import { shallowRef } from 'vue';
import type { Location } from '../../../electron/ipc/contract/location';
import { explanationOf, type Explanation } from '../../core/ipc';
import { browsing } from '../api';
import { RowSet, type Arrangement } from './row-set';
import { spareTime } from './sliced';

const RETRY_AFTER_MS = 1000;
/** Entries come in no order, so showing more of them replaces the rows in sight. Those get this long to be read. */
const CALM_MS = 600;
const LINKS_PER_CALL = 100;
/** Links past this many show no target. They open all the same. */
const MAX_DESCRIBED_LINKS = 5000;
const MAX_PROBLEMS = 100;

export class Listing {
  readonly rowSet: RowSet;
  /** Until the first pass has ended, well or badly. */
  readonly loading = shallowRef(true);
  readonly error = shallowRef<Explanation>();
  readonly problems = shallowRef<Explanation[]>([]);
  /** Of the last pass, if that ended well. */
  #digest: number | undefined;
  #asked = false;
  #wake: (() => void) | undefined;
  readonly #onGone: (names: string[]) => void;

  constructor(
    readonly location: Location,
    arrangement: Arrangement,
    onGone: (names: string[]) => void,
  ) {
    this.#onGone = onGone;
    this.rowSet = new RowSet(arrangement);
  }

  /** Reads the folder again as soon as it can, if it is being followed. */
  refresh(): void {
    this.#asked = true;
    this.#wake?.();
  }

  /** Once the signal has aborted it makes no more calls. */
  async follow(signal: AbortSignal): Promise<void> {
    // Only the user has a folder read again that is over the limit.
    if (!this.#asked && this.#isOverLimit) await this.#untilDue(signal);
    while (!signal.aborted) {
      await this.#read(signal);
      if (!this.#asked && !signal.aborted) await this.#untilDue(signal);
    }
  }

  get #isOverLimit(): boolean {
    return this.error.value?.code === 'E2BIG';
  }

  async #untilDue(signal: AbortSignal): Promise<void> {
    const waiting = new AbortController();
    const wake = (this.#wake = () => waiting.abort());
    const retryLater = () => void setTimeout(wake, RETRY_AFTER_MS);
    signal.addEventListener('abort', wake, { signal: waiting.signal });
    if (this.#digest !== undefined) {
      const seen = { folder: this.location, entryCount: this.rowSet.size, digest: this.#digest };
      // Whatever keeps it from answering is reported by the pass that follows.
      browsing.call('untilOutdated', seen, waiting.signal).then(wake, retryLater);
    } else if (!this.#isOverLimit) retryLater();
    await new Promise((resolve) => waiting.signal.addEventListener('abort', resolve));
  }

  async #read(signal: AbortSignal): Promise<void> {
    const asked = this.#asked;
    this.#asked = false;
    try {
      const changed = await this.#pass(signal);
      this.error.value = undefined;
      this.loading.value = false;
      if (changed || asked) await this.#describeLinks(asked, signal);
    } catch (error) {
      this.#digest = undefined;
      if (signal.aborted) return;
      const explanation = explanationOf(error);
      if (JSON.stringify(explanation) !== JSON.stringify(this.error.value)) this.error.value = explanation;
      this.loading.value = false;
      if (this.#isOverLimit) await this.#giveUp();
    }
  }

  /** It takes millions of entries to find that a folder is over the limit. None is kept. */
  async #giveUp(): Promise<void> {
    this.rowSet.beginPass();
    this.rowSet.endPass();
    await this.rowSet.arrange();
  }

  /** Gives whether anything changed. */
  async #pass(signal: AbortSignal): Promise<boolean> {
    const { rowSet } = this;
    const before = rowSet.shown.value;
    const problems: Explanation[] = [];
    let [calmUntilMs, digest] = [0, 0];
    rowSet.beginPass();
    for await (const page of browsing.stream('list', this.location, signal)) {
      rowSet.take(page);
      digest = (digest + page.digest) >>> 0;
      problems.push(...page.problems.slice(0, MAX_PROBLEMS - problems.length));
      if (this.loading.value && rowSet.isWorthArranging && performance.now() >= calmUntilMs) {
        await rowSet.arrange();
        calmUntilMs = performance.now() + CALM_MS;
      }
      await spareTime();
    }
    this.#digest = digest;
    const gone = rowSet.endPass();
    await rowSet.arrange();
    if (gone.length > 0) this.#onGone(gone);
    if (problems.length > 0 || this.problems.value.length > 0) this.problems.value = problems;
    return rowSet.shown.value !== before;
  }

  /** A few links are all looked at again, since what changed may be their target. Of many, only the new are. */
  async #describeLinks(all: boolean, signal: AbortSignal): Promise<void> {
    const links = this.rowSet.links().slice(0, MAX_DESCRIBED_LINKS);
    const wanted = links.filter(({ link }) => all || !link || links.length <= LINKS_PER_CALL);
    for (let start = 0; start < wanted.length; start += LINKS_PER_CALL) {
      const rows = wanted.slice(start, start + LINKS_PER_CALL);
      const found = await browsing.call(
        'links',
        { folder: this.location, names: rows.map(({ name }) => name) },
        signal,
      );
      rows.forEach((row, index) => found[index] && this.rowSet.setLink(row, found[index]));
      await this.rowSet.arrange();
    }
  }
}
