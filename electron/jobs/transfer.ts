// A copy or a move from start to end: examine the items, rename what can be, plan and copy the rest.
import { constants } from 'node:fs';
import { hasCode } from '../base/errors';
import { Semaphore } from '../base/semaphore';
import { baseName } from '../volumes/location';
import { parentPlace, type Place, type Resolve } from '../volumes/volume';
import { findTwins } from './conflicts';
import { copyEntry } from './copy-tree';
import { refuseRoot } from './delete';
import { freshly, lstatIfPresent } from './identity';
import { isHostAway, type Job } from './job';
import { Journal, type JournalHome } from './journal';
import type { JournalRecord } from './journal-format';
import { locator, type Locate } from './locate';
import { canRename, moveByRenaming } from './move';
import { refuseBadName } from './names';
import { plan, refuseHiddenLinks } from './plan';
import { toPlanEntry } from './plan-entries';
import { adoptEarlierRun, removePartials, sweep } from './recovery';
import { refuseLackOfSpace, refuseNesting } from './refusals';
import type { Pair, Transfer } from './transfer-types';
import type { TransferItem, TransferRequest } from './types';

/** More would only make the disks seek. */
const LARGE_FILES_AT_ONCE = 2;

export interface Surroundings {
  resolve: Resolve;
  journals: JournalHome;
}

/** What an earlier run hands to this one. */
export interface Inheritance {
  continues: boolean;
  journal?: Journal | undefined;
  /** For a retry, whose journal is gone. */
  folders?: JournalRecord['folders'] | undefined;
}

/** Undefined if there is nothing left to do for the item. */
async function examine(
  { request, continues }: Transfer,
  item: TransferItem,
  locate: Locate,
): Promise<Pair | undefined> {
  const moves = request.kind === 'move';
  if (item.target.path !== '/') refuseBadName(`${request.kind} to`, item.target, baseName(item.target.path));
  const [source, target] = [await locate(item.source), await locate(item.target)];
  if (moves) refuseRoot('move', source);
  let stat;
  try {
    stat = await source.volume.lstat(source.path);
  } catch (error) {
    if (moves && continues && hasCode(error, 'ENOENT') && (await lstatIfPresent(freshly(target)))) return undefined;
    throw error;
  }
  if (stat.type === 'directory') await refuseNesting(request.kind, { ...source, stat }, target);
  for (const place of moves ? [target, source] : [target]) await refuseReadOnly(place);
  return { entry: toPlanEntry({ name: baseName(source.path), stat }), source, target, moves, parent: 'named' };
}

/** The volume itself words the refusal, once instead of for every file. */
async function refuseReadOnly(place: Place): Promise<void> {
  if (place.volume.capabilities.readOnly) await place.volume.access(parentPlace(place).path, constants.W_OK);
}

async function transferItems(transfer: Transfer, resolve: Resolve, unfinished: Set<TransferItem>): Promise<void> {
  const { job, request, journal } = transfer;
  const locate = locator(resolve);
  const itemOf = new Map<Pair, TransferItem>();
  await job.lanes.each(request.items, async (item) => {
    await job.proceed();
    try {
      const pair = await examine(transfer, item, locate);
      if (pair) itemOf.set(pair, item);
      else unfinished.delete(item);
    } catch (error) {
      job.fail(error);
    }
  });
  const pairs = [...itemOf.keys()];
  const twins = findTwins(pairs.map(({ target }) => target.path));
  for (const pair of pairs) pair.twinPath = twins.get(pair.target.path);
  const finish = (pair: Pair): void => void unfinished.delete(itemOf.get(pair) as TransferItem);

  let begun: Promise<void> | undefined;
  async function prepare(copies: Pair[]): Promise<void> {
    for (const { moves, entry, source } of copies) if (moves && entry.folder) refuseHiddenLinks('move', source);
    await (begun ??= journal.begin().then(() => job.takeTurn()));
    await plan(job, copies);
    await refuseLackOfSpace(transfer, copies);
  }
  const copyInstead = (pair: Pair): Promise<boolean> => prepare([pair]).then(() => copyEntry(transfer, pair));

  const copies: Pair[] = [];
  await job.lanes.each(pairs, async (pair) => {
    if (!pair.moves || !(await canRename(pair))) copies.push(pair);
    else if (await moveByRenaming(transfer, pair, copyInstead)) finish(pair);
  });
  if (copies.length === 0) return;
  await prepare(copies);
  await job.lanes.each(copies, async (pair) => {
    if (await copyEntry(transfer, pair)) finish(pair);
  });
}

async function clearAway(journal: Journal, resolve: Resolve): Promise<boolean> {
  try {
    await removePartials(journal, resolve);
    if (journal.hasLitter) await sweep(journal, resolve);
    return true;
  } catch {
    return false;
  }
}

/** The journal stays if the work is to be taken up again, or if something could not be cleared away. */
async function closeJournal({ job, journal }: Transfer, resolve: Resolve): Promise<void> {
  const isOver = job.stopped !== 'closed' && !isHostAway(job.stopped);
  if (isOver && (await clearAway(journal, resolve))) return journal.remove();
  await journal.save();
  await journal.release();
}

async function takeOver(journal: Journal, request: TransferRequest, resolve: Resolve): Promise<void> {
  journal.hasLitter = true;
  await sweep(journal, resolve);
  journal.hasLitter = false;
  Object.assign(journal.record, { request, startedAtMs: Date.now() });
}

/** Gives the items of which something was not done. It throws nothing: failures go to the job. */
export async function runTransfer(
  job: Job,
  request: TransferRequest,
  { resolve, journals }: Surroundings,
  inheritance: Inheritance,
): Promise<TransferItem[]> {
  const adopted = inheritance.journal ?? (await adoptEarlierRun(journals, request, resolve));
  const transfer: Transfer = {
    job,
    request,
    journal: adopted ?? (await Journal.create(journals, request)),
    continues: inheritance.continues || adopted !== undefined,
    largeFiles: new Semaphore(LARGE_FILES_AT_ONCE),
    hasLostAttributes: false,
    areOneFolder: new Map(),
  };
  if (!adopted && inheritance.folders) transfer.journal.record.folders = inheritance.folders;
  job.enteredFolders = transfer.journal.record.folders;
  const unfinished = new Set(request.items);
  try {
    if (adopted) await takeOver(adopted, request, resolve);
    await transferItems(transfer, resolve, unfinished);
  } catch (error) {
    job.fail(error);
  }
  await closeJournal(transfer, resolve);
  return [...unfinished];
}
