// How soon a change on the host reaches `inotifywait` on the mount, and what the waiting costs.
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { MiB } from '../../../electron/base/units';
import { CLI, type Bench } from '../bench';
import { countCalls } from '../call-counter';
import { count, spread, type Figure } from '../figures';
import { processorMsOf } from '../processes';
import { ScratchShare } from '../share';

const FILES_PER_FOLDER = 10;
const BYSTANDERS = 300;
/** Node compiles, and then shrinks its heap, during the first half minute. */
const WARM_UP_MS = 30_000;
const SAMPLE_MS = 20_000;

const childrenOf = (pid: number): number[] =>
  (fs.readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? []).map(Number);

/** Of a process and its children, in percent of one core. */
async function loadOf(pid: number): Promise<number> {
  const total = () => [pid, ...childrenOf(pid)].reduce((sum, one) => sum + processorMsOf(one), 0);
  const [beforeMs, startedMs] = [total(), performance.now()];
  await sleep(SAMPLE_MS);
  return (100 * (total() - beforeMs)) / (performance.now() - startedMs);
}

async function mounted(bench: Bench, share: ScratchShare, socket: string) {
  const point = fs.mkdtempSync(bench.path('mnt-'));
  const words = [CLI, '--host', `unix:${socket}`, 'mount', share.name, point];
  const server = bench.start(process.execPath, words, { stdio: 'ignore' });
  await bench.until(server, () => fs.readFileSync('/proc/mounts', 'utf8').includes(point));
  return { point, pid: server.pid!, stop: () => (server.kill(), once(server, 'exit')) };
}

/** Makes a tree on the host, and watches it through the mount. */
async function watchedTree(bench: Bench, directory: string, point: string, folders: number) {
  const folderOf = (index: number) => `${folders}/${Math.floor(index / 32)}/${index % 32}`;
  for (let index = 0; index < folders; index++) {
    fs.mkdirSync(join(directory, folderOf(index)), { recursive: true });
    for (let file = 0; file < FILES_PER_FOLDER; file++)
      fs.writeFileSync(join(directory, folderOf(index), `${file}.js`), '');
  }
  const words = ['-mr', '-e', 'close_write', '--format', '%w%f', String(folders)];
  const watcher = bench.start('sh', ['-c', 'cd "$0" && exec inotifywait "$@"', point, ...words], {
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  for await (const line of createInterface(watcher.stderr!)) if (line.includes('established')) break;
  const lines = createInterface(watcher.stdout!).setMaxListeners(0);
  await sleep(WARM_UP_MS);

  /** The wait before each edit lets it fall anywhere between two looks. */
  async function delayMs(index: number, afterMs: number): Promise<number> {
    await sleep(afterMs);
    const path = `${folderOf(index)}/0.js`;
    const told = new Promise((resolve) => lines.on('line', (line) => line === path && resolve(performance.now())));
    const editedMs = performance.now();
    fs.appendFileSync(join(directory, path), 'edit');
    const toldMs = await Promise.race([told, sleep(60_000, Infinity, { ref: false })]);
    return (toldMs as number) - editedMs;
  }
  return { delayMs, stop: () => (watcher.kill(), once(watcher, 'exit')) };
}

const delayFigure = (work: string, delaysMs: number[], goalMs: number): Figure => ({
  work,
  gangway: spread(delaysMs),
  goal: [`${count(goalMs)} ms at most`, Math.max(...delaysMs) <= goalMs],
});

const loadFigure = (work: string, percent: number, goal?: number): Figure => ({
  work,
  gangway: `${percent.toFixed(1)}% of a core`,
  goal: goal === undefined ? undefined : [`${goal}%`, percent <= goal],
});

export async function* events(bench: Bench): AsyncIterable<Figure> {
  const share = await ScratchShare.open(bench);
  const { directory } = share;
  if (!directory) throw new Error('This row edits files on the host, so it needs a host of its own.');
  // Each ends when its input does.
  const crowd = bench.start('sh', ['-c', `exec 3<&0; for i in $(seq ${BYSTANDERS}); do cat <&3 & done; wait`], {
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  bench.defer(() => crowd.stdin?.end());

  const counter = await countCalls(bench, share.socket);
  const idle = await mounted(bench, share, counter.socket);
  await sleep(WARM_UP_MS);
  let idlePercent = 0;
  const calls = await counter.during(async () => (idlePercent = await loadOf(idle.pid)));
  const processes = fs.readdirSync('/proc').filter((name) => /^\d+$/.test(name)).length;
  yield loadFigure(`no watcher, among ${processes} processes`, idlePercent, 1);
  yield { work: '… calls on files', gangway: `${calls} calls`, goal: ['none', calls === 0] };
  await idle.stop();

  const { point, pid } = await mounted(bench, share, share.socket);
  const edits = Array.from({ length: bench.rounds(20) }, (_, index) => index);
  for (const [folders, goalMs, goalPercent] of [
    [100, 1000, undefined],
    [1000, 5000, 10],
  ] as const) {
    const tree = await watchedTree(bench, directory, point, folders);
    const percent = await loadOf(pid);
    const stride = Math.max(1, Math.floor(folders / edits.length));
    const coldMs = await Promise.all(edits.map((edit) => tree.delayMs((edit * stride) % folders, edit * 437)));
    const work = `an event, with ${count(folders)} folders and ${count(folders * FILES_PER_FOLDER)} files watched`;
    yield delayFigure(work, coldMs, goalMs);
    yield loadFigure('… while nothing changes', percent, goalPercent);
    if (goalPercent !== undefined) {
      const hotMs = [];
      await tree.delayMs(1, 0);
      const busyPercent = loadOf(pid);
      for (const edit of edits) hotMs.push(await tree.delayMs(1, 600 + edit * 23));
      yield delayFigure('… in a folder that changed lately', hotMs, 500);
      yield loadFigure('… while files change', await busyPercent, goalPercent);
      const residentKiB = /VmRSS:\s*(\d+)/.exec(fs.readFileSync(`/proc/${childrenOf(pid)[0]}/status`, 'utf8'))?.[1];
      yield { work: '… memory of the helper', gangway: `${count((Number(residentKiB) * 1024) / MiB)} MiB` };
    }
    await tree.stop();
  }
}
