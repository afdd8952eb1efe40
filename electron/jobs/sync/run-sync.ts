// A sync from start to end. docs/syncing.md says what it promises.
//
//   1. Take the pair's lock, and clear away what an earlier run has left.
//   2. Compare and plan, unless the user has seen a plan already.
//   3. Stop if the plan looks like a mishap.
//   4. Carry it out (apply.ts). Whatever is replaced or removed must be the version that the plan saw.
//   5. Save what the two sides now agree on.
// A run that dies before step 5 leaves the older state. By that, what it has copied looks changed on both sides, and
// the next run finds it equal.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { withFileLock } from '../../base/file-lock';
import { toMicroseconds } from '../../base/file-times';
import type { Folder } from '../../volumes/folder';
import { baseName } from '../../volumes/location';
import { flushFolderName, withFolder } from '../../volumes/volume';
import { AgreedState, type SyncHome } from '../compare/agreed/agreed-state';
import { compareTops } from '../compare/compare';
import type { Comparison } from '../compare/comparison';
import { enterAnchor, findTops, overlap, type Top } from '../compare/tops';
import { opposite, type Both, type Difference, type Found } from '../compare/types';
import { newTransfer, noteLitter, type TransferSetting } from '../transfer/run-transfer';
import type { Transfer } from '../transfer/transfer';
import type { Trash } from '../trash/trash';
import { refusal } from '../work/failures';
import type { Job } from '../work/job';
import { MAX_LISTED_PROBLEMS } from '../work/limits';
import { applyBranch } from './apply';
import { warnOfGoneForGood } from './losses';
import { closeJournal, noteWorkplaces, openJournal } from './pair-journal';
import { bytesOf, isRemoval, settle, subjectsOf, wishesOf } from './plan';
import { prepare, reportLeftUndone } from './prepare';
import { describeStop } from './stop-words';
import { fileCountsBeforeRemovals, stopsOf, unconfirmed } from './stops';
import type { Action, Plan, SyncOutcome, SyncRequest } from './types';

export interface SyncSetting extends TransferSetting {
  syncHome: SyncHome;
  trash: Trash;
}

/** Waits for any other sync of the pair, in this process or another. */
export async function underLock<T>(job: Job, { folder }: AgreedState, work: () => Promise<T>): Promise<T> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  return withFileLock(join(folder, 'run.lock'), work, () => job.waitOutPause());
}

function noteChange(job: Job, outcome: SyncOutcome, difference: Difference, action: Exclude<Action, 'skip'>): void {
  outcome[isRemoval(action) ? 'removedCount' : 'copiedCount']++;
  if (job.isInteractive && outcome.changes.length >= MAX_LISTED_PROBLEMS) return;
  const { type, sizeBytes, mode, uid, gid, mtimeNs } = (subjectsOf(difference, action)[0] as Found).info;
  const mtimeMs = Number(toMicroseconds(mtimeNs)) / 1000;
  outcome.changes.push({ path: difference.path, action, type, sizeBytes, mode, uid, gid, mtimeMs });
}

/** Gives the settled plan, and says in the outcome whether it is stopped. */
function decide(job: Job, request: SyncRequest, comparison: Comparison, outcome: SyncOutcome): Plan {
  if (comparison.overlaps) throw overlap(comparison.basis.tops);
  const wishes = request.plan ? undefined : wishesOf(comparison, request);
  const plan = { comparison, actions: settle(comparison, wishes ?? request.plan?.actions ?? []) };
  outcome.stops = unconfirmed(stopsOf(plan, request.earlierFileCounts), request.confirmed);
  outcome.fileCountsBeforeRemovals = fileCountsBeforeRemovals(plan);
  for (const stop of outcome.stops) {
    const { cause, ifConfirmed } = describeStop(stop);
    job.tally.fail(refusal('EPERM', 'synchronise', stop.location, cause, `Nothing was changed. ${ifConfirmed}`));
  }
  if (wishes && outcome.stops.length === 0) reportLeftUndone(job, comparison, wishes, plan.actions);
  return plan;
}

/** Where no inode numbers tell whether a folder is the other side's top, a marker does. */
async function refuseHiddenOverlap({ job, journal, samePlace }: Transfer, { basis, lookalikes }: Comparison) {
  for (const { side, location } of lookalikes) {
    const top = basis.tops[opposite(side)];
    const anchor = await enterAnchor(job.resolve, top);
    const isOneFolder = async (lookalike: Folder): Promise<boolean> => {
      const workplaces = [anchor, lookalike].map((folder) => ({ folder: folder.location, isMade: false }));
      await noteWorkplaces(journal, workplaces);
      // Both ways, since one of them may be read-only, or a mount that answers from its cache.
      return (await samePlace.areOneFolder(lookalike, anchor)) || samePlace.areOneFolder(anchor, lookalike);
    };
    if (await anchor.during(async () => withFolder(await job.resolve(location), isOneFolder)))
      throw overlap(basis.tops);
  }
}

