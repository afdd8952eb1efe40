// What is to be done with each difference: what the rules propose, as the user has changed it.
import { isAsBefore } from '../../documents/contents';
import type { Comparison } from '../../jobs/compare/comparison';
import { SIDES, type Difference } from '../../jobs/compare/types';
import { choose, isPossible, proposeActions } from '../../jobs/sync/plan';
import type { Action } from '../../jobs/sync/types';
import type { Choice, Rules } from '../contract/compare';

/** The actions that a choice may mean, of which the first possible one is taken. */
function meaningsOf(choice: Choice, { kind }: Difference, { direction, deletesExtras }: Rules): Action[] {
  const removes = deletesExtras && direction !== 'both';
  switch (choice) {
    case 'to-left':
      return ['copy-to-left', removes ? 'remove-left' : 'skip', 'skip'];
    case 'to-right':
      return ['copy-to-right', removes ? 'remove-right' : 'skip', 'skip'];
    case 'remove':
      return ['remove-left', 'remove-right'];
    case 'keep-both':
      return ['keep-both'];
    case 'clear':
      return ['skip'];
    case 'tick':
      if (kind === 'only-left' || kind === 'left-newer') return ['copy-to-right'];
      return kind === 'only-right' || kind === 'right-newer' ? ['copy-to-left'] : ['keep-both'];
  }
}

const isAsItWas = (before: Difference, now: Difference): boolean =>
  SIDES.every((side) => isAsBefore(before[side]?.info, now[side]?.info));

export class Arrows {
  readonly actions: Action[];
  readonly #proposed: readonly Action[];

  constructor(
    readonly comparison: Comparison,
    readonly rules: Rules,
  ) {
    this.#proposed = proposeActions(comparison, rules);
    this.actions = [...this.#proposed];
  }

  /** A choice for a folder holds for all in it that is shown. Where a choice makes no sense, it changes nothing. */
  choose(indexes: readonly number[], choice: Choice, isShown: (index: number) => boolean): void {
    const { comparison } = this;
    const actions = [...this.actions];
    // Ticking gives back what the rules propose. Only where they propose nothing at all does it go against them.
    const restores = choice === 'tick' && indexes.some((index) => this.#proposesAnythingIn(index));
    for (const index of indexes) {
      const difference = comparison.differences[index];
      if (!difference) continue;
      if (restores) {
        for (let at = index; at <= index + difference.innerCount; at++)
          if (actions[at] === 'skip') actions[at] = this.#proposed[at] ?? 'skip';
        continue;
      }
      const action = meaningsOf(choice, difference, this.rules).find((one) => isPossible(difference, one));
      if (action) choose(comparison, actions, index, action);
    }
    for (const [index, action] of actions.entries()) if (isShown(index)) this.actions[index] = action;
  }

  /** Takes over the arrows that the user set under this direction. One whose entry has changed since is cleared. */
  inherit(earlier: Arrows): void {
    if (earlier.rules.direction !== this.rules.direction) return;
    const changed = new Map<string, { before: Difference; action: Action }>();
    earlier.comparison.differences.forEach((before, index) => {
      const action = earlier.actions[index];
      if (action && action !== earlier.#proposed[index]) changed.set(before.path, { before, action });
    });
    this.comparison.differences.forEach((now, index) => {
      const chosen = changed.get(now.path);
      if (!chosen) return;
      const holds = isAsItWas(chosen.before, now) && isPossible(now, chosen.action);
      if (holds && chosen.action !== 'skip') this.actions[index] = chosen.action;
      else choose(this.comparison, this.actions, index, 'skip');
    });
  }

  #proposesAnythingIn(index: number): boolean {
    const end = index + 1 + (this.comparison.differences[index]?.innerCount ?? 0);
    return this.#proposed.slice(index, end).some((action) => action !== 'skip');
  }
}
