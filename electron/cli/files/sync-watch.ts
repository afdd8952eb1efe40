// `gangway sync --watch`: a keeper in the foreground, until a signal comes.
import { Keeper } from '../../app/keeping/keeper';
import type { Activity, KeeperStatus } from '../../app/keeping/types';
import type { Workspace } from '../../app/workspace';
import { systemClock } from '../../base/clock';
import type { Explanation } from '../../base/explain';
import { Mutex } from '../../base/mutex';
import { findTops, overlap, overlapByPath } from '../../jobs/compare/tops';
import type { SafetyStop } from '../../jobs/compare/types';
import type { SyncRequest } from '../../jobs/sync/types';
import type { Summary } from '../../jobs/types';
import { missing } from '../../jobs/work/failures';
import { showProgress } from '../output/progress-bar';
import { note, printLines, reportError, reportProblems, toJson } from '../output/terminal';
import { EXIT } from '../process/exit-status';
import { catchStopSignal, endProcess } from '../process/interruption';
import { reportSummary } from './run-job';
import { askToGoOn, canAsk, changeLines, prepareSync, recordsOf, tellStops, type SyncFlags } from './sync';

const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** Longer than the engine waits for a lost host. The next sync clears away what is left then. */
const STOP_PATIENCE_MS = 15_000;

const keyOf = ({ summary, cause }: Explanation): string => summary + cause;

/** Tells each thing once, however many runs meet it. */
class Watching {
  readonly keeper: Keeper;
  /** Gives the exit status, if the command has to end by itself. */
  readonly ended: Promise<number>;
  readonly #json: boolean;
  readonly #printing = new Mutex();
  readonly #toldSkipped = new Set<string>();
  #toldProblems = new Set<string>();
  #toldActivity: Activity['kind'] = 'starting';
  #question: { stops: string; withdrawal: AbortController } | undefined;
  #eraseBar: (() => void) | undefined;
  #end: (status: number) => void = () => undefined;

  constructor(workspace: Workspace, { confirmed, ...settings }: SyncRequest, json: boolean) {
    this.#json = json;
    this.ended = new Promise((resolve) => (this.#end = resolve));
    const listener = {
      onStatus: (status: KeeperStatus) => this.#tellStatus(status),
      onRun: ({ summary }: { summary: Summary }) => (this.#tellRun(summary), false),
    };
    this.keeper = new Keeper(workspace, settings, listener, confirmed);
  }

  async stop(): Promise<void> {
    this.#question?.withdrawal.abort();
    await this.keeper.stop();
    await this.#printing.idle();
  }

  #tellRun(summary: Summary): void {
    this.#eraseBar?.();
    this.#eraseBar = undefined;
    const skipped = summary.skipped.filter((one) => !this.#toldSkipped.has(keyOf(one)));
    for (const one of skipped) this.#toldSkipped.add(keyOf(one));
    reportSummary({ ...summary, skipped, failures: [], failedCount: 0 });
    if (!summary.sync?.changes.length) return;
    const lines = this.#json ? [toJson(recordsOf(summary.sync))] : changeLines(summary.sync);
    this.#printing
      .run(() => printLines(lines))
      .catch((error: unknown) => {
        reportError(error);
        this.#end(EXIT.failure);
      });
  }

  #tellStatus({ activity, problems, problemCount }: KeeperStatus): void {
    if (activity.kind === 'syncing') {
      this.#eraseBar ??= showProgress(() => {
        const now = this.keeper.status.activity;
        return now.kind === 'syncing' ? now.progress : undefined;
      });
      return;
    }
    const news = problems.filter((problem) => !this.#toldProblems.has(keyOf(problem)));
    this.#toldProblems = new Set(problems.map(keyOf));
    reportProblems(news);
    if (news.length > 0 && problemCount > problems.length)
      note(`${problemCount - problems.length} more entries failed.`);
    this.#ask(activity.kind === 'asking' ? activity.stops : []);
    if (activity.kind === this.#toldActivity) return;
    this.#toldActivity = activity.kind;
    if (activity.kind === 'idle') note('Watching for changes. Press Ctrl-C to stop.');
    else if (activity.kind === 'cut-off') note(`${activity.problem.cause} Waiting for it.`);
    else if (activity.kind === 'kept-elsewhere')
      note('Another Gangway process keeps these folders in sync. This one takes over when that ends.');
  }

  /** A question is withdrawn when its cause has gone, or has grown. */
  #ask(stops: SafetyStop[]): void {
    if (JSON.stringify(stops) === (this.#question?.stops ?? '[]')) return;
    this.#question?.withdrawal.abort();
    const { withdrawal } = (this.#question = { stops: JSON.stringify(stops), withdrawal: new AbortController() });
    if (stops.length === 0) return;
    tellStops(stops);
    if (!canAsk())
      return note('Nothing is synced until that is put right. To go on all the same, start again with --force.');
    void askToGoOn(withdrawal.signal).then((agrees) => {
      if (withdrawal.signal.aborted) return;
      this.#question = undefined;
      if (agrees) this.keeper.confirm(stops);
      else this.#end(EXIT.failure);
    });
  }
}

export async function syncAndWatch(
  workspace: Workspace,
  source: string,
  destination: string,
  flags: SyncFlags,
): Promise<number> {
  const request = await prepareSync(workspace, source, destination, flags);
  // Later a folder that is missing is waited for. Now it is more likely mistyped.
  const tops = await findTops(workspace.resolve, request);
  if (tops.left.isMissing) throw missing('synchronise', request.left);
  if (overlapByPath(tops)) throw overlap(tops);
  const signals = catchStopSignal();
  void signals.caught.then((signal) => systemClock.after(STOP_PATIENCE_MS, () => endProcess(signal)));
  // The timers of the watches do not keep a process alive.
  const staying = setInterval(() => undefined, LONGEST_TIMER_MS);
  const watching = new Watching(workspace, request, flags.json ?? false);
  const status = await Promise.race([watching.ended, signals.caught.then(() => EXIT.success)]);
  signals.release();
  if (workspace.backgroundJobs.activeCount > 0) note('Stopping. Press Ctrl-C again to end at once.');
  await watching.stop();
  clearInterval(staying);
  return status;
}
