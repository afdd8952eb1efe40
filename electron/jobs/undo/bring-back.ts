// The last part of an undo: what was replaced comes back from the trash, to a name that is free again.
import { hasCode } from '../../base/errors';
import type { Slot } from '../../volumes/folder';
import type { Step } from '../journal/step';
import type { StepLog } from '../journal/step-log';
import type { ReplacedInTrash } from '../trash/replaced-files';
import { refusal } from '../work/failures';
import type { Job } from '../work/job';

const OPERATION = 'bring back the older';

export async function bringBackReplaced(job: Job, steps: StepLog, replaced: ReplacedInTrash): Promise<void> {
  const bringBack = async (step: Step, slot: Slot): Promise<void> => {
    const found = await slot.folder.look(slot.name);
    const where = await replaced.whereIsOld(step, found);
    if (where === 'gone')
      throw refusal('ENOENT', OPERATION, step.target, 'It is no longer in the trash.', 'It cannot be brought back.');
    await job
      .retryWhileBusy(slot, () => replaced.bringBack(step, slot))
      .catch((error: unknown) => {
        if (!hasCode(error, 'EEXIST')) throw error;
        throw refusal('EEXIST', OPERATION, step.target, 'Its name is still taken.', 'It stays in the trash.');
      });
  };
  for (const folderSteps of steps.byFolder('outermost-first')) {
    await job.lanes.each(folderSteps, async (step) => {
      await job.waitOutPause();
      if (step.kept)
        await job.named
          .withReal(step.target, (slot) => bringBack(step, slot))
          .catch((error: unknown) => job.fail(error));
    });
  }
}
