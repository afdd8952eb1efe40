// Finding transfers that were cut short, and clearing away their temporary files.
import { hasCode } from '../../base/errors';
import { Exclusions } from '../../base/exclusions';
import type { Folder } from '../../volumes/folder';
import { baseName, formatLocation, joinPath, parentOf, type Location } from '../../volumes/location';
import { lstatIfPresent, withFolder, type EntryBatch, type Resolve } from '../../volumes/volume';
import { pathFromTopOf } from '../plan/path-from-top';
import { walk, type Sift } from '../search/walk';
import type { InterruptedJob, TransferItem, TransferRequest } from '../types';
import type { JournalRecord } from './format';
import { Journal, type JournalHome } from './journal';
import { interruptedRenamings } from './renaming';
import { clearTemporaryFolder } from './temporary-folders';

const KEEP_MS = 14 * 24 * 60 * 60 * 1000;

export const keyOfItem = ({ source, target }: TransferItem): string =>
  `${formatLocation(source)}\0${formatLocation(target)}`;

export function leavesOutTheSame(earlier: TransferRequest, { exclude = [], items }: TransferRequest): boolean {
  if (JSON.stringify(earlier.exclude ?? []) !== JSON.stringify(exclude)) return false;
  if (exclude.length === 0) return true;
  const paths = new Map(earlier.items.map((item) => [keyOfItem(item), pathFromTopOf(item)]));
  return items.every((item) => [undefined, pathFromTopOf(item)].includes(paths.get(keyOfItem(item))));
}

function isRepeatedBy({ request: earlier }: JournalRecord, request: TransferRequest, mayDiffer: boolean): boolean {
  const keys = new Set(earlier.items.map(keyOfItem));
  const asked = new Set(request.items.map(keyOfItem));
  const inBoth = [...asked].filter((key) => keys.has(key)).length;
  // A journal has one set of patterns, and the items that are not asked for again must keep theirs.
  if (inBoth < keys.size && !leavesOutTheSame(earlier, request)) return false;
  return earlier.kind === request.kind && inBoth > 0 && (mayDiffer || (inBoth === keys.size && inBoth === asked.size));
}

/**
 * The latest journal with the same items. They `mayDiffer` on the command line, where a pattern matches what has come
 * since, and no longer what has moved. Also clears away what has waited too long, since nobody is asked about it there.
 */
export async function adoptEarlierRun(
  home: JournalHome,
  request: TransferRequest,
  resolve: Resolve,
  mayDiffer: boolean,
): Promise<Journal | undefined> {
  const all = (await Journal.readAll(home)).sort((a, b) => b.record.startedAtMs - a.record.startedAtMs);
  for (const { tag, record } of all) {
    const isRepeat = isRepeatedBy(record, request, mayDiffer);
    const journal = isRepeat || Date.now() - record.startedAtMs > KEEP_MS ? await Journal.adopt(home, tag) : undefined;
    if (journal && isRepeat) return journal;
    // Its share may be away. That is no reason to fail this transfer, and the next one tries again.
    if (journal) await discard(journal, resolve).catch(() => undefined);
  }
  return undefined;
}

export async function listInterrupted(home: JournalHome): Promise<InterruptedJob[]> {
  const found = await interruptedRenamings(home);
  for (const { tag } of await Journal.readAll(home)) {
    const record = await Journal.peek(home, tag);
    if (!record) continue;
    const { request, startedAtMs, partials } = record;
    const keptBytes = partials.reduce((sum, { doneBytes }) => sum + doneBytes, 0);
    found.push({ id: tag, request, startedAtMs, keptBytes });
  }
  return found.sort((a, b) => a.startedAtMs - b.startedAtMs);
}

/** Nothing of ours can be found, or removed, in a folder that has gone or been shut. */
function ignoringOutOfReach(error: unknown): undefined {
  if (!hasCode(error, 'ENOENT', 'ENOTDIR', 'ELOOP', 'ESTALE', 'EACCES')) throw error;
}

