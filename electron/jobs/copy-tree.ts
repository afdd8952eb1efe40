// Copying a planned entry of any kind, and for a move, removing its source afterwards.
import { FsError, hasCode } from '../base/errors';
import { explain } from '../base/explain';
import { isWithin, joinPath } from '../volumes/location';
import { childPlace, formatPlace, locationOf, parentPlace, type Place } from '../volumes/volume';
import { handles } from './budget';
import { checkStillAsDecided, claim, findTwins } from './conflicts';
import { copyFile } from './copy-file';
import { removeFolder } from './delete';
import { refusal } from './job';
import { enter, passOver, plan } from './plan';
import { toPlanEntry, type PlanFolder } from './plan-entries';
import { refuseNesting } from './refusals';
import { arrive, removeSource } from './settle';
import { forgivingAttributes, modeToKeep } from './stage';
import type { Destination, Pair, Transfer } from './transfer-types';

const OWNER_ALL = 0o700;
const SET_GROUP_ID = 0o2000;

/** Says whether all of the entry has arrived. Failures are recorded, not thrown. */
export async function copyEntry(transfer: Transfer, pair: Pair): Promise<boolean> {
  const { job, request } = transfer;
  const isWhole = await job.attempt(pair.source, () => {
    const { type, folder } = pair.entry;
    if (type === 'file') return copyFile(transfer, pair);
    if (type === 'symlink') return copyLink(transfer, pair);
    if (folder) return copyFolder(transfer, pair, folder);
    const site = { operation: request.kind, path: formatPlace(pair.source) };
    job.tally.skip(new FsError('ENXIO', { ...site, reason: { kind: 'not-regular' } }));
    return Promise.resolve(false);
  });
  job.tally.doneEntries++;
  return isWhole;
}

/** Makes the folder, or finds the one to merge with. */
async function openFolder(transfer: Transfer, pair: Pair, folder: PlanFolder) {
  const { journal } = transfer;
  if (folder.failure) throw folder.failure;
  const named = locationOf(pair.target);
  const entered = transfer.continues ? journal.enteredFor(named) : undefined;
  const target = entered ? { ...pair.target, path: entered.path } : pair.target;
  let hostMode = 0;
  const destination = await claim(transfer, { ...pair, target, wasEntered: entered !== undefined }, async (chosen) => {
    const { volume, path } = chosen.place;
    if (chosen.action !== 'create') hostMode = chosen.existing.hostMode;
    else ({ hostMode } = await handles.run(1, () => volume.mkdir(path, modeToKeep(pair, folder) | OWNER_ALL)));
    return true;
  });
  if (!destination) return undefined;
  const { place } = destination;
  if (place.path !== target.path || (pair.parent === 'named' && !entered))
    await journal.enter(named, locationOf(place));
  arrive(transfer, pair, destination, { kind: 'made-folder', target: locationOf(place) });
  if (pair.moves) await handles.run(1, () => place.volume.syncName(place.path));
  return { destination, hostMode, from: await enter(pair.source), into: await enter(place) };
}

async function copyFolder(transfer: Transfer, pair: Pair, folder: PlanFolder): Promise<boolean> {
  const { job } = transfer;
  let opened;
  try {
    opened = await openFolder(transfer, pair, folder);
  } finally {
    if (!opened) passOver(job, pair.entry);
  }
  if (!opened) return false;
  const { destination, from, into } = opened;
  const isNew = destination.action === 'create';
  for (const problem of folder.problems) job.fail(problem);

  let isWhole = folder.problems.length === 0;
  const twins = findTwins(folder.entries.names());
  await job.lanes.each(folder.entries, async (entry) => {
    const twin = twins.get(entry.name);
    const hasArrived = await copyEntry(transfer, {
      entry,
      source: childPlace(from, entry.name),
      target: childPlace(into, entry.name),
      moves: pair.moves,
      parent: isNew ? 'made' : 'merged',
      twinPath: twin === undefined ? undefined : joinPath(into.path, twin),
      followedLinks: pair.followedLinks,
    });
    isWhole &&= hasArrived;
  });

  // Last, since every entry made in it changes its times and its mode may forbid them.
  if (isNew || transfer.continues) {
    const { atimeNs, mtimeNs } = folder;
    const mode = modeToKeep(pair, folder) | (opened.hostMode & SET_GROUP_ID);
    await handles
      .run(1, () => into.volume.setattr(into.path, { mode, atimeNs, mtimeNs }))
      .catch((error: unknown) => forgivingAttributes(transfer, error));
  }
  job.tally.succeed('directory');
  if (!pair.moves || !isWhole) return isWhole;
  if (!isNew) job.remember({ kind: 'removed-folder', source: locationOf(pair.source) });
  return removeFolder(job, pair.source);
}

