// A junction to a OneDrive folder passes for that folder if both were made in one tick of the host's clock, and nothing
// has happened since. A change to the folder tells them apart, so a move makes one before it takes anything out.
import { NS_PER_MS } from '../../base/units';
import { locationOfSlot, type Slot } from '../../volumes/folder';
import { withMarker } from '../../volumes/same-place';
import type { FileInfo } from '../../volumes/volume';
import { refusal } from '../work/failures';
import type { Transfer } from './transfer';

const MAX_TICK_NS = 1000n * NS_PER_MS;

export async function refuseHiddenJunction({ journal }: Transfer, slot: Slot, seen: FileInfo): Promise<void> {
  if (!seen.mayBeJunction || seen.mtimeNs - (seen.btimeNs ?? 0n) > MAX_TICK_NS) return;
  const markerName = await journal.newTemporaryName();
  const folder = await slot.folder.enter(slot.name, seen);
  await folder
    .during(() => withMarker(folder, markerName, () => Promise.resolve()))
    .catch((error: unknown) => {
      journal.hasLitter = true;
      throw error;
    });
  if (!(await slot.folder.look(slot.name))?.isJunction) return;
  const cause = 'It has turned out to be a junction. It stays, and what it leads to was not moved.';
  throw refusal('EPERM', 'move', locationOfSlot(slot), cause, 'Try again.');
}
