// The items of a copy or a move: examine each, plan those that must be copied, settle their names, then rename and copy.
import { constants } from 'node:fs';
import { locationOfSlot, type Slot } from '../../volumes/folder';
import { baseName, keyOnAnyHost, type Location } from '../../volumes/location';
import { refuseHolderOfShare } from '../../volumes/mount-points';
import type { StepIndex } from '../journal/step-log';
import { pathFromTopOf } from '../plan/path-from-top';
import { refuseHiddenLinks } from '../plan/plan';
import { toPlanEntry, type PlanEntry } from '../plan/plan-entries';
import type { TransferItem } from '../types';
import { missing, refuseRoot } from '../work/failures';
import { refuseBadName } from '../work/names';
import { copyEntry } from './copy-tree';
import { hasMovedEarlier } from './earlier-run';
import { planUnlessNested, refuseNestedPaths } from './nesting';
import { moveByRenaming } from './rename-tree';
import { refuseLackOfSpace, type Load } from './space';
import type { Pair, Transfer } from './transfer';
import { recallEarlierNames, settleNames } from './unfit-names/settle';
import { findMisfits, type PlannedItem } from './unfit-names/survey';

type Ends = Omit<Pair, 'entry'>;

/** The volume itself words the refusal, once instead of for every file. */
async function refuseReadOnly({ job }: Transfer, { folder }: Slot): Promise<void> {
  if (!folder.capabilities.readOnly) return;
  const { volume, path } = await job.resolve(folder.location);
  await volume.access(path, constants.W_OK);
}

/** Undefined if there is nothing left to do for the item. */
async function examine(transfer: Transfer, ends: Ends): Promise<PlanEntry | undefined> {
  const { source, target, moves, pathFromTop = '/' } = ends;
  if (moves) refuseRoot('move', locationOfSlot(source));
  const stat = await source.folder.look(source.name);
  if (!stat && (await hasMovedEarlier(transfer, ends))) return undefined;
  if (!stat) throw missing(transfer.request.kind, locationOfSlot(source));
  if (transfer.leftOut.drops(pathFromTop, stat)) return undefined;
  const entry = toPlanEntry({ name: source.name, stat });
  if (entry.folder) refuseNestedPaths(transfer, { ...ends, entry });
  if (entry.folder && moves) await refuseHolderOfShare('move', locationOfSlot(source));
  for (const slot of moves ? [target, source] : [target]) await refuseReadOnly(transfer, slot);
  return entry;
}

async function planCopy(transfer: Transfer, pair: Pair): Promise<Load> {
  const { entry, source, target, moves } = pair;
  if (moves && entry.folder) refuseHiddenLinks('move', source);
  await planUnlessNested(transfer, pair);
  // Two shares are often on one disk, where each file moved makes room for the next.
  const freesAsItGoes = moves && source.folder.capabilities.remote && target.folder.capabilities.remote;
  return { entry, source: locationOfSlot(source), target: locationOfSlot(target), freesAsItGoes };
}

/** Takes each item out of `unfinished` once all of it is done. */
export async function transferItems(transfer: Transfer, unfinished: Set<TransferItem>): Promise<void> {
  const { job, request, journal } = transfer;
  const moves = request.kind === 'move';
  const indexes = new Map<string, StepIndex>();

  // The items of an undo come from the journal, not from the user.
  const withSlot = <T>(location: Location, work: (slot: Slot) => Promise<T>) =>
    transfer.reversal ? job.named.withReal(location, work) : job.named.with(location, work);

  function withEnds<T>(item: TransferItem, work: (ends: Ends) => Promise<T>): Promise<T> {
    if (item.target.path !== '/') refuseBadName(`${request.kind} to`, item.target, baseName(item.target.path));
    return withSlot(item.source, (source) =>
      withSlot(item.target, (target) => {
        const key = keyOnAnyHost(target.folder.location);
        const steps = indexes.get(key) ?? journal.steps.into(target.folder.location);
        indexes.set(key, steps);
        return work({ source, target, moves, parent: 'named', steps, pathFromTop: pathFromTopOf(item) });
      }),
    );
  }

  let copyingBegun: Promise<void> | undefined;
  const beginCopying = () => (copyingBegun ??= journal.begin().then(() => job.takeTurn()));

  async function copyInstead(pair: Pair): Promise<boolean> {
    await beginCopying();
    await refuseLackOfSpace(transfer, [await planCopy(transfer, pair)]);
    return copyEntry(transfer, pair);
  }

  // One rename is done or not. Of several, a second run must know which are.
  if (request.items.length > 1) await journal.begin();
  const planned = new Map<TransferItem, PlannedItem>();
  const byRenaming = new Set<TransferItem>();
  await job.eachItem(request.items, (item) =>
    withEnds(item, async (ends) => {
      const { source, target } = ends;
      const entry = await examine(transfer, ends);
      if (!entry) return unfinished.delete(item);
      if (moves && source.folder.canRenameInto(target.folder)) byRenaming.add(item);
      const { location: into, capabilities } = target.folder;
      planned.set(item, {
        entry,
        source: locationOfSlot(source),
        into,
        name: target.name,
        naming: capabilities.naming,
      });
      return true;
    }),
  );
  const withPair = <T>(item: TransferItem, work: (pair: Pair) => Promise<T>) =>
    withEnds(item, (ends) => work({ ...ends, entry: (planned.get(item) as PlannedItem).entry }));
  const finishEach = (items: TransferItem[], work: (pair: Pair) => Promise<boolean>) =>
    job.eachItem(
      items,
      async (item) =>
        (await withPair(item, (pair) => pair.steps.inTurn(pair.target.name, () => work(pair)))) &&
        unfinished.delete(item),
    );

  const toCopy = request.items.filter((item) => planned.has(item) && !byRenaming.has(item));
  const loads = new Map<TransferItem, Load>();
  if (toCopy.length > 0) await beginCopying();
  await job.tally.whileCounting(() =>
    job.eachItem(toCopy, (item) => withPair(item, async (pair) => !!loads.set(item, await planCopy(transfer, pair)))),
  );
  await job.waitOutPause();
  const ready = request.items.filter((item) => byRenaming.has(item) || loads.has(item));
  // An undo gives entries the names that they had, which are not those in its plan.
  if (!transfer.reversal) {
    const misfits = await findMisfits(ready.flatMap((item) => planned.get(item) ?? []));
    recallEarlierNames(transfer, journal.steps, misfits);
    if (transfer.redone) recallEarlierNames(transfer, transfer.redone.steps, misfits);
    await settleNames(transfer, misfits);
  }
  await refuseLackOfSpace(transfer, [...loads.values()]);

  await finishEach(
    ready.filter((item) => byRenaming.has(item)),
    (pair) => moveByRenaming(transfer, pair, copyInstead),
  );
  await finishEach(
    ready.filter((item) => loads.has(item)),
    (pair) => copyEntry(transfer, pair),
  );
}
