// The last step of a move by copying.
import type { Version } from '../../base/identity';
import { formatSlot, locationOfSlot, type Sighting, type Slot } from '../../volumes/folder';
import { handles } from '../work/budget';
import { isChangedMeanwhile, removeIfDuplicate } from '../work/duplicates';
import { refusal } from '../work/failures';
import type { Pair, Transfer } from './transfer';

/** Makes the new name outlast a power cut. */
export async function flushArrival({ journal }: Transfer, { folder, name }: Slot): Promise<void> {
  const spareName = await journal.newTemporaryName();
  await handles
    .run(1, () => folder.flushName(name, spareName))
    .catch((error: unknown) => {
      journal.hasLitter = true;
      throw error;
    });
}

/** Only once the copy's name is on the disk, and only while both the source and the copy are as they were `copied`. */
export async function removeSource(transfer: Transfer, { source }: Pair, copied: Version, copy: Sighting) {
  const { job, samePlace } = transfer;
  await flushArrival(transfer, copy);
  const remove = async (): Promise<void> => {
    try {
      await source.folder.remove(source.name, copied, copy);
    } catch (error) {
      if (!isChangedMeanwhile(error)) throw error;
      // A time may move for harmless reasons, and then only the bytes can tell.
      const outcome = await removeIfDuplicate(job, samePlace, { ...source, seen: copied }, copy);
      if (outcome === 'removed') return;
      const cause =
        outcome === 'only-copy'
          ? `Its copy, ${formatSlot(copy)}, is no longer there, so it is kept.`
          : `It or its copy, ${formatSlot(copy)}, changed after the copy was made, so both are kept.`;
      throw refusal('ESTALE', 'move', locationOfSlot(source), cause, 'Move it again once nothing is writing to it.');
    }
  };
  return job.retryWhileBusy(source, remove);
}
