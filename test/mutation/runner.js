// Runs the project's tests for Stryker, in one process that stays warm. Stryker's own runner for Vitest starts a worker
// and imports everything again for each mutant, which takes far longer than the one test that kills most of them.
//
// The tests and the source are bundled once. Each run evaluates the bundle anew, so no state is left from another mutant.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { commonTokens, declareFactoryPlugin, PluginKind } from '@stryker-mutator/api/plugin';
import { TestStatus } from '@stryker-mutator/api/test-runner';
import { getFn, startTests } from '@vitest/runner';
import { build } from 'esbuild';
import { globSync } from 'tinyglobby';

/** A mutant has survived once its tests have taken this long. More can only find more kills. */
const BUDGET_MS = Number(process.env.GANGWAY_MUTATE_BUDGET_MS ?? 1500);
/** A test hangs once it has taken this much more than three times its usual time. */
const PATIENCE_MS = 1000;
/** Mutants are numbered in the order of the source. */
const NEIGHBOURS = 60;

/** In Stryker's sandbox, where a process that takes over from another finds it. */
const DRY_RUN_FILE = 'dry-run.json';

const CONFIG = {
  root: process.cwd(),
  setupFiles: [],
  sequence: { hooks: 'stack', setupFiles: 'list' },
  maxConcurrency: 1,
  passWithNoTests: true,
  testTimeout: 0,
  hookTimeout: 8000,
  // These take seconds each, but for the last, which counts the descriptors of the whole process.
  testNamePattern: /^(?!.*(whichever call fails|past the limit of|too many open files|which goes with the job))/,
  tags: [],
  expect: {},
};

/** What the instrumented source reads and writes. */
const stryker = (globalThis.__stryker__ ??= {});

/** A clock that stands still while other programs have the processor. */
function ownTimeMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000 + performance.eventLoopUtilization().idle;
}

function within(limitMs, work) {
  const endsMs = ownTimeMs() + limitMs;
  let watch;
  const hanging = new Promise((_, reject) => {
    watch = setInterval(() => ownTimeMs() > endsMs && reject(new Error('The test hangs.')), 100);
  });
  return Promise.race([work(), hanging]).finally(() => clearInterval(watch));
}

const testsIn = (task) => (task.type === 'test' ? [task] : task.tasks.flatMap(testsIn));

const titleOf = ({ suite, name }) => (suite ? `${titleOf(suite)} > ${name}` : name);

const filesOf = (ids) => [...new Set(ids.map((id) => id.split(' > ')[0]))];

const hasFailed = ({ status }) => status === TestStatus.Failed;

const outcomeOf = ({ result }) =>
  result.state === 'fail'
    ? { status: TestStatus.Failed, failureMessage: result.errors[0].message }
    : { status: TestStatus.Success };

/** Tests that take one way through the code around a mutant mostly fare alike. So the quickest of each way comes first. */
function byPromise(ids, mutantId, { timesMs, coverage }) {
  const neighbours = Array.from({ length: 2 * NEIGHBOURS }, (_, index) => Number(mutantId) - NEIGHBOURS + index);
  const counts = new Map();
  const ranked = ids
    .toSorted((a, b) => timesMs[a] - timesMs[b])
    .map((id) => {
      const way = neighbours.map((neighbour) => (coverage[id]?.[neighbour] ? 1 : 0)).join('');
      counts.set(way, (counts.get(way) ?? 0) + 1);
      return { id, rank: counts.get(way) * (timesMs[id] + 10) };
    });
  return ranked.sort((a, b) => a.rank - b.rank).map(({ id }) => id);
}

/** Gives a function that makes a fresh copy of all modules, as a loader for each test file. */
async function bundle(files) {
  const loaders = files.map((file) => `${JSON.stringify(file)}: () => require(${JSON.stringify(resolve(file))})`);
  const { outputFiles } = await build({
    stdin: { contents: `require('./test/support/seed'); module.exports = { ${loaders} };`, resolveDir: '.' },
    bundle: true,
    write: false,
    platform: 'node',
    packages: 'external',
    define: { 'import.meta.url': JSON.stringify(pathToFileURL('test/support/bundle.js')) },
  });
  globalThis.__vitest_worker__ = { config: CONFIG, environment: { name: 'node' } };
  const vitest = await import('vitest');
  const require = createRequire(import.meta.url);
  const evaluate = compileFunction(outputFiles[0].text, ['module', 'require']);
  return () => {
    const module = {};
    evaluate(module, (name) => (name === 'vitest' ? vitest : require(name)));
    return module.exports;
  };
}

