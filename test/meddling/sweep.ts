// Runs a scenario undisturbed, lists the cases that its steps give, and has the oracle judge each.
import { Dice } from '../soak/dice';
import { gapThatExcuses, MAX_ENTRIES_IN_GAP, type Gap } from './gap';
import { INTRUDERS, isInTheWay, MISHAPS } from './meddlers';
import { judge } from './oracle';
import { runCase, type Meddling, type Plan, type Run } from './run';
import { nameOf, sequelOf, type Scenario } from './scenarios';
import { Hang } from './steps/scheduler';
import { describeStep, isChange, type Step } from './steps/step';
import { asShown } from './wishes';
import { describeEntry, differences, type Snapshot } from './world/snapshot';

/** At one step in this many, an intruder also goes for an entry that the step does not touch. */
const STRAY_EVERY = 6;

export interface Survey {
  plan: Plan & { goal: Snapshot };
  stepCount: number;
  cases: Meddling[];
  /** What is wrong with the undisturbed run. */
  faults: string[];
}

export interface Verdict {
  faults: string[];
  /** Set if something was excused. */
  gap?: Gap | undefined;
  run?: Run;
}

/** Halfway through the changes, so that some entries have arrived and some have not. */
async function middleOf(scenario: Scenario): Promise<number> {
  const { trace, startsAt } = await runCase({ scenario });
  const changes = trace.slice(startsAt).flatMap((step, number) => (isChange(step) ? number : []));
  return changes[Math.floor(changes.length / 2)];
}

export async function survey(scenario: Scenario, seed: string): Promise<Survey> {
  const first = sequelOf(scenario)?.first;
  const interruptAt = first === undefined ? undefined : await middleOf({ ...scenario, kind: first });
  const dice = new Dice(`${seed} ${nameOf(scenario)}`);
  const cases: Meddling[] = [];
  const steps: Step[] = [];

  const addCases: Plan['survey'] = (step, victimsFor) => {
    const add = (meddler: string, victim = 0) => cases.push({ step: steps.length, meddler, victim });
    for (const [name, intruder] of Object.entries(INTRUDERS)) {
      const victims = victimsFor(intruder);
      const stray = dice.below(STRAY_EVERY * Math.max(1, victims.length));
      victims.forEach((victim, index) => (index === stray || isInTheWay(step, victim)) && add(name, index));
    }
    for (const [name, { suits, meanwhile, kinds }] of Object.entries(MISHAPS)) {
      if (kinds && !kinds.includes(scenario.kind)) continue;
      const victimCount = meanwhile ? victimsFor(meanwhile).length : 1;
      if (victimCount > 0 && suits(step, steps.at(-1))) add(name, dice.below(victimCount));
    }
    steps.push(step);
  };
  const run = await runCase({ scenario, interruptAt, survey: addCases });
  for (const [meddler, { losses, death }] of Object.entries(MISHAPS))
    if (losses && death === 'now') cases.push({ step: steps.length, meddler, victim: 0 });

  const {
    wish,
    endings: [{ disks, outcome }],
  } = run;
  const goal = asShown(run.world, disks);
  const faults = [
    ...judge(run, goal).map(({ rule, path, detail }) => `${rule}: ${path}: ${detail}`),
    ...differences(wish.tree ?? goal, goal).map(
      (path) => `${path} should be ${describeEntry(wish.tree!.get(path))}, is ${describeEntry(goal.get(path))}`,
    ),
  ];
  if ((wish.tree || wish.sync) && outcome!.isDone === wish.isRefused)
    faults.push(wish.isRefused ? 'It was not refused.' : `It failed: ${outcome!.failures.join(' ')}`);
  return { plan: { scenario, interruptAt, goal }, stepCount: steps.length, cases, faults };
}

export async function tryCase({ plan }: Survey, meddling: Meddling): Promise<Verdict> {
  let run: Run;
  try {
    run = await runCase({ ...plan, meddling });
  } catch (error) {
    return { faults: [`${error instanceof Hang ? 'hang' : 'crash'}: ${(error as Error).stack}`] };
  }
  const [faults, gaps, excusedPaths] = [[] as string[], new Set<Gap>(), new Set<string>()];
  for (const violation of judge(run, plan.goal)) {
    const gap = gapThatExcuses(run, violation);
    if (gap) gaps.add(gap);
    if (gap && excusedPaths.add(violation.path).size <= MAX_ENTRIES_IN_GAP) continue;
    faults.push(`${violation.rule}: ${violation.path}: ${violation.detail}`);
  }
  return { faults, gap: [...gaps][0], run };
}

/** The whole run, for someone who has to find out what went wrong. */
export function story({ trace, startsAt, intrusion, struck, endings }: Run, meddler: string): string[] {
  const steps = trace.flatMap((step, index) => [
    ...(index === intrusion?.at
      ? [`>>> ${meddler} ${intrusion.victim}`]
      : step === struck?.step
        ? [`>>> ${meddler}`]
        : []),
    `${index - startsAt} (round ${step.round}) ${describeStep(step)}`,
  ]);
  const ends = endings.flatMap(({ kind, outcome, disks }) => [
    `--- ${kind}: ${outcome?.isDone ? 'done' : 'not done'} ${outcome?.failures.join(' ') ?? ''}`,
    ...[...disks].map(([path, entry]) => `${path}: ${describeEntry(entry)}`),
  ]);
  return [...steps.slice(startsAt), ...ends];
}
