// Makes a run repeatable. Whatever Gangway waits for is let go here, one thing at a time and only once all else is
// still: first calls on the guest's disk, then a round trip to the host, then the next timer. No real time passes.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { systemClock, type Clock } from '../../../electron/base/clock';
import type { World } from '../world/world';
import { isChange, takesRoom, type Fate, type Step } from './step';

const HOUR_MS = 3_600_000;
const PATIENCE_MS = HOUR_MS / 6;
const MAX_STEPS = 20_000;

export class Hang extends Error {}

/** Goes on from run to run, so that nothing which the process has cached is still fresh. */
let nowMs = 0;

const pause = new Int32Array(new SharedArrayBuffer(4));
const realRequests = () => (process as unknown as { _getActiveRequests(): unknown[] })._getActiveRequests().length;

/** Waits out any call that has gone to the real thread pool. */
async function stillness(): Promise<void> {
  for (let turns = 0; turns === 0 || realRequests() > 0; turns++) {
    if (turns > 0) Atomics.wait(pause, 0, 0, 0.02);
    await nextTurn();
  }
}

export class Scheduler implements Clock {
  readonly trace: Step[] = [];
  /** Hears of each step just before it is carried out, and before it is in the trace. */
  beforeStep: (step: Step) => Fate | undefined = () => undefined;
  afterStep: (step: Step) => void = () => undefined;
  /** While Gangway is dead, no call has any effect. */
  isDead = false;
  /** From the first step that finds no room, until the user has made some. */
  areDisksFull = false;
  /** Each carries out all the calls that wait on one connection. */
  readonly roundTrips: (() => Promise<void>)[] = [];
  readonly #guestCalls: (() => void)[] = [];
  #round = 0;
  readonly #timers = new Set<{ atMs: number; action: () => void }>();
  readonly #world: World;
  readonly #roundTripMs: number;

  constructor(world: World, roundTripMs: number) {
    this.#world = world;
    this.#roundTripMs = roundTripMs;
    nowMs += HOUR_MS;
  }

  nowMs = () => nowMs;

  after = (delayMs: number, action: () => void) => {
    const timer = { atMs: nowMs + delayMs, action };
    this.#timers.add(timer);
    return () => void this.#timers.delete(timer);
  };

  sleep = (delayMs: number) => new Promise<void>((resolve) => this.after(delayMs, resolve));

  /** Becomes the clock of the whole process, until the function that it returns is called. */
  takeOverTime(): () => void {
    const real = { ...systemClock };
    Object.assign(systemClock, { nowMs: this.nowMs, after: this.after, sleep: this.sleep });
    performance.now = this.nowMs;
    return () => {
      Object.assign(systemClock, real);
      Reflect.deleteProperty(performance, 'now');
    };
  }

  /** For a call on the guest's disk that Gangway has to wait for. */
  async inTurn<T>(call: () => T): Promise<Awaited<T>> {
    await new Promise<void>((resolve) => this.#guestCalls.push(resolve));
    return await call();
  }

  /** `pathsNow` is asked again afterwards, since a folder that is open may just have been moved. */
  begin(call: Pick<Step, 'side' | 'name' | 'effect'>, pathsNow: () => string[]) {
    const step: Step = { ...call, paths: pathsNow(), landings: [], round: this.#round, atMs: nowMs };
    let fate = this.beforeStep(step);
    this.areDisksFull ||= fate === 'no-room';
    if (this.areDisksFull && takesRoom(step)) fate = 'no-room';
    if (isChange(step)) step.landings = pathsNow().map((path) => this.#world.landing(path));
    if (step.side === 'host' && step.effect === 'write')
      step.landings.push(this.#world.landing(`${step.paths.at(-1)}/`));
    this.trace.push(step);
    return { step, fate };
  }

  async drive<T>(work: Promise<T>): Promise<T> {
    let isOver = false;
    const end = () => (isOver = true);
    work.then(end, end);
    const [deadlineMs, lastStep] = [nowMs + PATIENCE_MS, this.trace.length + MAX_STEPS];
    for (await stillness(); !isOver; await stillness()) {
      if (nowMs > deadlineMs || this.trace.length > lastStep) throw new Hang('It never ends.');
      if (this.#guestCalls.length > 0) this.#guestCalls.shift()!();
      else if (this.roundTrips.length > 0) {
        this.#round++;
        await this.roundTrips.shift()!();
        this.#advanceTo(nowMs + this.#roundTripMs);
      } else if (this.#timers.size > 0) this.#advanceTo(Math.min(...[...this.#timers].map(({ atMs }) => atMs)));
      else throw new Hang('It waits for something that will never come.');
    }
    return work;
  }

  #advanceTo(timeMs: number): void {
    nowMs = Math.max(nowMs, timeMs);
    for (const timer of [...this.#timers]) if (timer.atMs <= nowMs && this.#timers.delete(timer)) timer.action();
  }
}
