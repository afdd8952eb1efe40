import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { FALLBACK_WARNING, findRuntime, hasDisplay } from './electron-runtime';

const FORWARDED_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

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

const NO_RUNTIME_MESSAGE = `The window needs Electron, which is not installed beside Gangway. The other commands work without it.
Install Gangway's Debian package, run “npm start” in a checkout, or run:

  npm install --global electron@45 && install-electron`;

/** Runs the window with `words` until it quits, and gives the exit status. */
export async function openWindow(words: string[]): Promise<number> {
  const runtime = findRuntime(fileURLToPath(new URL('..', import.meta.url)));
  if (!hasDisplay() || !runtime) {
    console.error(hasDisplay() ? NO_RUNTIME_MESSAGE : noDisplayMessage());
    return 1;
  }
  if (runtime.isFallback) console.error(FALLBACK_WARNING);
  // Editors built on Electron leave this variable set in their terminals, and it would turn the window into plain Node.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  const child = spawn(runtime.executable, [...runtime.words, ...words], { stdio: 'inherit', env });
  const forward = (signal: NodeJS.Signals): void => void child.kill(signal);
  for (const signal of FORWARDED_SIGNALS) process.on(signal, forward);
  const [status] = (await once(child, 'exit')) as [number | null];
  for (const signal of FORWARDED_SIGNALS) process.off(signal, forward);
  return status ?? 1;
}
