import { ignoring } from '../../base/errors';
import { isHostAway } from '../work/failures';
import { handles } from '../work/budget';
import { withFile } from '../work/pieces';
import { Meter } from '../work/tally';
import { claim } from './conflicts';
import { removeSource } from './remove-source';
import { takeStep } from './replace';
import { discardStaged, stage, type Copy } from './stage';
import { noteArrival } from './steps';
import type { Destination, Pair, Transfer } from './transfer';

/** Says whether the file has arrived and, in a move, left its source. */
export async function copyFile(transfer: Transfer, pair: Pair): Promise<boolean> {
  const { job, journal } = transfer;
  const { entry, source, moves } = pair;
  const meter = new Meter(job.tally, entry.sizeBytes);
  let copy: Copy | undefined;
  let needsDiscarding = true;

  /** The bytes are copied once, however often the name has to be decided anew. */
  async function put(destination: Destination): Promise<boolean> {
    const { action, slot } = destination;
    if (action === 'keep') return true;
    const mustFlush = moves || action === 'replace' || pair.planned?.mustFlush === true;
    if (copy && mustFlush && !copy.isFlushed) {
      await discardStaged(transfer, copy.staged);
      copy = undefined;
    }
    await job.retryWhileBusy(source, async () => (copy ??= await stage(transfer, pair, slot, meter, mustFlush)));
    if (!copy) return false;
    const { staged, original, version, mode } = copy;
    const details = { by: 'copying', source: original, is: version, targetMode: mode } as const;
    return takeStep(transfer, pair, destination, details, async (replacing) => {
      await staged.commit(replacing, slot.name);
      needsDiscarding = false;
      journal.forget(staged.name);
    });
  }

  async function finishMove(destination: Destination): Promise<boolean> {
    const { slot } = destination;
    if (destination.action !== 'keep') {
      const { original, version } = copy as Copy;
      return removeSource(transfer, pair, original, { ...slot, seen: version });
    }
    // A Windows host flushes only through a handle that can write, as that of the name's flush can.
    await handles.run(1, () => withFile(slot, (file) => file.fsync())).catch(ignoring('EPERM'));
    return removeSource(transfer, pair, destination.source, { ...slot, seen: destination.existing });
  }

  try {
    const destination = await claim(transfer, pair, put);
    if (!destination) return false;
    noteArrival(transfer, pair, destination);
    if (moves && !(await finishMove(destination))) return false;
    job.tally.succeed('file', copy?.version.sizeBytes ?? entry.sizeBytes);
    return true;
  } catch (error) {
    if (isHostAway(error)) needsDiscarding = false;
    throw error;
  } finally {
    if (copy && needsDiscarding) await discardStaged(transfer, copy.staged);
    if (!job.stopped) meter.jumpTo(Infinity);
  }
}
