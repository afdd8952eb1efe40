// What a new watch starts from. A watch is noticed a moment after it is set, and what the host changes in between
// must still be told.
import { NS_PER_MS } from '../../base/units';
import type { DirEntry, Stat } from '../types';
import type { Sight } from './differences';

export type Baseline =
  /** The listener has seen the folder so. It has since changed some names itself. */
  | { kind: 'seen'; entries: Iterable<DirEntry>; changedSince: Iterable<string> }
  /** It has not looked, and set its watch after this time of the guest's clock. */
  | { kind: 'by-time'; sinceNs: bigint };

/** Later than this, a time shows that the host's clock is ahead of ours, or that somebody has set it. */
const MAX_LEAD_MS = 1000;

/**
 * How the folder probably was at `sinceNs`, from its first listing and from what was cached before that. Only here is a
 * time of the host compared with the guest's clock. Where they disagree, a change is told needlessly or is missed.
 */
export function* baselineByTime(
  sinceNs: bigint,
  cached: Map<string, Sight | undefined>,
  listed: Map<string, Stat>,
  folder: Stat | undefined,
): Iterable<[string, Sight]> {
  const untilNs = BigInt(Date.now() + MAX_LEAD_MS) * NS_PER_MS;
  const isRecent = (timeNs: bigint) => timeNs >= sinceNs && timeNs <= untilNs;
  const haveNamesChanged = !folder || folder.nlink === 0 || isRecent(folder.mtimeNs);
  for (const [name, stat] of listed) {
    const before = cached.get(name);
    if (!isRecent(stat.ctimeNs) && !isRecent(stat.mtimeNs)) yield [name, { stat, isRough: false }];
    else if (before) yield [name, before];
    // It was there before, so it has been edited: any other mtime stands for the one that it had.
    else if (!haveNamesChanged || !isRecent(stat.btimeNs))
      yield [name, { stat: { ...stat, mtimeNs: stat.mtimeNs - 1n }, isRough: false }];
  }
  if (!haveNamesChanged) return;
  for (const [name, before] of cached) if (before && !listed.has(name)) yield [name, before];
}