async function enterTop(job: Job, top: Top): Promise<Folder> {
  const anchor = await enterAnchor(job.resolve, top);
  if (!top.isMissing) return anchor;
  const name = baseName(top.location.path);
  const made = await anchor.during(async () => anchor.enter(name, await anchor.mkdir(name)));
  await flushFolderName(await job.resolve(top.location)).catch((error: unknown) =>
    made.close().then(() => Promise.reject(error as Error)),
  );
  return made;
}

async function carryOut(transfer: Transfer, request: SyncRequest, plan: Plan, outcome: SyncOutcome): Promise<void> {
  const { job, journal } = transfer;
  const { comparison } = plan;
  const { state, tops, root, startedAtMs } = comparison.basis;
  const { actions, workplaces, hasDroppedAgreements } = prepare(plan);
  if (actions.size > 0 || !state.exists) await refuseHiddenOverlap(transfer, comparison);

  job.tally.totalEntries = 0;
  for (const [{ difference }, action] of actions) {
    if (!difference || action === 'skip') continue;
    job.tally.totalEntries++;
    if (!isRemoval(action)) job.tally.totalBytes += bytesOf(difference, action);
  }
  if (actions.size > 0) await noteWorkplaces(journal, workplaces).then(() => job.takeTurn());

  const left = await enterTop(job, tops.left);
  await left.during(async () => {
    const right = await enterTop(job, tops.right);
    const save = () => state.save({ left: left.info, right: right.info });
    await right.during(async () => {
      if (hasDroppedAgreements) await save();
      const mustFlush = request.direction === 'both';
      const note = (difference: Difference, action: Exclude<Action, 'skip'>) =>
        noteChange(job, outcome, difference, action);
      const [isByRules, trashPromisedOn] = [!request.plan, request.trashPromisedOn ?? []];
      const work = { transfer, actions, mustFlush, isByRules, trashPromisedOn, startedAtMs, outcome, note };
      if (actions.size > 0) await applyBranch(work, root, { left, right }).catch((error: unknown) => job.fail(error));
      warnOfGoneForGood(work);
      await save();
    });
  });
}

/** A plan goes by the state that it was made from, and serves for one run. */
const plansRun = new WeakSet<Comparison>();

async function refuseOldPlan({ comparison }: Plan): Promise<Comparison> {
  if (!plansRun.has(comparison) && !(await comparison.basis.state.isOutdated())) return comparison;
  const cause = 'The two folders have been synchronised since they were compared.';
  throw refusal('ESTALE', 'synchronise', comparison.tops.left, cause, 'Compare them again.');
}

/** It throws what ends the whole sync. Other failures go to the job. */
export async function runSync(job: Job, request: SyncRequest, setting: SyncSetting): Promise<void> {
  const { syncHome: home, trash, history } = setting;
  const outcome: SyncOutcome = { stops: [], conflicts: [], changes: [], copiedCount: 0, removedCount: 0 };
  job.tally.summary.sync = outcome;
  const basis = request.plan?.comparison.basis;
  const findBoth = async (): Promise<Both<Top>> => basis?.tops ?? findTops(job.resolve, request);
  const state = basis?.state ?? new AgreedState(home, await findBoth());
  const makePlan = async (checksum = request.checksum): Promise<Plan> => {
    if (request.plan) return decide(job, request, await refuseOldPlan(request.plan), outcome);
    // The wait for the lock may have been long, and the other run may have made the target.
    const [tops] = [await findBoth(), await state.load()];
    return decide(job, request, await compareTops(job, { ...request, checksum }, { tops, state, home }), outcome);
  };

  if (request.isDryRun) {
    const { comparison, actions } = await makePlan();
    for (const [index, action] of actions.entries())
      if (action !== 'skip') noteChange(job, outcome, comparison.differences[index] as Difference, action);
    return;
  }
  await underLock(job, state, async () => {
    const journal = await openJournal(job, { state, home, trash, history });
    const transfer = newTransfer(job, journal.record.request, journal, setting);
    try {
      // A power cut may have torn copies that were not flushed, and left them their sizes and times.
      const plan = await makePlan(request.checksum === true || !journal.isSameBoot);
      if (outcome.stops.length > 0) return;
      plansRun.add(plan.comparison);
      await carryOut(transfer, request, plan, outcome);
    } catch (error) {
      job.fail(error);
    } finally {
      noteLitter(transfer);
      await closeJournal(job, trash, journal);
    }
  });
}
