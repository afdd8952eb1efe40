// The command line beside a bare loop on the same transport.
import { GiB } from '../../../electron/base/units';
import type { Bench, Measured } from '../bench';
import { bothWays, Copies } from '../copies';
import { median, sideBySide, spread, times, type Figure } from '../figures';
import { largeFolder } from '../listings';
import { oneFile, SMALL_FILE_BYTES, tree } from '../samples';
import { ScratchShare } from '../share';

type Side = () => Promise<Measured>;

/** `ratio` is Gangway's time over the other's. */
async function timePair(rounds: number, gangway: Side, other: Side) {
  const [ours, theirs] = (await sideBySide(rounds, gangway, other)).map((runs) => runs.map(({ ms }) => ms));
  return { gangway: spread(ours), beside: spread(theirs), ratio: median(ours) / median(theirs) };
}

export async function* largeFile(bench: Bench): AsyncIterable<Figure> {
  const share = await ScratchShare.open(bench);
  const copies = new Copies(bench, share, oneFile(GiB));
  for (const [kind, from, rounds] of [
    ['diskToDisk', 'disk to disk', 9],
    ['cached', 'cache to cache', 5],
  ] as const) {
    for (const [direction, way] of bothWays) {
      const { ratio, ...sides } = await timePair(
        bench.rounds(rounds),
        () => copies[kind]('gangway', direction),
        () => copies[kind]('bare', direction),
      );
      const result = `${(100 / ratio).toFixed(0)}% of the speed`;
      const goal: Figure['goal'] = kind === 'diskToDisk' ? ['90%', 1 / ratio >= 0.9] : undefined;
      yield { work: `1 GiB ${way}, ${from}`, ...sides, result, goal };
    }
  }

  const tiny = new Copies(bench, share, oneFile(SMALL_FILE_BYTES), 'tiny');
  const sides = (['gangway', 'bare'] as const).map((copier) => () => tiny.cached(copier, 'upload'));
  const { gangway, beside } = await timePair(bench.rounds(15), sides[0], sides[1]);
  yield { work: '… the cost of starting: 4 KiB to the share', gangway, beside };
}

export async function* smallFiles(bench: Bench): AsyncIterable<Figure> {
  const share = await ScratchShare.open(bench, ['latency=0.2']);
  const [copies, tenth, empty] = [10_000, 1000, 1].map((size) => new Copies(bench, share, tree(size), `tree-${size}`));
  for (const [direction, way] of bothWays) {
    // One call at a time costs the same for each file, so a tenth of the tree is enough for the kernel's side.
    const { ratio, ...sides } = await timePair(
      bench.rounds(3),
      () => copies.cached('gangway', direction),
      async () => {
        const [part, start] = [await tenth.cached('kernel', direction), await empty.cached('kernel', direction)];
        return { ...part, ms: start.ms + 10 * (part.ms - start.ms) };
      },
    );
    const work = `10,000 files ${way}, ${share.directory ? '0.2 ms' : 'no delay'} added`;
    yield { work, ...sides, result: `${times(1 / ratio)} the speed`, goal: ['5 ×', 1 / ratio >= 5] };
  }
}

export async function* listing(bench: Bench): AsyncIterable<Figure> {
  const folder = await largeFolder(bench, await ScratchShare.open(bench), 100_000);
  const { ratio, ...sides } = await timePair(bench.rounds(9), folder.gangway, folder.bare);
  yield { work: 'listing 100,000 entries', ...sides, result: `${times(ratio)} the time`, goal: ['2 ×', ratio <= 2] };
}
