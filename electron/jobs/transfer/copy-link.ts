import { withoutCtime, type Version } from '../../base/identity';
import { locationOfSlot } from '../../volumes/folder';
import { blamingTarget } from '../../volumes/staged-file';
import type { FileInfo } from '../../volumes/volume';
import { missing } from '../work/failures';
import { claim } from './conflicts';
import { makeLinkOrAsk, type InsteadOfLink } from './refused-link';
import { removeSource } from './remove-source';
import { takeStep } from './replace';
import { noteArrival } from './steps';
import type { Destination, Pair, Transfer } from './transfer';
import { changeOfText, warnOfLinkThroughMisfit } from './unfit-names/links';

/** Says whether the link has arrived, or that the user wants what it points to instead. A junction is handed back. */
export async function copyLink(
  transfer: Transfer,
  pair: Pair,
): Promise<boolean | 'copy-target' | { junction: FileInfo }> {
  const { job, journal, request } = transfer;
  const { source } = pair;
  // Looked at before it is read, so that a link which takes its place in between is not taken for the one that was read.
  const original = await source.folder.look(source.name);
  if (original?.type !== 'symlink') throw missing(request.kind, locationOfSlot(source));
  if (original.isJunction) return { junction: original };
  const text = await source.folder.readlink(source.name);
  const newText = changeOfText(transfer, pair, text);
  let made: Version | undefined;
  let instead: InsteadOfLink | undefined;

  /** Under a temporary name first, as a file is, so that the step can name the link before it has its name. */
  const put = async (destination: Destination): Promise<boolean> => {
    if (destination.action === 'keep') return true;
    const { folder, name } = destination.slot;
    const temporaryName = await journal.newTemporaryName();
    let isDone = false;
    try {
      const link = {
        text: newText?.is ?? text,
        temporaryName,
        mustFlush: pair.moves || destination.action === 'replace' || pair.planned?.mustFlush === true,
      };
      if ((instead = await makeLinkOrAsk(job, source, destination.slot, link))) return false;
      const seen = await folder.look(temporaryName);
      made = seen && withoutCtime(seen);
      const details = { by: 'copying', source: original, is: made, newText } as const;
      return (isDone = await takeStep(transfer, pair, destination, details, (replacing) =>
        folder.publish(temporaryName, name, replacing),
      ));
    } catch (error) {
      throw blamingTarget(error, temporaryName, destination.slot);
    } finally {
      if (!isDone) await folder.discard(temporaryName).catch(() => (journal.hasLitter = true));
    }
  };

  const destination = await claim(transfer, pair, put);
  if (!destination) return instead === 'copy-target' && instead;
  noteArrival(transfer, pair, destination);
  warnOfLinkThroughMisfit(transfer, destination, newText?.is ?? text);
  const seen = destination.action === 'keep' ? destination.existing : (made as Version);
  if (pair.moves && !(await removeSource(transfer, pair, original, { ...destination.slot, seen }))) return false;
  job.tally.succeed('symlink');
  return true;
}
