import { locationOf } from '../volumes/volume';
import { checkStillAsDecided, claim } from './conflicts';
import { isHostAway } from './job';
import { arrive, removeSource } from './settle';
import { discardStaged, SMALL_FILE_BYTES, stage, type Copy } from './stage';
import { Meter } from './tally';
import type { Destination, Pair, Transfer } from './transfer-types';

/** Says whether the file has arrived and, in a move, left its source. */
export async function copyFile(transfer: Transfer, pair: Pair): Promise<boolean> {
  const { job, journal } = transfer;
  const { entry, source, moves } = pair;
  const meter = new Meter(job.tally, entry.sizeBytes);
  let copy: Copy | undefined;
  let needsDiscarding = true;

  /** The bytes are copied once, however often the name has to be decided anew. */
  async function put(destination: Destination): Promise<boolean> {
    if (destination.action === 'keep') return true;
    const { place } = destination;
    const replace = destination.action === 'replace';
    const mustFlush = moves || (replace && entry.sizeBytes >= SMALL_FILE_BYTES);
    await job.insist(source, async () => void (copy ??= await stage(transfer, pair, place, meter, mustFlush)));
    if (!copy) return false;
    const { staged } = copy;
    return job.insist(place, async () => {
      await checkStillAsDecided(destination);
      await staged.commit({ replace }, place);
      needsDiscarding = false;
      journal.forget(staged.name);
    });
  }

  try {
    // If an earlier run's copy is kept, this is the source that it was compared with.
    const before = transfer.continues && moves ? await source.volume.fresh.lstat(source.path) : undefined;
    const destination = await claim(transfer, pair, put);
    if (!destination) return false;
    const { action, place } = destination;
    const copied = action === 'keep' ? before : copy?.original;
    if (moves && !(await removeSource(transfer, pair, place, copied))) return false;
    const ends = { source: locationOf(source), target: locationOf(place) };
    arrive(transfer, pair, destination, { kind: 'copied', ...ends, mtimeNs: copy?.mtimeNs });
    job.tally.succeed('file', copy?.sizeBytes ?? entry.sizeBytes);
    return true;
  } catch (error) {
    if (isHostAway(error)) needsDiscarding = false;
    throw error;
  } finally {
    if (copy && needsDiscarding) await discardStaged(transfer, copy.staged);
    if (!job.stopped) meter.jumpTo(Infinity);
  }
}
