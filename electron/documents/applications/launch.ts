// Starts another program on a file.
import { once } from 'node:events';
import { startDetached } from '../../base/detached';
import { toFsError, type FsError } from '../../base/errors';
import { argumentsFor, cannotOpen } from './exec-line';
import { isInstalled } from './search-paths';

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
  const env = desktopEnvironment();
  if (!(await isInstalled(program, env))) throw cannotOpen(path, `There is no program named ${program}.`);
  const child = startDetached([program, ...args], env);
  const startedMs = performance.now();
  child.on('exit', (status, signal) => {
    if (status === 0 || performance.now() - startedMs > START_MS) return;
    onFailure(cannotOpen(path, `${program} ended at once, with ${signal ?? `status ${String(status)}`}.`));
  });
  await once(child, 'spawn').catch((error: unknown) => {
    throw toFsError(error, { operation: 'start', path: program });
  });
}
