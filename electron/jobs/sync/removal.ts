// Removing what the plan saw, and nothing else. A removal is a replacement by nothing: the entry goes to the trash by
// the steps of transfer/replace.ts, and undo brings it back in the same way.
import { hasCode, ignoring } from '../../base/errors';
import { isSameFile, isUnchanged, withoutCtime } from '../../base/identity';
import { locationOfSlot, type Folder, type Slot } from '../../volumes/folder';
import { refuseHolderOfMount } from '../../volumes/mount-points';
import type { Entry } from '../../volumes/volume';
import { trueInfo } from '../compare/judge';
import type { Found, Side } from '../compare/types';
import type { Branch, Node } from '../compare/comparison';
import type { Step } from '../journal/step';
import { replaceable, takeBack } from '../transfer/replace';
import { listWhole } from '../work/whole-listing';
import { goesToTrash, noteGoneForGood } from './losses';
import { changedSincePlan, type Work } from './work';

/** Whether the folder holds nothing but what the plan saw in it, unchanged. What has gone is no loss. */
async function holdsOnly(work: Work, slot: Slot, seen: Found, side: Side, { nodes }: Branch): Promise<boolean> {
  const { job } = work.transfer;
  await job.waitOutPause();
  const byName = new Map(nodes.map((node) => [node[side]?.name, node]));
  return (await slot.folder.enter(slot.name, seen.info)).during(async (folder) => {
    const { entries, problems } = await listWhole(folder);
    let isAsSeen = problems.length === 0;
    await job.lanes.each(entries, async (entry) => {
      if (isAsSeen && !(await isAsPlanned(work, folder, entry, side, byName.get(entry.name)))) isAsSeen = false;
    });
    return isAsSeen;
  });
}

async function isAsPlanned(work: Work, folder: Folder, { name, stat }: Entry, side: Side, node: Node | undefined) {
  const seen = node?.[side];
  if (!seen) return false;
  if (node.inner) return isSameFile(seen.info, stat) && holdsOnly(work, { folder, name }, seen, side, node.inner);
  return isUnchanged(replaceable(seen.info), await trueInfo({ folder, name, seen: stat }));
}

/** A folder goes whole. It is examined before, and once more in the trash, where nobody finds it to write in. */
async function putInTrash(work: Work, slot: Slot, side: Side, node: Node): Promise<void> {
  const { job, journal, replaced } = work.transfer;
  const seen = node[side] as Found;
  const refuseChanged = async (at: Slot) => {
    if (node.inner && !(await holdsOnly(work, at, seen, side, node.inner))) throw changedSincePlan('remove', slot);
  };
  await refuseChanged(slot);
  const [location, was] = [locationOfSlot(slot), withoutCtime(seen.info)];
  const kept = { at: await replaced.reserve(slot), was };
  const step: Step = {
    ...{ source: location, target: location, askedName: slot.name, action: 'replace', by: 'copying' },
    ...{ was, is: undefined, sourceMode: 0, targetMode: undefined, kept },
  };
  journal.steps.add(step);
  try {
    await job.files.run(1, () => replaced.take({ ...slot, seen: replaceable(seen.info) }, kept.at));
    if (node.inner) await job.named.withReal(kept.at, refuseChanged);
  } catch (error) {
    await takeBack(work.transfer, step, slot);
    throw error;
  }
  journal.steps.add({ ...step, isComplete: true });
}

async function removeForGood(work: Work, slot: Slot, side: Side, node: Node): Promise<void> {
  const { job } = work.transfer;
  const { info } = node[side] as Found;
  const inner = node.inner?.nodes ?? [];
  await job.waitOutPause();
  if (inner.length > 0) {
    const entered = await slot.folder.enter(slot.name, info);
    await entered.during((folder) =>
      job.lanes.each(inner, (child) => removeForGood(work, { folder, name: child[side]?.name ?? '' }, side, child)),
    );
  }
  await job.files.run(1, () => slot.folder.remove(slot.name, replaceable(info))).catch(ignoring('ENOENT'));
  job.isBeyondUndo = true;
}

/** With all that is in it. */
export async function removeEntry(work: Work, slot: Slot, side: Side, node: Node): Promise<void> {
  const { job, replaced } = work.transfer;
  if (node.inner) await refuseHolderOfMount('remove', locationOfSlot(slot));
  try {
    const isKept = await goesToTrash(work, side, slot);
    await (isKept ? putInTrash : removeForGood)(work, slot, side, node);
    if (!isKept) noteGoneForGood(work, slot);
    job.hasChangedSomething = true;
  } catch (error) {
    if (!hasCode(error, 'EEXIST', 'ENOTEMPTY', 'ENOENT')) throw error;
    if (!(await slot.folder.look(slot.name))) return;
    // The trash may have turned out to be of no use.
    if (error.code !== 'EEXIST' || (await replaced.canKeep(slot))) throw changedSincePlan('remove', slot);
    await removeEntry(work, slot, side, node);
  }
}
