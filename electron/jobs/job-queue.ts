// All jobs of one process. Only copying waits in line; renaming, deleting and the like start at once.
import { dirname } from 'node:path';
import { systemClock } from '../base/clock';
import { FsError, stated } from '../base/errors';
import { appFolders } from '../base/xdg';
import type { Resolve } from '../volumes/volume';
import { Job } from './job';
import { Journal, type JournalHome } from './journal';
import { discard, listInterrupted } from './recovery';
import { run, subjectOf } from './run';
import type { Inheritance } from './transfer';
import { Trash } from './trash';
import type { Answer, InterruptedJob, JobRequest, JobSnapshot, JobState } from './types';

const COPYING_JOBS_AT_ONCE = 2;
const PROGRESS_INTERVAL_MS = 100;
/** Older ones are forgotten, with their undo. */
const MAX_ENDED_JOBS = 100;

export interface QueueSettings {
  resolve: Resolve;
  journalFolder: string;
  /** Whether someone is there to answer questions and to undo. */
  interactive: boolean;
  /** Holds the guest's trash. Default: `XDG_DATA_HOME`. */
  dataHome?: string | undefined;
  /** Hears of a journal that could not be read or written. */
  onNotice?: ((notice: FsError) => void) | undefined;
}

interface Ticket {
  id: string;
  job: Job;
  subject: JobSnapshot['subject'];
  outcome: 'done' | 'failed' | 'cancelled' | undefined;
  /** What a retry would do. */
  leftover: JobRequest | undefined;
  isUndone: boolean;
  ended: Promise<void>;
}

function stateOf({ job, outcome }: Ticket): JobState {
  if (outcome) return outcome;
  if (job.stopped) return 'running';
  if (job.question) return 'asking';
  if (job.isPaused) return 'paused';
  return job.turn === 'awaited' ? 'queued' : 'running';
}

const canUndo = ({ job, outcome, isUndone }: Ticket): boolean =>
  outcome !== undefined && !isUndone && job.undoSteps.length > 0;

const unavailable = (operation: string, cause: string): FsError =>
  new FsError('ENOENT', { operation, reason: stated(cause, 'Look at the list of transfers again.') });

export class JobQueue {
  readonly trash: Trash;
  private readonly journals: JournalHome;
  private readonly tickets = new Map<string, Ticket>();
  private readonly listeners = new Set<(snapshot: JobSnapshot) => void>();
  private jobCount = 0;
  private isClosed = false;
  private isTicking = false;

  constructor(private readonly settings: QueueSettings) {
    this.trash = new Trash(settings.resolve, settings.dataHome ?? dirname(appFolders().data));
    this.journals = { folder: settings.journalFolder, onNotice: settings.onNotice ?? (() => undefined) };
  }

  get activeCount(): number {
    return this.active().length;
  }

  /** Gives the job's id. Whatever goes wrong is in its summary. */
  add(request: JobRequest): string {
    if (request.kind === 'undo') {
      const undone = this.tickets.get(request.jobId);
      if (!undone || !canUndo(undone)) throw unavailable('undo', 'That job has nothing left to undo.');
      undone.isUndone = true;
      this.tell(undone);
    }
    return this.start(request, { continues: false });
  }

  async finished(id: string): Promise<JobSnapshot> {
    const ticket = this.tickets.get(id);
    if (!ticket) throw unavailable('find the job', 'It has been dismissed.');
    await ticket.ended;
    return this.snapshotOf(ticket);
  }

  snapshot(id: string): JobSnapshot | undefined {
    const ticket = this.tickets.get(id);
    return ticket && this.snapshotOf(ticket);
  }

  /** Oldest first. */
  list(): JobSnapshot[] {
    return [...this.tickets.values()].map((ticket) => this.snapshotOf(ticket));
  }

  lastUndoable(): JobSnapshot | undefined {
    const ticket = [...this.tickets.values()].findLast(canUndo);
    return ticket && this.snapshotOf(ticket);
  }

