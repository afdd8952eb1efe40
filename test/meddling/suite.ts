// GANGWAY_MEDDLE chooses what is run, and GANGWAY_SEED deals the cases anew:
//   unset         a few cases of each scenario
//   a number      that many cases of each scenario
//   all           every step of every scenario, with a part of the meddlers that suit the step
//   exhaustive    every step with all of them
//   SCENARIO      the same, for one scenario
//   a case        as a failure prints it, with the story of the run
import { afterAll, expect, test } from 'vitest';
import { Dice } from '../soak/dice';
import { SCENARIOS } from './catalogue';
import { INTRUDERS } from './meddlers';
import type { Meddling } from './run';
import { nameOf, parseScenario, type Scenario } from './scenarios';
import { story, survey, tryCase } from './sweep';
import { asOrdinaryUser } from './world/ordinary-user';

const SAMPLE_SIZE = 8;
/** Each run of these begins with a sync of its own, and so costs several times as much. */
const SAMPLE_SIZE_OF_SYNCS = 4;
const PART_OF_MEDDLERS = 1 / 7;
const FAILURES_SHOWN = 5;
/** Of the runs with an intruder. Most intruders aim at the very entry and moment, so this is far above real life. */
const MAX_EXCUSED_PART = 0.1;

const choice = process.env.GANGWAY_MEDDLE;
const seed = process.env.GANGWAY_SEED ?? '1';
const [chosenName, step, meddler, victim] = choice?.includes('/') ? choice.split(' ') : [];
const chosenCase = meddler ? { step: Number(step), meddler, victim: Number(victim) } : undefined;

const replayLine = (scenario: Scenario, { step, meddler, victim }: Meddling) =>
  `GANGWAY_MEDDLE='${nameOf(scenario)} ${step} ${meddler} ${victim}' npx vitest run --project meddling`;

function chosenOf({ kind }: Scenario, cases: Meddling[], dice: Dice): Meddling[] {
  if (chosenCase) return [chosenCase];
  const sampleSize = choice ? Number(choice) : /sync|mirror/.test(kind) ? SAMPLE_SIZE_OF_SYNCS : SAMPLE_SIZE;
  if (sampleSize > 0) return dice.shuffled(cases).slice(0, sampleSize);
  if (choice !== 'all') return cases;
  return [...new Set(cases.map(({ step }) => step))].flatMap((number) => {
    const ofStep = dice.shuffled(cases.filter(({ step }) => step === number));
    return ofStep.slice(0, Math.ceil(ofStep.length * PART_OF_MEDDLERS));
  });
}

/** One half for each of two workers. */
export function meddleWithHalf(half: 0 | 1): void {
  const scenarios = (chosenName ? [parseScenario(chosenName)] : SCENARIOS).filter((_, index) => index % 2 === half);
  if (scenarios.length === 0) return void test.skip('the other half has the chosen scenario');
  const counts = { scenarios: 0, steps: 0, runs: 0, intrusions: 0, excused: 0 };
  const excusedByGap: Record<string, number> = {};

  async function failuresOf(scenario: Scenario): Promise<string[]> {
    const surveyed = await survey(scenario, seed);
    if (surveyed.faults.length > 0) return [`Undisturbed: ${surveyed.faults.join('; ')}`];
    counts.scenarios++;
    counts.steps += surveyed.stepCount;
    const cases = chosenOf(scenario, surveyed.cases, new Dice(`${seed} ${nameOf(scenario)}`));

    const failures = [];
    for (const meddling of cases) {
      const { faults, gap, run } = await tryCase(surveyed, meddling);
      counts.runs++;
      if (meddling.meddler in INTRUDERS) counts.intrusions++;
      if (gap) counts.excused++;
      if (gap) excusedByGap[gap] = (excusedByGap[gap] ?? 0) + 1;
      if (chosenCase && run) console.log(story(run, meddling.meddler).join('\n'));
      if (faults.length > 0) failures.push(`${replayLine(scenario, meddling)}  # ${faults.join('; ')}`);
    }
    return failures;
  }

  for (const scenario of scenarios) {
    test(nameOf(scenario), async () => {
      const failures = await asOrdinaryUser(() => failuresOf(scenario));
      if (failures.length > 0)
        expect.fail([`${failures.length} failed:`, ...failures.slice(0, FAILURES_SHOWN)].join('\n'));
    });
  }

  afterAll(() => {
    console.log(JSON.stringify({ ...counts, ...excusedByGap }));
    if (counts.scenarios === scenarios.length && !chosenName)
      expect(counts.excused).toBeLessThanOrEqual(counts.intrusions * MAX_EXCUSED_PART);
  });
}
