// W1 to W8 through /dev/vboxuser: the command line, and GNU's tools on the mount, in host calls.
import assert from 'node:assert/strict';
import { quoteForShell } from '../../../electron/base/text';
import { MiB } from '../../../electron/base/units';
import type { Bench } from '../bench';
import { countCalls } from '../call-counter';
import { countedGuest } from '../counted-guest';
import { besideDrivers, kernelAgain, type DriverCalls } from '../drivers';
import type { Figure } from '../figures';
import { oneFile, tree, writeFlatFolder, type Sample } from '../samples';
import { ScratchShare } from '../share';

const TREE = tree(1000);
const BIG = oneFile(64 * MiB);

interface Workload {
  work: string;
  drivers: DriverCalls;
  /** The most calls that are aimed at. Those that set a client up are not counted. */
  goals: Record<'mount' | 'command line', number>;
  /** The same words serve every side. `at` names something in the share. */
  command: (at: (name: string) => string) => string;
  /** What it must leave in the share as `copy`. */
  makes?: Sample;
  /** How many of the lines that it prints hold some text. */
  prints?: [lineCount: number, text: string];
  /** A tree that is put in the share as `doomed`, and must be gone afterwards. */
  removes?: Sample;
}

/** W3 and W5 send back what W2 and W4 fetched, so checking those checks all four. */
const WORKLOADS: Workload[] = [
  {
    work: 'W1 long listing of 1,000 files',
    drivers: { kernel: 5026, oracle: 1008 },
    goals: { mount: 7, 'command line': 8 },
    command: (at) => `ls -l ${at('a/b/c')}`,
    prints: [1000, 'entry-'],
  },
  {
    work: 'W2 a tree of 1,000 files from the share',
    drivers: { kernel: 11108, oracle: 5044 },
    goals: { mount: 3109, 'command line': 3035 },
    command: (at) => `cp -r ${at('tree')} tree`,
  },
  {
    work: 'W3 that tree to the share',
    drivers: { kernel: 7077, oracle: 3034 },
    goals: { mount: 3034, 'command line': 4200 },
    command: (at) => `cp -r tree ${at('copy')}`,
    makes: TREE,
  },
  {
    work: 'W4 64 MiB from the share',
    drivers: { kernel: 16390, oracle: 68 },
    goals: { mount: 38, 'command line': 21 },
    command: (at) => `cp ${at('big')} big`,
  },
  {
    work: 'W5 64 MiB to the share',
    drivers: { kernel: 16389, oracle: 67 },
    goals: { mount: 19, 'command line': 23 },
    command: (at) => `cp big ${at('copy')}`,
    makes: BIG,
  },
  {
    work: 'W6 64 MiB within the share',
    drivers: { kernel: 32779, oracle: 7 },
    goals: { mount: 14, 'command line': 19 },
    command: (at) => `cp ${at('big')} ${at('copy')}`,
    makes: BIG,
  },
  {
    work: 'W7 removing the tree',
    drivers: { kernel: 2176, oracle: 2088 },
    goals: { mount: 1101, 'command line': 1047 },
    command: (at) => `rm -r ${at('doomed')}`,
    removes: TREE,
  },
  {
    work: 'W8 finding a name in it',
    drivers: { kernel: 110, oracle: 44 },
    goals: { mount: 39, 'command line': 35 },
    command: (at) => `find ${at('tree')} -name file050.bin`,
    prints: [10, 'file050'],
  },
];

/** Gives a function for each way of doing a workload. Each checks the result, and gives the calls. */
async function prepare(bench: Bench, timedByInstructions: boolean) {
  const share = await ScratchShare.open(bench);
  async function put(name: string, write: (path: string) => unknown): Promise<void> {
    write(bench.path(name));
    await share.moveIn(bench.path(name), name);
  }
  await put('a', (path) => writeFlatFolder(`${path}/b/c`, 1000));
  await put('tree', TREE.write);
  await put('big', BIG.write);
  const counter = await countCalls(bench, share.socket);
  const setup = { programs: ['ls', 'cp', 'rm', 'find'], timedByInstructions };
  const { guest, callsOnOurMount, callsOnKernelMount } = await countedGuest(bench, share, counter, setup);

  const checked =
    (
      side: string,
      callsOf: (command: Workload['command'], run: (words: string) => Promise<string>) => Promise<number>,
    ) =>
    async ({ command, makes, prints, removes }: Workload): Promise<number> => {
      if (removes) await put('doomed', removes.write);
      const calls = await callsOf(command, (words) =>
        guest.run(`mkdir -p /tmp/${side}; cd /tmp/${side}; ${words} >/tmp/output`, { deadlineMs: 900_000 }),
      );
      if (prints) assert.equal(Number(await guest.run(`grep -c ${prints[1]} /tmp/output`)), prints[0]);
      if (makes) {
        await share.moveOut('copy', bench.path('copy'));
        makes.check(bench.path('copy'));
        await bench.remove(bench.path('copy'));
      }
      if (removes) assert.doesNotMatch((await share.gangway('ls', share.location(''))).stdout, /doomed/);
      return calls;
    };
  const inShare = (name: string) => quoteForShell(share.location(name));
  const below = (point: string) => (name: string) => quoteForShell(`${point}/${share.path(name)}`);
  return {
    'command line': checked('commands', (command, run) =>
      counter.during(() => run(`gangway ${command(inShare).replace(' -name ', ' --name ')}`)),
    ),
    mount: checked('mount', (command, run) => callsOnOurMount((point) => run(command(below(point))))),
    kernel: checked('kernel', (command, run) => callsOnKernelMount((point) => run(command(below(point))))),
  };
}

export async function* workloads(bench: Bench): AsyncIterable<Figure> {
  const callsBy = await prepare(bench, true);
  for (const side of ['mount', 'command line'] as const)
    for (const workload of WORKLOADS) {
      const { work, drivers, goals } = workload;
      yield besideDrivers(`${work}, ${side}`, await callsBy[side](workload), drivers, goals[side]);
    }
}

/** The kernel caches nothing by default, so the clock does not matter to it. */
export async function* workloadsOnKernel(bench: Bench): AsyncIterable<Figure> {
  const { kernel } = await prepare(bench, false);
  for (const workload of WORKLOADS) yield kernelAgain(workload.work, await kernel(workload), workload.drivers);
}
