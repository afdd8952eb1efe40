// The items of a copy or a move: examine each, rename what can be, plan and copy the rest.
import { constants } from 'node:fs';
import { nameKey } from '../../base/identity';
import { locationOfSlot, type Slot } from '../../volumes/folder';
import { baseName, formatLocation, type Location } from '../../volumes/location';
import type { StepIndex } from '../journal/step-log';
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

type Ends = Omit<Pair, 'entry'>;

/** The volume itself words the refusal, once instead of for every file. */
async function refuseReadOnly({ job }: Transfer, { folder }: Slot): Promise<void> {
  if (!folder.capabilities.readOnly) return;
  const { volume, path } = await job.resolve(folder.location);
  await volume.access(path, constants.W_OK);
}

/** Undefined if there is nothing left to do for the item. */
async function examine(transfer: Transfer, ends: Ends): Promise<PlanEntry | undefined> {
  const { source, target, moves } = ends;
  if (moves) refuseRoot('move', locationOfSlot(source));
  const stat = await source.folder.look(source.name);
  if (!stat && (await hasMovedEarlier(transfer, ends))) return undefined;
  if (!stat) throw missing(transfer.request.kind, locationOfSlot(source));
  const entry = toPlanEntry({ name: source.name, stat });
  if (entry.folder) refuseNestedPaths(transfer, { ...ends, entry });
  for (const slot of moves ? [target, source] : [target]) await refuseReadOnly(transfer, slot);
  return entry;
}

async function planCopy(transfer: Transfer, pair: Pair): Promise<Load> {
  const { entry, source, target, moves } = pair;
  if (moves && entry.folder) refuseHiddenLinks('move', source);
  await planUnlessNested(transfer, pair);
  // Two shares are often on one disk, where each file moved makes room for the next.
  const freesAsItGoes = moves && source.folder.capabilities.remote && target.folder.capabilities.remote;
  return { entry, target: locationOfSlot(target), freesAsItGoes };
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
        const key = nameKey(formatLocation(target.folder.location), 'any-host');
        const steps = indexes.get(key) ?? journal.steps.into(target.folder.location);
        indexes.set(key, steps);
        return work({ source, target, moves, parent: 'named', steps });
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
  const entries = new Map<TransferItem, PlanEntry>();
  await job.eachItem(request.items, (item) =>
    withEnds(item, async (ends) => {
      const { source, target, steps } = ends;
      const entry = await examine(transfer, ends);
      const rename = (pair: Pair) => steps.inTurn(target.name, () => moveByRenaming(transfer, pair, copyInstead));
      if (entry && !(moves && source.folder.canRenameInto(target.folder))) entries.set(item, entry);
      else if (!entry || (await rename({ ...ends, entry }))) unfinished.delete(item);
      return true;
    }),
  );
  const toCopy = request.items.filter((item) => entries.has(item));
  if (toCopy.length === 0) return;
  const withPair = <T>(item: TransferItem, work: (pair: Pair) => Promise<T>) =>
    withEnds(item, (ends) => work({ ...ends, entry: entries.get(item) as PlanEntry }));

  await beginCopying();
  const loads = new Map<TransferItem, Load>();
  await job.tally.whileCounting(() =>
    job.eachItem(toCopy, (item) => withPair(item, async (pair) => !!loads.set(item, await planCopy(transfer, pair)))),
  );
  await job.waitOutPause();
  await refuseLackOfSpace(transfer, [...loads.values()]);
  await job.eachItem(
    toCopy.filter((item) => loads.has(item)),
    async (item) =>
      (await withPair(item, (pair) => pair.steps.inTurn(pair.target.name, () => copyEntry(transfer, pair)))) &&
      unfinished.delete(item),
  );
}
