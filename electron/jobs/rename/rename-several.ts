// Renaming several entries of one folder, and taking that back. Nothing is ever replaced.
//
// An entry that cannot get its name keeps the one it had, and so do those that depend on it: a swap is made whole or
// not at all. Only where even that fails, or Gangway or the host goes away, is an entry left under a waiting name. The
// record then stays on disk, until the renaming is finished or taken back.
import { hasCode } from '../../base/errors';
import { isSameFile, withoutCtime } from '../../base/identity';
import type { Rename } from '../../base/new-names';
import { folderGone, type Folder } from '../../volumes/folder';
import { childOf, sameLocation } from '../../volumes/location';
import { withFolder, type Place } from '../../volumes/volume';
import type { JournalHome } from '../journal/journal';
import { interruptedRenamings, Renaming, type RenamingEntry } from '../journal/renaming';
import type { StepLog } from '../journal/step-log';
import type { TransferSetting } from '../transfer/run-transfer';
import type { RenameSeveralRequest } from '../types';
import { HALTED, refusal } from '../work/failures';
import type { Job } from '../work/job';
import { prepare } from './prepare';
import { reportEntries, warnOfWaiting, type Direction } from './report';
import { Rounds, wayBack, type Goals } from './rounds';
import { isWaitingName, locate, onDiskOf } from './whereabouts';

type Setting = Pick<TransferSetting, 'journals' | 'history' | 'redone'>;

const isUnsettled = (entry: RenamingEntry): boolean =>
  entry.nextName !== undefined || (isWaitingName(entry, entry.name) && !entry.isLost);

const hasMoved = (entry: RenamingEntry): boolean => entry.name !== entry.oldName || entry.nextName !== undefined;

/** The steps guard nothing here. They tell a redo which entries it is for. */
function noteSteps(steps: StepLog, { record }: Renaming): void {
  const at = (name: string) => childOf(record.entered.location, name);
  for (const { oldName, newName, seen } of record.entries.filter(hasMoved)) {
    const ends = { source: at(oldName), target: at(newName), askedName: newName };
    steps.add({ ...ends, action: 'create', by: 'renaming', was: seen, is: seen, sourceMode: 0, targetMode: undefined });
  }
}

async function arrange(job: Job, folder: Folder, renaming: Renaming, direction: Direction, isFirstRun: boolean) {
  const { entries } = renaming.record;
  const open = entries.filter((entry) => entry.name !== entry[direction] || entry.nextName !== undefined);
  if (!isFirstRun) await job.lanes.each(open, (entry) => locate(folder, entry));
  const former: Goals = new Map(open.map((entry) => [entry, entry.name]));
  const rounds = new Rounds(job, folder, renaming, !isFirstRun);
  job.tally.totalEntries = open.length;
  let isCutShort = true;
  try {
    await rounds.arrange(new Map(open.map((entry) => [entry, entry[direction]])), 'asked').catch((error: unknown) => {
      if (error !== HALTED || job.stopped !== 'cancelled') throw error;
    });
    await rounds.arrange(wayBack(former), 'tidying');
    await rounds.flush();
    isCutShort = false;
  } finally {
    reportEntries(job, { folder: renaming.record.folder, former, direction, obstacles: rounds.obstacles, isCutShort });
  }
}

async function carryOut(job: Job, renaming: Renaming, direction: Direction, entered?: Folder): Promise<void> {
  const { folder: named } = renaming.record;
  if (renaming.isLeft && !(await renaming.takeUp())) {
    const cause = 'This renaming has been taken up elsewhere meanwhile.';
    throw refusal('ESTALE', 'rename entries of', named, cause, 'Look at the folder.');
  }
  const { entries, entered: before } = renaming.record;
  const goOn = (folder: Folder) => {
    const { location, info } = folder;
    if (!sameLocation(location, before.location) || !isSameFile(onDiskOf(before.seen, info), info))
      throw folderGone(named);
    return arrange(job, folder, renaming, direction, false);
  };
  let isOver: boolean;
  let place: Place | undefined;
  try {
    if (entered) await arrange(job, entered, renaming, direction, true);
    else await withFolder((place = await job.resolve(named)), goOn);
    isOver = !entries.some(isUnsettled);
  } catch (error) {
    job.fail(error);
    // Otherwise a renaming whose folder has gone would be offered at every start.
    isOver = direction === 'oldName' && place !== undefined && hasCode(error, 'ENOENT', 'ENOTDIR', 'ESTALE');
  }
  job.hasChangedSomething = entries.some(hasMoved);
  if (entries.some(isUnsettled)) warnOfWaiting(job, named, renaming.tag);
  await (isOver ? renaming.remove() : renaming.release());
}

/** To ask for the same again is to finish it. Begun anew, a swap that was all but done would be reversed. */
async function adoptEarlierRun(journals: JournalHome, { folder, renames }: RenameSeveralRequest) {
  const textOf = (all: Rename[]) => all.flatMap(({ name, newName }) => [name, newName]).join('/');
  const earlier = (await interruptedRenamings(journals)).find(
    ({ request }) =>
      'renames' in request && sameLocation(request.folder, folder) && textOf(request.renames) === textOf(renames),
  );
  return earlier && Renaming.adopt(journals, earlier.id);
}

/** Gives what a retry should do. */
export async function renameSeveral(job: Job, asked: RenameSeveralRequest, { journals, history, redone }: Setting) {
  const request = { ...asked, renames: asked.renames.filter(({ name, newName }) => name !== newName) };
  history.renaming ??= await adoptEarlierRun(journals, request);
  if (history.renaming) return carryOut(job, history.renaming, 'newName').then(() => request);

  await withFolder(await job.resolve(request.folder), async (folder) => {
    const wasMade = ({ name, newName }: Rename) => redone?.stepBetween({ folder, name }, { folder, name: newName });
    if (redone) request.renames = request.renames.filter(wasMade);
    const entries = await job.tally.whileCounting(() => prepare(job, folder, request.renames, redone));
    if (!entries) return;
    const entered = { location: folder.location, seen: withoutCtime(folder.info) };
    history.renaming = new Renaming(journals, { folder: request.folder, entered, startedAtMs: Date.now(), entries });
    await carryOut(job, history.renaming, 'newName', folder);
  });
  return request;
}

export async function renameBack(job: Job, { history: { renaming, steps } }: Setting): Promise<void> {
  if (!renaming) return;
  if (steps.isEmpty) noteSteps(steps, renaming);
  await carryOut(job, renaming, 'oldName');
}
