// Jobs: copy, move, delete, trash, sync, undo and redo, between any two volumes.
//
// The promise
//   Nothing is destroyed but what the user asked to be, as it was when the job saw it. Only volumes/folder.ts removes,
//   renames or replaces, so that is the file to read. test/meddling tries to break the promise at every step.
//
// Glossary
//   item      A source and a target that the user named. An entry is an item, or anything below one.
//   slot      A name in a Folder that has been entered, whether or not anything has it.
//   version   What was seen of an entry at one moment. Whoever destroys says which version they mean.
//   plan      A tree as it was listed before the work began.
//   misfit    An entry whose name the target would refuse or alter. Its fate is settled before anything is changed.
//   step      One entry put in its place. It is written down before it is taken, for resume, retry and undo.
//   journal   A transfer's request, steps and unfinished files, kept on disk until it is over.
//   tag       The part of a temporary name that says which journal it belongs to.
//
// The steps of a move between two disks, for each file (transfer/copy-file.ts)
//   1. Look at the target's name, and settle any conflict.
//   2. Copy the source to a temporary name beside the target, and flush it.
//   3. Write down the step.
//   4. Rename it into place, replacing only the version that was decided on.
//   5. Flush the name.
//   6. Remove the source, if it is still the version that was copied and the copy is still there.
// A source folder goes last, and only if it is empty. A copy is steps 1 to 4, and flushes only when it replaces.
// What the user was asked about goes to the trash just before step 4 (transfer/replace.ts).
//
// Parts, each of which imports only from those after it
//   queue, sync, compare, undo, rename, trash, transfer, delete, journal, plan, search, work
import { dirname, join } from 'node:path';
import { systemClock } from '../base/clock';
import { FsError, stated } from '../base/errors';
import { appFolders } from '../base/xdg';
import type { SyncHome } from './compare/agreed/agreed-state';
import { compare, type CompareOptions } from './compare/compare';
import type { Comparison } from './compare/comparison';
import type { CompareRequest } from './compare/types';
import { Journal, type JournalHome } from './journal/journal';
import { wasMakingFolder } from './journal/made-folder';
import { discard, listInterrupted } from './journal/recovery';
import { Redone } from './journal/redone';
import { isRenamingId, Renaming, requestOf } from './journal/renaming';
import { runThroughOutages } from './queue/outages';
import { subjectOf, Ticket, type Origin } from './queue/ticket';
import { ReplacedInTrash } from './trash/replaced-files';
import { Trash } from './trash/trash';
import type { Answer, InterruptedJob, JobRequest, JobSnapshot, TransferItem, TransferRequest } from './types';
import { Job, type JobSettings } from './work/job';
import { NamedFolders } from './work/named-folders';

const COPYING_JOBS_AT_ONCE = 2;
const PROGRESS_INTERVAL_MS = 100;
/** Older ones are forgotten, with their undo. */
const MAX_ENDED_JOBS = 100;

export interface QueueSettings extends JobSettings {
  /** What synchronised folders have agreed on is kept beside it. */
  journalFolder: string;
  /** Holds the guest's trash. Default: `XDG_DATA_HOME`. */
  dataHome?: string | undefined;
  /** Whether the connection to the host has broken, and is not mended yet. */
  isHostLost?: (() => boolean) | undefined;
  /** Hears of a journal that could not be read or written. */
  onNotice?: ((notice: FsError) => void) | undefined;
}

/** A retry or an undo comes `after` another job. One that was interrupted has its `journal` or `renaming`. */
interface Past {
  after?: Ticket;
  journal?: Journal;
  renaming?: Renaming;
  redone?: Redone;
}

const unavailable = (operation: string, cause: string): FsError =>
  new FsError('ENOENT', { operation, reason: stated(cause, 'Look at the list of transfers again.') });

/** All jobs of one process. Only copying waits in line; renaming, deleting and the like start at once. */
export class JobQueue {
  readonly trash: Trash;
  readonly #settings: QueueSettings;
  readonly #journals: JournalHome;
  readonly #syncHome: SyncHome;
  readonly #tickets = new Map<string, Ticket>();
  readonly #listeners = new Set<(snapshot: JobSnapshot) => void>();
  #jobCount = 0;
  #isClosed = false;
  #isTicking = false;

  constructor(settings: QueueSettings) {
    this.#settings = settings;
    const { journalFolder, dataHome = dirname(appFolders().data) } = settings;
    this.trash = new Trash(settings.resolve, dataHome);
    this.#journals = { folder: settings.journalFolder, onNotice: settings.onNotice ?? (() => undefined) };
    const folder = join(dirname(journalFolder), 'syncs');
    this.#syncHome = { ...this.#journals, folder, ownPaths: [folder, journalFolder, join(dataHome, 'Trash')] };
  }

