// npm run dev [-- WORDS]: rebuilds on every change. The page reloads; a change to the main process restarts it.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { build } from 'vite';
import { FALLBACK_WARNING, hasDisplay } from '../electron/cli/window/electron-runtime';
import { ensureSandbox } from '../electron/cli/window/sandbox';
import { BUNDLE_NAMES, configOf, type BundleName } from './bundles';
import { ensurePackages, WINDOW_PACKAGES } from './debian-packages';
import { script, SetupError } from './run';
import { ensureRuntime } from './runtime';

/** One edit often rebuilds several bundles. */
const SETTLE_MS = 300;

/** Settles once the first good build is written. */
async function watch(name: BundleName, onRebuilt: () => void): Promise<void> {
  const config = configOf(name);
  const watcher = await build({ ...config, build: { ...config.build, watch: {} } });
  if (!('on' in watcher)) throw new Error('Vite did not start watching.');
  let built = false;
  await new Promise<void>((resolve) => {
    watcher.on('event', ({ code }) => {
      if (code !== 'BUNDLE_END') return;
      if (built) onRebuilt();
      built = true;
      resolve();
    });
  });
}

await script(async () => {
  if (!hasDisplay()) throw new SetupError('There is no display, so the window cannot open.');
  ensurePackages(WINDOW_PACKAGES);
  const runtime = ensureRuntime();
  if (!(await ensureSandbox(runtime.executable))) return 1;
  if (runtime.isFallback) console.error(FALLBACK_WARNING);

  let window: ChildProcess | undefined;
  const changed = new Set<BundleName>();
  let timer: NodeJS.Timeout | undefined;
  const start = (): void => {
    const started = spawn(runtime.executable, [...runtime.words, ...process.argv.slice(2)], {
      stdio: ['pipe', 'inherit', 'inherit'],
      env: { ...process.env, GANGWAY_DEVELOP: '1', ELECTRON_RUN_AS_NODE: undefined },
    });
    started.on('exit', (status) => window === started && process.exit(status ?? 1));
    window = started;
  };
  const apply = async (): Promise<void> => {
    const running = window;
    if (!running) return;
    const pageOnly = [...changed].every((name) => name === 'renderer');
    changed.clear();
    if (pageOnly) return void running.stdin?.write('reload\n');
    window = undefined;
    running.kill();
    await once(running, 'exit');
    start();
  };
  const onRebuilt = (name: BundleName): void => {
    changed.add(name);
    clearTimeout(timer);
    timer = setTimeout(() => void apply(), SETTLE_MS);
  };

  await Promise.all(
    BUNDLE_NAMES.filter((name) => !name.startsWith('cli')).map((name) => watch(name, () => onRebuilt(name))),
  );
  process.on('SIGTERM', () => window?.kill());
  start();
  return 0;
});
