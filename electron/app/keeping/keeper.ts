// Keeps two folders in sync, for `gangway sync --watch` and for a saved pair alike.
//
// Glossary
//   run         One sync job. The first compares everything, and a later one only the folders that have changed.
//   backlog     Those folders, and the files that are held back because a program is still writing them.
//   shortfall   What runs have failed to do. It is tried again, less and less often.
//
// The watches only say where to look: what is done is decided by the run, from what it finds. So a run's own changes
// need not be told from the user's. They bring one more run, which finds nothing to do and so changes nothing.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { dirname, join } from 'node:path';
import { claim } from '../../base/claim';
import { systemClock } from '../../base/clock';
import { toFsError } from '../../base/errors';
import { Exclusions } from '../../base/exclusions';
import { Mutex } from '../../base/mutex';
import { baseName, normalizePath } from '../../base/paths';
import { isOwnName } from '../../jobs/compare/own-names';
import { opposite, SIDES, type SafetyStop } from '../../jobs/compare/types';
import type { SyncOutcome, SyncRequest } from '../../jobs/sync/types';
import type { JobSnapshot, Summary } from '../../jobs/types';
import { MAX_DEPTH } from '../../jobs/work/limits';
import type { Location } from '../../volumes/location';
import { TreeWatch } from '../../volumes/watch/tree-watch';
import type { Workspace } from '../workspace';
import { Backlog, type Scope } from './backlog';
import { pairKey } from './pair-key';
import { Shortfall } from './shortfall';
import { Shrinkage } from './shrinkage';
import type { Activity, KeeperStatus, PairSettings } from './types';

const CLAIM_AGAIN_MS = 1000;
/** For what no watch shows, such as an edit through a hard link elsewhere. */
const COMPARE_ALL_MS = 3_600_000;
/** A shorter run does not show, or the state would flicker at each change. */
const SHOWN_AFTER_MS = 300;
const MAX_LISTED_PROBLEMS = 100;

export interface KeeperListener {
  onStatus(status: KeeperStatus): void;
  /** The job is forgotten afterwards, unless this gives true: then it can be undone, and is the listener's to dismiss. */
  onRun(job: JobSnapshot & { summary: Summary }): boolean;
}

/** A folder or files that were taken away and put back end a stop. One new file in a folder that was emptied does not. */
const hasLapsed = (stops: SafetyStop[], plan: SyncOutcome): boolean =>
  plan.stops.length === 0 &&
  (stops.every(({ kind }) => kind === 'missing' || kind === 'replaced') ||
    2 * plan.removedCount <= Math.max(...stops.map(({ removedCount }) => removedCount)));

const outageIn = ({ failures }: Summary) => failures.find(({ code }) => code === 'ENOTCONN' || code === 'ENODEV');

export class Keeper {
  status: KeeperStatus = { activity: { kind: 'starting' }, problems: [], problemCount: 0 };
  readonly #workspace: Workspace;
  readonly #settings: PairSettings;
  readonly #listener: KeeperListener;
  readonly #exclusions: Exclusions;
  readonly #backlog = new Backlog();
  readonly #shortfall = new Shortfall();
  readonly #shrinkage = new Shrinkage();
  readonly #runs = new Mutex();
  readonly #stopping = new AbortController();
  readonly #ended: Promise<void>;
  #watches: TreeWatch[] = [];
  #ownFolders: string[] = [];
  #stops: SafetyStop[] = [];
  #confirmed: SyncRequest['confirmed'];
  #compareAllAtMs = Infinity;
  #jobId: string | undefined;
  /** Ends a sleep early, so that the sleeper looks again at what is due. */
  #wake: (() => void) | undefined;

  /** It starts at once. `confirmed` holds for the first run. */
  constructor(
    workspace: Workspace,
    settings: PairSettings,
    listener: KeeperListener,
    confirmed?: SyncRequest['confirmed'],
  ) {
    this.#workspace = workspace;
    this.#settings = settings;
    this.#listener = listener;
    this.#exclusions = new Exclusions(settings.exclude);
    this.#confirmed = confirmed;
    this.#ended = this.#keep();
  }

  /** Compares everything. */
  syncNow(): void {
    this.#ask(undefined);
  }

