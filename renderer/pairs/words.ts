import { nameOf, type Location } from '../../electron/ipc/contract/location';
import type { PairView, Run, SafetyStop } from '../../electron/ipc/contract/pairs';
import { formatCount, formatName, formatNumber } from '../core/format';
import { usePlaces } from '../sidebar/places';

export interface State {
  text: string;
  tone: 'good' | 'busy' | 'warning' | 'danger' | 'off';
}

/** One name if the two folders have the same. */
export function nameOfPair({ settings: { left, right, direction } }: PairView): string {
  const [from, to] = direction === 'to-left' ? [right, left] : [left, right];
  const labelOf = (folder: Location) => formatName(usePlaces().labelOf(folder));
  return nameOf(from) === nameOf(to)
    ? labelOf(from)
    : `${labelOf(from)} ${direction === 'both' ? '↔' : '→'} ${labelOf(to)}`;
}

export const stopsOf = ({ status }: PairView): SafetyStop[] =>
  status?.activity.kind === 'asking' ? status.activity.stops : [];

export function stateOf({ status }: PairView): State {
  if (!status) return { text: 'Paused', tone: 'off' };
  const { activity, problemCount } = status;
  switch (activity.kind) {
    case 'starting':
      return { text: 'Starting…', tone: 'busy' };
    case 'syncing':
      return { text: activity.progress.counting ? 'Comparing…' : 'Syncing…', tone: 'busy' };
    case 'kept-elsewhere':
      return { text: 'Kept elsewhere', tone: 'off' };
    case 'asking':
      return { text: 'Needs an answer', tone: 'warning' };
    case 'cut-off':
      return { text: 'Waiting for the host', tone: 'danger' };
    case 'idle':
      return problemCount > 0
        ? { text: formatCount(problemCount, 'problem'), tone: 'danger' }
        : { text: 'In sync', tone: 'good' };
  }
}

/** `Copied 3 items, removed 1`, or the one entry by its path. */
export function describeRun(pair: PairView, { copiedCount, removedCount, changes: [first], changeCount }: Run): string {
  if (first && changeCount === 1) return formatName(describeChange(pair, first));
  if (copiedCount + removedCount === 0) return `Changed ${formatCount(changeCount, 'item')}`;
  if (removedCount === 0) return `Copied ${formatCount(copiedCount, 'item')}`;
  if (copiedCount === 0) return `Removed ${formatCount(removedCount, 'item')}`;
  return `Copied ${formatCount(copiedCount, 'item')}, removed ${formatNumber(removedCount)}`;
}

export function describeChange(pair: PairView, { action, path }: Run['changes'][number]): string {
  if (action === 'keep-both') return `Kept both versions of ${path.slice(1)}`;
  const place = nameOfSide(pair, action.endsWith('left') ? 'left' : 'right');
  return action.startsWith('copy') ? `Copied ${path.slice(1)} to ${place}` : `Removed ${path.slice(1)} from ${place}`;
}

/** `the host` and `this guest` where that tells the two apart. */
export function nameOfSide({ settings }: PairView, side: 'left' | 'right'): string {
  const [one, other] = [settings[side], settings[side === 'left' ? 'right' : 'left']];
  if ((one.share === null) !== (other.share === null)) return one.share === null ? 'this guest' : 'the host';
  return nameOf(one) === nameOf(other) ? `the ${side === 'left' ? 'first' : 'second'} folder` : formatName(nameOf(one));
}
