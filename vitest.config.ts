import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** A VM's tests are the longest. Started last, one would run on while the other worker had nothing left. */
class VmFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const isVm = ({ project }: TestSpecification) => Number(project.name === 'vm');
    return (await super.sort(files)).sort((a, b) => isVm(b) - isVm(a));
  }
}

const project = (name: string, timeoutMs: number) => ({
  test: {
    name,
    include: [`test/${name}/**/*.test.ts`],
    setupFiles: ['test/support/seed.ts'],
    testTimeout: timeoutMs,
    hookTimeout: timeoutMs,
  },
});

export default defineConfig({
  test: {
    // One more than CI has processors, since many tests spend their time waiting for other processes.
    maxWorkers: 3,
    sequence: { sequencer: VmFirst },
    projects: [
      project('unit', 60_000),
      project('conformance', 120_000),
      project('meddling', 3_600_000),
      project('system', 240_000),
      project('vm', 600_000),
    ],
  },
});
