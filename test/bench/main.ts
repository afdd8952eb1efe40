// `npm run bench`. docs/performance.md gives the method.
import { cpus, loadavg, release, totalmem } from 'node:os';
import { Command, InvalidArgumentError, Option } from 'commander';
import { GiB } from '../../electron/base/units';
import { Bench, type BenchOptions } from './bench';
import { printFigure, TABLE_HEAD, type Row } from './figures';
import { windowCompare } from './rows/compare';
import { events } from './rows/events';
import { gitStatus, gitStatusEmulated, gitStatusOnKernel } from './rows/git-status';
import { limits } from './rows/limits';
import { mount, mountParts } from './rows/mount';
import { largeFile, smallFiles, listing } from './rows/pairs';
import { scaleEntries, scaleFiles, scaleBytes } from './rows/scale';
import { sync, syncParts } from './rows/sync';
import { start, windowListing } from './rows/window';
import { workloads, workloadsOnKernel } from './rows/workloads';

const USUAL_ROWS: Record<string, Row> = {
  large: largeFile,
  small: smallFiles,
  list: listing,
  window: windowListing,
  compare: windowCompare,
  start,
  workloads,
  git: gitStatus,
  mount,
  events,
  sync,
  'scale-files': scaleFiles,
  'scale-entries': scaleEntries,
  'scale-bytes': scaleBytes,
  limits,
};
const ROWS = {
  ...USUAL_ROWS,
  ...mountParts,
  ...syncParts,
  'workloads-kernel': workloadsOnKernel,
  'git-kernel': gitStatusOnKernel,
  'git-emulated': gitStatusEmulated,
};

function parsed<T>(pattern: RegExp, expected: string, convert: (text: string) => T) {
  return (text: string): T => {
    if (!pattern.test(text)) throw new InvalidArgumentError(`Expected ${expected}.`);
    return convert(text);
  };
}

const command = new Command('npm run bench --')
  .argument('[rows...]', `any of ${Object.keys(ROWS).join(', ')} (default: all)`)
  .addOption(
    new Option('--host <unix:PATH>', 'use this host instead of starting one').argParser(
      parsed(/^unix:./, 'unix:PATH', (text) => text.slice('unix:'.length)),
    ),
  )
  .option('--share <name>', 'the share of that host to make a scratch folder in (default: the first writable one)')
  .option('--scratch <folder>', 'where to make the local scratch folder', '/var/tmp')
  .option('--runs <count>', "instead of each row's own number", parsed(/^[1-9]\d*$/, 'a count', Number))
  .parse();

const names = command.args.length > 0 ? command.args : Object.keys(USUAL_ROWS);
const unknown = names.find((name) => !Object.hasOwn(ROWS, name));
if (unknown) command.error(`There is no row “${unknown}”. There are ${Object.keys(ROWS).join(', ')}.`);

const interruption = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => interruption.abort());

const memory = `${(totalmem() / GiB).toFixed(0)} GiB`;
console.log(`${cpus().length} × ${cpus()[0]?.model}, ${memory}, Linux ${release()}, Node ${process.version}\n`);
console.log(TABLE_HEAD);
for (const name of names) {
  if (interruption.signal.aborted) break;
  console.error(`${name}: the load is ${loadavg()[0].toFixed(2)}`);
  const bench = new Bench(command.opts<BenchOptions>(), interruption.signal);
  try {
    for await (const figure of ROWS[name](bench)) printFigure(figure);
  } catch (error) {
    console.error(`${name}:`, interruption.signal.aborted ? 'interrupted' : error);
    process.exitCode = 1;
  } finally {
    await bench.cleanUp();
  }
}
