// What the user is asked before a sync. One that only adds and updates asks nothing: the checklist has shown it.
import type { Both, Review, SafetyStop, Side } from '../../electron/ipc/contract/compare';
import type { Location } from '../../electron/ipc/contract/location';
import { describeStop } from '../../electron/ipc/contract/stop-words';
import { placeName } from '../browser/place-name';
import { ask } from '../core/dialogs';
import { formatCount, formatName } from '../core/format';
import { refuseIfReadOnly } from '../core/read-only';

const SIDES: Side[] = ['left', 'right'];

const TITLES: Record<SafetyStop['kind'], string> = {
  missing: 'Synchronise with a folder that is missing?',
  replaced: 'Synchronise with a folder that was replaced?',
  emptied: 'Synchronise with a folder that is empty?',
  'most-removed': 'Remove most of a folder?',
};

const agrees = async (title: string, message: string, label: string): Promise<boolean> =>
  (await ask({ title, message, choices: [{ value: 'yes', label, look: 'danger' }] })) === 'yes';

/** A sentence for each way in which the sync would take something away. */
function lossesOf({ overview: { totals, overNewerCount } }: Review, folders: Both<Location>): string[] {
  const removals = SIDES.filter((side) => totals[`remove-${side}`].count > 0).map((side) => {
    const place = placeName(folders[side], Object.values(folders));
    return `${formatCount(totals[`remove-${side}`].count, 'item')} will be removed from ${place}.`;
  });
  const newer = formatCount(
    overNewerCount,
    'file will be replaced by an older one',
    'files will be replaced by older ones',
  );
  return overNewerCount > 0 ? [...removals, `${newer}.`] : removals;
}

function fateOf({ withoutTrash }: Review, folders: Both<Location>): string {
  if (withoutTrash.length === 0) return 'What goes is kept in the trash, and Undo brings it back.';
  const places = withoutTrash.map((side) => placeName(folders[side], Object.values(folders))).join(' and ');
  return `There is no trash for ${places}, so what is removed or replaced there is gone for good.`;
}

export async function agreesTo(review: Review, { left, right }: Both<Location>): Promise<boolean> {
  const folders = { left, right };
  if (refuseIfReadOnly(...review.changedSides.map((side) => folders[side]))) return false;
  const fate = fateOf(review, folders);
  for (const stop of review.stops) {
    const { cause, ifConfirmed } = describeStop(stop);
    const message = formatName(`${cause} ${ifConfirmed}${stop.removedCount > 0 ? ` ${fate}` : ''}`);
    if (!(await agrees(TITLES[stop.kind], message, 'Synchronise Anyway'))) return false;
  }
  const losses = lossesOf(review, folders);
  // A stop that removes has told of one loss already.
  const isAsked = losses.length === 1 && review.stops.some(({ removedCount }) => removedCount > 0);
  if (isAsked || losses.length + review.withoutTrash.length === 0) return true;
  return agrees('Synchronise these folders?', [...losses, fate].join(' '), 'Synchronise');
}
