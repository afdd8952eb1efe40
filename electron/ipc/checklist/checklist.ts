// One comparison as the window shows it. What is run is exactly what the rows and the totals say.
import { FsError, stated } from '../../base/errors';
import { explain } from '../../base/explain';
import { NS_PER_MS } from '../../base/units';
import { locationsOf, type Comparison } from '../../jobs/compare/comparison';
import { SIDES, type CompareRequest, type Difference, type SafetyStop, type Side } from '../../jobs/compare/types';
import { possibleActions, settle, targetOf, totalsOf } from '../../jobs/sync/plan';
import { stopsOf } from '../../jobs/sync/stops';
import type { Action, Plan, SyncRequest } from '../../jobs/sync/types';
import { baseName, type Location } from '../../volumes/location';
import type { Choice, Entry, Filter, Findings, Overview, Review, Row, Rules, Span } from '../contract/compare';
import { Arrows } from './arrows';
import { Outline } from './outline';

const MAX_LISTED_PROBLEMS = 200;

export const outdated = (): FsError =>
  new FsError('ESTALE', {
    operation: 'use the comparison',
    reason: stated('It is out of date.', 'Compare the folders again.'),
  });

const replacesNewer = ({ kind }: Difference, action: Action | undefined): boolean =>
  (kind === 'left-newer' && action === 'copy-to-left') || (kind === 'right-newer' && action === 'copy-to-right');

const sidesChangedBy = ({ actions }: Plan): Side[] =>
  SIDES.filter((side) => actions.some((action) => action === 'keep-both' || targetOf(action) === side));

export class Checklist {
  readonly #request: CompareRequest;
  readonly #comparison: Comparison;
  readonly #kindCounts: Overview['kindCounts'] = {};
  #arrows: Arrows;
  readonly #outline: Outline;
  #plan: Plan | undefined;
  /** The plan as the user was last asked about it. */
  #reviewed: { plan: Plan; stops: SafetyStop[]; trashPromisedOn: Side[] } | undefined;
  #hasRun = false;

  constructor(request: CompareRequest, comparison: Comparison, rules: Rules, filter: Filter, earlier?: Checklist) {
    this.#request = request;
    this.#comparison = comparison;
    this.#arrows = new Arrows(comparison, rules);
    if (earlier) this.#arrows.inherit(earlier.#arrows);
    this.#outline = new Outline(comparison.differences, filter);
    for (const { kind } of comparison.differences) this.#kindCounts[kind] = (this.#kindCounts[kind] ?? 0) + 1;
  }

  findings(): Findings {
    const { differences, problems, overlaps } = this.#comparison;
    const all = [...differences.flatMap(({ problem }) => problem ?? []), ...problems];
    return {
      overview: this.#overview(),
      problems: all.slice(0, MAX_LISTED_PROBLEMS).map(explain),
      problemCount: all.length,
      overlaps,
    };
  }

  rows(start: number, count: number): Row[] {
    return this.#outline.rows.slice(start, start + count).flatMap((index) => this.#rowOf(index) ?? []);
  }

  setRules(rules: Rules): Overview {
    const earlier = this.#arrows;
    this.#arrows = new Arrows(this.#comparison, rules);
    this.#arrows.inherit(earlier);
    return this.#replan();
  }

  setFilter(filter: Filter): Overview {
    this.#outline.setFilter(filter);
    return this.#replan();
  }

  setOpen(position: number, isOpen: boolean): Overview {
    const index = this.#outline.rows[position];
    if (index !== undefined) this.#outline.setOpen(index, isOpen);
    return this.#overview();
  }

