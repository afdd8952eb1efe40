// `cp -r a NEW` and `mv a NEW` make the folder NEW. Once it exists, the same words would mean NEW/a.
import { baseName, sameLocation } from '../../volumes/location';
import { locationOf, lstatIfPresent, parentPlace, type Resolve } from '../../volumes/volume';
import type { TransferItem, TransferRequest } from '../types';
import { Journal, type JournalHome } from './journal';

async function isBorneOut(journal: Journal, resolve: Resolve, item: TransferItem): Promise<boolean> {
  if (journal.record.foldersOfVersion1) return true;
  const [source, target] = [await resolve(item.source), await resolve(item.target)];
  const folder = parentPlace(target);
  const realFolder = locationOf({ ...folder, path: await folder.volume.realpath(folder.path) });
  const [step] = journal.steps.into(realFolder).named(baseName(target.path));
  const [from, to] = [await lstatIfPresent(source), await lstatIfPresent(target)];
  if (step?.action !== 'create' || to?.type !== 'directory') return false;
  return (!from || journal.isStillSameFile(step.was, from)) && (!step.is || journal.isStillSameFile(step.is, to));
}

/** Whether a transfer that was cut short made the target, which is still that folder, from this very source. */
export async function wasMakingFolder(
  home: JournalHome,
  resolve: Resolve,
  kind: TransferRequest['kind'],
  item: TransferItem,
): Promise<boolean> {
  const isItem = ({ source, target }: TransferItem) =>
    sameLocation(source, item.source) && sameLocation(target, item.target);
  for (const { tag, record } of await Journal.readAll(home)) {
    const journal =
      record.request.kind === kind && record.request.items.some(isItem) && (await Journal.adopt(home, tag));
    if (!journal) continue;
    try {
      if (await isBorneOut(journal, resolve, item)) return true;
    } finally {
      journal.steps.close();
      await journal.release();
    }
  }
  return false;
}
