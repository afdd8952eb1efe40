// Copying a planned entry of any kind, and for a move, removing its source afterwards.
import { FsError } from '../../base/errors';
import { realMode } from '../../vboxsf/attributes';
import { formatSlot, locationOfSlot, type Folder } from '../../volumes/folder';
import { baseName, isWithin, joinPath } from '../../volumes/location';
import { locationOf, type FileInfo } from '../../volumes/volume';
import { removeFolder } from '../delete/delete';
import { eachEntry, passOver } from '../plan/plan';
import { toPlanEntry, type PlanEntry, type PlanFolder } from '../plan/plan-entries';
import { handles } from '../work/budget';
import { missing, refusal } from '../work/failures';
import { forgivingAttributes, keepFolderAttributes, modeToKeep, OWNER_ALL } from './attributes';
import { claim } from './conflicts';
import { copyFile } from './copy-file';
import { copyLink } from './copy-link';
import { earlierStepOf } from './earlier-run';
import { refuseHiddenJunction } from './hidden-junction';
import { copyJunction } from './junctions';
import { planUnlessNested, refuseMergeIntoSource, refuseNestedPaths } from './nesting';
import { flushArrival } from './remove-source';
import { StagedTree } from './stage-tree';
import { noteArrival, noteCompletion, writeStep } from './steps';
import type { Destination, Pair, Transfer } from './transfer';

/** Says whether all of the entry has arrived. Failures are recorded, not thrown. */
export async function copyEntry(transfer: Transfer, pair: Pair): Promise<boolean> {
  const { job, request } = transfer;
  const asFile = <T>(work: () => Promise<T>) => job.files.run(1, async () => (await job.waitOutPause(), work()));
  const copy = async (): Promise<boolean> => {
    const { type, folder } = pair.entry;
    if (folder) return copyFolder(transfer, pair, folder);
    if (type === 'file') return asFile(() => copyFile(transfer, pair));
    if (type === 'symlink') {
      const outcome = await asFile(() => copyLink(transfer, pair));
      if (typeof outcome === 'object')
        return copyJunction(transfer, pair, outcome.junction, (contents) => copyEntry(transfer, contents));
      return outcome === 'copy-target' ? copyLinkTarget(transfer, pair) : outcome;
    }
    const site = { operation: request.kind, path: formatSlot(pair.source) };
    job.tally.skip(new FsError('ENXIO', { ...site, reason: { kind: 'not-regular' } }));
    return false;
  };
  const isWhole = await job.recordingFailure(pair.source, copy);
  job.tally.doneEntries++;
  return isWhole;
}

/** Makes the folder, or finds the one to merge with, and enters it. Those that have `arrived` came with it. */
async function enterTarget(transfer: Transfer, pair: Pair, from: Folder, planned: PlanFolder) {
  const source = planned.info;
  let made: FileInfo | undefined;
  let arrived: ReadonlySet<string> | undefined;
  const earlier = pair.parent === 'made' ? undefined : earlierStepOf(pair);
  const destination = await claim(transfer, pair, async (chosen) => {
    const write = (is: FileInfo | undefined) => writeStep(transfer, pair, chosen, { by: 'copying', source, is });
    if (chosen.action !== 'create') {
      if (!earlier?.is) await write(chosen.existing);
      return true;
    }
    const tree = StagedTree.ifWorthwhile(transfer, pair, planned, chosen.slot);
    made = await tree?.make(from, planned, write);
    arrived = made && tree?.names;
    if (made) return true;
    const { folder, name } = chosen.slot;
    if (pair.parent !== 'made' || name !== pair.target.name) await write(undefined);
    made = await handles.run(1, () => folder.mkdir(name, modeToKeep(transfer, pair, source) | OWNER_ALL));
    await write(made);
    return true;
  });
  if (!destination) return undefined;
  const { slot } = destination;
  const into = await slot.folder.enter(
    slot.name,
    destination.action === 'create' ? (made as FileInfo) : destination.existing,
  );
  // Moving its first entries out has changed the source's time since.
  const mtimeNs =
    pair.moves && destination.action === 'keep' ? (earlier?.was.mtimeNs ?? source.mtimeNs) : source.mtimeNs;
  return { destination, into, mtimeNs, arrived };
}

