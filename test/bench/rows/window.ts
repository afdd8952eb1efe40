// The window, on a display of its own. No debugger is attached: a probe in the main process watches the page.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { DIST, PROJECT } from '../../../build/paths';
import { findRuntime } from '../../../electron/cli/window/electron-runtime';
import { programPath, type Bench } from '../bench';
import { count, median, sideBySide, spread, times, type Figure } from '../figures';
import { largeFolder } from '../listings';
import { tree } from '../samples';
import { ScratchShare } from '../share';

const PATIENCE_MS = 120_000;

type Scene =
  { scene: 'empty' } | { scene: 'start' | 'listing' | 'compare'; folder: string; entryCount?: number; stayMs?: number };

/** Gives a function that plays a scene of the probe, in a window that opens on the scratch folder. */
export async function prepareWindow(bench: Bench, share: ScratchShare) {
  const runtime = findRuntime(PROJECT);
  if (!runtime) throw new Error('There is no Electron. Run “npm run setup”.');
  // Electron runs the app that lies beside its executable, so the probe needs a copy of its own.
  const copy = bench.path('electron');
  await bench.run('cp', ['-aT', dirname(runtime.executable), copy]);
  const probe = join(copy, 'resources/app');
  fs.rmSync(probe, { force: true });
  fs.mkdirSync(probe);
  const manifest = { name: 'gangway-bench', version: '0.0.0', main: 'probe.cjs' };
  fs.copyFileSync(programPath('window-probe.cjs'), join(probe, manifest.main));
  fs.copyFileSync(programPath('compare-scene.cjs'), join(probe, 'compare-scene.cjs'));
  fs.writeFileSync(join(probe, 'package.json'), JSON.stringify(manifest));
  await bench.flushDisk();

  const xvfb = bench.start('Xvfb', ['-displayfd', '1', '-nolisten', 'tcp', '-screen', '0', '1600x1000x24'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  let display = '';
  xvfb.stdout!.on('data', (text) => (display += text));
  await bench.until(xvfb, () => display.endsWith('\n'));

  const words = [...runtime.words.filter((word) => word !== PROJECT), '--host', `unix:${share.socket}`];
  // Left to itself, the window opens on the top of the first share.
  if (!share.directory) words.push('open', share.location(''));
  return async (scene: Scene): Promise<Record<string, number>> => {
    const GANGWAY_BENCH = JSON.stringify({ ...scene, main: join(DIST, 'main.cjs') });
    const env = { ...bench.env, DISPLAY: `:${display.trim()}`, GANGWAY_BENCH };
    const startedAtMs = Date.now();
    const output = await bench.run(join(copy, 'electron'), words, {
      env,
      stdio: ['ignore', 'pipe', 'pipe'],
      timeout: PATIENCE_MS,
      killSignal: 'SIGKILL',
    });
    const { error, paintedAtMs, ...found } = JSON.parse(output);
    if (error) throw new Error(error);
    // Each run starts from the same tabs.
    fs.rmSync(join(bench.env.HOME!, '.local/state/gangway/layout.json'), { force: true });
    return { ...found, startMs: paintedAtMs - startedAtMs };
  };
}

/** One of the times that a scene gives. */
export function figureOf(runs: Record<string, number>[], work: string, key: string, goalMs?: number): Figure {
  const valuesMs = runs.map((run) => run[key]);
  const goal: Figure['goal'] = goalMs === undefined ? undefined : [`${goalMs} ms`, median(valuesMs) <= goalMs];
  return { work, gangway: spread(valuesMs), goal };
}

export async function* start(bench: Bench): AsyncIterable<Figure> {
  const share = await ScratchShare.open(bench);
  tree(3000).write(bench.path('tree'));
  for (const name of fs.readdirSync(bench.path('tree'))) await share.moveIn(bench.path(`tree/${name}`), name);
  const play = await prepareWindow(bench, share);
  const sides = [{ scene: 'start', folder: 'dir000' } as const, { scene: 'empty' } as const].map(
    (scene) => async () => (await play(scene)).startMs,
  );
  // The first start fills Chromium's profile and the font cache. After three seconds Gangway keeps its compiled code.
  await play({ scene: 'start', folder: 'dir000', stayMs: 3500 });
  await play({ scene: 'empty' });
  const [ours, empty] = await sideBySide(bench.rounds(15), ...sides);
  const ratio = median(ours) / median(empty);
  const [gangway, beside, result] = [spread(ours), spread(empty), `${times(ratio)} the time`];
  yield { work: 'start to a listed share', gangway, beside, result, goal: ['1.5 ×', ratio <= 1.5] };
}

export async function* windowListing(bench: Bench): AsyncIterable<Figure> {
  const entryCount = 100_000;
  const share = await ScratchShare.open(bench);
  const { name } = await largeFolder(bench, share, entryCount);
  const play = await prepareWindow(bench, share);
  const [runs] = await sideBySide(bench.rounds(9), () => play({ scene: 'listing', folder: name, entryCount }));
  yield figureOf(runs, `${count(entryCount)} entries in the window: first rows painted`, 'firstRowsMs', 200);
  yield figureOf(runs, '… all rows there and sorted', 'allRowsMs');
  yield figureOf(runs, '… longest frame, scrolling while they arrive', 'loadingFrameMs', 50);
  yield figureOf(runs, '… longest frame, scrolling afterwards', 'frameMs', 50);
}