class WarmRunner {
  #files;
  #load;
  #dryRun;
  /** The ids of the tests that killed last. Neighbouring mutants mostly die of the same one. */
  #killers = [];

  constructor({ warmVitest }) {
    this.#files = globSync(warmVitest.tests).sort();
  }

  capabilities() {
    return { reloadEnvironment: true };
  }

  async init() {
    // What a mutant leaves running may fail long after its tests have ended.
    for (const event of ['unhandledRejection', 'uncaughtException'])
      process.removeAllListeners(event).on(event, () => undefined);
    this.#load = await bundle(this.#files);
  }

  async dryRun() {
    const tests = await this.#run(this.#files);
    const timesMs = Object.fromEntries(tests.map(({ id, timeSpentMs }) => [id, timeSpentMs]));
    writeFileSync(DRY_RUN_FILE, JSON.stringify({ timesMs, coverage: stryker.mutantCoverage.perTest }));
    return { status: 'complete', tests, mutantCoverage: stryker.mutantCoverage };
  }

  async mutantRun({ activeMutant, testFilter, hitLimit }) {
    this.#dryRun ??= JSON.parse(readFileSync(DRY_RUN_FILE, 'utf8'));
    const { timesMs } = this.#dryRun;
    const covering = byPromise(testFilter ?? Object.keys(timesMs), activeMutant.id, this.#dryRun);
    const likely = this.#killers.filter((id) => covering.includes(id) && timesMs[id] < BUDGET_MS / 4);
    let plannedMs = 0;
    const isInBudget = (id, index) => index === 0 || (plannedMs += timesMs[id]) <= BUDGET_MS;
    const chosen = covering.filter(isInBudget);
    const ids = [...new Set([...likely, ...chosen])];

    const tests = await this.#run(filesOf(ids), { ids, timesMs, mutant: activeMutant.id, hitLimit });
    const killer = tests.find(hasFailed);
    if (!killer) return { status: 'survived', nrOfTests: tests.length };
    const { id, failureMessage } = killer;
    // After a rejection, Stryker tries again in a new process.
    if (!likely.includes(id) && (await this.#run(filesOf([id]), { ids: [id] })).some(hasFailed))
      throw new Error(`${id} fails without a mutant too.`);
    this.#killers = [...new Set([id, ...this.#killers])].slice(0, 4);
    return { status: 'killed', killedBy: [id], failureMessage, nrOfTests: tests.length };
  }

  /** Given `ids`, it runs those tests in that order, up to the first that fails. */
  async #run(files, { ids, timesMs, mutant, hitLimit } = {}) {
    const results = [];
    const idsByTest = new Map();
    let loaders, beganMs;
    Object.assign(stryker, { activeMutant: mutant, hitLimit, hitCount: mutant && 0 });
    await startTests(files, {
      config: CONFIG,
      importFile: (file) => (loaders ??= this.#load())[file](),
      onCollected(collected) {
        const testsById = new Map();
        for (const file of collected) {
          const id = `${file.filepath} > loading`;
          if (file.result) results.push({ id, name: id, ...outcomeOf(file), timeSpentMs: 0 });
          for (const test of testsIn(file)) {
            let id = `${file.filepath} > ${titleOf(test)}`;
            while (testsById.has(id)) id += "'";
            testsById.set(id, test);
            idsByTest.set(test, id);
          }
        }
        if (!ids) return;
        collected.length = 1;
        collected[0].mode = 'run';
        collected[0].tasks = ids.flatMap((id) => testsById.get(id) ?? []);
      },
      onBeforeRunTask(test) {
        if (ids && results.some(hasFailed)) test.mode = 'skip';
        stryker.currentTestId = ids ? undefined : idsByTest.get(test);
        beganMs = ownTimeMs();
      },
      runTask: (test) =>
        within(PATIENCE_MS + 3 * (timesMs?.[idsByTest.get(test)] ?? 60_000), getFn(test)).catch((error) => {
          // So that cleaning up can work.
          stryker.activeMutant = undefined;
          throw error;
        }),
      onAfterRunTask(test) {
        const id = idsByTest.get(test);
        results.push({ id, name: id, ...outcomeOf(test), timeSpentMs: ownTimeMs() - beganMs });
        stryker.currentTestId = undefined;
      },
    });
    stryker.activeMutant = undefined;
    return results;
  }
}

const createRunner = Object.assign((options) => new WarmRunner(options), { inject: [commonTokens.options] });

export const strykerPlugins = [declareFactoryPlugin(PluginKind.TestRunner, 'warm-vitest', createRunner)];
