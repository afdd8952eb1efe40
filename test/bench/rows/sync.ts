// Keeping two folders in sync, beside `rsync -a` through our mount.
import { once } from 'node:events';
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CLI, type Bench } from '../bench';
import { count, median, sideBySide, spread, times, type Figure, type Row } from '../figures';
import { processorMsOf } from '../processes';
import { ScratchShare } from '../share';

const IDLE_SAMPLE_MS = 10_000;
/** A folder is hot for 30 s after the first sync has filled it, and Node compiles meanwhile. */
const WARM_UP_MS = 31_000;
const PATIENCE_MS = 60_000;

const folderOf = (index: number) => `${Math.floor(index / 32)}/${index % 32}`;

/** The same tree in the guest and on the host. Its times are old, as those of most files are. */
function writeTwins(bench: Bench, share: ScratchShare, name: string, folders: number, filesInEach: number) {
  if (!share.directory) throw new Error('This row edits files on the host, so it needs a host of its own.');
  const tops = { guest: bench.path(name), host: join(share.directory, name) };
  for (const top of Object.values(tops)) {
    for (let index = 0; index < folders * filesInEach; index++) {
      const path = join(top, folderOf(Math.floor(index / filesInEach)), `${index % filesInEach}.js`);
      if (index % filesInEach === 0) fs.mkdirSync(dirname(path), { recursive: true });
      fs.writeFileSync(path, String(index));
      fs.utimesSync(path, 1e9 + index, 1e9 + index);
    }
  }
  return tops;
}

/** Gives a function that times one `rsync -a` between the two, and requires it to copy just so many files. */
async function rsyncThroughMount(bench: Bench, share: ScratchShare, guest: string) {
  const point = fs.mkdtempSync(bench.path('mnt-'));
  const server = bench.start(process.execPath, [CLI, '--host', `unix:${share.socket}`, 'mount', share.name, point], {
    stdio: 'ignore',
  });
  await bench.until(server, () => fs.readFileSync('/proc/mounts', 'utf8').includes(point));
  return async (from: 'guest' | 'host', copiedCount: number): Promise<number> => {
    const ends = [`${guest}/`, `${point}/${basename(guest)}/`];
    const startedMs = performance.now();
    const output = await bench.run('rsync', ['-ai', ...(from === 'guest' ? ends : ends.reverse())]);
    const copied = output.match(/^>f/gm)?.length ?? 0;
    if (copied !== copiedCount) throw new Error(`rsync copied ${copied} files, not ${copiedCount}.`);
    return performance.now() - startedMs;
  };
}

