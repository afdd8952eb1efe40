// The work behind each kind of request.
import { locationOfSlot, type Slot } from '../../volumes/folder';
import { baseName, childOf, nameOf, parentOf, type Location } from '../../volumes/location';
import { removeTree } from '../delete/delete';
import type { StepLog } from '../journal/step-log';
import { renameBack, renameSeveral } from '../rename/rename-several';
import { runSync, type SyncSetting } from '../sync/run-sync';
import { undoSync } from '../sync/undo-sync';
import { runTransfer } from '../transfer/run-transfer';
import type { ReplacedInTrash } from '../trash/replaced-files';
import { purge, putInTrash, putInTrashAgain, restore } from '../trash/trash-jobs';
import type { JobRequest } from '../types';
import { undo } from '../undo/undo';
import { handles } from '../work/budget';
import type { Job } from '../work/job';
import { refuseBadName } from '../work/names';

export interface Circumstances extends SyncSetting {
  replaced: ReplacedInTrash;
  /** Of the job whose steps the history holds. */
  firstRequest: JobRequest;
}

async function makeFolder(job: Job, named: Location, steps: StepLog): Promise<void> {
  refuseBadName('make the folder', named, baseName(named.path));
  await job.named.with(named, async (slot) => {
    const made = await handles.run(1, () => slot.folder.mkdir(slot.name));
    const ends = { source: locationOfSlot(slot), target: locationOfSlot(slot), askedName: slot.name };
    steps.add({ ...ends, action: 'create', by: 'copying', was: made, is: made, sourceMode: 0, targetMode: undefined });
  });
  job.hasChangedSomething = true;
  job.tally.summary.results.push(named);
  job.tally.succeed('directory');
}

/** Gives what a retry should do, if that is less than the whole request. */
export async function run(
  job: Job,
  request: JobRequest,
  circumstances: Circumstances,
): Promise<JobRequest | undefined> {
  const { trash, history, firstRequest, redone } = circumstances;
  const eachSource = (sources: Location[], work: (slot: Slot) => Promise<boolean>) =>
    job.eachItem(sources, (source) => job.named.with(source, work));
  switch (request.kind) {
    case 'copy':
    case 'move':
      return { ...request, items: await runTransfer(job, request, circumstances) };
    case 'delete':
      return { ...request, sources: await eachSource(request.sources, (slot) => removeTree(job, slot)) };
    case 'trash':
      if (redone) return { ...request, sources: await putInTrashAgain(job, trash, history.steps, redone) };
      return {
        ...request,
        sources: await eachSource(request.sources, (slot) => putInTrash(job, trash, history.steps, slot)),
      };
    case 'purge':
      return { ...request, sources: await eachSource(request.sources, (slot) => purge(job, trash, slot)) };
    case 'restore':
      return { ...request, sources: await restore(job, request, trash, circumstances) };
    case 'rename': {
      const { source, name } = request;
      refuseBadName('rename', source, name);
      const items = name === nameOf(source) ? [] : [{ source, target: childOf(parentOf(source), name) }];
      await runTransfer(job, { kind: 'move', items, onConflict: 'fail' }, circumstances);
      return undefined;
    }
    case 'sync':
      await runSync(job, request, circumstances);
      return undefined;
    case 'rename-several':
      return renameSeveral(job, request, circumstances);
    case 'mkdir':
      await makeFolder(job, request.target, history.steps);
      return undefined;
    case 'undo':
      if (firstRequest.kind === 'sync') await undoSync(job, firstRequest, circumstances);
      else if (firstRequest.kind === 'rename-several') await renameBack(job, circumstances);
      else await undo(job, firstRequest.kind, history.steps, trash, circumstances);
      return undefined;
  }
}
