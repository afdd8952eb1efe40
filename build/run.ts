import { spawnSync, type SpawnSyncOptions } from 'node:child_process';

/** A failure whose message is all that the user needs. */
export class SetupError extends Error {}

/** Runs a program in the foreground, with its output on standard error, and fails if it does. */
export function run(program: string, words: string[], options: SpawnSyncOptions = {}): void {
  const { status, error } = spawnSync(program, words, { stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) throw new SetupError(`“${[program, ...words].join(' ')}” failed. ${error?.message ?? ''}`.trim());
}

/** The body of a script. */
export async function script(main: () => Promise<number>): Promise<void> {
  try {
    process.exitCode = await main();
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    console.error(error.message);
    process.exitCode = 1;
  }
}
