// Taking back a run. Its agreements are forgotten first: by them, a copy that the undo removes would look deleted, and
// the next two-way sync would remove the original too.
import { ignoring } from '../../base/errors';
import { isSameFile, isSameName } from '../../base/identity';
import { baseName, isWithin, parentOf, type Location } from '../../volumes/location';
import { lstatIfPresent } from '../../volumes/volume';
import type { AgreedFolder } from '../compare/agreed/agreed-folder';
import { AgreedState } from '../compare/agreed/agreed-state';
import { findTops, type Top } from '../compare/tops';
import { SIDES, type Both, type Side } from '../compare/types';
import type { Step } from '../journal/step';
import type { StepLog } from '../journal/step-log';
import { respell } from '../transfer/respell';
import { bringBackReplaced } from '../undo/bring-back';
import type { Surroundings } from '../undo/progress';
import { refuseLostSteps } from '../undo/undo';
import { unmake } from '../undo/unmake';
import { refusal } from '../work/failures';
import type { Job } from '../work/job';
import { underLock, type SyncSetting } from './run-sync';
import type { SyncRequest } from './types';

function folderAt(state: AgreedState, side: Side, top: Location, at: Location): AgreedFolder | undefined {
  if (at.share !== top.share || !isWithin(top.path, at.path)) return undefined;
  let folder: AgreedFolder | undefined = state.root;
  for (const name of at.path.slice(top.path.length).split('/').filter(Boolean))
    folder = folder?.read().find(side, name)?.folder;
  return folder;
}

function forgetSteps(state: AgreedState, tops: Both<Top>, steps: StepLog): void {
  for (const folderSteps of steps.byFolder('innermost-first')) {
    const byFolder = new Map<string, Location[]>();
    for (const { target } of folderSteps) {
      const { path } = parentOf(target);
      if (!byFolder.get(path)?.push(target)) byFolder.set(path, [target]);
    }
    for (const targets of byFolder.values()) {
      for (const side of SIDES) {
        const folder = folderAt(state, side, tops[side].location, parentOf(targets[0] as Location));
        const agreements = folder?.read();
        for (const { path } of targets) {
          const name = baseName(path);
          agreements?.take(side === 'left' ? name : undefined, side === 'right' ? name : undefined);
        }
        if (agreements) folder?.write(agreements);
      }
    }
  }
}

const isRespelling = ({ source, target }: Step): boolean => isSameName(source.path, target.path, 'any-host');

/** An earlier try may have removed its folder, and brought back a file of that name. */
const isCopyInPlace = async (job: Job, { by, target }: Step): Promise<boolean> =>
  by === 'copying' && (await lstatIfPresent(await job.resolve(target)).catch(ignoring('ENOTDIR'))) !== undefined;

async function renameBack(job: Job, steps: Step[]): Promise<void> {
  for (const step of steps.sort((a, b) => a.target.path.length - b.target.path.length)) {
    await job.waitOutPause();
    const home = baseName(step.source.path);
    await job.named
      .withReal(step.target, async (slot) => {
        const found = await slot.folder.look(slot.name);
        if (!found || !step.is || !isSameFile(step.is, found)) return;
        const to = { ...slot, name: home };
        if (isRespelling(step)) return respell(slot, found, to);
        if (await slot.folder.rename(slot.name, found, to).then(() => true, ignoring('EEXIST'))) return;
        throw refusal('EEXIST', 'rename back', step.target, 'Its old name is still taken.', 'It keeps this one.');
      })
      .catch((error: unknown) => job.fail(error));
  }
}

export async function undoSync(job: Job, request: SyncRequest, setting: SyncSetting & Surroundings): Promise<void> {
  const { replaced, syncHome } = setting;
  const { steps } = setting.history;
  const tops = await findTops(job.resolve, request.plan?.comparison.tops ?? request);
  const state = new AgreedState(syncHome, tops);
  await underLock(job, state, async () => {
    await state.load();
    forgetSteps(state, tops, steps);
    await state.save();
    const renames: Step[] = [];
    for (const folderSteps of steps.byFolder('outermost-first'))
      for (const step of folderSteps) if (step.by === 'renaming') renames.push(step);
    // A name was spelt anew after all else, and a version gave way before.
    await renameBack(job, renames.filter(isRespelling));
    await replaced.mend(steps);
    await unmake(job, steps, { replaced, only: (step) => isCopyInPlace(job, step), reportsKept: true });
    await bringBackReplaced(job, steps, replaced);
    // A retry removes the copy of such a version only while it finds the original under the same name.
    if (job.tally.summary.failures.some(({ reason }) => reason?.kind !== 'stated')) return;
    await renameBack(
      job,
      renames.filter((step) => !isRespelling(step)),
    );
  });
  refuseLostSteps(steps);
}
