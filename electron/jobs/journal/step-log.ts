// What a job has done, step by step. Resume, retry and undo all read it. Memory holds a number for each step.
import { setImmediate } from 'node:timers/promises';
import { isSameFile, nameKey } from '../../base/identity';
import { KeyedMutex } from '../../base/mutex';
import {
  baseName,
  formatLocation,
  keyOnAnyHost,
  liesIn,
  parentOf,
  sameLocation,
  type Location,
} from '../../volumes/location';
import { LineStore, type LineRef } from './line-store';
import { formatRoute, formatStep, parseLine, routeOf, takenBack, toStep, type Route, type Step } from './step';

const LINES_PER_TURN = 2000;

/** The steps that lead into one folder. */
interface Arrivals {
  refs: LineRef[];
  /** How many of them an earlier run took. */
  earlierCount: number;
}

export class StepLog {
  /** False if steps were lost: to damage, or because there was no room for them. */
  isWhole = true;
  /** Hears that the file takes no more. */
  onFailure: (error: unknown) => void = () => undefined;
  #lines = new LineStore();
  readonly #routes = new Map<number, Route>();
  readonly #byText = new Map<string, { number: number; arrivals: Arrivals }>();
  /** In the order of their first steps, so a folder comes before those in it. */
  readonly #arrivals = new Map<string, Arrivals>();
  #lastRouteNumber = 0;

