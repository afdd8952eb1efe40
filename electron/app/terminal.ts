import { once } from 'node:events';
import { startDetached } from '../base/detached';
import { FsError, stated, toFsError } from '../base/errors';
import { terminalsFor } from '../base/terminals';

const CANNOT_ENTER = 3;

/**
 * A shell enters the folder and searches PATH, since either may lead into our own mount, and `spawn` holds this
 * thread until its child has started.
 */
const SCRIPT = `
  cd -- "$1" || exit ${CANNOT_ENTER}
  shift
  for terminal; do
    if command -v -- "$terminal"; then "$terminal" & exit 0; fi
  done
  exit 1`;

/** Opens `$TERMINAL`, or the first terminal that is installed, in a folder of the guest. */
export async function openTerminal(folder: string, env: NodeJS.ProcessEnv): Promise<void> {
  const site = { operation: 'open a terminal in', path: folder };
  const shell = startDetached(['/bin/sh', '-c', SCRIPT, 'sh', folder, ...terminalsFor(env)], env);
  shell.ref();
  const [status] = (await once(shell, 'exit').catch((error: unknown) => {
    throw toFsError(error, site);
  })) as [number | null];
  if (status === 0) return;
  if (status === CANNOT_ENTER)
    throw new FsError('EACCES', {
      ...site,
      reason: stated('It cannot be entered.', 'Check that it exists, and its mode.'),
    });
  const reason = stated('No terminal is installed.', 'Install one, or name yours in the variable TERMINAL.');
  throw new FsError('ENOENT', { ...site, reason });
}
