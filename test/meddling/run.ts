// Runs one case from a fresh world to the end, and records what the oracle needs. It judges nothing.
import fs from 'node:fs';
import { Gangway, journalsIn, readState, writeState, type Outcome, type State } from './gangway';
import { INTRUDERS, MISHAPS, victimsOf, type Intruder, type Mishap } from './meddlers';
import { PowerSupply, type Losses } from './power-cut';
import { prepare, ROUND_TRIP_MS, sequelOf, treeOf, type Scenario, type Task } from './scenarios';
import { interceptFlushes } from './steps/flushes';
import { interceptGuestCalls } from './steps/guest-calls';
import { HostLine } from './steps/host-line';
import { Scheduler } from './steps/scheduler';
import { isChange, type Fate, type Step } from './steps/step';
import { bypassThreadPool } from './steps/thread-pool';
import { asShown, type Wish } from './wishes';
import { differences, hasTemporaryName, type Snapshot } from './world/snapshot';
import { diskOf, folderOf, World } from './world/world';

export interface Meddling {
  /** Counted from the start of the task. */
  step: number;
  meddler: string;
  /** For an intruder, which of its possible victims. */
  victim: number;
}

export interface Intrusion {
  intruder: Intruder;
  victim: string;
  /** Where in the trace it came: just before the step of this index. */
  at: number;
  before: Snapshot;
  after: Snapshot;
}

/** How things stood when the task had ended, Gangway had died, or the user's second try had ended. */
export interface Ending {
  kind: 'ended' | 'killed' | 'power-cut' | 'second-try';
  /** Undefined after a death. */
  outcome: Outcome | undefined;
  disks: Snapshot;
  journals: string[];
  /** Undefined if no intruder had come yet. */
  intrusion: Intrusion | undefined;
}

export interface Run {
  world: World;
  wish: Wish;
  before: Snapshot;
  trace: Step[];
  /** Where in the trace the task starts. Before that is its preparation. */
  startsAt: number;
  /** Where the job that the user asked for starts, which for a resume or retry is earlier. */
  askedAt: number;
  struck: { step: Step; mishap: Mishap } | undefined;
  intrusion: Intrusion | undefined;
  /** The handle of an open whose answer was lost pins its file on Windows, until the connection ends. */
  isFilePinned: boolean;
  /** The files that the user was asked about, and where in the trace. */
  questions: { path: string; at: number }[];
  endings: Ending[];
}

export interface Plan {
  scenario: Scenario;
  meddling?: Meddling;
  /** For a resume or retry: the step at which the first try is cut short. */
  interruptAt?: number | undefined;
  /** What an undisturbed run leaves. */
  goal?: Snapshot;
  /** Is shown the victims that each step of the task offers. */
  survey?: (step: Step, victimsFor: (intruder: Intruder) => string[]) => void;
}

const BOOT_ID = fs.readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').trim();
const NEXT_BOOT_ID = '00000000-0000-4000-8000-000000000000';

/** Most of the errors in a run are routine, such as a name that is free, and their stacks are costly. */
function withoutStackTraces(): () => void {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 1;
  return () => (Error.stackTraceLimit = limit);
}

class Runner {
  readonly #plan: Plan;
  readonly #world: World;
  readonly #scheduler: Scheduler;
  readonly #line: HostLine;
  readonly #run: Run;
  #gangway!: Gangway;
  #power: PowerSupply | undefined;
  /** Gangway's own files at the moment of its death. What it writes to them later never happened. */
  #lastState: State | undefined;
  #meddle: (step: Step) => Fate | undefined = () => undefined;