  get activeCount(): number {
    return this.#active().length;
  }

  /** Gives the job's id. Whatever goes wrong is in its summary. */
  add(request: JobRequest): string {
    if (request.kind !== 'undo') return this.#startNew(request, subjectOf(request), { request, isRedo: false });
    const undone = this.#tickets.get(request.jobId);
    if (!undone?.canUndo) throw unavailable('undo', 'That job has nothing left to undo.');
    return this.#start(request, undone.subject, undone.origin, { after: undone });
  }

  /** It changes nothing, and is no job of the queue. */
  compare(request: CompareRequest, options: CompareOptions = {}): Promise<Comparison> {
    return compare(this.#settings.resolve, this.#syncHome, request, options);
  }

  /** Does again the job that an undo has taken back. */
  redo(undoId: string): string {
    const undo = this.#tickets.get(undoId);
    if (!undo?.canRedo) throw unavailable('redo', 'That job can no longer be done again.');
    const first = undo.origin.request;
    // No policy was meant for what has come since.
    const request: JobRequest = 'items' in first ? { ...first, onConflict: 'ask' } : first;
    const tickets = [...this.#tickets.values()];
    const followsRedo = tickets.slice(tickets.indexOf(undo) + 1).some(({ origin }) => origin.isRedo);
    const redone = new Redone(undo.handOverHistory().steps, followsRedo);
    this.#tell(undo);
    return this.#start(request, undo.subject, { request, isRedo: true }, { redone });
  }

  async finished(id: string): Promise<JobSnapshot> {
    const ticket = this.#tickets.get(id);
    if (!ticket) throw unavailable('find the job', 'It has been dismissed.');
    await ticket.ended;
    return this.#snapshotOf(ticket);
  }

  snapshot(id: string): JobSnapshot | undefined {
    const ticket = this.#tickets.get(id);
    return ticket && this.#snapshotOf(ticket);
  }

  /** Oldest first. */
  list(): JobSnapshot[] {
    return [...this.#tickets.values()].map((ticket) => this.#snapshotOf(ticket));
  }

  /** A change of state is told at once, progress ten times a second. */
  onChange(listener: (snapshot: JobSnapshot) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  pause(id: string): void {
    this.#activeJob(id)?.setPaused(true);
  }

  resume(id: string): void {
    this.#activeJob(id)?.setPaused(false);
  }

  /** What has arrived stays; unfinished files are removed. */
  cancel(id: string): void {
    this.#activeJob(id)?.stop('cancelled');
  }

  answer(id: string, answer: Answer): void {
    this.#activeJob(id)?.answer(answer);
  }

  /** Why a name will not do as the answer to a job's open question, if it will not. */
  async vetName(id: string, questionId: number, name: string): Promise<string | undefined> {
    return this.#activeJob(id)?.vetName(questionId, name);
  }

  /** Starts a new job for what this one did not do, and gives its id. Undoing that takes back the work of both. */
  retry(id: string): string {
    const ticket = this.#tickets.get(id);
    if (!ticket?.leftover) throw unavailable('retry', 'That job has nothing left to do.');
    const { leftover } = ticket;
    ticket.leftover = undefined;
    const subject = leftover.kind === 'undo' ? ticket.subject : subjectOf(leftover);
    return this.#start(leftover, subject, ticket.origin, { after: ticket });
  }

  /** Forgets a job that has ended, and with it its undo. */
  dismiss(id: string): void {
    const ticket = this.#tickets.get(id);
    if (ticket?.outcome && this.#tickets.delete(id)) ticket.history.steps.close();
  }

  /** Stops all work, and leaves unfinished transfers in the journal for the next start. */
  async close(): Promise<void> {
    this.#isClosed = true;
    const active = this.#active();
    for (const { job } of active) job.stop('closed');
    for (const { ended } of active) await ended;
    for (const ticket of this.#tickets.values()) ticket.handOverHistory().steps.close();
  }

  interrupted(): Promise<InterruptedJob[]> {
    return listInterrupted(this.#journals);
  }

  /** Whether the target is a folder that an interrupted transfer of this very item has made. */
  wasMakingFolder(kind: TransferRequest['kind'], item: TransferItem): Promise<boolean> {
    return wasMakingFolder(this.#journals, this.#settings.resolve, kind, item);
  }

  async resumeInterrupted(id: string): Promise<string> {
    if (isRenamingId(id)) return this.#takeUpRenaming(id, 'finish');
    const journal = await Journal.adopt(this.#journals, id);
    if (!journal) throw unavailable('resume the transfer', 'It has been resumed or discarded already.');
    const { request, finished } = journal.record;
    const isFinished = new Set(finished);
    const rest = { ...request, items: request.items.filter((_, index) => !isFinished.has(index)) };
    return this.#startNew(rest, subjectOf(request), { request, isRedo: false }, { journal });
  }

  /**
   * Removes its temporary files and its journal. What had arrived stays, and so does what was about to be replaced.
   * A renaming is taken back, by a job.
   */
  async discardInterrupted(id: string): Promise<void> {
    if (isRenamingId(id)) {
      await this.finished(await this.#takeUpRenaming(id, 'take back'));
      return;
    }
    const journal = await Journal.adopt(this.#journals, id);
    if (!journal) return;
    const { resolve } = this.#settings;
    const named = new NamedFolders(resolve);
    const mend = () => new ReplacedInTrash(this.trash, { resolve, named }).mend(journal.steps);
    await discard(journal, resolve, mend).finally(() => named.close());
  }

  async #takeUpRenaming(id: string, purpose: 'finish' | 'take back'): Promise<string> {
    const renaming = await Renaming.adopt(this.#journals, id);
    if (!renaming) throw unavailable(`${purpose} the renaming`, 'It has been finished or taken back already.');
    const request = requestOf(renaming.record);
    const sequel: JobRequest = purpose === 'finish' ? request : { kind: 'undo', jobId: id };
    return this.#startNew(sequel, subjectOf(request), { request, isRedo: false }, { renaming });
  }

  /** As everywhere, doing something new ends the chance to redo. */
  #startNew(request: JobRequest, subject: JobSnapshot['subject'], origin: Origin, past: Past = {}): string {
    for (const ticket of this.#tickets.values()) {
      const { canRedo } = ticket;
      ticket.isOvertaken = true;
      if (!canRedo) continue;
      ticket.history.steps.close();
      this.#tell(ticket);
    }
    return this.#start(request, subject, origin, past);
  }

  #start(
    request: JobRequest,
    subject: JobSnapshot['subject'],
    origin: Origin,
    { after, journal, renaming, redone }: Past,
  ): string {
    const job = new Job(request, this.#settings, () => this.#changed(ticket));
    job.hasChangedSomething = after?.canUndo ?? false;
    job.isBeyondUndo = after?.job.isBeyondUndo ?? false;
    const ticket = new Ticket(String(++this.#jobCount), job, subject, origin, after?.handOverHistory());
    ticket.history.renaming ??= renaming;
    if (after) this.#tell(after);
    const work = async (): Promise<void> => {
      if (this.#isClosed) job.stop('closed');
      this.#changed(ticket);
      const { trash } = this;
      const surroundings = {
        trash,
        replaced: new ReplacedInTrash(trash, job),
        journals: this.#journals,
        syncHome: this.#syncHome,
      };
      const past = { journal, redone, history: ticket.history, firstRequest: origin.request };
      ticket.end(await runThroughOutages(job, { ...surroundings, ...past }));
      redone?.steps.close();
      this.#changed(ticket);
      const ended = [...this.#tickets.values()].filter(({ outcome }) => outcome);
      for (const { id } of ended.slice(0, -MAX_ENDED_JOBS)) if (id !== ticket.id) this.dismiss(id);
    };
    ticket.ended = Promise.resolve().then(work);
    this.#tickets.set(ticket.id, ticket);
    return ticket.id;
  }

  #active(): Ticket[] {
    return [...this.#tickets.values()].filter(({ outcome }) => !outcome);
  }

  #activeJob(id: string): Job | undefined {
    const ticket = this.#tickets.get(id);
    return ticket?.outcome ? undefined : ticket?.job;
  }

  /** A job that is paused or waits for an answer does not keep the next one waiting. */
  #changed(ticket: Ticket): void {
    const active = this.#active();
    const copying = active.filter(({ job, state }) => job.turn === 'granted' && state === 'running');
    const next = copying.length < COPYING_JOBS_AT_ONCE ? active.find(({ state }) => state === 'queued') : undefined;
    next?.job.grantTurn();
    if (next !== ticket) this.#tell(ticket);
    this.#tick();
  }

  #tick(): void {
    if (this.#isTicking) return;
    this.#isTicking = true;
    systemClock.after(PROGRESS_INTERVAL_MS, () => {
      this.#isTicking = false;
      const moving = this.#active().filter(({ state }) => state === 'running');
      for (const ticket of moving) this.#tell(ticket);
      if (moving.length > 0) this.#tick();
    });
  }

  #snapshotOf(ticket: Ticket): JobSnapshot {
    return ticket.snapshot(this.#settings.isHostLost?.() ?? false);
  }

  #tell(ticket: Ticket): void {
    const snapshot = this.#snapshotOf(ticket);
    for (const listener of this.#listeners) listener(snapshot);
  }
}