async function* changes(bench: Bench, share: ScratchShare): AsyncIterable<Figure> {
  const folders = 1000;
  const tops = writeTwins(bench, share, 'kept', folders, 10);
  const words = ['--host', `unix:${share.socket}`, 'sync', '--watch', tops.guest, share.location('kept')];
  let edits = 0;

  function edit(side: 'guest' | 'host', folder: number): { arrivesAt: string; text: string } {
    const [path, text] = [`${folderOf(folder)}/0.js`, `edit ${'x'.repeat(++edits)}`];
    fs.writeFileSync(join(tops[side], path), text);
    return { arrivesAt: join(tops[side === 'guest' ? 'host' : 'guest'], path), text };
  }

  /** The wait before each edit lets it fall anywhere between two looks. */
  async function delayMs(side: 'guest' | 'host', folder: number, afterMs: number): Promise<number> {
    await sleep(afterMs);
    const editedMs = performance.now();
    const { arrivesAt, text } = edit(side, folder);
    // The old version goes to the trash a moment before the new one gets its name.
    while ((await fs.promises.readFile(arrivesAt, 'utf8').catch(() => '')) !== text) {
      if (performance.now() - editedMs > PATIENCE_MS) throw new Error(`${arrivesAt} did not arrive.`);
      await sleep(5);
    }
    return performance.now() - editedMs;
  }

  async function keeping(...flags: string[]) {
    const child = bench.start(process.execPath, [CLI, ...words, ...flags], { stdio: ['ignore', 'ignore', 'pipe'] });
    let said = '';
    child.stderr!.on('data', (data) => (said += data));
    await bench.until(child, () => said.includes('Watching'));
    async function idleLoad(work: string, goal: number): Promise<Figure> {
      const [beforeMs, startedMs] = [processorMsOf(child.pid!), performance.now()];
      await sleep(IDLE_SAMPLE_MS);
      const percent = (100 * (processorMsOf(child.pid!) - beforeMs)) / (performance.now() - startedMs);
      return { work, gangway: `${percent.toFixed(1)}% of a core`, goal: [`${goal}%`, percent <= goal] };
    }
    return { idleLoad, stop: () => (child.kill(), once(child, 'exit')) };
  }

  const rsync = await rsyncThroughMount(bench, share, tops.guest);
  const rsyncMs = { guest: [] as number[], host: [] as number[] };
  for (const side of ['guest', 'host', 'guest', 'host', 'guest', 'host'] as const) {
    edit(side, 0);
    // Otherwise the mount could answer from its cache, and rsync would miss the edit.
    await sleep(1500);
    rsyncMs[side].push(await rsync(side, 1));
  }
  const figure = (work: string, side: 'guest' | 'host', delaysMs: number[], goalMs: number): Figure => ({
    work,
    gangway: spread(delaysMs),
    beside: `rsync: ${spread(rsyncMs[side])}`,
    goal: [`${count(goalMs)} ms at most`, Math.max(...delaysMs) <= goalMs],
  });

  const rounds = Array.from({ length: bench.rounds(20) }, (_, index) => index);
  const spreadOut = (round: number) => (round * 47 + 3) % folders;
  const twoWay = await keeping('--two-way');
  const guestMs = [];
  for (const round of rounds) guestMs.push(await delayMs('guest', spreadOut(round) + 1, 400 + round * 7));
  yield figure('kept in sync, 10,000 files in 1,000 folders: an edit in the guest', 'guest', guestMs, 1000);
  const coldMs = await Promise.all(rounds.map((round) => delayMs('host', spreadOut(round), round * 437)));
  yield figure('… an edit on the host', 'host', coldMs, 5000);
  const hotMs = [];
  await delayMs('host', 1, 0);
  for (const round of rounds) hotMs.push(await delayMs('host', 1, 700 + round * 23));
  yield figure('… in a folder that changed lately', 'host', hotMs, 500);
  await sleep(WARM_UP_MS);
  yield await twoWay.idleLoad('… while nothing changes', 10);
  await twoWay.stop();

  const oneWay = await keeping();
  await sleep(IDLE_SAMPLE_MS);
  yield await oneWay.idleLoad('… the same, one way from the guest', 1);
  await oneWay.stop();
}

async function* again(bench: Bench, share: ScratchShare): AsyncIterable<Figure> {
  const [folders, filesInEach] = [1000, 100];
  const { guest } = writeTwins(bench, share, 'large', folders, filesInEach);
  const rsync = await rsyncThroughMount(bench, share, guest);
  async function syncAgain(): Promise<number> {
    const { ms, stdout } = await share.gangway('sync', '--two-way', guest, share.location('large'));
    if (stdout !== '') throw new Error(`The sync found work:\n${stdout.slice(0, 500)}`);
    return ms;
  }
  async function list(place: string): Promise<number> {
    const { ms, stdout } = await share.gangway('find', place);
    if (stdout.match(/\.js$/gm)?.length !== folders * filesInEach) throw new Error(`${place} was not listed whole.`);
    return ms;
  }
  await syncAgain();
  const listings = [share.location('large'), guest].map((place) => () => list(place));
  const [syncMs, shareMs, guestMs] = await sideBySide(bench.rounds(5), syncAgain, ...listings);
  const rsyncMs = [];
  for (let round = 0; round < bench.rounds(3); round++) rsyncMs.push(await rsync('guest', 0));
  const beside = (work: string, otherMs: number[], goal?: number): Figure => {
    const ratio = median(syncMs) / median(otherMs);
    const verdict: Figure['goal'] = goal === undefined ? undefined : [`${goal} ×`, ratio <= goal];
    return {
      work,
      gangway: spread(syncMs),
      beside: spread(otherMs),
      result: `${times(ratio)} the time`,
      goal: verdict,
    };
  };
  yield beside('a second sync of 100,000 files, beside listing them on the share', shareMs, 1.5);
  yield beside(
    '… beside listing both sides',
    shareMs.map((ms, round) => ms + guestMs[round]),
  );
  yield beside('… beside rsync', rsyncMs);
}

const rowOf = (...parts: (typeof changes)[]): Row =>
  async function* (bench) {
    const share = await ScratchShare.open(bench);
    for (const part of parts) yield* part(bench, share);
  };

export const sync = rowOf(again, changes);
export const syncParts: Record<string, Row> = { 'sync-again': rowOf(again), 'sync-changes': rowOf(changes) };
