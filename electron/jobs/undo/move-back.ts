// Taking back a move, by another that replaces nothing. Entries get the names and modes that they had.
import { ignoring } from '../../base/errors';
import { toMicroseconds } from '../../base/file-times';
import { isSameFile, isSameName, mayBeOfOneType, type Version } from '../../base/identity';
import { locationOfSlot, type Folder } from '../../volumes/folder';
import { formatLocation, parentOf, sameLocation, type Location } from '../../volumes/location';
import { flushFolderName, lstatIfPresent, makeFolders } from '../../volumes/volume';
import type { Step } from '../journal/step';
import type { StepIndex, StepLog } from '../journal/step-log';
import { runTransfer } from '../transfer/run-transfer';
import type { Reversal } from '../transfer/transfer';
import type { TransferItem } from '../types';
import { missing, refusal } from '../work/failures';
import type { Job } from '../work/job';
import { progressOf, type Surroundings } from './progress';
import { unmake } from './unmake';

const ITEMS_AT_ONCE = 10_000;
const OWNER_ALL = 0o700;

const lookUp = async (job: Job, location: Location) =>
  lstatIfPresent(await job.resolve(location)).catch(ignoring('ENOTDIR'));

function reversalOf(steps: StepLog): Reversal {
  const indexes = new WeakMap<Folder, StepIndex>();
  return (slot) => {
    const index = indexes.get(slot.folder) ?? steps.into(slot.folder.location);
    indexes.set(slot.folder, index);
    return index.named(slot.name).find(({ target }) => sameLocation(target, locationOfSlot(slot)));
  };
}

/** The entry itself, or the copy of it that an earlier try has brought back. */
const isBack = (was: Version, now: Version): boolean =>
  was.type === now.type &&
  (was.type !== 'file' ||
    (was.sizeBytes === now.sizeBytes && toMicroseconds(was.mtimeNs) === toMicroseconds(now.mtimeNs)));

/** A file that has been saved over since is still the user's document. Another folder is not their folder. */
const isStranger = ({ was, is }: Step, now: Version): boolean =>
  !mayBeOfOneType(was, now) || (now.type === 'directory' && is !== undefined && !isSameFile(is, now));

/** Whether the step was taken, and has not been taken back already. */
async function isOutstanding(job: Job, { replaced }: Surroundings, step: Step): Promise<boolean> {
  const { source, target, was, by } = step;
  const [atSource, atTarget] = [await lookUp(job, source), await lookUp(job, target)];
  if (step.kept && (await replaced.whereIsOld(step, atTarget)) === 'in-place') return false;
  if (!atTarget || isStranger(step, atTarget)) {
    if (atSource && isBack(was, atSource)) return false;
    if (!atTarget) throw missing('move', target);
    throw refusal('ESTALE', 'move back', target, 'Something else has its name now.', 'It was left as it is.');
  }
  if (!atSource) return true;
  const isRespelling = source.share === target.share && isSameName(source.path, target.path, 'any-host');
  return isRespelling || (was.type === 'directory' && by === 'copying') || !isSameFile(was, atSource);
}

/** The steps that lead into no folder of the move's own making. Such a folder goes back with all that is in it. */
function* outermostSteps(steps: StepLog): Generator<Step> {
  const made = new Set<string>();
  for (const folderSteps of steps.byFolder('outermost-first')) {
    for (const step of folderSteps) {
      const isInMade = made.has(formatLocation(parentOf(step.target)));
      if (step.was.type === 'directory' && (isInMade || step.action !== 'merge')) made.add(formatLocation(step.target));
      if (!isInMade) yield step;
    }
  }
}

/** What was copied, but never left its source, has only to be removed. */
function unmakeUnmoved(job: Job, steps: StepLog, { replaced }: Surroundings): Promise<void> {
  let folder: { key: string; exists: Promise<unknown> } | undefined;
  const isStillAtSource = async ({ source, by }: Step): Promise<boolean> => {
    if (by !== 'copying') return false;
    const key = formatLocation(parentOf(source));
    if (folder?.key !== key) folder = { key, exists: lookUp(job, parentOf(source)) };
    return (await folder.exists) !== undefined && (await lookUp(job, source)) !== undefined;
  };
  return unmake(job, steps, { replaced, only: isStillAtSource, reportsKept: false });
}

export async function moveBack(job: Job, steps: StepLog, around: Surroundings): Promise<void> {
  await unmakeUnmoved(job, steps, around);

  const progress = progressOf(steps);
  const { remade } = progress;
  /** For each folder that entries go back into. Nothing goes into one that could not be made or flushed. */
  const isReady = new Map<string, boolean>();
  let items: TransferItem[] = [];
  const moveItems = async (): Promise<void> => {
    const request = { kind: 'move', items, onConflict: 'fail' } as const;
    items = [];
    if (request.items.length === 0 && !progress.hasJournal) return;
    await progress.transfer(around, (own) => runTransfer(job, request, { ...own, reversal: reversalOf(steps) }));
  };
  const remake = async (step: Step): Promise<void> => {
    if (!(await lookUp(job, step.source))) {
      // Noted first, since a call that fails may have been carried out all the same.
      remade.push(step);
      await job.named.withReal(step.source, ({ folder, name }) => folder.mkdir(name, step.sourceMode | OWNER_ALL));
    }
    await flushFolderName(await job.resolve(step.source));
  };
  const prepare = async (step: Step): Promise<void> => {
    const [home, own] = [formatLocation(parentOf(step.source)), formatLocation(step.source)];
    // A merged folder is made by its own step, and not through a link that may have taken its place.
    if (step.action === 'merge') isReady.set(own, false);
    if (!isReady.has(home)) {
      isReady.set(home, false);
      await makeFolders(await job.resolve(parentOf(step.source)));
      isReady.set(home, true);
    }
    if (!isReady.get(home)) return;
    if (step.action === 'merge') await remake(step).then(() => isReady.set(own, true));
    else if (await isOutstanding(job, around, step)) items.push({ source: step.target, target: step.source });
  };
  for (const step of outermostSteps(steps)) {
    await job.waitOutPause();
    await prepare(step).catch((error: unknown) => job.fail(error));
    if (items.length === ITEMS_AT_ONCE) await moveItems();
  }
  await moveItems();

  for (const { source, sourceMode, was } of [...remade].reverse()) {
    await job.named.withReal(source, async ({ folder, name }) => {
      const seen = await folder.look(name);
      if (seen)
        await (
          await folder.enter(name, seen)
        ).during((made) => made.setattr({ mode: sourceMode, mtimeNs: was.mtimeNs }));
    });
  }
}
