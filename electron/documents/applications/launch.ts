// Starts another program on a file.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { toFsError, type FsError } from '../../base/errors';
import { argumentsFor, cannotOpen } from './exec-line';

/** A program that fails within this time never got as far as showing the file. */
const START_MS = 10_000;

/** Electron changes these for its own use. */
export function desktopEnvironment(): NodeJS.ProcessEnv {
  const { ORIGINAL_XDG_CURRENT_DESKTOP: desktop = process.env.XDG_CURRENT_DESKTOP } = process.env;
  return { ...process.env, XDG_CURRENT_DESKTOP: desktop, CHROME_DESKTOP: undefined, ELECTRON_RUN_AS_NODE: undefined };
}

/** Resolves once the program runs. It outlives Gangway; `onFailure` hears if it gives up at once. */
export async function launch(command: string, path: string, onFailure: (error: FsError) => void): Promise<void> {
  const [program = '', ...args] = argumentsFor(command, path);
  // Not in the file's folder: that may lie in our own mount, which this thread answers and the program would keep busy.
  const child = spawn(program, args, { cwd: '/', env: desktopEnvironment(), detached: true, stdio: 'ignore' });
  child.unref();
  const startedMs = performance.now();
  child.on('exit', (status, signal) => {
    if (status === 0 || performance.now() - startedMs > START_MS) return;
    onFailure(cannotOpen(path, `${program} ended at once, with ${signal ?? `status ${String(status)}`}.`));
  });
  try {
    await once(child, 'spawn');
  } catch (thrown) {
    const error = toFsError(thrown, { operation: 'start', path: program });
    throw error.code === 'ENOENT' ? cannotOpen(path, `There is no program named ${program}.`) : error;
  }
}