  choose(spans: Span[], choice: Choice): Overview {
    const indexes = spans.flatMap(({ start, end }) => this.#outline.rows.slice(start, end));
    this.#arrows.choose(indexes, choice, (index) => this.#outline.passes(index));
    return this.#replan();
  }

  /** The first entry that a side would lose speaks for the others, as to whether a trash takes them. */
  async review(lacksTrash: (location: Location) => Promise<boolean>): Promise<Review> {
    const plan = this.#currentPlan();
    const { comparison, actions } = plan;
    const [overview, stops] = [this.#overview(), stopsOf(plan)];
    const changedSides = sidesChangedBy(plan);
    const withoutTrash: Side[] = [];
    for (const side of changedSides) {
      const lost = comparison.differences.findIndex(
        (one, index) => one[side] && one.kind !== 'respelt' && targetOf(actions[index] ?? 'skip') === side,
      );
      if (lost >= 0 && (await lacksTrash(locationsOf(comparison, lost)[side]))) withoutTrash.push(side);
    }
    this.#reviewed = { plan, stops, trashPromisedOn: changedSides.filter((side) => !withoutTrash.includes(side)) };
    return { overview, stops, changedSides, withoutTrash };
  }

  /** Once, and only if no choice has changed since the review. */
  takeRequest(): SyncRequest {
    const reviewed = this.#reviewed;
    if (this.#hasRun || !reviewed || reviewed.plan !== this.#plan) throw outdated();
    this.#hasRun = true;
    const { plan, stops, trashPromisedOn } = reviewed;
    const { rules } = this.#arrows;
    // Arrows that were turned make it a two-way sync, which flushes its copies.
    const direction = sidesChangedBy(plan).some((side) => rules.direction !== `to-${side}`) ? 'both' : rules.direction;
    return { ...this.#request, ...rules, kind: 'sync', direction, plan, confirmed: stops, trashPromisedOn };
  }

  /** As everywhere in the window, nothing is done to what is filtered out. */
  #currentPlan(): Plan {
    const comparison = this.#comparison;
    const shown = (action: Action, index: number): Action => (this.#outline.passes(index) ? action : 'skip');
    return (this.#plan ??= { comparison, actions: settle(comparison, this.#arrows.actions.map(shown)) });
  }

  #replan(): Overview {
    this.#plan = undefined;
    return this.#overview();
  }

  #overview(): Overview {
    const plan = this.#currentPlan();
    const { differences, equalCount } = this.#comparison;
    return {
      rowCount: this.#outline.rows.length,
      kindCounts: this.#kindCounts,
      equalCount,
      totals: totalsOf(plan),
      overNewerCount: differences.filter((one, index) => replacesNewer(one, plan.actions[index])).length,
    };
  }

  #rowOf(index: number): Row | undefined {
    const { differences } = this.#comparison;
    const { actions } = this.#currentPlan();
    const [difference, action] = [differences[index], actions[index]];
    if (!difference || !action) return undefined;
    const { path, kind, innerCount, left, right } = difference;
    const above = this.#outline.foldersAbove(index);
    const inner = actions.slice(index + 1, index + 1 + innerCount);
    const problem = difference.problem ?? left?.obstacle ?? right?.obstacle;
    return {
      name: above.length > 0 ? baseName(path) : path.slice(1),
      depth: above.length,
      kind,
      left: this.#entryOf(index, 'left'),
      right: this.#entryOf(index, 'right'),
      innerCount,
      isOpen: this.#outline.isOpen(index),
      action,
      isMixed: inner.some((one) => one !== inner[0] || (one === 'skip') !== (action === 'skip')),
      replacesNewer: replacesNewer(difference, action),
      possible: possibleActions(difference),
      problem: problem && explain(problem),
    };
  }

  #entryOf(index: number, side: Side): Entry | undefined {
    const { differences } = this.#comparison;
    const difference = differences[index];
    const info = difference?.[side]?.info;
    if (!difference || !info) return undefined;
    let sizeBytes = 0;
    for (const { [side]: found } of differences.slice(index, index + 1 + difference.innerCount))
      if (found?.info.type === 'file') sizeBytes += found.info.sizeBytes;
    const location = locationsOf(this.#comparison, index)[side];
    return { location, type: info.type, sizeBytes, mtimeMs: Number(info.mtimeNs / NS_PER_MS) };
  }
}
