// The page's end of one checklist: it compares, passes choices on, runs the sync, and compares again after it.
import { shallowReactive } from 'vue';
import type { Choice, CompareProgress, Filter, Overview, Row, Rules, Span } from '../../electron/ipc/contract/compare';
import type { JobSnapshot } from '../../electron/ipc/contract/transfers';
import { explanationOf, type Explanation } from '../core/ipc';
import { transfersApi } from '../transfers/api';
import { comparing } from './api';
import { agreesTo } from './questions';
import type { Setup } from './tab';

interface State {
  phase: 'comparing' | 'stopped' | 'failed' | 'ready' | 'syncing';
  progress: CompareProgress | undefined;
  failure: Explanation | undefined;
  /** Set while the phase is `ready`. It is replaced whenever any row may have changed. */
  overview: Overview | undefined;
  problems: Explanation[];
  problemCount: number;
  overlaps: boolean;
  /** The last run from this tab, until it is undone. */
  job: JobSnapshot | undefined;
}

export class Session {
  readonly filter = shallowReactive<Filter>({ kinds: [], text: '' });
  readonly state = shallowReactive<State>({
    phase: 'comparing',
    progress: undefined,
    failure: undefined,
    overview: undefined,
    problems: [],
    problemCount: 0,
    overlaps: false,
    job: undefined,
  });
  readonly #id = crypto.randomUUID();
  readonly #subscriptions: (() => void)[];
  /** What this tab's runs were about. An undo has the subject of the job that it takes back. */
  #subjectOfRuns: string | undefined;
  #comparing: AbortController | undefined;
  #isFitForBothWays = false;
  #isStartingRun = false;

  constructor(readonly setup: Setup) {
    this.#subscriptions = [
      comparing.on('hold', { id: this.#id }, () => undefined),
      transfersApi.on('jobs', undefined, ({ snapshots }) => snapshots.forEach((job) => this.#noticeUndo(job))),
    ];
  }

  /** A sync that has begun goes on, in the drawer. */
  close(): void {
    this.#comparing?.abort();
    for (const unsubscribe of this.#subscriptions) unsubscribe();
  }

  /** Gives up the comparison before it, if that still runs. */
  async compare(): Promise<void> {
    const { state } = this;
    if (state.phase === 'syncing') return;
    this.#comparing?.abort();
    const { signal } = (this.#comparing = new AbortController());
    Object.assign(state, { phase: 'comparing', progress: undefined, overview: undefined });
    const { left, right, checksum, exclude } = this.setup;
    const asked = { rules: this.#rules, filter: { kinds: this.filter.kinds, text: this.filter.text } };
    this.#isFitForBothWays = checksum || asked.rules.direction === 'both';
    try {
      const request = { id: this.#id, left, right, checksum, exclude, ...asked };
      for await (const news of comparing.stream('compare', request, signal)) {
        if ('overview' in news) Object.assign(state, news, { phase: 'ready' });
        else state.progress = news;
      }
      if (JSON.stringify(asked.rules) !== JSON.stringify(this.#rules)) await this.applyRules();
      if (JSON.stringify(asked.filter) !== JSON.stringify(this.filter)) await this.applyFilter();
    } catch (error) {
      if (!signal.aborted)
        Object.assign(state, { phase: 'failed', failure: explanationOf(error), overview: undefined });
    }
  }

  stop(): void {
    if (this.state.phase !== 'comparing') return;
    this.#comparing?.abort();
    this.state.phase = 'stopped';
  }

  rows(start: number, count: number): Promise<Row[]> {
    return comparing.call('rows', { id: this.#id, start, count });
  }

  /** Both ways, files that differ only in their times would be conflicts. A comparison for that reads their bytes. */
  applyRules(): Promise<void> {
    const isFit = this.setup.direction !== 'both' || this.#isFitForBothWays;
    if (!isFit && this.state.phase !== 'stopped') return this.compare();
    return this.#change((id) => comparing.call('setRules', { id, rules: this.#rules }));
  }

  applyFilter(): Promise<void> {
    return this.#change((id) => comparing.call('setFilter', { id, filter: this.filter }));
  }

  setOpen(position: number, isOpen: boolean): Promise<void> {
    return this.#change((id) => comparing.call('setOpen', { id, position, isOpen }));
  }

  choose(spans: Span[], choice: Choice): Promise<void> {
    return this.#change((id) => comparing.call('choose', { id, spans, choice }));
  }

  async synchronise(): Promise<void> {
    if (this.state.phase !== 'ready' || this.state.overlaps || this.#isStartingRun) return;
    this.#isStartingRun = true;
    try {
      const id = this.#id;
      if (await agreesTo(await comparing.call('review', { id }), this.setup))
        this.#follow(await comparing.call('run', { id }));
    } finally {
      this.#isStartingRun = false;
    }
  }

  get #rules(): Rules {
    return { direction: this.setup.direction, deletesExtras: this.setup.deletesExtras };
  }

  async #change(request: (id: string) => Promise<Overview>): Promise<void> {
    if (this.state.phase !== 'ready') return;
    const overview = await request(this.#id);
    if (this.state.phase === 'ready') this.state.overview = overview;
  }

  /** A new subscription begins with every job as it is now, so even a sync that is over already is seen to end. */
  #follow(jobId: string): void {
    const { state } = this;
    Object.assign(state, { phase: 'syncing', overview: undefined, job: undefined });
    const unsubscribe = transfersApi.on('jobs', undefined, ({ snapshots }) => {
      const job = snapshots.find(({ id }) => id === jobId);
      if (!job) return;
      state.job = job;
      if (!job.summary) return;
      unsubscribe();
      this.#subjectOfRuns = JSON.stringify(job.subject);
      state.phase = 'comparing';
      void this.compare();
    });
    this.#subscriptions.push(unsubscribe);
  }

  #noticeUndo({ kind, subject, summary }: JobSnapshot): void {
    if (kind !== 'undo' || !summary || JSON.stringify(subject) !== this.#subjectOfRuns) return;
    if (this.state.phase !== 'syncing') this.state.job = undefined;
    void this.compare();
  }
}
