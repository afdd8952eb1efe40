// A pair has at most one journal, in its own folder, where no list of interrupted transfers finds it. A sync that was
// cut short is not resumed: the next one compares anew. From the journal it needs only where temporary files may lie,
// and how far the large ones had come.
import { join } from 'node:path';
import { ignoring } from '../../base/errors';
import { childOf, type Location } from '../../volumes/location';
import { temporaryName } from '../../volumes/temporary-names';
import type { AgreedState, SyncHome } from '../compare/agreed/agreed-state';
import { Journal } from '../journal/journal';
import { removePartials, sweep } from '../journal/recovery';
import type { History } from '../transfer/run-transfer';
import type { Trash } from '../trash/trash';
import type { TransferItem } from '../types';
import { isHostAway } from '../work/failures';
import type { Job } from '../work/job';

/** For the sweep: a folder in which entries will change, or with `isMade` a new one with all below it. */
export interface Workplace {
  folder: Location;
  isMade: boolean;
}

/** A sweep looks beside an item's target, and into it if it is a folder. */
function toItem({ folder, isMade }: Workplace, tag: string): TransferItem {
  const target = isMade ? folder : childOf(folder, temporaryName(tag));
  return { source: target, target };
}

/**
 * Gives up the places in the trash that were reserved and never taken. What did go there stays: the plan wanted it
 * there, and brought back it would look like an edit.
 */
async function releaseReservations(job: Job, trash: Trash, { steps }: Journal): Promise<void> {
  for (const folderSteps of steps.byFolder('outermost-first')) {
    for (const { kept, isComplete } of folderSteps) {
      if (!kept || isComplete) continue;
      const stored = await job.resolve(kept.at);
      const can = await trash.canHolding(stored).catch(ignoring('EINVAL'));
      await can?.forget(stored);
    }
  }
}

/** Takes over what an earlier run has left, and clears away its temporary files. Nothing is stored yet. */
export async function openJournal(
  job: Job,
  { state, home, trash, history }: { state: AgreedState; home: SyncHome; trash: Trash; history: History },
): Promise<Journal> {
  const journals = { folder: join(state.folder, 'journals'), onNotice: home.onNotice };
  const [earlier] = await Journal.readAll(journals);
  const adopted = earlier && (await Journal.adopt(journals, earlier.tag));
  if (!adopted) return Journal.create(journals, { kind: 'copy', items: [], onConflict: 'fail' }, history.steps);
  history.steps.close();
  history.steps = adopted.steps;
  job.isBeyondUndo ||= job.isInteractive && adopted.isBeyondUndo;
  try {
    await releaseReservations(job, trash, adopted);
    await sweep(adopted, job.resolve).catch(ignoring('EBUSY', 'ETXTBSY'));
  } catch (error) {
    await adopted.release();
    throw error;
  }
  if (!adopted.hasLitter) adopted.record.request.items = [];
  return adopted;
}

/** To be awaited before anything is changed in them. */
export async function noteWorkplaces(journal: Journal, workplaces: Workplace[]): Promise<void> {
  const { request } = journal.record;
  request.items = [...request.items, ...workplaces.map((one) => toItem(one, journal.tag))];
  await (journal.hasBegun ? journal.save() : journal.begin());
}

/** It stays for the next run if the host is away, or the program is ending. */
export async function closeJournal(job: Job, trash: Trash, journal: Journal): Promise<void> {
  const clearAway = async (): Promise<boolean> => {
    if (job.stopped === 'closed' || isHostAway(job.stopped)) return false;
    await removePartials(journal, job.resolve);
    if (journal.hasLitter) await releaseReservations(job, trash, journal).then(() => sweep(journal, job.resolve));
    return !journal.hasLitter;
  };
  const isOver = await clearAway().catch(() => false);
  await (isOver ? journal.remove() : journal.save().then(() => journal.release()));
}
