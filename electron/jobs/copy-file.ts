import { FsError } from '../base/errors';
import { baseName } from '../volumes/location';
import { childPlace, formatPlace, locationOf, parentPlace, type FileInfo } from '../volumes/volume';
import { claim, sameFileRefusal } from './conflicts';
import { freshly, isUnchanged, lstatIfPresent } from './identity';
import { isHostAway } from './job';
import { arrive, removeSource } from './settle';
import { discardStaged, SMALL_FILE_BYTES, stage, type Copy } from './stage';
import { Meter } from './tally';
import type { Destination, Pair, Transfer } from './transfer-types';

async function checkBeforeReplacing(pair: Pair, { place }: Destination, existing: FileInfo, copy: Copy): Promise<void> {
  // Not every host tells which file a name means. If our temporary file shows beside the source, the two folders are one.
  if (pair.moves && pair.source.volume.share !== place.volume.share) {
    const shadow = childPlace(parentPlace(pair.source), copy.staged.name);
    const isSameName = pair.entry.name.toUpperCase() === baseName(place.path).toUpperCase();
    if (isSameName && (await lstatIfPresent(freshly(shadow)))) throw sameFileRefusal('move', pair.source, place);
  }
  // The decision was about the file as it was then, and a question or a long copy may lie in between.
  const now = await lstatIfPresent(freshly(place));
  if (now && !isUnchanged(existing, now))
    throw new FsError('EEXIST', { operation: 'replace', path: formatPlace(place) });
}

/** Says whether the file has arrived and, in a move, left its source. */
export async function copyFile(transfer: Transfer, pair: Pair): Promise<boolean> {
  const { job, journal } = transfer;
  const meter = new Meter(job.tally, pair.entry.sizeBytes);
  let copy: Copy | undefined;
  let isCommitted = false;

  async function put(destination: Destination): Promise<boolean> {
    if (destination.action === 'keep') return true;
    const { place } = destination;
    const replace = destination.action === 'replace';
    const mustFlush = pair.moves || (replace && pair.entry.sizeBytes >= SMALL_FILE_BYTES);
    if (
      !copy &&
      !(await job.insist(pair.source, async () => void (copy = await stage(transfer, pair, place, meter, mustFlush))))
    ) {
      return false;
    }
    const made = copy as Copy;
    return (isCommitted = await job.insist(place, async () => {
      if (destination.action === 'replace') await checkBeforeReplacing(pair, destination, destination.existing, made);
      await made.staged.commit({ replace }, place);
    }));
  }

  try {
    // An earlier run's copy is compared with the source as it is from here on.
    const before =
      transfer.continues && pair.moves ? await pair.source.volume.fresh.lstat(pair.source.path) : undefined;
    const destination = await claim(transfer, pair, put);
    if (!destination) return false;
    if (isCommitted && copy) journal.forget(copy.staged.name);
    if (pair.moves && !(await removeSource(transfer, pair, destination.place, copy?.original ?? before))) return false;
    const made = {
      kind: 'copied',
      source: locationOf(pair.source),
      target: locationOf(destination.place),
      mtimeNs: copy?.mtimeNs,
    } as const;
    arrive(transfer, pair, destination, made);
    job.tally.succeed('file', copy?.sizeBytes ?? pair.entry.sizeBytes);
    return true;
  } catch (error) {
    if (isHostAway(error)) copy = undefined;
    throw error;
  } finally {
    if (copy && !isCommitted) await discardStaged(transfer, copy.staged);
    if (!job.stopped) meter.jumpTo(Infinity);
  }
}
