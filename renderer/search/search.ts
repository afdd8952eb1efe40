// One search: what is asked, what has been found so far, and which of it is selected.
import { markRaw, shallowReactive } from 'vue';
import type { Location } from '../../electron/ipc/contract/location';
import type { Hit, searchContract } from '../../electron/ipc/contract/search';
import type { ScatteredOrder } from '../browser/file-view/scattered-order';
import { connect, explanationOf, type Explanation } from '../core/ipc';

export const MAX_HITS = 100_000;
const MAX_LISTED_PROBLEMS = 200;

const searching = connect<typeof searchContract>('search');

export interface Results {
  phase: 'idle' | 'running' | 'done' | 'stopped' | 'full' | 'failed';
  failure: Explanation | undefined;
  /** In the order found. It grows in place, so read `count` to follow it. */
  hits: Hit[];
  count: number;
  /** They were sought by their text. */
  haveLines: boolean;
  problems: Explanation[];
  problemCount: number;
  selected: ReadonlySet<Hit>;
}

const nothing = (phase: Results['phase']): Results => ({
  phase,
  failure: undefined,
  hits: [],
  count: 0,
  haveLines: false,
  problems: [],
  problemCount: 0,
  selected: new Set(),
});

export class Search {
  readonly query = shallowReactive({ name: '', content: '', matchCase: false, exclude: [] as string[] });
  readonly results = shallowReactive(nothing('idle'));
  readonly view = shallowReactive<{ order: ScatteredOrder }>({ order: { column: 'name', descending: false } });
  #running: AbortController | undefined;

  constructor(readonly folder: Location) {
    markRaw(this);
  }

  /** Gives up the search before it, if that still runs. */
  async start(): Promise<void> {
    this.#running?.abort();
    const { results, folder } = this;
    const { name, content, matchCase, exclude } = this.query;
    const question = { folder, name, content, matchCase, exclude: [...exclude] };
    const isEmpty = name === '' && content === '';
    Object.assign(results, nothing(isEmpty ? 'idle' : 'running'), { haveLines: content !== '' });
    if (isEmpty) return;
    const { signal } = (this.#running = new AbortController());
    try {
      for await (const { hits, problems } of searching.stream('find', question, signal)) {
        const room = MAX_HITS - results.count;
        for (const hit of hits.slice(0, room)) results.hits.push(hit);
        results.count = results.hits.length;
        results.problems.push(...problems.slice(0, MAX_LISTED_PROBLEMS - results.problems.length));
        results.problemCount += problems.length;
        if (hits.length > room) return void (results.phase = 'full');
      }
      results.phase = 'done';
    } catch (error) {
      if (!signal.aborted) Object.assign(results, { phase: 'failed', failure: explanationOf(error) });
    }
  }

  stop(): void {
    this.#running?.abort();
    if (this.results.phase === 'running') this.results.phase = 'stopped';
  }

  /** Takes out those of these, and of the selection, that have been moved or deleted since they were found. */
  async prune(inSight: Hit[]): Promise<void> {
    const { results } = this;
    const suspects = [...new Set([...inSight, ...results.selected])];
    const answers = await searching.call(
      'areGone',
      suspects.map(({ location }) => location),
    );
    const gone = new Set(suspects.filter((_, index) => answers[index]));
    if (gone.size === 0) return;
    results.hits = results.hits.filter((hit) => !gone.has(hit));
    results.count = results.hits.length;
    results.selected = new Set([...results.selected].filter((hit) => !gone.has(hit)));
  }
}