  /** A change of state is told at once, progress ten times a second. */
  onChange(listener: (snapshot: JobSnapshot) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  pause(id: string): void {
    this.activeJob(id)?.setPaused(true);
  }

  resume(id: string): void {
    this.activeJob(id)?.setPaused(false);
  }

  /** What has arrived stays; unfinished files are removed. */
  cancel(id: string): void {
    this.activeJob(id)?.stop('cancelled');
  }

  answer(id: string, answer: Answer): void {
    this.activeJob(id)?.answer(answer);
  }

  /** Starts a new job for what this one did not do, and gives its id. */
  retry(id: string): string {
    const ticket = this.tickets.get(id);
    if (!ticket?.leftover) throw unavailable('retry', 'That job has nothing left to do.');
    const { leftover, job } = ticket;
    ticket.leftover = undefined;
    this.tell(ticket);
    const hasBegun = job.tally.summary.results.length > 0 || leftover.kind === 'undo';
    return this.start(leftover, { continues: hasBegun, folders: job.enteredFolders });
  }

  /** Forgets a job that has ended, and with it its undo. */
  dismiss(id: string): void {
    if (this.tickets.get(id)?.outcome) this.tickets.delete(id);
  }

  /** Stops all work, and leaves unfinished transfers in the journal for the next start. */
  async close(): Promise<void> {
    this.isClosed = true;
    const active = this.active();
    for (const { job } of active) job.stop('closed');
    await Promise.all(active.map(({ ended }) => ended));
  }

  interrupted(): Promise<InterruptedJob[]> {
    return listInterrupted(this.journals);
  }

  async resumeInterrupted(id: string): Promise<string> {
    const journal = await Journal.adopt(this.journals, id);
    if (!journal) throw unavailable('resume the transfer', 'It has been resumed or discarded already.');
    return this.start(journal.record.request, { continues: true, journal });
  }

  /** Removes its temporary files and its journal. What had arrived stays. */
  async discardInterrupted(id: string): Promise<void> {
    const journal = await Journal.adopt(this.journals, id);
    if (journal) await discard(journal, this.settings.resolve);
  }

  private start(request: JobRequest, inheritance: Inheritance): string {
    const undone = request.kind === 'undo' ? this.tickets.get(request.jobId) : undefined;
    const subject = request.kind === 'undo' ? undone?.subject : subjectOf(request);
    if (!subject) throw unavailable('undo', 'That job has been dismissed.');
    const job = new Job(request, this.settings.interactive, () => this.changed(ticket));
    const work = async (): Promise<void> => {
      const { trash, journals, settings } = this;
      if (this.isClosed) job.stop('closed');
      this.changed(ticket);
      const circumstances = {
        ...inheritance,
        resolve: settings.resolve,
        journals,
        trash,
        undoSteps: undone?.job.undoSteps ?? [],
      };
      const leftover = await run(job, circumstances).catch((error: unknown) => job.fail(error));
      this.end(ticket, leftover ?? request);
    };
    const id = String(++this.jobCount);
    const ticket: Ticket = {
      id,
      job,
      subject,
      outcome: undefined,
      leftover: undefined,
      isUndone: false,
      ended: Promise.resolve().then(work),
    };
    this.tickets.set(id, ticket);
    return id;
  }

  private end(ticket: Ticket, leftover: JobRequest): void {
    const { stopped, tally } = ticket.job;
    const remaining = 'items' in leftover ? leftover.items : 'sources' in leftover ? leftover.sources : [leftover];
    if (typeof stopped === 'string' && remaining.length > 0) ticket.outcome = 'cancelled';
    else ticket.outcome = tally.summary.failedCount > 0 ? 'failed' : 'done';
    if (ticket.outcome !== 'done' && remaining.length > 0) ticket.leftover = leftover;
    tally.current = undefined;
    this.changed(ticket);
    const ended = [...this.tickets.values()].filter(({ outcome }) => outcome);
    for (const { id } of ended.slice(0, -MAX_ENDED_JOBS)) if (id !== ticket.id) this.dismiss(id);
  }

  private active(): Ticket[] {
    return [...this.tickets.values()].filter(({ outcome }) => !outcome);
  }

  private activeJob(id: string): Job | undefined {
    const ticket = this.tickets.get(id);
    return ticket?.outcome ? undefined : ticket?.job;
  }

  /** A job that is paused or waits for an answer does not keep the next one waiting. */
  private changed(ticket: Ticket): void {
    const active = this.active();
    const copying = active.filter((other) => other.job.turn === 'granted' && stateOf(other) === 'running');
    const next =
      copying.length < COPYING_JOBS_AT_ONCE ? active.find((other) => stateOf(other) === 'queued') : undefined;
    next?.job.grantTurn();
    if (next !== ticket) this.tell(ticket);
    this.tick();
  }

  private tick(): void {
    if (this.isTicking) return;
    this.isTicking = true;
    systemClock.after(PROGRESS_INTERVAL_MS, () => {
      this.isTicking = false;
      const moving = this.active().filter((ticket) => stateOf(ticket) === 'running');
      for (const ticket of moving) this.tell(ticket);
      if (moving.length > 0) this.tick();
    });
  }

  private tell(ticket: Ticket): void {
    const snapshot = this.snapshotOf(ticket);
    for (const listener of this.listeners) listener(snapshot);
  }

  private snapshotOf(ticket: Ticket): JobSnapshot {
    const { id, job, subject, outcome, leftover } = ticket;
    const state = stateOf(ticket);
    return {
      id,
      kind: job.request.kind,
      subject,
      state,
      progress: job.tally.progress(systemClock.nowMs(), state === 'running'),
      question: state === 'asking' ? job.question : undefined,
      summary: outcome && job.tally.summary,
      canRetry: leftover !== undefined,
      canUndo: canUndo(ticket),
    };
  }
}
