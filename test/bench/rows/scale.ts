// Ten times the work beside the usual size.
import { GiB, MiB } from '../../../electron/base/units';
import type { Bench, Measured } from '../bench';
import { bothWays, Copies } from '../copies';
import { count, median, sideBySide, spread, times, type Figure } from '../figures';
import { largeFolder } from '../listings';
import { oneFile, tree } from '../samples';
import { ScratchShare } from '../share';

const MAX_GROWTH = 12;
const MAX_PEAK_BYTES = 200 * MiB;

function timeGrowth(work: string, sides: Measured[][]): Figure {
  const [tenfold, usual] = sides.map((runs) => runs.map(({ ms }) => ms));
  const growth = median(tenfold) / median(usual);
  const goal: Figure['goal'] = [`${MAX_GROWTH} ×`, growth <= MAX_GROWTH];
  return { work, gangway: spread(tenfold), beside: spread(usual), result: `${times(growth)} the time`, goal };
}

/** Takes the highest peak of all runs. */
function memoryGrowth(sides: Measured[][]): Figure {
  const [tenfold, usual] = sides.map((runs) => Math.max(...runs.map(({ peakBytes }) => peakBytes)));
  const [gangway, beside] = [tenfold, usual].map((bytes) => `${count(bytes / MiB)} MiB`);
  return { work: '… peak memory', gangway, beside, result: `${times(tenfold / usual)} the memory` };
}

function* copyGrowth(work: string, sides: Measured[][]): Iterable<Figure> {
  yield timeGrowth(work, sides);
  const isSmall = sides.flat().every(({ peakBytes }) => peakBytes < MAX_PEAK_BYTES);
  yield { ...memoryGrowth(sides), goal: [`${MAX_PEAK_BYTES / MiB} MiB`, isSmall] };
}

/** Disk to disk, or the smaller file would stay in the cache while the larger one waited for the disk. */
export async function* scaleBytes(bench: Bench): AsyncIterable<Figure> {
  const share = await ScratchShare.open(bench);
  const sizes = [10, 1].map((size) => new Copies(bench, share, oneFile(size * GiB), `file-${size}`));
  for (const [direction, way] of bothWays) {
    const sides = sizes.map((copies) => () => copies.diskToDisk('gangway', direction));
    const bareLoop = () => sizes[0].diskToDisk('bare', direction);
    const [tenfold, usual, bare] = await sideBySide(bench.rounds(2), ...sides, bareLoop);
    yield* copyGrowth(`10 GiB ${way}, disk to disk`, [tenfold, usual]);
    // A disk may itself be slower over ten times the bytes.
    const [ours, theirs] = [tenfold, bare].map((runs) => runs.map(({ ms }) => ms));
    const result = `${((100 * median(theirs)) / median(ours)).toFixed(0)}% of the speed`;
    yield { work: '… beside a bare loop over 10 GiB', gangway: spread(ours), beside: spread(theirs), result };
  }
}

export async function* scaleFiles(bench: Bench): AsyncIterable<Figure> {
  const share = await ScratchShare.open(bench, ['latency=0.2']);
  const sizes = [100_000, 10_000].map((size) => new Copies(bench, share, tree(size), `tree-${size}`));
  for (const [direction, way] of bothWays) {
    const sides = sizes.map((copies) => () => copies.cached('gangway', direction));
    yield* copyGrowth(`100,000 files ${way}`, await sideBySide(bench.rounds(3), ...sides));
  }
}

export async function* scaleEntries(bench: Bench): AsyncIterable<Figure> {
  const share = await ScratchShare.open(bench);
  const folders = [await largeFolder(bench, share, 1_000_000), await largeFolder(bench, share, 100_000)];
  const sides = await sideBySide(bench.rounds(3), ...folders.map(({ gangway }) => gangway));
  yield timeGrowth('listing 1,000,000 entries', sides);
  yield memoryGrowth(sides);
}