  /** Goes on in spite of the stops that the user has seen. */
  confirm(stops: SafetyStop[]): void {
    this.#confirmed = stops;
    this.#ask([]);
  }

  /** For several changes of which no run may see only the first. */
  betweenRuns<T>(work: () => Promise<T>): Promise<T> {
    return this.#runs.run(work);
  }

  /** A run is cancelled. What it has done stays. */
  stop(): Promise<void> {
    this.#stopping.abort();
    if (this.#jobId !== undefined) this.#workspace.backgroundJobs.cancel(this.#jobId);
    this.#wake?.();
    return this.#ended;
  }

  async #keep(): Promise<void> {
    const release = await this.#claimPair();
    try {
      await this.#watch();
      this.syncNow();
      while (await this.#untilDue()) await this.#runs.run(() => this.#runOnce());
    } finally {
      for (const watch of this.#watches) watch.close();
      await release?.();
    }
  }

  /** One process keeps a pair, and another takes over when that ends. Without this, runs would still take turns. */
  async #claimPair(): Promise<(() => Promise<void>) | undefined> {
    const { host, folders, setup } = this.#workspace;
    const name = createHash('sha256').update(pairKey(host, this.#settings)).digest('hex').slice(0, 32);
    try {
      while (!this.#isStopped) {
        const release = await claim(join(folders.state, 'kept', `${name}.lock`));
        this.#show({ kind: release ? 'starting' : 'kept-elsewhere' });
        if (release) return release;
        await this.#sleepUntil(systemClock.nowMs() + CLAIM_AGAIN_MS);
      }
    } catch (error) {
      setup.onNotice(toFsError(error, { operation: 'claim the pair' }));
    }
    return undefined;
  }

  /** One way, only the source is watched: what programs do in the destination starts no run. */
  async #watch(): Promise<void> {
    const { state, data } = this.#workspace.folders;
    const real = (path: string) => this.#workspace.local.realpath(path).catch(() => path);
    this.#ownFolders = await Promise.all([state, join(dirname(data), 'Trash')].map(real));
    if (this.#isStopped) return;
    this.#watches = SIDES.map((side) => {
      const isSource = ['both', `to-${opposite(side)}`].includes(this.#settings.direction);
      const watch: TreeWatch = new TreeWatch(this.#workspace.resolve, this.#settings[side], isSource ? 'tree' : 'top', {
        ignores: (path, isFolder) =>
          this.#isLeftOut(path, isFolder) || (isFolder && this.#isOwnFolder(watch.location, path)),
        changed: (change) => {
          this.#backlog.note(change, systemClock.nowMs());
          this.#wake?.();
        },
        doubtFolder: (path) => this.#ask([path]),
        doubtAll: () => this.syncNow(),
      });
      return watch;
    });
    await Promise.race([Promise.all(this.#watches.map(({ ready }) => ready)), once(this.#stopping.signal, 'abort')]);
  }

  #isLeftOut(path: string, isFolder: boolean): boolean {
    const isTooDeep = isFolder && path.split('/').length > MAX_DEPTH + 1;
    return isTooDeep || isOwnName(baseName(path)) || this.#exclusions.excludes(path, isFolder);
  }

  /** Each run writes there. In a pair that holds the home folder, that would bring the next run, and so on for ever. */
  #isOwnFolder(top: Location | undefined, path: string): boolean {
    return top?.share === null && this.#ownFolders.includes(normalizePath(top.path + path));
  }

  get #isStopped(): boolean {
    return this.#stopping.signal.aborted;
  }

  #ask(folders: string[] | undefined): void {
    this.#backlog.add(folders, systemClock.nowMs());
    this.#wake?.();
  }

  #sleepUntil(atMs: number): Promise<void> {
    if (this.#isStopped) return Promise.resolve();
    return new Promise((resolve) => {
      const wake = () => {
        cancel?.();
        this.#wake = undefined;
        resolve();
      };
      const cancel = atMs === Infinity ? undefined : systemClock.after(atMs - systemClock.nowMs(), wake);
      this.#wake = wake;
    });
  }

