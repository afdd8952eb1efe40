// Between the plan and the first change: which nodes have work, where it will be done, and what cannot be done.
import { childOf, type Location } from '../../volumes/location';
import { locationsOf, type Branch, type Comparison, type Node } from '../compare/comparison';
import { onBoth, opposite, SIDES, type Both, type Difference, type Side } from '../compare/types';
import { refusal } from '../work/failures';
import type { Job } from '../work/job';
import type { Workplace } from './pair-journal';
import { isRemoval, sideOfLoneFolder, targetOf } from './plan';
import type { Action, Plan } from './types';

const sidesChangedBy = (action: Action): readonly Side[] =>
  action === 'keep-both' ? SIDES : SIDES.filter((side) => side === targetOf(action));

/**
 * Whether the action goes against what was agreed: it copies a version that the other side has since given up. If it
 * were cut short with the name free, the next run would finish the deletion instead.
 */
function overrulesAgreement({ left, right, difference }: Node, action: Action): boolean {
  if (action === 'skip' || isRemoval(action) || difference?.kind === 'respelt') return false;
  const sources = sidesChangedBy(action).map((side) => (side === 'left' ? right : left));
  return sources.some(
    (found) => found?.since === 'unchanged' && (action === 'keep-both' || found.info.type !== 'directory'),
  );
}

export interface Preparation {
  actions: Map<Node, Action>;
  workplaces: Workplace[];
  /** Some were dropped from the state, which must be saved before the work begins. */
  hasDroppedAgreements: boolean;
}

/** The plan is a settled one. */
export function prepare({ comparison, actions }: Plan): Preparation {
  const byDifference = new Map(comparison.differences.map((one, index) => [one, actions[index] ?? 'skip']));
  const prepared: Preparation = { actions: new Map(), workplaces: [], hasDroppedAgreements: false };

  /** A side has no location where the folder is yet to be made, or lies in one that is. Says whether there is work. */
  function visit(branch: Branch, locations: Both<Location | undefined>): boolean {
    const [changedSides, overruled] = [new Set<Side>(), [] as Node[]];
    for (const node of branch.nodes) {
      const action = (node.difference && byDifference.get(node.difference)) ?? 'skip';
      const inside = onBoth((side) => {
        const [location, found] = [locations[side], node[side]];
        return location && found?.info.type === 'directory' ? childOf(location, found.name) : undefined;
      });
      const hasWorkInside = node.inner !== undefined && visit(node.inner, inside);
      if (hasWorkInside || action !== 'skip') prepared.actions.set(node, action);
      if (overrulesAgreement(node, action)) overruled.push(node);
      for (const side of sidesChangedBy(action)) {
        const [location, source] = [locations[side], node[opposite(side)]];
        changedSides.add(side);
        if (location && !inside[side] && source?.info.type === 'directory')
          prepared.workplaces.push({ folder: childOf(location, source.name), isMade: true });
      }
    }
    for (const side of changedSides) {
      const folder = locations[side];
      if (folder) prepared.workplaces.push({ folder, isMade: false });
    }
    if (overruled.length > 0) {
      const agreements = branch.agreed.read();
      for (const { left, right } of overruled) agreements.take(left?.name, right?.name);
      branch.agreed.write(agreements);
      prepared.hasDroppedAgreements = true;
    }
    return branch.nodes.some((node) => prepared.actions.has(node));
  }

  visit(comparison.basis.root, comparison.tops);
  return prepared;
}

/** Tells of each entry that the rules wanted copied, or that could not be examined, and that the plan leaves. */
export function reportLeftUndone(job: Job, comparison: Comparison, wishes: Action[], actions: readonly Action[]): void {
  for (const problem of comparison.problems) {
    if (problem.reason?.kind === 'unspellable') job.tally.skip(problem);
    else job.tally.fail(problem);
  }
  for (let index = 0; index < comparison.differences.length; index++) {
    const [difference, wish = 'skip'] = [comparison.differences[index] as Difference, wishes[index]];
    if (difference.problem) job.tally.fail(difference.problem);
    if (difference.problem || actions[index] !== 'skip' || wish === 'skip' || isRemoval(wish)) continue;
    const obstacle = sidesChangedBy(wish)
      .map((side) => difference[opposite(side)]?.obstacle)
      .find(Boolean);
    const side = sideOfLoneFolder(difference);
    if (obstacle?.code === 'ENXIO') job.tally.skip(obstacle);
    else if (obstacle) job.tally.fail(obstacle);
    else if (side) {
      const cause = 'It is a folder, and holds entries that this sync does not remove.';
      const at = locationsOf(comparison, index)[side];
      job.tally.fail(refusal('EISDIR', 'replace', at, cause, 'Remove it, or have the sync delete extras.'));
    }
    if (obstacle) index += difference.innerCount;
  }
}
