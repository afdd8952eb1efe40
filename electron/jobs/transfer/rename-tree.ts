// A move within one disk: a rename, or one for each entry where folders merge.
import { hasCode } from '../../base/errors';
import { isUnchanged, withoutCtime, type Version } from '../../base/identity';
import { locationOfSlot, type Sighting, type Slot } from '../../volumes/folder';
import type { FileInfo } from '../../volumes/volume';
import { removeFolder } from '../delete/delete';
import { eachEntry, listFolder, refuseHiddenLinks } from '../plan/plan';
import { toPlanEntry } from '../plan/plan-entries';
import { missing, refusal } from '../work/failures';
import { claim } from './conflicts';
import { earlierStepOf } from './earlier-run';
import { refuseHiddenJunction } from './hidden-junction';
import { refuseMergeIntoSource, refuseMergeOverHolder } from './nesting';
import { removeSource } from './remove-source';
import { takeStep } from './replace';
import { isRespelling, respell } from './respell';
import { noteArrival, noteCompletion, writeStep } from './steps';
import type { Destination, Pair, Transfer } from './transfer';

/** Takes an entry that turns out to lie on another disk. */
type CopyInstead = (pair: Pair) => Promise<boolean>;

async function merge(
  transfer: Transfer,
  pair: Pair,
  source: FileInfo,
  to: Slot,
  existing: FileInfo,
  copy: CopyInstead,
) {
  const { job, journal } = transfer;
  refuseHiddenLinks('merge', pair.source);
  await refuseHiddenJunction(transfer, pair.source, source);
  await refuseHiddenJunction(transfer, to, existing);
  const isWhole = await (
    await pair.source.folder.enter(pair.source.name, source)
  ).during(async (from) =>
    (await to.folder.enter(to.name, existing)).during(async (into) => {
      await (pair.parent === 'named' ? refuseMergeOverHolder : refuseMergeIntoSource)(transfer, pair, into);
      const steps = journal.steps.into(into.location);
      const contents = await listFolder(job, from, false, (all) => all.filter(({ name }) => !journal.ownsName(name)));
      return eachEntry(job, contents, (entry) => {
        const ends = { source: { folder: from, name: entry.name }, target: { folder: into, name: entry.name } };
        const child = { ...ends, entry, moves: true, parent: 'merged', steps, top: pair.top ?? from } as const;
        return steps.inTurn(entry.name, () => moveByRenaming(transfer, child, copy));
      });
    }),
  );
  if (!isWhole) return false;
  await noteCompletion(transfer, pair);
  return removeFolder(job, pair.source, source);
}

async function refuseIfChanged(source: Sighting): Promise<void> {
  const found = await source.folder.look(source.name);
  if (!found || isUnchanged(source.seen, found)) return;
  const [cause, remedy] = ['It has changed since you were asked.', 'It was left as it is. Look at it, and try again.'];
  throw refusal('ESTALE', 'move', locationOfSlot(source), cause, remedy);
}

/** Does all there is to do, except for a merge. */
async function rename(transfer: Transfer, pair: Pair, seen: FileInfo): Promise<Destination | undefined> {
  const { job, journal } = transfer;
  const { source, target } = pair;
  const write = (destination: Destination, was: FileInfo, is: FileInfo) =>
    writeStep(transfer, pair, destination, { by: 'renaming', source: was, is: withoutCtime(is) });

  if (await isRespelling(source, target)) {
    const destination = { action: 'create', slot: target } as const;
    await write(destination, seen, seen);
    return (await job.retryWhileBusy(source, () => respell(source, seen, target))) ? destination : undefined;
  }
  return claim(transfer, pair, async (chosen) => {
    if (chosen.action === 'create') {
      await write(chosen, seen, seen);
      return job.retryWhileBusy(source, () => source.folder.rename(source.name, seen, chosen.slot));
    }
    // A second run must know of a merge that is half done, and of a replacement that has left its source behind.
    await journal.begin();
    const { action, slot, existing, source: was } = chosen;
    if (action === 'replace') {
      const is = withoutCtime(was);
      // The rename itself checks this only if the name is still taken by then.
      if (chosen.goesTo === 'trash') await refuseIfChanged({ ...source, seen: is });
      const act = (replacing: Version | undefined) => source.folder.rename(source.name, is, slot, replacing);
      return takeStep(transfer, pair, chosen, { by: 'renaming', source: was, is }, act, source);
    }
    if (was.type !== 'directory') return removeSource(transfer, pair, was, { ...slot, seen: existing });
    if (!earlierStepOf(pair)) await write(chosen, was, existing);
    return true;
  });
}

/** Says whether all of the entry has moved. */
export async function moveByRenaming(transfer: Transfer, pair: Pair, copyInstead: CopyInstead): Promise<boolean> {
  const { job } = transfer;
  const { source } = pair;

  async function move(): Promise<boolean> {
    const [stat, destination] = await job.files.run(1, async () => {
      await job.waitOutPause();
      const seen = await source.folder.look(source.name);
      if (seen?.type !== pair.entry.type) throw missing('move', locationOfSlot(source));
      const outcome = await rename(transfer, pair, seen).catch((error: unknown) => {
        if (!hasCode(error, 'EXDEV')) throw error;
        return 'other-disk' as const;
      });
      return [seen, outcome] as const;
    });
    if (destination === 'other-disk') return copyInstead({ ...pair, entry: toPlanEntry({ name: source.name, stat }) });
    if (!destination) return false;
    noteArrival(transfer, pair, destination);
    const isMerge = destination.action !== 'create' && stat.type === 'directory';
    if (isMerge && !(await merge(transfer, pair, stat, destination.slot, destination.existing, copyInstead)))
      return false;
    job.tally.succeed(stat.type, pair.entry.sizeBytes);
    return true;
  }

  job.tally.totalEntries++;
  const hasMoved = await job.recordingFailure(source, move);
  job.tally.doneEntries++;
  return hasMoved;
}
