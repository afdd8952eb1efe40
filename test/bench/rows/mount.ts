// The mount beside bindfs, a FUSE file system in C that has no host to call, and beside a bare server that has.
import fs from 'node:fs';
import { ensurePackages } from '../../../build/debian-packages';
import { MiB } from '../../../electron/base/units';
import { Bench } from '../bench';
import { sum, type Tally } from '../call-counter';
import { count, median, sideBySide, spread, times, type Figure, type Row } from '../figures';
import { bareServer, bindfs, countedGangway, gangway, type Served } from '../mount/servers';
import { WORKS, type Work } from '../mount/works';
import { peakBytesOf, processorMsOf } from '../processes';
import { ScratchShare } from '../share';

const TMPFS_MAGIC = 0x01021994;
/** Gangway's time over the bare server's. */
const FLOOR_GOAL = 1.5;
const MEMORY_GOAL_BYTES = 200 * MiB;

function onTmpfs(bench: Bench): Bench {
  if (fs.statfsSync(bench.folder).type === TMPFS_MAGIC) return bench;
  const inMemory = new Bench({ ...bench.options, scratch: '/dev/shm' }, bench.signal);
  bench.defer(() => inMemory.cleanUp());
  return inMemory;
}

const kindsIn = (tally: Tally): string =>
  Object.entries(tally)
    .sort(([, a], [, b]) => b - a)
    .map(([kind, number]) => `${count(number)} ${kind}`)
    .join(', ');

function timesOf(work: string, oursMs: number[], theirsMs: number[], goal: number): Figure {
  const ratio = median(oursMs) / median(theirsMs);
  const sides = { gangway: spread(oursMs), beside: spread(theirsMs) };
  return { work, ...sides, result: `${times(ratio)} the time`, goal: [`${goal} ×`, ratio <= goal] };
}

async function* compare(outer: Bench, works: Work[]): AsyncIterable<Figure> {
  ensurePackages(['bindfs', 'fuse3', 'git']);
  const bench = onTmpfs(outer);
  const share = await ScratchShare.open(bench);
  const servers = [await gangway(bench, share), await bindfs(bench), await bareServer(bench, share)];
  const counted = await countedGangway(bench, share);
  let runCount = 0;

  for (const { title, goal, unit, prepare } of works) {
    const run = await prepare(bench);
    const timed = (served: Served) => async () => {
      const cost = { ms: 0, processorMs: 0 };
      await run(served, `run${++runCount}`, async (program, ...words) => {
        const [beforeMs, startedMs] = [processorMsOf(served.pid), performance.now()];
        const output = await bench.run(program, words);
        Object.assign(cost, { ms: performance.now() - startedMs, processorMs: processorMsOf(served.pid) - beforeMs });
        return output;
      });
      return cost;
    };
    const costs = await sideBySide(bench.rounds(5), ...servers.map(timed));
    const [ours, theirs, floor] = costs.map((runs) => runs.map(({ ms }) => ms));
    yield timesOf(`${title}, beside bindfs`, ours, theirs, goal);
    const floorRatio = times(median(floor) / median(theirs));
    yield timesOf(`… beside the bare server, which takes ${floorRatio} bindfs's time`, ours, floor, FLOOR_GOAL);

    const [unitName, units] = unit;
    const [ourUs, theirUs, floorUs] = costs.map(
      (runs) => (1000 * median(runs.map((cost) => cost.processorMs))) / units,
    );
    yield {
      work: `… processor time for each ${unitName}`,
      gangway: `${count(ourUs)} µs`,
      beside: `${count(theirUs)} µs; bare ${count(floorUs)} µs`,
    };

    let traffic = { requests: {}, calls: {} };
    await run(counted, `run${++runCount}`, async (program, ...words) => {
      let output = '';
      traffic = await counted.during(async () => (output = await bench.run(program, words)));
      return output;
    });
    console.error(`${title}\n  requests: ${kindsIn(traffic.requests)}\n  calls: ${kindsIn(traffic.calls)}`);
    const [requests, calls] = [traffic.requests, traffic.calls].map((tally) => (sum(tally) / units).toFixed(2));
    yield { work: `… traffic for each ${unitName}`, gangway: `${requests} requests, ${calls} host calls` };
  }

  const [ours, theirs] = servers.map(({ pid }) => peakBytesOf(pid));
  yield {
    work: "the mount's peak memory",
    gangway: `${count(ours / MiB)} MiB`,
    beside: `${count(theirs / MiB)} MiB`,
    goal: [`${MEMORY_GOAL_BYTES / MiB} MiB`, ours <= MEMORY_GOAL_BYTES],
  };
}

export const mount: Row = (bench) => compare(bench, Object.values(WORKS));

/** `mount-untar` and so on. */
export const mountParts: Record<string, Row> = Object.fromEntries(
  Object.entries(WORKS).map(([name, work]) => [`mount-${name}`, (bench: Bench) => compare(bench, [work])]),
);