function copyEntries(transfer: Transfer, pair: Pair, planned: PlanFolder, ends: Ends, { action }: Destination) {
  const { from, into, arrived } = ends;
  const parent = action === 'create' ? 'made' : action === 'keep' ? 'made-earlier' : 'merged';
  const steps = transfer.journal.steps.into(into.location);
  return eachEntry(transfer.job, planned, (entry: PlanEntry) => {
    if (arrived?.has(entry.name)) return Promise.resolve(true);
    const source = { folder: from, name: entry.name };
    const nameBeforeMove = transfer.reversal?.(source)?.source.path;
    const target = { folder: into, name: nameBeforeMove ? baseName(nameBeforeMove) : entry.name };
    const pathFromTop = joinPath(pair.pathFromTop ?? '/', entry.name);
    const child = { ...pair, entry, source, target, parent, steps, pathFromTop, top: pair.top ?? from } as const;
    return steps.inTurn(target.name, () => copyEntry(transfer, child));
  });
}

interface Ends {
  from: Folder;
  into: Folder;
  arrived: ReadonlySet<string> | undefined;
}

async function copyFolder(transfer: Transfer, pair: Pair, planned: PlanFolder): Promise<boolean> {
  const { job } = transfer;
  const { info, failure } = planned;
  let from, entered;
  let isWhole: boolean | undefined;
  try {
    if (failure) throw failure;
    if (pair.moves) await refuseHiddenJunction(transfer, pair.source, info);
    from = await pair.source.folder.enter(pair.source.name, info);
    entered = await enterTarget(transfer, pair, from, planned);
    if (!entered) return false;
    const { destination, into, mtimeNs, arrived } = entered;
    if (destination.action === 'merge') await refuseMergeIntoSource(transfer, pair, into);
    else if (pair.moves) await flushArrival(transfer, destination.slot);
    noteArrival(transfer, pair, destination);
    if (destination.action === 'keep' && (realMode(into.info) & OWNER_ALL) !== OWNER_ALL)
      await into
        .setattr({ mode: realMode(into.info) | OWNER_ALL })
        .catch((error: unknown) => forgivingAttributes(transfer, error));

    const ends = { from, into, arrived };
    isWhole = await (pair.planned?.fill?.(ends) ?? copyEntries(transfer, pair, planned, ends, destination));

    if (destination.action === 'merge') await into.confirm();
    else await keepFolderAttributes(transfer, pair, into, info, mtimeNs);
  } finally {
    if (isWhole === undefined && !job.stopped) passOver(job, pair.entry);
    await from?.close();
    await entered?.into.close();
  }
  job.tally.succeed('directory');
  if (!pair.moves || !isWhole) return isWhole;
  await noteCompletion(transfer, pair);
  return removeFolder(job, pair.source, info);
}

/** Even in a move this is a copy: neither the link nor what it points to is taken away. */
async function copyLinkTarget(transfer: Transfer, pair: Pair): Promise<boolean> {
  const { job, request } = transfer;
  const link = locationOfSlot(pair.source);
  const { volume, path } = await job.resolve(link);
  const real = locationOf({ volume, path: await volume.realpath(path) });
  const followedLinks = [...(pair.followedLinks ?? []), path];
  if (followedLinks.some((followed) => isWithin(real.path, followed)))
    throw refusal('ELOOP', request.kind, link, 'It points to a folder that it lies in.', 'Skip this link.');

  const isWhole = await job.named.with(real, async (source) => {
    const stat = await source.folder.look(source.name);
    if (!stat) throw missing(request.kind, real);
    const entry = toPlanEntry({ name: pair.entry.name, stat });
    const instead = { ...pair, entry, source, moves: false, top: undefined, followedLinks };
    if (entry.folder) refuseNestedPaths(transfer, instead);
    await planUnlessNested(transfer, instead);
    return copyEntry(transfer, instead);
  });
  if (!isWhole || !pair.moves) return isWhole;
  job.tally.skip(
    refusal('EPERM', 'move', link, 'What the link points to was copied instead.', 'The link stays where it is.'),
  );
  return false;
}
