import { withoutCtime, type Version } from '../../base/identity';
import { locationOfSlot, type Slot } from '../../volumes/folder';
import { keyOnAnyHost, parentOf, type Location } from '../../volumes/location';
import { locationOf, lstatIfPresent, makeFolders, type Place } from '../../volumes/volume';
import { removeTree } from '../delete/delete';
import type { Redone } from '../journal/redone';
import type { Step } from '../journal/step';
import type { StepLog } from '../journal/step-log';
import { runTransfer, type TransferSetting } from '../transfer/run-transfer';
import type { ConflictPolicy, TransferItem } from '../types';
import { missing } from '../work/failures';
import type { Job } from '../work/job';
import type { Trash } from './trash';

export async function putInTrash(
  job: Job,
  trash: Trash,
  steps: StepLog,
  slot: Slot,
  check?: (seen: Version) => void,
): Promise<boolean> {
  job.tally.totalEntries++;
  const isTrashed = await job.recordingFailure(slot, async () => {
    const source = locationOfSlot(slot);
    const place = await job.resolve(source);
    const can = await trash.canFor(place);
    const was = await slot.folder.look(slot.name);
    if (!was) throw missing('trash', source);
    check?.(was);
    await can.make();
    const stored = await can.reserve(place);
    const target = locationOf(stored);
    const rename = (to: Slot) => {
      const modes = { sourceMode: was.hostMode & 0o7777, targetMode: undefined };
      steps.add({
        source,
        target,
        askedName: to.name,
        action: 'create',
        by: 'renaming',
        was,
        is: withoutCtime(was),
        ...modes,
      });
      return job.retryWhileBusy(slot, () => slot.folder.rename(slot.name, was, to));
    };
    let hasMoved = false;
    try {
      hasMoved = await job.named.withReal(target, rename);
    } finally {
      // A rename that failed may have been carried out all the same, and then its info must stay.
      if (!hasMoved) await can.forget(stored).catch(() => undefined);
    }
    if (!hasMoved) return false;
    job.hasChangedSomething = true;
    job.tally.summary.results.push(target);
    job.tally.succeed(was.type, was.type === 'file' ? was.sizeBytes : 0);
    return true;
  });
  job.tally.doneEntries++;
  return isTrashed;
}

/** Only what went there before, and is still what it was. Gives the sources that did not go. */
export function putInTrashAgain(job: Job, trash: Trash, steps: StepLog, redone: Redone): Promise<Location[]> {
  const stepOf = new Map([...redone.all()].map((step) => [step.source, step]));
  return job.eachItem([...stepOf.keys()], (source) =>
    job.named.with(source, (slot) =>
      putInTrash(job, trash, steps, slot, (seen) => redone.refuseStranger('trash', stepOf.get(source) as Step, seen)),
    ),
  );
}

export async function purge(job: Job, trash: Trash, slot: Slot): Promise<boolean> {
  const stored = await job.resolve(locationOfSlot(slot));
  const can = await trash.canHolding(stored);
  const isGone = await removeTree(job, slot);
  await can.forget(stored);
  return isGone;
}

/** In levels, so that a folder is back before the entries that were trashed out of it. */
function outermostFirst(items: TransferItem[]): TransferItem[][] {
  const targets = new Set(items.map(({ target }) => keyOnAnyHost(target)));
  const isHeld = (location: Location): boolean =>
    location.path !== '/' && (targets.has(keyOnAnyHost(parentOf(location))) || isHeld(parentOf(location)));
  const inner = items.filter(({ target }) => isHeld(target));
  return [items.filter(({ target }) => !isHeld(target)), ...(inner.length > 0 ? outermostFirst(inner) : [])];
}

/** Gives the entries that are still in the trash. */
export async function restore(
  job: Job,
  { sources, onConflict }: { sources: Location[]; onConflict: ConflictPolicy },
  trash: Trash,
  setting: TransferSetting,
): Promise<Location[]> {
  const storedOf = new Map<TransferItem, Place>();
  const prepare = async (slot: Slot): Promise<boolean> => {
    const stored = await job.resolve(locationOfSlot(slot));
    // An earlier run may have restored it, and ended before it had removed the info or the name that it had set aside.
    if (!(await lstatIfPresent(stored))) {
      await (await trash.canHolding(stored)).forget(stored);
      await slot.folder.clearLeftovers();
    }
    const { location, original } = await trash.describe(stored);
    storedOf.set({ source: location, target: original }, stored);
    return true;
  };
  const unreadable = await job.eachItem(sources, (source) => job.named.with(source, prepare));
  if (storedOf.size === 0 && setting.history.tag === undefined) return unreadable;
  const makeHome = async ({ target }: TransferItem) => (await makeFolders(await job.resolve(parentOf(target))), true);
  let unfinished: TransferItem[] = [];
  for (const level of outermostFirst([...storedOf.keys()])) {
    const homeless = new Set(await job.eachItem(level, makeHome));
    const items = level.filter((item) => !homeless.has(item));
    unfinished = [
      ...unfinished,
      ...homeless,
      ...(await runTransfer(job, { kind: 'move', items, onConflict }, setting)),
    ];
  }
  for (const item of unfinished) storedOf.delete(item);
  for (const stored of storedOf.values()) await (await trash.canHolding(stored)).forget(stored);
  return [...unreadable, ...unfinished.map(({ source }) => source)];
}
