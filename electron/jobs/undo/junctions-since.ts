// A path leads through a junction without showing it. So an undo first looks whether one has taken the place of a folder.
import { ignoring } from '../../base/errors';
import { isWithin, type Location } from '../../volumes/location';
import { lstatIfPresent } from '../../volumes/volume';
import type { Step } from '../journal/step';
import type { StepLog } from '../journal/step-log';
import type { Job } from '../work/job';

/** Gives a test for the steps whose targets now lie behind a junction. */
export async function behindJunctions(job: Job, steps: StepLog): Promise<(step: Step) => boolean> {
  const junctions: Location[] = [];
  for (const folderSteps of steps.byFolder('outermost-first')) {
    for (const { was, target } of folderSteps) {
      if (was.type !== 'directory' || target.share === null) continue;
      const place = await job.resolve(target);
      if (place.volume.capabilities.naming !== 'windows') continue;
      if ((await lstatIfPresent(place).catch(ignoring('ENOTDIR')))?.isJunction) junctions.push(target);
    }
  }
  return ({ target }) =>
    junctions.some(({ share, path }) => share === target.share && path !== target.path && isWithin(path, target.path));
}
