// Deleting for good. Only what the plan has listed goes, and only as it was listed: a file that is written or replaced
// while the job runs stays. A link or a junction is removed, never what it points to.
import { hasCode, ignoring } from '../../base/errors';
import { isSameFile, nameKey, type Version } from '../../base/identity';
import { KeyedMutex } from '../../base/mutex';
import { isBusy } from '../../base/retry';
import { allFinished } from '../../base/semaphore';
import { locationOfSlot, type Folder, type Slot } from '../../volumes/folder';
import { refuseHolderOfMount } from '../../volumes/mount-points';
import { passOver, plan, refuseHiddenLinks } from '../plan/plan';
import { toPlanEntry, type PlanEntry, type PlanFolder } from '../plan/plan-entries';
import { missing, refuseRoot } from '../work/failures';
import { FILES_AT_ONCE, type Job } from '../work/job';
import { inGroups, Lanes } from '../work/lanes';

/** What someone else has removed meanwhile is gone all the same. */
const remove = ({ folder, name }: Slot, expected: Version) => folder.remove(name, expected).catch(ignoring('ENOENT'));

/** Removes a folder that should be empty by now. `beforeRetry` runs when the user asks for another try. */
export async function removeFolder(
  job: Job,
  slot: Slot,
  expected: Version,
  beforeRetry?: () => Promise<unknown>,
): Promise<boolean> {
  for (;;) {
    try {
      await remove(slot, expected);
      return true;
    } catch (error) {
      if (!hasCode(error, 'EBUSY', 'ETXTBSY', 'ENOTEMPTY')) throw error;
      if (!(await job.offerRetry(slot, error))) return false;
    }
    await beforeRetry?.();
  }
}

async function planRemoval(job: Job, slot: Slot): Promise<PlanEntry> {
  refuseRoot('delete', locationOfSlot(slot));
  const stat = await slot.folder.look(slot.name);
  if (!stat) throw missing('delete', locationOfSlot(slot));
  const entry = toPlanEntry({ name: slot.name, stat });
  if (entry.folder) refuseHiddenLinks('delete', slot);
  if (entry.folder) await refuseHolderOfMount('delete', locationOfSlot(slot));
  await plan(job, entry, slot, { keepsVersions: true });
  return entry;
}

/** They start in one turn, so that one listing can show whether all are still as planned. */
async function removeLeaves(job: Job, folder: Folder, leaves: PlanEntry[]): Promise<boolean> {
  const removeLeaf = ({ name, version }: PlanEntry) => remove({ folder, name }, version as Version);
  const firstTries = await job.files.run(leaves.length, async () => {
    await job.waitOutPause();
    // The engine takes names that may be one in turn. Waiting there, after the look, would widen the gap.
    const turns = new KeyedMutex();
    return Promise.allSettled(leaves.map((leaf) => turns.run(nameKey(leaf.name, 'any-host'), () => removeLeaf(leaf))));
  });
  const conclude = async (leaf: PlanEntry, index: number): Promise<boolean> => {
    const slot = { folder, name: leaf.name };
    const first = firstTries[index];
    // It was taken for a junction, and the host has shown that it is a real folder.
    if (first?.status === 'rejected' && leaf.type === 'symlink' && hasCode(first.reason, 'EISDIR')) {
      job.tally.doneEntries++;
      return job.recordingFailure(slot, async () => {
        const entry = await planRemoval(job, slot);
        if (!entry.folder) throw first.reason;
        return removeEntry(job, slot, entry);
      });
    }
    const isGone =
      first?.status !== 'rejected' ||
      (await job.recordingFailure(slot, async () => {
        if (!isBusy(first.reason)) throw first.reason;
        return (await job.offerRetry(slot, first.reason)) && job.retryWhileBusy(slot, () => removeLeaf(leaf));
      }));
    job.tally.current = slot;
    if (isGone) job.tally.succeed(leaf.type, leaf.sizeBytes);
    job.tally.doneEntries++;
    passOver(job, leaf);
    return isGone;
  };
  return (await allFinished(leaves.map(conclude))).every(Boolean);
}

async function empty(job: Job, slot: Slot, { info, entries, problems, failure }: PlanFolder): Promise<boolean> {
  if (failure) ignoring('ENOENT')(failure);
  for (const problem of problems) job.fail(problem);
  let isEmpty = problems.length === 0;
  const folder = entries.count > 0 ? await slot.folder.enter(slot.name, info).catch(ignoring('ENOENT')) : undefined;
  await folder?.during(async () => {
    await new Lanes(2).each(inGroups(entries.leaves(), FILES_AT_ONCE), async (leaves) => {
      if (!(await removeLeaves(job, folder, leaves))) isEmpty = false;
    });
    await job.lanes.each(entries.subfolders, async (child) => {
      if (!(await removeEntry(job, { folder, name: child.name }, child))) isEmpty = false;
    });
  });
  return isEmpty;
}

/** What has appeared in the folder since it was listed. */
async function emptyAgain(job: Job, slot: Slot, expected: Version): Promise<void> {
  const { folder } = await planRemoval(job, slot);
  job.tally.doneEntries++;
  if (folder && isSameFile(expected, folder.info)) await empty(job, slot, folder);
}

/** The host removes a junction whatever it holds, and a real folder only if that is empty. Says whether it has gone. */
async function removeUnentered(job: Job, slot: Slot, entry: PlanEntry, expected: Version): Promise<boolean> {
  await job.waitOutPause();
  try {
    await remove(slot, expected);
  } catch (error) {
    if (hasCode(error, 'ENOTEMPTY')) return false;
    throw error;
  }
  passOver(job, entry);
  return true;
}

async function removeEntry(job: Job, slot: Slot, entry: PlanEntry): Promise<boolean> {
  const planned = entry.folder;
  if (!planned) return removeLeaves(job, slot.folder, [entry]);
  const { info } = planned;
  const isGone = await job.recordingFailure(slot, async () => {
    if (info.mayBeJunction && (await removeUnentered(job, slot, entry, info))) return true;
    return (await empty(job, slot, planned)) && removeFolder(job, slot, info, () => emptyAgain(job, slot, info));
  });
  if (isGone) job.tally.succeed('directory');
  job.tally.doneEntries++;
  return isGone;
}

const clearings = new WeakMap<Folder, Promise<void>>();

/** An earlier run may have been killed in the middle of removing entries that a pattern no longer matches. */
function clearLeftoversOnce(folder: Folder): Promise<void> {
  const clearing = clearings.get(folder) ?? folder.clearLeftovers().catch(() => undefined);
  clearings.set(folder, clearing);
  return clearing;
}

/** Says whether all of it is gone. */
export const removeTree = (job: Job, slot: Slot): Promise<boolean> =>
  job.recordingFailure(slot, async () => {
    await clearLeftoversOnce(slot.folder);
    return removeEntry(job, slot, await planRemoval(job, slot));
  });
