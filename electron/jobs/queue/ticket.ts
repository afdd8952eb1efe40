// What the queue knows of one job, from its start until it is forgotten.
import { systemClock } from '../../base/clock';
import { childOf, parentOf } from '../../volumes/location';
import { StepLog } from '../journal/step-log';
import type { History } from '../transfer/run-transfer';
import type { JobRequest, JobSnapshot, JobState } from '../types';
import { canBeUndone } from '../undo/undo';
import type { Job } from '../work/job';

export function subjectOf(request: Exclude<JobRequest, { kind: 'undo' }>): JobSnapshot['subject'] {
  if (request.kind === 'sync') {
    const [first, destination] =
      request.direction === 'to-left' ? [request.right, request.left] : [request.left, request.right];
    return { first, count: 1, destination };
  }
  if ('items' in request) {
    const [first] = request.items;
    return { first: first?.source, count: request.items.length, destination: first && parentOf(first.target) };
  }
  if ('renames' in request) {
    const [first] = request.renames;
    return {
      first: first && childOf(request.folder, first.name),
      count: request.renames.length,
      destination: undefined,
    };
  }
  const named = 'sources' in request ? request.sources : ['source' in request ? request.source : request.target];
  return { first: named[0], count: named.length, destination: undefined };
}

/** The job that the user first asked for, of which retries, the undo and a redo are sequels. */
export interface Origin {
  request: JobRequest;
  isRedo: boolean;
}

export class Ticket {
  outcome: 'done' | 'failed' | 'cancelled' | undefined;
  /** What a retry would do. */
  leftover: JobRequest | undefined;
  isUndone = false;
  /** Set on an undo once the user has done something new. */
  isOvertaken = false;
  ended: Promise<void> | undefined;

  constructor(
    readonly id: string,
    readonly job: Job,
    readonly subject: JobSnapshot['subject'],
    /** An undo has the origin and the history of the job that it takes back. */
    readonly origin: Origin,
    public history: History = { steps: new StepLog() },
  ) {}

  get state(): JobState {
    const { job, outcome } = this;
    if (outcome) return outcome;
    if (job.stopped) return 'running';
    if (job.awaitsHost) return 'disconnected';
    if (job.question) return 'asking';
    if (job.isPaused) return 'paused';
    return job.turn === 'awaited' ? 'queued' : 'running';
  }

  get canUndo(): boolean {
    const { job, outcome, isUndone } = this;
    return (
      outcome !== undefined &&
      !isUndone &&
      job.isInteractive &&
      job.hasChangedSomething &&
      !job.isBeyondUndo &&
      canBeUndone(job.request.kind)
    );
  }

  get canRedo(): boolean {
    const isUndo = this.job.request.kind === 'undo' && this.origin.request.kind !== 'sync';
    return isUndo && this.outcome === 'done' && !this.isUndone && !this.isOvertaken;
  }

  /** To a retry, an undo or a redo, which goes on from it. This job can then be neither undone nor taken up where it was. */
  handOverHistory(): History {
    const { history } = this;
    this.history = { steps: new StepLog() };
    this.isUndone = true;
    return history;
  }

  end(leftover: JobRequest): void {
    const { stopped, tally } = this.job;
    const remaining = 'items' in leftover ? leftover.items : 'sources' in leftover ? leftover.sources : [leftover];
    if (typeof stopped === 'string' && remaining.length > 0) this.outcome = 'cancelled';
    else this.outcome = tally.summary.failedCount > 0 ? 'failed' : 'done';
    // A plan serves for one run, and without it a retry would do what the user has cleared.
    const isPlanned = leftover.kind === 'sync' && leftover.plan !== undefined;
    if (this.outcome !== 'done' && remaining.length > 0 && !isPlanned) this.leftover = leftover;
    tally.current = undefined;
    if (!this.canUndo && !this.canRedo && !this.leftover) this.history.steps.close();
    else this.history.steps.rest();
  }

  /** While `isHostLost`, the calls of a job on a share wait for it some seconds before they fail. */
  snapshot(isHostLost: boolean): JobSnapshot {
    const { id, job, subject, origin } = this;
    const needsHost = [subject.first, subject.destination].some((end) => end && end.share !== null);
    const state = this.state === 'running' && isHostLost && needsHost ? 'disconnected' : this.state;
    return {
      id,
      kind: job.request.kind,
      subject,
      state,
      progress: job.tally.progress(systemClock.nowMs(), state === 'running'),
      question: state === 'asking' ? job.question : undefined,
      summary: this.outcome && job.tally.summary,
      canRetry: this.leftover !== undefined,
      canUndo: this.canUndo,
      redoKind: this.canRedo ? origin.request.kind : undefined,
      isRedo: origin.isRedo && job.request.kind !== 'undo',
    };
  }
}
