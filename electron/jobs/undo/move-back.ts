// Taking back a move, by another that replaces nothing. Entries get the names and modes that they had.
import { ignoring } from '../../base/errors';
import { isSameFile, isSameName } from '../../base/identity';
import { locationOfSlot, type Folder } from '../../volumes/folder';
import { formatLocation, parentOf, sameLocation, type Location } from '../../volumes/location';
import { lstatIfPresent, makeFolders } from '../../volumes/volume';
import type { JournalHome } from '../journal/journal';
import type { Step } from '../journal/step';
import { StepLog, type StepIndex } from '../journal/step-log';
import { runTransfer } from '../transfer/run-transfer';
import type { Reversal } from '../transfer/transfer';
import type { TransferItem } from '../types';
import type { Job } from '../work/job';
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

/** Whether the step was taken, and has not been taken back already. */
async function isOutstanding(job: Job, { source, target, was, by }: Step): Promise<boolean> {
  const atSource = await lookUp(job, source);
  if (!atSource) return true;
  if (!(await lookUp(job, target))) return false;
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
function unmakeUnmoved(job: Job, steps: StepLog): Promise<void> {
  let folder: { key: string; exists: Promise<unknown> } | undefined;
  const isStillAtSource = async ({ source, by }: Step): Promise<boolean> => {
    const key = formatLocation(parentOf(source));
    if (folder?.key !== key) folder = { key, exists: lookUp(job, parentOf(source)) };
    return by === 'copying' && (await folder.exists) !== undefined && (await lookUp(job, source)) !== undefined;
  };
  return unmake(job, steps, { only: isStillAtSource, reportsKept: false });
}

export async function moveBack(job: Job, steps: StepLog, journals: JournalHome): Promise<void> {
  await unmakeUnmoved(job, steps);

  const remade: Step[] = [];
  const homes = new Set<string>();
  let items: TransferItem[] = [];
  const moveItems = async (): Promise<void> => {
    const [request, history] = [{ kind: 'move', items, onConflict: 'fail' } as const, { steps: new StepLog() }];
    items = [];
    if (request.items.length > 0) await runTransfer(job, request, { journals, history, reversal: reversalOf(steps) });
    history.steps.close();
  };
  const prepare = async (step: Step): Promise<void> => {
    const home = parentOf(step.source);
    if (homes.size < homes.add(formatLocation(home)).size) await makeFolders(await job.resolve(home));
    if (step.action !== 'merge') {
      if (await isOutstanding(job, step)) items.push({ source: step.target, target: step.source });
    } else if (!(await lookUp(job, step.source))) {
      await job.named.withReal(step.source, ({ folder, name }) => folder.mkdir(name, step.sourceMode | OWNER_ALL));
      remade.push(step);
    }
  };
  for (const step of outermostSteps(steps)) {
    await job.waitOutPause();
    await prepare(step).catch((error: unknown) => job.fail(error));
    if (items.length === ITEMS_AT_ONCE) await moveItems();
  }
  await moveItems();

  for (const { source, sourceMode, was } of remade.reverse()) {
    await job.named.withReal(source, async ({ folder, name }) => {
      const seen = await folder.look(name);
      if (seen)
        await (
          await folder.enter(name, seen)
        ).during((made) => made.setattr({ mode: sourceMode, mtimeNs: was.mtimeNs }));
    });
  }
}
