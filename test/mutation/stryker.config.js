// GANGWAY_MUTATE=GROUP npm run mutate [-- Stryker's options]. docs/meddling.md says how to read the result.
const jobTests = ['test/unit/jobs/*.test.ts', '!**/{budgets,limits,search}.test.ts'];

const GROUPS = {
  guards: {
    mutate: [
      'electron/base/identity.ts',
      'electron/volumes/{folder,same-place,staged-file}.ts',
      'electron/volumes/guest/{set-aside,descriptor,local-directory}.ts',
      'electron/volumes/share/{share-directory,glances}.ts',
      'electron/jobs/work/{duplicates,named-folders}.ts',
    ],
    tests: ['test/unit/base/identity.test.ts', 'test/unit/volumes/*.test.ts', ...jobTests],
  },
  transfer: {
    mutate: [
      'electron/jobs/transfer/*.ts',
      '!electron/jobs/transfer/space.ts',
      'electron/jobs/delete/delete.ts',
      'electron/jobs/undo/unmake.ts',
    ],
    tests: jobTests,
  },
  handles: {
    mutate: [
      'electron/vboxsf/remote/{handle-table,remote-file,tenure,fate,trail,gate}.ts',
      'electron/vboxsf/tree/handles.ts',
    ],
    tests: ['test/unit/vboxsf/*.test.ts', '!**/{model,kernel-errors}.test.ts'],
  },
};

const name = process.env.GANGWAY_MUTATE;
if (!Object.hasOwn(GROUPS, name)) throw new Error(`Set GANGWAY_MUTATE to one of: ${Object.keys(GROUPS).join(', ')}.`);

// Seeds of the scheduler in restores.test.ts, for each kind of host.
process.env.GANGWAY_RUNS ??= '5';

export default {
  mutate: GROUPS[name].mutate,
  mutator: { excludedMutations: ['StringLiteral'] },
  plugins: ['./test/mutation/runner.js'],
  testRunner: 'warm-vitest',
  warmVitest: { tests: GROUPS[name].tests },
  coverageAnalysis: 'perTest',
  concurrency: 1,
  timeoutMS: 60_000,
  dryRunTimeoutMinutes: 20,
  disableTypeChecks: false,
  ignorePatterns: ['/*', '!/electron', '!/test', '!/package.json'],
  tempDirName: '/dev/shm/stryker',
  incremental: true,
  incrementalFile: `.cache/mutation/${name}.json`,
  reporters: ['progress-append-only', 'clear-text', 'html'],
  clearTextReporter: { reportTests: false, logTests: false, reportMutants: false },
  htmlReporter: { fileName: `.cache/mutation/${name}.html` },
  warnings: { unknownOptions: false, slow: false },
};
