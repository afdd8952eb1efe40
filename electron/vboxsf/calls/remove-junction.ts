// Taking away a junction itself. Nothing here touches what it leads to.
import { FsError } from '../../base/errors';
import { STATUS } from '../../shfl/status';
import { failure } from '../names';
import type { Inode } from '../tree/inode';
import type { Place } from '../tree/name-cache';
import type { Walk } from '../tree/walk';
import { noteRemoval } from '../windows/lingering';
import { newHiddenName } from './hide';

/** The host's words for "this is a real folder". */
const PROOFS_OF_A_FOLDER: unknown[] = [STATUS.NOT_SYMLINK, STATUS.DIR_NOT_EMPTY];

/**
 * The caller holds the name's lock. EISDIR if the host shows that it is a real folder. What was opened through the
 * junction keeps its handle: on the host it lies elsewhere, and it could not be opened again.
 */
export async function removeJunction(walk: Walk, place: Place, junction: Inode): Promise<void> {
  const { share, names, junctions } = walk.sb;
  try {
    await share.remove(names.pathOf(place), 'symlink', walk.seen(junction));
  } catch (error) {
    if (!(error instanceof FsError && PROOFS_OF_A_FOLDER.includes(error.status))) throw error;
    junctions.noteReal(junction);
    throw failure('EISDIR');
  }
  junction.markChanged();
  names.changed(place, undefined, walk.origin);
  noteRemoval(walk.sb, place);
}

/**
 * The host renames nothing onto a junction. So it stands aside while `successor` is moved in, and comes back if that fails.
 * As with any link, a folder may not take its place.
 */
export async function replaceJunction(
  walk: Walk,
  place: Place,
  junction: Inode,
  successor: Inode,
  move: (inode: Inode, to: Place) => Promise<void>,
): Promise<void> {
  if (walk.sb.junctions.entryTypeOf(successor) === 'directory') throw failure('ENOTDIR');
  const aside = { directory: place.directory, name: newHiddenName() };
  await move(junction, aside);
  try {
    await move(successor, place);
  } catch (error) {
    await move(junction, place);
    throw error;
  }
  await removeJunction(walk, aside, junction);
}
