// What a new watch starts from. A watch is noticed a moment after it is set, and what the host changes in between
// must still be told.
import { NS_PER_MS } from '../../base/units';
import type { DirEntry, Stat } from '../types';
import type { Sight } from './differences';

export type Baseline =
  /** The listener has seen the folder so. It has since changed some names itself. */
  | { kind: 'seen'; entries: Iterable<DirEntry>; changedSince: Iterable<string> }
  /** The folder is new, and all in it is to be told as made. A listener that has seen `entries` also hears if one has gone. */
  | { kind: 'new'; entries: Iterable<DirEntry>; changedSince: Iterable<string> }
  /** It has not looked, and set its watch after this time of the guest's clock. */
  | { kind: 'by-time'; sinceNs: bigint };

/** All that is known at the start of a watch `by-time`. */
export interface Guess {
  sinceNs: bigint;
  cached: Map<string, Sight | undefined>;
  hasLookedAgain?: boolean;
}

/** Later than this, a time shows that the host's clock is ahead of ours, or that somebody has set it. */
const MAX_LEAD_MS = 1000;

/**
 * How the folder probably was at `sinceNs`, from a listing and from what was cached before. Only here is a time of the
 * host compared with the guest's clock. Where they disagree, a change is told needlessly or is missed.
 *
 * The folder's own times are older than the listing, and may not show a name that has only just come or gone. Where
 * that matters this gives undefined, once: the next look settles it.
 */
export function baselineByTime(
  guess: Guess,
  listed: Map<string, Stat>,
  folder: Stat | undefined,
): Map<string, Sight> | undefined {
  const { sinceNs, cached } = guess;
  const untilNs = BigInt(Date.now() + MAX_LEAD_MS) * NS_PER_MS;
  const isRecent = (timeNs: bigint) => timeNs >= sinceNs && timeNs <= untilNs;
  const haveNamesChanged = !folder || folder.nlink === 0 || isRecent(folder.mtimeNs);
  const sights = new Map<string, Sight>();
  let restsOnFolder = false;
  for (const [name, stat] of listed) {
    const before = cached.get(name);
    if (!isRecent(stat.ctimeNs) && !isRecent(stat.mtimeNs)) sights.set(name, { stat, isRough: false });
    else if (before) sights.set(name, before);
    else {
      const mayBeNew = isRecent(stat.btimeNs) || !isRecent(stat.mtimeNs);
      restsOnFolder ||= mayBeNew;
      // If it was there before, it has been edited: any other mtime stands for the one that it had.
      const edited = { stat: { ...stat, mtimeNs: stat.mtimeNs - 1n }, isRough: false };
      if (!mayBeNew || !haveNamesChanged) sights.set(name, edited);
    }
  }
  for (const [name, before] of cached) {
    if (!before || listed.has(name)) continue;
    restsOnFolder = true;
    if (haveNamesChanged) sights.set(name, before);
  }
  if (haveNamesChanged || !restsOnFolder || guess.hasLookedAgain) return sights;
  guess.hasLookedAgain = true;
  return undefined;
}