/** Where the transfer may have made temporary files, or was removing something: at these, beside them and below. */
function workplacesOf({ record, steps }: Journal): Location[] {
  const { kind, items } = record.request;
  const places = items.flatMap(({ source, target }) => (kind === 'move' ? [target, source] : [target]));
  for (const { entered } of record.foldersOfVersion1 ?? []) places.push(entered);
  for (const folderSteps of steps.byFolder('outermost-first')) {
    for (const { was, target, askedName } of folderSteps)
      if (was.type === 'directory' && !target.path.endsWith(`/${askedName}`)) places.push(target);
  }
  return places;
}

const withoutTwins = (locations: Location[]) => new Map(locations.map((one) => [formatLocation(one), one])).values();

/**
 * By an item's target, which folders there a sweep may enter: none that is left out, unless a run with other patterns
 * has worked in it.
 */
function siftsOfTargets({ record: { request }, steps }: Journal): Map<string, Sift> {
  const exclusions = new Exclusions(request.exclude);
  const siftOf =
    (item: TransferItem): Sift =>
    ({ name, stat }, pathBelow, parent) =>
      stat.type !== 'directory' ||
      !exclusions.covers(joinPath(pathFromTopOf(item), pathBelow), true) ||
      steps.into(parent).named(name).length > 0;
  return new Map(exclusions.isEmpty ? [] : request.items.map((item) => [formatLocation(item.target), siftOf(item)]));
}

/** Removes every temporary file and folder with the journal's tag, except the partial files that it tracks. */
export async function sweep(journal: Journal, resolve: Resolve): Promise<void> {
  const kept = new Set(journal.record.partials.map(({ temporaryName }) => temporaryName));
  const sifts = siftsOfTargets(journal);
  let hasSeenAll = true;
  const sweepBatch = async (folder: Folder, { entries, problems }: EntryBatch): Promise<void> => {
    if (problems.some((problem) => hasCode(problem, 'EIO', 'EINTR', 'ETIMEDOUT'))) hasSeenAll = false;
    const hidden = entries.filter(({ name }) => name.startsWith('.gw-'));
    for (const { name, stat } of hidden) {
      if (!journal.ownsName(name) || kept.has(name)) continue;
      if (stat.type !== 'directory') await folder.discard(name);
      else {
        const step = await clearTemporaryFolder(journal, resolve, { folder, name, seen: stat });
        if (step) journal.steps.takeBackTree(step);
      }
    }
    if (hidden.length > 0) await folder.clearLeftovers();
  };
  const sweepFolder = async (location: Location) =>
    withFolder(await resolve(location), async (folder) => {
      for await (const batch of folder.list()) await sweepBatch(folder, batch);
    });
  const sweepTree = async (location: Location): Promise<void> => {
    const top = await resolve(location);
    const [stat, sift] = [await lstatIfPresent(top), sifts.get(formatLocation(location))];
    if (stat?.type !== 'directory' || sift?.({ name: baseName(top.path), stat }, '', parentOf(location)) === false)
      return;
    for await (const batch of walk(top, undefined, sift))
      await sweepBatch(batch.folder, batch).catch(ignoringOutOfReach);
  };

  const places = workplacesOf(journal);
  for (const parent of withoutTwins(places.map(parentOf))) await sweepFolder(parent).catch(ignoringOutOfReach);
  for (const place of withoutTwins(places)) await sweepTree(place).catch(ignoringOutOfReach);
  journal.hasLitter = !hasSeenAll;
}

export async function removePartials(journal: Journal, resolve: Resolve, partials = journal.record.partials) {
  for (const { target, temporaryName } of partials) {
    await withFolder(await resolve(parentOf(target)), (folder) => folder.discard(temporaryName)).catch(
      ignoringOutOfReach,
    );
    journal.forget(temporaryName);
  }
}

/** If `first` fails, the journal stays. */
export async function discard(journal: Journal, resolve: Resolve, first?: () => Promise<void>): Promise<void> {
  try {
    await first?.();
    await removePartials(journal, resolve);
    await sweep(journal, resolve);
    await journal.remove();
  } finally {
    journal.steps.close();
    await journal.release();
  }
}
