import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { quoteForShell } from '../../base/text';
import { appFolders } from '../../base/xdg';
import { displaySwitches, FALLBACK_WARNING, findRuntime, hasDisplay } from './electron-runtime';
import { EXIT, type Ending, type StopSignal } from '../process/exit-status';
import { heededSignals } from '../process/interruption';
import { ensureSandbox } from './sandbox';

const APP = fileURLToPath(new URL('..', import.meta.url));

function noDisplayMessage(): string {
  const gangway = process.env.npm_lifecycle_event === 'start' ? 'npm start --' : 'gangway';
  return `There is no display, so the window cannot open: neither DISPLAY nor WAYLAND_DISPLAY is set.
The command line does the same work:

  ${gangway} shares                     list the shared folders
  ${gangway} ls -l SHARE:/              look into one
  ${gangway} cp -r SHARE:/folder .      copy from it
  ${gangway} cp -r ./folder SHARE:/     copy to it
  ${gangway} --help                     all the commands`;
}

/** Electron must go where Node looks from here: beside Gangway, in a project's packages or among the global ones. */
function noRuntimeMessage(): string {
  const owner = [APP, join(APP, '../..')].find((folder) => existsSync(join(folder, 'package-lock.json')));
  const command =
    owner === APP
      ? `cd ${quoteForShell(APP)} && npm start`
      : owner
        ? `cd ${quoteForShell(owner)} && npm install electron@45 && npx install-electron`
        : 'npm install --global electron@45 && install-electron';
  return `The window needs Electron, which is not installed beside Gangway. The other commands work without it.
Install Gangway's Debian package, or run:

  ${command}`;
}

/** Runs the window with `words` until it quits. */
export async function openWindow(words: string[]): Promise<Ending> {
  // A folder that is not UTF-8 must be refused here: the window would be handed a look-alike of its path.
  appFolders();
  const runtime = findRuntime(APP);
  if (!hasDisplay() || !runtime) {
    console.error(hasDisplay() ? noRuntimeMessage() : noDisplayMessage());
    return EXIT.failure;
  }
  if (!(await ensureSandbox(runtime.executable))) return EXIT.failure;
  if (runtime.isFallback) console.error(FALLBACK_WARNING);
  // Editors built on Electron leave this variable set in their terminals, and it would turn the window into plain Node.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  const child = spawn(runtime.executable, [...displaySwitches(env), ...runtime.words, ...words], {
    stdio: 'inherit',
    env,
  });
  let stoppedBy: StopSignal | undefined;
  const forward = (signal: StopSignal): void => void child.kill((stoppedBy = signal));
  for (const signal of heededSignals()) process.on(signal, forward);
  const [status] = (await once(child, 'exit')) as [number | null];
  return stoppedBy ?? status ?? EXIT.failure;
}
