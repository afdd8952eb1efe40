// From differences to actions. Nothing here looks at a disk, so the window can turn arrows at once.
import { opposite, SIDES, type Difference, type Found, type Side } from '../compare/types';
import type { Action, Plan, SyncRules } from './types';

interface Differences {
  differences: readonly Difference[];
}

export type Totals = Record<Action, { count: number; bytes: number }>;

const isFolder = (found: Found | undefined): boolean => found?.info.type === 'directory';

/** The side that has a folder where the other has none. */
export function sideOfLoneFolder({ kind, left, right }: Difference): Side | undefined {
  if (kind === 'unknown' || isFolder(left) === isFolder(right)) return undefined;
  return isFolder(left) ? 'left' : 'right';
}

/** The side that an action changes, if it is only one. */
export const targetOf = (action: Action): Side | undefined => SIDES.find((side) => action.endsWith(side));

export const isRemoval = (action: Action): boolean => action === 'remove-left' || action === 'remove-right';

const canLeave = (found: Found | undefined): boolean => found !== undefined && !found.obstacle;

const CONDITIONS: Record<Action, (difference: Difference) => boolean> = {
  skip: () => true,
  'copy-to-left': ({ right }) => canLeave(right),
  'remove-left': ({ right }) => !right,
  'copy-to-right': ({ left }) => canLeave(left),
  'remove-right': ({ left }) => !left,
  'keep-both': ({ kind, left, right }) => kind !== 'respelt' && canLeave(left) && canLeave(right),
};

export const isPossible = (difference: Difference, action: Action): boolean =>
  difference.kind === 'unknown' ? action === 'skip' : CONDITIONS[action](difference);

export const possibleActions = (difference: Difference): Action[] =>
  (Object.keys(CONDITIONS) as Action[]).filter((action) => isPossible(difference, action));

function wishOneWay(difference: Difference, target: Side, deletesExtras: boolean): Action {
  if (difference[opposite(target)]) return `copy-to-${target}`;
  return deletesExtras ? `remove-${target}` : 'skip';
}

function wishTwoWay(differences: readonly Difference[], index: number): Action {
  const difference = differences[index] as Difference;
  const { left, right, kind, innerCount, holdsMore } = difference;
  if (!left || !right) {
    const side = left ? 'left' : 'right';
    // An edit beats a deletion.
    return difference[side]?.since === 'unchanged' ? `remove-${side}` : `copy-to-${opposite(side)}`;
  }
  if (kind === 'respelt') return left.isRespelt ? 'copy-to-right' : 'copy-to-left';
  const inner = differences.slice(index + 1, index + 1 + innerCount);
  const mayGiveWay = (side: Side) =>
    difference[side]?.since === 'unchanged' &&
    !(isFolder(difference[side]) && (holdsMore || inner.some((one) => one[side]?.since !== 'unchanged')));
  if (mayGiveWay('left') === mayGiveWay('right')) return 'keep-both';
  return mayGiveWay('left') ? 'copy-to-left' : 'copy-to-right';
}

/** What the rules ask for, whether or not it can be done. */
export function wishesOf({ differences }: Differences, { direction, deletesExtras = false }: SyncRules): Action[] {
  return differences.map((difference, index) =>
    direction === 'both'
      ? wishTwoWay(differences, index)
      : wishOneWay(difference, direction === 'to-left' ? 'left' : 'right', deletesExtras),
  );
}

export const proposeActions = (comparison: Differences, rules: SyncRules): Action[] =>
  settle(comparison, wishesOf(comparison, rules));

/** Turns or clears one arrow, and those of all that lies in it. */
export function choose({ differences }: Differences, actions: Action[], index: number, action: Action): void {
  const difference = differences[index];
  if (!difference || !isPossible(difference, action)) return;
  actions[index] = action;
  const side = sideOfLoneFolder(difference);
  if (!side) return;
  const forInner: Action =
    action === 'skip' ? action : targetOf(action) === side ? `remove-${side}` : `copy-to-${opposite(side)}`;
  for (let at = index + 1; at <= index + difference.innerCount; at++)
    actions[at] = isPossible(differences[at] as Difference, forInner) ? forInner : 'skip';
}

/** What will really happen. A folder is made if anything in it is copied, and stays if anything in it stays. */
export function settle({ differences }: Differences, chosen: readonly Action[]): Action[] {
  const actions = differences.map((difference, index) => {
    const action = chosen[index] ?? 'skip';
    return isPossible(difference, action) ? action : 'skip';
  });
  // Backwards, so that what is in a folder has been settled before the folder is.
  for (let index = differences.length - 1; index >= 0; index--) {
    const difference = differences[index] as Difference;
    const side = sideOfLoneFolder(difference);
    if (!side) continue;
    const [copy, end] = [`copy-to-${opposite(side)}` as const, index + difference.innerCount];
    let [copiesSome, removesAll] = [false, !difference.holdsMore];
    for (let at = index + 1; at <= end; at += 1 + (differences[at] as Difference).innerCount) {
      copiesSome ||= actions[at] === copy;
      removesAll &&= actions[at] === `remove-${side}`;
    }
    if (targetOf(actions[index] as Action) === side && !removesAll) actions[index] = 'skip';
    if (!copiesSome || actions[index] === copy || actions[index] === 'keep-both') continue;
    if (!difference[opposite(side)] && isPossible(difference, copy)) actions[index] = copy;
    else for (let at = index + 1; at <= end; at++) if (actions[at] === copy) actions[at] = 'skip';
  }
  return actions;
}

/** The entries that an action copies or removes. */
export function subjectsOf(difference: Difference, action: Action): Found[] {
  const target = targetOf(action);
  const sides = action === 'skip' ? [] : !target ? SIDES : [isRemoval(action) ? target : opposite(target)];
  return sides.map((side) => difference[side]).filter((found) => found !== undefined);
}

export const bytesOf = (difference: Difference, action: Action): number =>
  subjectsOf(difference, action).reduce(
    (sum, { info }) => sum + (info.type === 'file' && difference.kind !== 'respelt' ? info.sizeBytes : 0),
    0,
  );

export function totalsOf({ comparison, actions }: Plan): Totals {
  const none = () => ({ count: 0, bytes: 0 });
  const totals: Totals = {
    skip: none(),
    'copy-to-left': none(),
    'copy-to-right': none(),
    'remove-left': none(),
    'remove-right': none(),
    'keep-both': none(),
  };
  for (const [index, action] of settle(comparison, actions).entries()) {
    totals[action].count++;
    totals[action].bytes += bytesOf(comparison.differences[index] as Difference, action);
  }
  return totals;
}
