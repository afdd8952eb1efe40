// Making a link where that may be forbidden, and asking the user what to do if it is.
import { hasCode, isLinkRefusal, type FsError } from '../../base/errors';
import { explain } from '../../base/explain';
import { locationOfSlot, type Slot } from '../../volumes/folder';
import { blamingTarget } from '../../volumes/staged-file';
import type { LinkChoice } from '../types';
import type { Job } from '../work/job';

export type InsteadOfLink = Exclude<LinkChoice, 'store-links'>;

interface NewLink {
  text: string;
  temporaryName: string;
  mustFlush: boolean;
}

/** A disk of the guest that has no links, such as FAT, gives no reason. */
const isForbidden = (error: unknown): error is FsError =>
  isLinkRefusal(error) || (hasCode(error, 'EPERM') && error.reason === undefined);

/** Gives undefined once the link is made, under its temporary name beside `target`. */
export async function makeLinkOrAsk(
  job: Job,
  source: Slot,
  target: Slot,
  { text, temporaryName, mustFlush }: NewLink,
): Promise<InsteadOfLink | undefined> {
  for (let isFirstTry = true; ; isFirstTry = false) {
    try {
      await target.folder.symlink(text, temporaryName, { mustFlush });
      return undefined;
    } catch (thrown) {
      const error = blamingTarget(thrown, temporaryName, target);
      if (!isForbidden(error) || !job.mayAsk) throw error;
      // If the option could not be turned on, offering it again would never end.
      const choices: LinkChoice[] = ['skip', 'copy-target'];
      if (isFirstTry && isLinkRefusal(error)) choices.push('store-links');
      const places = { source: locationOfSlot(source), targetShare: target.folder.location.share };
      const choice = await job.ask({ kind: 'link', ...places, linkTarget: text, problem: explain(error), choices });
      if (choice === 'skip') job.tally.skip(error);
      if (choice !== 'store-links') return choice;
    }
  }
}