  /** False if it is stopped first. */
  async #untilDue(): Promise<boolean> {
    while (!this.#isStopped) {
      const nowMs = systemClock.nowMs();
      if (nowMs >= this.#shortfall.retryAtMs) this.#backlog.add(this.#shortfall.retry(), nowMs);
      if (nowMs >= this.#compareAllAtMs) {
        this.#compareAllAtMs = Infinity;
        this.#backlog.add(undefined, nowMs);
      }
      const { dueAtMs } = this.#backlog;
      if (nowMs >= dueAtMs) return true;
      await this.#sleepUntil(Math.min(dueAtMs, this.#shortfall.retryAtMs, this.#compareAllAtMs));
    }
    return false;
  }

  async #runOnce(): Promise<void> {
    const scope = this.#backlog.take(systemClock.nowMs());
    const confirmed = this.#confirmed;
    this.#confirmed = undefined;
    if (!scope.changedFolders) this.#compareAllAtMs = systemClock.nowMs() + COMPARE_ALL_MS;
    if (this.#stops.length === 0) this.#shrinkage.forgetIfOver(systemClock.nowMs());
    if (!confirmed && (await this.#isStillStopped(scope))) return this.#waitForAnswer(scope);
    const job = await this.#run({ ...scope, confirmed });
    if (!job) return;
    if (!this.#listener.onRun(job)) this.#workspace.backgroundJobs.dismiss(job.id);
    const { summary, progress } = job;
    this.#stops = summary.sync?.stops ?? [];
    if (this.#stops.length > 0) return this.#waitForAnswer(scope);
    if (confirmed) this.#shrinkage.forget();
    else this.#shrinkage.note(summary.sync?.fileCountsBeforeRemovals ?? {}, systemClock.nowMs());
    const away = outageIn(summary);
    const tops = this.#watches.flatMap(({ location }) => location ?? []);
    // A run that was cut short has left more undone than its failures name.
    const isCutShort = away !== undefined || (job.state === 'failed' && progress.doneEntries < progress.totalEntries);
    this.#shortfall.note(summary, scope.changedFolders, isCutShort ? [] : tops, systemClock.nowMs());
    if (isCutShort) this.#backlog.owe(undefined);
    this.#show(away ? { kind: 'cut-off', problem: away } : { kind: 'idle' });
  }

  async #isStillStopped(scope: Scope): Promise<boolean> {
    if (this.#stops.length === 0) return false;
    const job = await this.#run({ ...scope, isDryRun: true });
    if (!job) return true;
    this.#workspace.backgroundJobs.dismiss(job.id);
    const plan = outageIn(job.summary) ? undefined : job.summary.sync;
    if (plan?.stops.length) this.#stops = plan.stops;
    return !plan || !hasLapsed(this.#stops, plan);
  }

  #waitForAnswer({ changedFolders }: Scope): void {
    this.#backlog.owe(changedFolders);
    this.#show({ kind: 'asking', stops: this.#stops });
  }

  /** Undefined if it has been stopped before. */
  async #run(details: Partial<SyncRequest>): Promise<(JobSnapshot & { summary: Summary }) | undefined> {
    if (this.#isStopped) return undefined;
    const jobs = this.#workspace.backgroundJobs;
    const earlierFileCounts = this.#shrinkage.fileCounts;
    const id = (this.#jobId = jobs.add({ kind: 'sync', ...this.#settings, earlierFileCounts, ...details }));
    const shownAtMs = systemClock.nowMs() + SHOWN_AFTER_MS;
    const stopShowing = jobs.onChange(({ id: changedId, state, progress }) => {
      if (changedId !== id || state !== 'running' || details.isDryRun || systemClock.nowMs() < shownAtMs) return;
      if (this.status.activity.kind !== 'cut-off' || progress.doneEntries > 0)
        this.#show({ kind: 'syncing', progress });
    });
    const job = await jobs.finished(id).finally(stopShowing);
    this.#jobId = undefined;
    return job.summary && { ...job, summary: job.summary };
  }

  #show(activity: Activity): void {
    if (this.#isStopped) return;
    const { problems, problemCount } = this.#shortfall;
    const isTold = activity.kind !== 'cut-off' && activity.kind !== 'asking';
    this.status = isTold
      ? { activity, problems: problems.slice(0, MAX_LISTED_PROBLEMS), problemCount }
      : { activity, problems: [], problemCount: 0 };
    this.#listener.onStatus(this.status);
  }
}
