// When a sync does nothing until the user agrees: wherever what looks like a change is more likely a mishap.
import { sameLocation } from '../../volumes/location';
import { onBoth, opposite, SIDES, type SafetyStop, type Side } from '../compare/types';
import { settle } from './plan';
import type { FileCounts, Plan, SyncRequest } from './types';

/** Among fewer, "most" means little. */
const MIN_REMOVALS_TO_STOP = 10;

const isMost = (count: number, ofCount: number): boolean => count >= MIN_REMOVALS_TO_STOP && count > ofCount / 2;

export function fileCountsBeforeRemovals({ comparison, actions }: Plan): FileCounts {
  const losing = SIDES.filter((side) => actions.includes(`remove-${side}`));
  return Object.fromEntries(losing.map((side) => [side, comparison.fileCounts[side]]));
}

export function stopsOf({ comparison, actions: chosen }: Plan, earlierFileCounts: FileCounts = {}): SafetyStop[] {
  const { differences, tops, fileCounts, isEmpty, lost, remounted, hadEntries } = comparison;
  const actions = settle(comparison, chosen);
  const removedCounts = onBoth(
    (side) =>
      differences.filter((one, index) => actions[index] === `remove-${side}` && one[side]?.info.type !== 'directory')
        .length,
  );
  const stop = (kind: SafetyStop['kind'], side: Side, location = tops[side]): SafetyStop => {
    const losing = kind === 'most-removed' ? side : opposite(side);
    return { kind, side, location, removedCount: removedCounts[losing], fileCount: fileCounts[losing] };
  };
  // A folder that was replaced by an equal one needs nobody's word.
  const stops = [
    ...lost.filter(({ how }) => how === 'missing' || differences.length > 0).map(({ side, how }) => stop(how, side)),
    ...remounted.filter(() => differences.length > 0).map(({ side, location }) => stop('replaced', side, location)),
  ];
  const hasWork = actions.some((action) => action !== 'skip');
  for (const side of SIDES) {
    const other = opposite(side);
    if (stops.some((one) => one.side === side)) continue;
    const goneCount = Math.max(0, (earlierFileCounts[other] ?? 0) - fileCounts[other]);
    if (isEmpty[side] && ((hadEntries && hasWork) || actions.includes(`remove-${other}`)))
      stops.push(stop('emptied', side));
    else if (removedCounts[other] > 0 && isMost(goneCount + removedCounts[other], goneCount + fileCounts[other]))
      stops.push({ ...stop('most-removed', other), ...(goneCount > 0 && { goneCount }) });
  }
  return stops;
}

const covers = (agreed: SafetyStop, now: SafetyStop): boolean =>
  agreed.kind === now.kind && sameLocation(agreed.location, now.location) && agreed.removedCount >= now.removedCount;

export const unconfirmed = (stops: SafetyStop[], confirmed: SyncRequest['confirmed'] = []): SafetyStop[] =>
  confirmed === 'all' ? [] : stops.filter((stop) => !confirmed.some((agreed) => covers(agreed, stop)));
