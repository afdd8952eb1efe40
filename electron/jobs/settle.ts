// What follows once an entry stands under its new name.
import { formatPlace, locationOf, type FileInfo, type Place } from '../volumes/volume';
import { handles } from './budget';
import { isUnchanged } from './identity';
import { refusal } from './job';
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

/** The last step of a move by copying: only once the new name is on the disk, and only if the source is as it was copied. */
export async function removeSource(
  { job }: Transfer,
  { source }: Pair,
  arrived: Place,
  copied?: FileInfo,
): Promise<boolean> {
  await handles.holding(1, () => arrived.volume.syncName(arrived.path));
  return job.persist(source, async () => {
    if (copied && !isUnchanged(copied, await source.volume.fresh.lstat(source.path))) {
      const cause = `It changed after it was copied to ${formatPlace(arrived)}, so both are kept.`;
      throw refusal('ESTALE', 'move', source, cause, 'Move it again once nothing is writing to it.');
    }
    await source.volume.unlink(source.path);
  });
}
