// What has become of each entry, for the job's summary.
import { FsError } from '../../base/errors';
import { explain } from '../../base/explain';
import { childOf, type Location } from '../../volumes/location';
import { refusal } from '../work/failures';
import type { Job } from '../work/job';
import type { Goals, Rounds } from './rounds';
import { isWaitingName } from './whereabouts';

/** Which of its two names each entry is to have. */
export type Direction = 'newName' | 'oldName';

interface Outcome {
  folder: Location;
  /** The entries that this run was to rename, with the names that they had at its start. */
  former: Goals;
  direction: Direction;
  obstacles: Rounds['obstacles'];
  /** One failure ended the run, and speaks for all that it left undone. */
  isCutShort: boolean;
}

const causeOf = (obstacle: FsError, goal: string): string =>
  obstacle.code === 'EEXIST' ? `Something else is called “${goal}”.` : explain(obstacle).cause;

export function reportEntries(job: Job, { folder, former, direction, obstacles, isCutShort }: Outcome): void {
  const { tally } = job;
  for (const [entry, formerName] of former) {
    const [source, now] = [childOf(folder, formerName), childOf(folder, entry.name)];
    const [goal, obstacle] = [entry[direction], obstacles.get(entry)];
    const because = (cause: string, remedy: string) => refusal('EEXIST', 'rename', source, cause, remedy);
    if (entry.name !== formerName) tally.summary.newPlaces.push({ source, target: now });

    if (entry.name === goal) {
      tally.succeed(entry.seen.type);
      tally.summary.results.push(now);
    } else if (entry.isLost) {
      job.fail(refusal('ENOENT', 'rename', now, 'It is gone, or something else has its name.', 'Look at the folder.'));
    } else if (isWaitingName(entry, entry.name) && !isCutShort) {
      const cause = `${obstacle instanceof FsError ? `${causeOf(obstacle, goal)} ` : ''}It is called “${entry.name}” for now.`;
      job.fail(because(cause, 'Retry to finish, or undo.'));
    } else if (obstacle instanceof FsError) {
      const remedy = 'Nothing was replaced. Free the name, and try again.';
      job.fail(obstacle.code === 'EEXIST' ? because(causeOf(obstacle, goal), remedy) : obstacle);
    } else if (obstacle !== 'skipped' && !isCutShort && !job.stopped) {
      tally.skip(because('It changes names with an entry that could not be renamed.', 'It keeps its name.'));
    }
  }
}

export function warnOfWaiting({ tally }: Job, folder: Location, tag: string): void {
  const cause = `Some may have “(renaming ${tag}-…)” in their names for now.`;
  tally.warn(refusal('EINTR', 'finish renaming entries of', folder, cause, 'Retry to finish, or undo.'));
}
