// What follows once an entry stands under its new name.
import { formatPlace, locationOf, type FileInfo, type Place } from '../volumes/volume';
import { handles } from './budget';
import { changeBetween } from './identity';
import { refusal, type Job } from './job';
import { haveSameBytes } from './pieces';
import type { Destination, Pair, Transfer } from './transfer-types';
import type { UndoStep } from './undo';

/** Notes the result for the summary and for undo. `made` is how to undo it if this is a copy to a new name. */
export function arrive({ job, request }: Transfer, pair: Pair, { action, place }: Destination, made?: UndoStep): void {
  if (pair.parent === 'named') job.tally.summary.results.push(locationOf(place));
  if (action === 'merge') return;
  if (request.kind === 'move') {
    // Moving a new folder back takes all that is in it.
    if (pair.moves && pair.parent !== 'made')
      job.remember({ kind: 'moved', from: locationOf(pair.source), to: locationOf(place) });
  } else if (action === 'replace') job.remember({ kind: 'replaced', target: locationOf(place) });
  else if (action === 'create' && made) job.remember(made);
}

async function isAsCopied(job: Job, source: Place, arrived: Place, copied: FileInfo): Promise<boolean> {
  const changeNow = async () => changeBetween(copied, await source.volume.fresh.lstat(source.path));
  const change = await changeNow();
  if (change !== 'touched') return change === 'none';
  return (await haveSameBytes(job, source, arrived)) && (await changeNow()) !== 'changed';
}

/** The last step of a move by copying: once the new name is on the disk, and only if the source is as it was copied. */
export async function removeSource(
  { job }: Transfer,
  { source }: Pair,
  arrived: Place,
  copied?: FileInfo,
): Promise<boolean> {
  await handles.run(1, () => arrived.volume.syncName(arrived.path));
  return job.persist(source, async () => {
    if (copied && !(await isAsCopied(job, source, arrived, copied))) {
      const cause = `It changed after it was copied to ${formatPlace(arrived)}, so both are kept.`;
      throw refusal('ESTALE', 'move', source, cause, 'Move it again once nothing is writing to it.');
    }
    await source.volume.unlink(source.path);
  });
}