  static async load(path: string): Promise<StepLog> {
    const log = new StepLog();
    const arrivalsByRoute = new Map<number, Arrivals>();
    const take = (text: string, ref: LineRef) => {
      const line = parseLine(text);
      if (line && 'route' in line) arrivalsByRoute.set(line.route, log.#learnRoute(line.route, line).arrivals);
      else if (!(line && arrivalsByRoute.get(line.on)?.refs.push(ref))) log.isWhole = false;
    };
    await log.#lines.open(path, take).catch((error: unknown) => {
      log.close();
      throw error;
    });
    return log;
  }

  get count(): number {
    return [...this.#arrivals.values()].reduce((sum, { refs }) => sum + refs.length, 0);
  }

  get isEmpty(): boolean {
    return this.#routes.size === 0;
  }

  /** From now on it is kept in this new file, along with all that it holds. Nothing may be added meanwhile. */
  async moveTo(path: string): Promise<void> {
    const [old, lines] = [this.#lines, new LineStore()];
    await lines.open(path, () => undefined);
    for (const [number, route] of this.#routes) lines.add(formatRoute(number, route), this.onFailure);
    let count = 0;
    for (const arrivals of this.#arrivals.values()) {
      const moved: LineRef[] = [];
      for (const ref of arrivals.refs) {
        const added = lines.add(old.get(ref), this.onFailure);
        if (added === undefined) this.isWhole = false;
        else moved.push(added);
        if (++count % LINES_PER_TURN === 0) await setImmediate();
      }
      arrivals.refs = moved;
    }
    this.#lines = lines;
    old.close();
  }

  /** All steps so far are an earlier run's from here on. */
  beginRun(): void {
    for (const arrivals of this.#arrivals.values()) arrivals.earlierCount = arrivals.refs.length;
  }

  add(step: Step): void {
    const route = routeOf(step);
    let known = this.#byText.get(textOf(route));
    if (!known) {
      known = this.#learnRoute(this.#lastRouteNumber + 1, route);
      this.#lines.add(formatRoute(known.number, route), this.onFailure);
    }
    const ref = this.#lines.add(formatStep(known.number, step), this.onFailure);
    if (ref === undefined) this.isWhole = false;
    else known.arrivals.refs.push(ref);
  }

  async flush(): Promise<void> {
    await this.#lines.flush().catch(this.onFailure);
  }

  /** For finding the steps into a folder by name. It takes memory for each, so drop it when the folder is done. */
  into(folder: Location): StepIndex {
    const key = keyOnAnyHost(folder);
    return new StepIndex(
      () => this.#arrivals.get(key),
      (ref) => this.#read(ref),
    );
  }

  /** The latest step into a folder that fits, whether or not another for the same entry has followed it. */
  findInto(folder: Location, fits: (step: Step) => boolean): Step | undefined {
    for (const ref of [...(this.#arrivals.get(keyOnAnyHost(folder))?.refs ?? [])].reverse()) {
      const step = this.#read(ref);
      if (step && fits(step)) return step;
    }
    return undefined;
  }

  /** Takes back the step of a folder and all below it, unless a later one for that folder has taken its place. */
  takeBackTree(top: Step): void {
    const latest = this.findInto(parentOf(top.target), ({ target }) => sameLocation(target, top.target));
    if (!latest?.is || !top.is || !isSameFile(top.is, latest.is)) return;
    const isBelow = (step: Step) => liesIn(step.source, top.source) && liesIn(step.target, top.target);
    for (const steps of this.byFolder('outermost-first'))
      for (const step of steps) if (step.is && isBelow(step)) this.add(takenBack(step));
  }

  /** The steps into each folder in turn. Of several for one entry, only the last counts. */
  *byFolder(order: 'outermost-first' | 'innermost-first'): Generator<Iterable<Step>> {
    const all = [...this.#arrivals.values()];
    for (const { refs } of order === 'innermost-first' ? all.reverse() : all) yield this.#lastSteps(refs);
  }

  rest(): void {
    this.#lines.rest();
  }

  close(): void {
    this.#lines.close();
  }

  *#lastSteps(refs: LineRef[]): Generator<Step> {
    const seen = new Set<string>();
    for (const ref of [...refs].reverse()) {
      const step = this.#read(ref);
      if (step && seen.size < seen.add(`${formatLocation(step.source)}\0${step.target.path}`).size) yield step;
    }
  }

  #learnRoute(number: number, { from, to }: Route): { number: number; arrivals: Arrivals } {
    const arrivals = this.#arrivals.get(keyOnAnyHost(to)) ?? { refs: [], earlierCount: 0 };
    const known = { number, arrivals };
    this.#arrivals.set(keyOnAnyHost(to), arrivals);
    this.#routes.set(number, { from, to });
    this.#byText.set(textOf({ from, to }), known);
    this.#lastRouteNumber = Math.max(this.#lastRouteNumber, number);
    return known;
  }

  #read(ref: LineRef): Step | undefined {
    const line = parseLine(this.#lines.get(ref));
    if (!line || !('on' in line)) return undefined;
    const route = this.#routes.get(line.on);
    return route && toStep(route, line);
  }
}

const textOf = ({ from, to }: Route): string => `${formatLocation(from)}\0${formatLocation(to)}`;

/** The steps into one folder, by every name that some host might take for theirs. */
export class StepIndex {
  readonly #arrivals: () => Arrivals | undefined;
  readonly #read: (ref: LineRef) => Step | undefined;
  readonly #positions = new Map<string, number[]>();
  readonly #claims = new KeyedMutex();
  #indexedCount = 0;

  constructor(arrivals: () => Arrivals | undefined, read: (ref: LineRef) => Step | undefined) {
    this.#arrivals = arrivals;
    this.#read = read;
  }

  /** Entries whose names might be one name go one after the other, so that each finds the other's step. */
  inTurn<T>(name: string, work: () => Promise<T>): Promise<T> {
    return this.#claims.run(nameKey(name, 'any-host'), work);
  }

  /** Those that were meant for the name or took it, the latest first. */
  named(name: string): Step[] {
    return this.#find(name, this.#arrivals()?.refs.length ?? 0);
  }

  /** The same, of an earlier run only. */
  earlier(name: string): Step[] {
    return this.#find(name, this.#arrivals()?.earlierCount ?? 0);
  }

  #find(name: string, count: number): Step[] {
    const refs = this.#arrivals()?.refs ?? [];
    const stepAt = (position: number) => this.#read(refs[position] ?? '') ?? [];
    for (; this.#indexedCount < count; this.#indexedCount++) {
      const names = [stepAt(this.#indexedCount)].flat().flatMap((step) => [step.askedName, baseName(step.target.path)]);
      for (const key of new Set(names.map((one) => nameKey(one, 'any-host'))))
        this.#positions.set(key, [this.#indexedCount, ...(this.#positions.get(key) ?? [])]);
    }
    if (count === 0) return [];
    return (this.#positions.get(nameKey(name, 'any-host')) ?? [])
      .filter((position) => position < count)
      .flatMap(stepAt);
  }
}