  constructor(plan: Plan) {
    const world = (this.#world = new World(plan.scenario.host, treeOf(plan.scenario)));
    const scheduler = (this.#scheduler = new Scheduler(world, ROUND_TRIP_MS[plan.scenario.pace]));
    this.#plan = plan;
    this.#line = new HostLine(world, scheduler);
    this.#run = { world, trace: scheduler.trace, questions: [], endings: [] } as unknown as Run;
    scheduler.beforeStep = (step) => {
      const fate = this.#meddle(step);
      if (!scheduler.isDead && fate !== 'fail') this.#power?.beforeStep(step);
      return fate;
    };
    scheduler.afterStep = (step) => this.#power?.afterStep(step);
  }

  async run(): Promise<Run> {
    const restores = [
      withoutStackTraces(),
      this.#scheduler.takeOverTime(),
      bypassThreadPool(this.#scheduler),
      interceptGuestCalls(this.#world, this.#scheduler),
      interceptFlushes((fd) => this.#scheduler.isDead || this.#power?.flushed(fd)),
    ];
    try {
      await this.#startGangway();
      await this.#perform(await this.#scheduler.drive(prepare(this.#plan.scenario, this.#world, this.#gangway)));
      return this.#run;
    } finally {
      this.#die();
      await this.#scheduler.drive(this.#gangway.close()).catch(() => undefined);
      for (const restore of restores) restore();
      this.#power?.close();
      this.#world.remove();
    }
  }

  async #perform(task: Task): Promise<void> {
    const [run, { meddling, scenario, goal }] = [this.#run, this.#plan];
    const mishap = meddling && MISHAPS[meddling.meddler];
    run.before = this.#world.snapshot();
    run.wish = task.wish(run.before);
    run.askedAt = run.trace.length;
    if (mishap?.losses) this.#power = new PowerSupply(this.#world);

    const start = sequelOf(scenario) ? await this.#interrupt(task) : () => task.start(this.#gangway);
    run.startsAt = run.trace.length;
    const outcome = await this.#during(start, (step, number) => this.#meddleAt(step, number));
    // A power cut may also come after the last step.
    if (run.struck?.mishap.death || (mishap?.death && !run.struck)) this.#die();

    if (!this.#scheduler.isDead) {
      run.isFilePinned =
        scenario.host === 'windows' && /answer/.test(mishap?.fate ?? '') && run.struck?.step.name === 'CREATE';
      if (run.isFilePinned) this.#line.drop();
      this.#note('ended', outcome);
      this.#line.isAway = false;
      this.#scheduler.areDisksFull = false;
      // What another program has done meanwhile is for the next sync to carry across.
      if (!(run.wish.sync && run.intrusion) && (!run.struck || outcome.isDone)) return;
      return this.#note('second-try', await this.#scheduler.drive(this.#retry(task, outcome)));
    }
    const isAllDone = differences(asShown(this.#world, this.#world.snapshot()), goal!).length === 0;
    const isOver = isAllDone && journalsIn(this.#lastState!).length === 0;
    await this.#bury(mishap!.losses?.(diskOf(folderOf(scenario.from)), diskOf(folderOf(scenario.to))));
    this.#note(mishap!.losses ? 'power-cut' : 'killed', undefined);
    if (isOver || !task.isRepeatable) return;
    if (mishap!.meanwhile && run.struck) this.#intrude(mishap!.meanwhile, run.struck.step);
    await this.#startGangway();
    this.#note('second-try', await this.#scheduler.drive(this.#comeBack(task, mishap!.comeback)));
  }

  async #startGangway(): Promise<void> {
    const { kind, policy, from, to } = this.#plan.scenario;
    const { trace, questions } = this.#run;
    this.#scheduler.isDead = false;
    this.#lastState = undefined;
    this.#gangway = new Gangway(this.#world, this.#scheduler, this.#line, {
      interactive: policy === 'ask' || !['copy', 'move', 'delete'].includes(kind),
      onQuestion: (question) => {
        if (question.kind !== 'conflict') return;
        questions.push({ path: this.#world.pathOf(question.target.location), at: trace.length });
      },
    });
    await this.#scheduler.drive(this.#gangway.mount([from, to]));
  }

  async #during(start: () => Promise<Outcome>, meddle: (step: Step, number: number) => Fate | undefined) {
    let number = 0;
    this.#meddle = (step) => meddle(step, number++);
    try {
      return await this.#scheduler.drive(start());
    } finally {
      this.#meddle = () => undefined;
    }
  }

  /** Cuts the first try short, and gives the start of the second. */
  async #interrupt(task: Task): Promise<() => Promise<Outcome>> {
    const { scenario, interruptAt } = this.#plan;
    const isKilled = sequelOf(scenario)!.sequel === 'resume';
    const outcome = await this.#during(
      () => task.start(this.#gangway),
      (step, number) => {
        if (isKilled && number === interruptAt) this.#die();
        return !isKilled && number >= interruptAt! && isChange(step) ? 'fail' : undefined;
      },
    );
    if (!isKilled) return () => this.#retry(task, outcome);
    await this.#bury(undefined);
    await this.#startGangway();
    return () => this.#comeBack(task, 'resume');
  }

  #meddleAt(step: Step, number: number): Fate | undefined {
    const { meddling, survey } = this.#plan;
    if (survey) {
      const now = this.#world.snapshot();
      survey(step, (intruder) => this.#victims(intruder, now, step));
    }
    if (number !== meddling?.step) return undefined;
    const mishap = MISHAPS[meddling.meddler];
    if (!mishap) return void this.#intrude(INTRUDERS[meddling.meddler], step);
    this.#run.struck = { step, mishap };
    mishap.strike?.(this.#line, String(number));
    if (mishap.death === 'now') this.#die();
    return mishap.fate;
  }

  #victims(intruder: Intruder, now: Snapshot, step: Step): string[] {
    const { before, wish, trace, askedAt } = this.#run;
    if (intruder.swaps && wish.followsLinks) return [];
    const trees = [...wish.territory, ...wish.readOnly];
    const hasLookedInto = (folder: string) =>
      [...trace.slice(askedAt), step].some(({ paths }) => paths.some((path) => path.startsWith(`${folder}/`)));
    // A link in the place of a folder that the user has named is meant to be followed.
    const isSpared = (victim: string) =>
      wish.sync?.tops.includes(victim) || (victim === wish.holder && !hasLookedInto(victim));
    return victimsOf(intruder, { world: this.#world, now, before, trees, step }).filter((one) => !isSpared(one));
  }

  #intrude(intruder: Intruder, step: Step): void {
    const before = this.#world.snapshot();
    const victim = this.#victims(intruder, before, step)[this.#plan.meddling!.victim];
    if (victim === undefined || (this.#run.struck && hasTemporaryName(victim))) return;
    intruder.act(this.#world, victim);
    this.#run.intrusion = { intruder, victim, at: this.#run.trace.length, before, after: this.#world.snapshot() };
  }

  /** No further call has any effect. The job is left to run down, so that it gives back what the process lent it. */
  #die(): void {
    this.#lastState ??= readState(this.#world);
    this.#scheduler.isDead = true;
    this.#line.drop();
  }

  async #bury(losses: Losses | undefined): Promise<void> {
    const state = this.#lastState!;
    await this.#scheduler.drive(this.#gangway.close());
    if (losses) {
      this.#power!.cut(losses);
      for (const file of state.values()) {
        const kept = losses.journal ? this.#power!.safeData(file.inode) : file.bytes;
        file.bytes = Buffer.from(kept.toString().replaceAll(BOOT_ID, NEXT_BOOT_ID));
      }
      this.#power!.close();
      this.#power = undefined;
    }
    writeState(this.#world, state);
    for (const [path, { inode }] of state) this.#power?.renumber(inode, this.#world.lstat(path)!.ino);
  }

  #retry(task: Task, failed: Outcome): Promise<Outcome> {
    const gangway = this.#gangway;
    if (failed.job?.canRetry) return gangway.outcomeOf(gangway.queue.retry(failed.job.id));
    return task.isRepeatable ? task.start(gangway) : Promise.resolve(failed);
  }

  async #comeBack(task: Task, comeback: Mishap['comeback']): Promise<Outcome> {
    await this.#gangway.saves.clearAway();
    return (comeback === 'resume' ? await this.#gangway.resume() : undefined) ?? task.start(this.#gangway);
  }

  #note(kind: Ending['kind'], outcome: Outcome | undefined): void {
    const journals = journalsIn(readState(this.#world));
    this.#run.endings.push({ kind, outcome, disks: this.#world.snapshot(), journals, intrusion: this.#run.intrusion });
  }
}

export const runCase = (plan: Plan): Promise<Run> => new Runner(plan).run();
