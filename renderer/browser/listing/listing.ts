// Keeps the rows of one folder true to it. The host has no way to announce a change, so the folder is polled.
import { shallowRef } from 'vue';
import type { Location } from '../../../electron/ipc/contract/location';
import { explanationOf, type Explanation } from '../../core/ipc';
import { browsing } from '../api';
import { RowSet, type Arrangement } from './row-set';
import { spareTime } from './sliced';

const TICK_MS = 1000;
/**
 * Each entry adds this to the wait for the next pass: up to 5,000 entries are read at every tick, and 100,000 every
 * 20 s. In between, one call a tick shows whether a name has come or gone.
 */
const WAIT_MS_PER_ENTRY = 0.2;
/** However often a huge folder changes, reading it takes no more than a third of the time. */
const REST_PER_MS_OF_READING = 2;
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
  #dueAtMs = 0;
  #restedAtMs = 0;
  #stamp: string | undefined;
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
    while (!signal.aborted) {
      if (this.#asked || performance.now() >= this.#dueAtMs || (await this.#hasNewStamp(signal)))
        await this.#read(signal);
      if (this.#asked || signal.aborted) continue;
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        setTimeout(resolve, TICK_MS);
      });
    }
  }

  #takeStamp(signal: AbortSignal): Promise<string | undefined> {
    // Whatever keeps it from answering is reported by the pass that follows.
    return browsing.call('stamp', this.location, signal).catch(() => undefined);
  }

  async #hasNewStamp(signal: AbortSignal): Promise<boolean> {
    if (performance.now() < this.#restedAtMs) return false;
    return (await this.#takeStamp(signal)) !== this.#stamp && !signal.aborted;
  }

  async #read(signal: AbortSignal): Promise<void> {
    const { rowSet } = this;
    const asked = this.#asked;
    const startedMs = performance.now();
    const mayBeHuge = this.loading.value || rowSet.size * WAIT_MS_PER_ENTRY > TICK_MS;
    const stamp = mayBeHuge ? this.#takeStamp(signal) : undefined;
    this.#asked = false;
    this.#dueAtMs = this.#restedAtMs = 0;
    try {
      const changed = await this.#pass(signal);
      this.error.value = undefined;
      this.loading.value = false;
      const endedMs = performance.now();
      if (changed || asked) await this.#describeLinks(asked, signal);
      this.#stamp = await stamp;
      this.#dueAtMs = endedMs + rowSet.size * WAIT_MS_PER_ENTRY;
      this.#restedAtMs = endedMs + (endedMs - startedMs) * REST_PER_MS_OF_READING;
    } catch (error) {
      if (signal.aborted) return;
      const explanation = explanationOf(error);
      if (JSON.stringify(explanation) !== JSON.stringify(this.error.value)) this.error.value = explanation;
      this.loading.value = false;
      if (explanation.code === 'E2BIG') await this.#giveUp();
    }
  }

  /** It takes millions of entries to find that a folder is over the limit. None is kept, and only the user asks again. */
  async #giveUp(): Promise<void> {
    this.#dueAtMs = this.#restedAtMs = Infinity;
    this.rowSet.beginPass();
    this.rowSet.endPass();
    await this.rowSet.arrange();
  }

  /** Gives whether anything changed. */
  async #pass(signal: AbortSignal): Promise<boolean> {
    const { rowSet } = this;
    const before = rowSet.shown.value;
    const problems: Explanation[] = [];
    let calmUntilMs = 0;
    rowSet.beginPass();
    for await (const page of browsing.stream('list', this.location, signal)) {
      rowSet.take(page);
      problems.push(...page.problems.slice(0, MAX_PROBLEMS - problems.length));
      if (this.loading.value && rowSet.isWorthArranging && performance.now() >= calmUntilMs) {
        await rowSet.arrange();
        calmUntilMs = performance.now() + CALM_MS;
      }
      await spareTime();
    }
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
