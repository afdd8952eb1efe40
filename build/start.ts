// npm start [-- WORDS]: sets up what these words need, and no more, then runs `gangway WORDS`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { hasDisplay } from '../electron/cli/window/electron-runtime';
import { BUNDLE_NAMES, refreshBundles } from './bundles';
import { ensurePackages, WINDOW_PACKAGES } from './debian-packages';
import { DIST } from './paths';
import { script } from './run';
import { ensureRuntime } from './runtime';

function asksForWindow(words: string[]): boolean {
  const text = { type: 'string' } as const;
  const options = { host: text, share: text, options: { ...text, short: 'o' } };
  const { values, positionals } = parseArgs({ args: words, strict: false, options });
  return (positionals[0] ?? 'open') === 'open' && Object.keys(values).every((name) => name in options);
}

await script(async () => {
  const words = process.argv.slice(2);
  const opensWindow = asksForWindow(words) && hasDisplay();
  if (opensWindow) {
    ensurePackages(WINDOW_PACKAGES);
    ensureRuntime();
  }
  await refreshBundles(opensWindow ? BUNDLE_NAMES : ['cli']);
  // npm moves to the project's folder, but a relative path means what it meant where it was typed.
  const child = spawn(process.execPath, [join(DIST, 'gangway.cjs'), ...words], {
    stdio: 'inherit',
    cwd: process.env.INIT_CWD,
  });
  // A terminal sends its interrupt to the child too, which must be left to finish.
  process.on('SIGINT', () => undefined);
  process.on('SIGTERM', () => child.kill());
  const [status, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals | null];
  if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
  return status ?? 1;
});
