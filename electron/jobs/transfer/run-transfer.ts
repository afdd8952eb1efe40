// The life of a transfer's journal: taken over or begun before the work, and kept or cleared away after it.
import { ignoring, type Errno } from '../../base/errors';
import { Mutex } from '../../base/mutex';
import { Semaphore } from '../../base/semaphore';
import { liesIn } from '../../volumes/location';
import { SamePlace } from '../../volumes/same-place';
import { lstatIfPresent } from '../../volumes/volume';
import { Journal, type JournalHome } from '../journal/journal';
import { adoptEarlierRun, keyOfItem, leavesOutTheSame, removePartials, sweep } from '../journal/recovery';
import type { Redone } from '../journal/redone';
import type { Renaming } from '../journal/renaming';
import type { StepLog } from '../journal/step-log';
import type { TransferItem, TransferRequest } from '../types';
import { isHostAway } from '../work/failures';
import type { Job } from '../work/job';
import { transferItems } from './items';
import { LeftOut } from './left-out';
import type { ReplacedFiles, Reversal, Transfer } from './transfer';

/** More would only make the disks seek. */
const LARGE_FILES_AT_ONCE = 2;

const FAILURES_OF_A_CALL: (Errno | undefined)[] = ['EIO', 'EINTR', 'ETIMEDOUT', 'ENOSPC', 'EDQUOT'];

/** What a job has done. It outlives the job, for a retry or an undo. */
export interface History {
  steps: StepLog;
  /** Of a journal that is left to be taken up. */
  tag?: string | undefined;
  renaming?: Renaming | undefined;
}

export interface TransferSetting {
  journals: JournalHome;
  replaced: ReplacedFiles;
  /** What earlier runs did. The transfer adds to it. */
  history: History;
  /** One that has been adopted already. */
  journal?: Journal | undefined;
  reversal?: Reversal | undefined;
  redone?: Redone | undefined;
}

async function openJournal(job: Job, request: TransferRequest, { journals, history, journal }: TransferSetting) {
  const adopted =
    journal ??
    (history.tag === undefined ? undefined : await Journal.adopt(journals, history.tag)) ??
    (await adoptEarlierRun(journals, request, job.resolve, !job.isInteractive));
  if (!adopted) return Journal.create(journals, request, history.steps);
  history.steps.close();
  history.steps = adopted.steps;
  job.hasChangedSomething ||= !adopted.steps.isEmpty;
  job.isBeyondUndo ||= job.isInteractive && adopted.isBeyondUndo;
  const { record } = adopted;
  record.startedAtMs = Date.now();
  const known = new Set(record.request.items.map(keyOfItem));
  const added = request.items.filter((item) => !known.has(keyOfItem(item)));
  const asked = new Map(request.items.map((item) => [keyOfItem(item), item]));
  const leavesOutOthers = !leavesOutTheSame(record.request, request);
  const items = record.request.items.map((item) => asked.get(keyOfItem(item)) ?? item);
  record.request = { ...request, items: [...items, ...added] };
  if (added.length > 0 || leavesOutOthers) await adopted.save();
  return adopted;
}

/** Notes which items are finished, and gives the journal's items that this run was not asked for and that are not. */
async function settleItems({ job, journal, request }: Transfer, unfinished: Set<TransferItem>) {
  const { record } = journal;
  const isDone = new Map(request.items.map((item) => [keyOfItem(item), !unfinished.has(item)]));
  const finished = new Set(record.finished);
  const others: TransferItem[] = [];
  for (const [index, item] of record.request.items.entries()) {
    const done = isDone.get(keyOfItem(item));
    if (done) finished.add(index);
    if (done !== undefined || finished.has(index)) continue;
    if (request.kind === 'copy' || (await lstatIfPresent(await job.resolve(item.source)))) others.push(item);
  }
  record.finished = [...finished];
  return others;
}

/** On the command line there is no Retry. Running the command again takes its place, once the cause is mended. */
function isWorthRepeating({ job, request, hasClashed }: Transfer): boolean {
  const { failures, skipped } = job.tally.summary;
  const troubles = request.kind === 'move' ? [...failures, ...skipped] : failures;
  const fellShort =
    job.stopped !== undefined || (hasClashed && failures.length > 0) || troubles.some(({ code }) => code !== 'EEXIST');
  return !job.isInteractive && job.hasChangedSomething && fellShort;
}

/** Says whether the journal has served its purpose. */
async function clearAway(transfer: Transfer, unfinished: Set<TransferItem>): Promise<boolean> {
  const { job, journal, request } = transfer;
  const others = await settleItems(transfer, unfinished);
  if (job.stopped === 'closed' || isHostAway(job.stopped)) return false;
  const needless = journal.record.partials.filter(
    (partial) => others.length === 0 || request.items.some(({ source }) => liesIn(partial.source, source)),
  );
  await removePartials(journal, job.resolve, needless);
  if (journal.hasLitter) await sweep(journal, job.resolve);
  return others.length === 0 && (unfinished.size === 0 || !isWorthRepeating(transfer));
}

export function newTransfer(
  job: Job,
  request: TransferRequest,
  journal: Journal,
  setting: TransferSetting,
  leftOut = new LeftOut(job, request),
): Transfer {
  return {
    job,
    request,
    journal,
    reversal: setting.reversal,
    redone: setting.redone,
    replaced: setting.replaced,
    leftOut,
    samePlace: new SamePlace(() => journal.newTemporaryName()),
    largeFiles: new Semaphore(LARGE_FILES_AT_ONCE),
    linkReplacements: new Mutex(),
    hasClashed: false,
    // An undo and a redo decide on each entry by the old steps.
    stagesTrees: !setting.reversal && !setting.redone,
  };
}

/** A call that failed may have been carried out all the same, or may have been meant to remove a temporary file. */
export function noteLitter({ job, journal }: Transfer): void {
  journal.hasLitter ||= job.tally.summary.failures.some(
    ({ status, code }) => status !== undefined || FAILURES_OF_A_CALL.includes(code),
  );
}

/** Gives the items of which something was not done. Once it has begun it throws nothing: failures go to the job. */
export async function runTransfer(
  job: Job,
  request: TransferRequest,
  setting: TransferSetting,
): Promise<TransferItem[]> {
  const leftOut = new LeftOut(job, request);
  const journal = await openJournal(job, request, setting);
  const transfer = newTransfer(job, request, journal, setting, leftOut);
  const unfinished = new Set(request.items);
  try {
    // A temporary file that is held open must not keep the rest from being done. The sweep at the end tries again.
    if (journal.hasLitter) await sweep(journal, job.resolve).catch(ignoring('EBUSY', 'ETXTBSY'));
    await setting.replaced.mend(journal.steps);
    await transferItems(transfer, unfinished);
  } catch (error) {
    job.fail(error);
  }
  noteLitter(transfer);
  const isOver = await clearAway(transfer, unfinished).catch(() => false);
  setting.history.tag = isOver ? undefined : journal.tag;
  await (isOver ? journal.remove() : journal.save().then(() => journal.release()));
  return [...unfinished];
}