async function putLink({ job, journal }: Transfer, linkTarget: string, destination: Destination): Promise<boolean> {
  const { action, place } = destination;
  const { volume, path } = place;
  if (action === 'create') await volume.symlink(linkTarget, path);
  if (action !== 'replace') return true;
  const temporary = childPlace(parentPlace(place), journal.nextTemporaryName());
  await volume.symlink(linkTarget, temporary.path).catch((error: unknown) => {
    throw error instanceof FsError ? error.with({ path: formatPlace(place) }) : error;
  });
  let isDone = false;
  try {
    isDone = await job.persist(place, async () => {
      await checkStillAsDecided(destination);
      await volume.rename(temporary.path, path, { replace: true });
    });
    return isDone;
  } finally {
    if (!isDone) await volume.unlink(temporary.path).catch(() => (journal.hasLitter = true));
  }
}

async function copyLink(transfer: Transfer, pair: Pair): Promise<boolean> {
  const { job } = transfer;
  const { source } = pair;
  const linkTarget = await source.volume.readlink(source.path);
  let destination;
  try {
    destination = await claim(transfer, pair, (chosen) => putLink(transfer, linkTarget, chosen));
  } catch (error) {
    const isForbidden = hasCode(error, 'EPERM') && (error.reason?.kind ?? 'links-forbidden') === 'links-forbidden';
    if (!isForbidden || !job.isInteractive) throw error;
    const question = { source: locationOf(source), linkTarget, problem: explain(error) };
    const choice = await job.ask({ kind: 'link', ...question, choices: ['skip', 'copy-target'] });
    if (choice === 'copy-target') return copyLinkTarget(transfer, pair);
    job.tally.skip(error);
  }
  if (!destination) return false;
  if (pair.moves && !(await removeSource(transfer, pair, destination.place))) return false;
  arrive(transfer, pair, destination, { kind: 'linked', target: locationOf(destination.place), linkTarget });
  job.tally.succeed('symlink');
  return true;
}

/** Even in a move this is a copy: neither the link nor what it points to is taken away. */
async function copyLinkTarget(transfer: Transfer, pair: Pair): Promise<boolean> {
  const { job, request } = transfer;
  const { volume, path } = pair.source;
  const source: Place = { volume, path: await volume.realpath(path) };
  const stat = await volume.lstat(source.path);
  const followedLinks = [...(pair.followedLinks ?? []), path];
  if (followedLinks.some((link) => isWithin(source.path, link))) {
    throw refusal('ELOOP', request.kind, pair.source, 'It points to a folder that it lies in.', 'Skip this link.');
  }
  if (stat.type === 'directory') await refuseNesting(request.kind, { ...source, stat }, pair.target);
  const entry = toPlanEntry({ name: pair.entry.name, stat });
  await plan(job, [{ entry, source }]);
  const isWhole = await copyEntry(transfer, { ...pair, entry, source, moves: false, followedLinks });
  if (!isWhole || !pair.moves) return isWhole;
  job.tally.skip(
    refusal('EPERM', 'move', pair.source, 'What the link points to was copied instead.', 'The link stays where it is.'),
  );
  return false;
}
