// Finding transfers that were cut short, and clearing away their temporary files.
import { ignoring } from '../base/errors';
import { baseName, childOf, formatLocation, parentOf, sameLocation, type Location } from '../volumes/location';
import { tagOfTemporary } from '../volumes/staged-file';
import { childPlace, type Place, type Resolve } from '../volumes/volume';
import { freshly, lstatIfPresent } from './identity';
import { Journal, type JournalHome } from './journal';
import type { JournalRecord } from './journal-format';
import type { InterruptedJob, TransferRequest } from './types';
import { walk } from './walk';

const KEEP_MS = 14 * 24 * 60 * 60 * 1000;

/** The same command again. If its first run made the folder DEST, the second one aims inside it. */
function isRepeatedBy({ request: earlier }: JournalRecord, request: TransferRequest): boolean {
  const targets = new Map(earlier.items.map(({ source, target }) => [formatLocation(source), target]));
  return (
    earlier.kind === request.kind &&
    request.items.every(({ source, target }) => {
      const before = targets.get(formatLocation(source));
      return before && (sameLocation(before, target) || sameLocation(before, parentOf(target)));
    })
  );
}

/** Also clears away what has waited too long, since a user of the command line is never asked about it. */
export async function adoptEarlierRun(
  home: JournalHome,
  request: TransferRequest,
  resolve: Resolve,
): Promise<Journal | undefined> {
  for (const { tag, record } of await Journal.readAll(home)) {
    const isRepeat = isRepeatedBy(record, request);
    const journal = isRepeat || Date.now() - record.startedAtMs > KEEP_MS ? await Journal.adopt(home, tag) : undefined;
    if (journal && isRepeat) return journal;
    // Its share may be away. That is no reason to fail this transfer, and the next one tries again.
    if (journal) await discard(journal, resolve).catch(() => undefined);
  }
  return undefined;
}

export async function listInterrupted(home: JournalHome): Promise<InterruptedJob[]> {
  const found: InterruptedJob[] = [];
  for (const { tag } of await Journal.readAll(home)) {
    const record = await Journal.peek(home, tag);
    if (!record) continue;
    const { request, startedAtMs, partials } = record;
    const keptBytes = partials.reduce((sum, { doneBytes }) => sum + doneBytes, 0);
    found.push({ id: tag, request, startedAtMs, keptBytes });
  }
  return found.sort((a, b) => a.startedAtMs - b.startedAtMs);
}

const ignoringAbsence = ignoring('ENOENT', 'ENOTDIR');

/** Removes every temporary file with the journal's tag, except the partial files that it tracks. */
export async function sweep({ tag, record }: Journal, resolve: Resolve): Promise<void> {
  const kept = new Set(record.partials.map(({ temporaryName }) => temporaryName));
  const removeIfLitter = async ({ volume, path }: Place): Promise<void> => {
    const name = baseName(path);
    if (tagOfTemporary(name) === tag && !kept.has(name)) await volume.unlink(path).catch(ignoring('ENOENT'));
  };
  const sweepFolder = async (location: Location): Promise<void> => {
    const folder = await resolve(location);
    for await (const { entries } of folder.volume.list(folder.path)) {
      for (const { name } of entries) await removeIfLitter(childPlace(folder, name));
    }
  };
  const sweepTree = async (location: Location): Promise<void> => {
    const top = await resolve(location);
    if ((await lstatIfPresent(freshly(top)))?.type !== 'directory') return;
    for await (const { entries } of walk(top)) {
      for (const { path } of entries) await removeIfLitter({ volume: top.volume, path });
    }
  };

  const elsewhere = record.folders.filter(({ named, entered }) => !sameLocation(named, entered));
  const targets = [...record.request.items.map(({ target }) => target), ...elsewhere.map(({ entered }) => entered)];
  const parents = new Map(targets.map(parentOf).map((parent) => [formatLocation(parent), parent]));
  for (const parent of parents.values()) await sweepFolder(parent).catch(ignoringAbsence);
  for (const target of targets) await sweepTree(target).catch(ignoringAbsence);
}

export async function removePartials(journal: Journal, resolve: Resolve): Promise<void> {
  for (const { target, temporaryName } of journal.record.partials) {
    const { volume, path } = await resolve(childOf(parentOf(target), temporaryName));
    await volume.unlink(path).catch(ignoringAbsence);
    journal.forget(temporaryName);
  }
}

export async function discard(journal: Journal, resolve: Resolve): Promise<void> {
  try {
    await removePartials(journal, resolve);
    await sweep(journal, resolve);
    await journal.remove();
  } finally {
    await journal.release();
  }
}
