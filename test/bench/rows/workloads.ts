// W1 to W8 through /dev/vboxuser: the command line beside GNU's tools on the kernel's vboxsf, in host calls.
import assert from 'node:assert/strict';
import { quoteForShell } from '../../../electron/base/text';
import { MiB } from '../../../electron/base/units';
import type { Bench } from '../bench';
import { countCalls } from '../call-counter';
import { countedGuest } from '../counted-guest';
import { count, type Figure } from '../figures';
import { oneFile, tree, writeFlatFolder, type Sample } from '../samples';
import { ScratchShare } from '../share';

const TREE = tree(1000);
const BIG = oneFile(64 * MiB);

interface Workload {
  work: string;
  /** The same words serve both sides. `at` names something in the share. */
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
  { work: 'W1 long listing of 1,000 files', command: (at) => `ls -l ${at('a/b/c')}`, prints: [1000, 'entry-'] },
  { work: 'W2 a tree of 1,000 files from the share', command: (at) => `cp -r ${at('tree')} tree` },
  { work: 'W3 that tree to the share', command: (at) => `cp -r tree ${at('copy')}`, makes: TREE },
  { work: 'W4 64 MiB from the share', command: (at) => `cp ${at('big')} big` },
  { work: 'W5 64 MiB to the share', command: (at) => `cp big ${at('copy')}`, makes: BIG },
  { work: 'W6 64 MiB within the share', command: (at) => `cp ${at('big')} ${at('copy')}`, makes: BIG },
  { work: 'W7 removing the tree', command: (at) => `rm -r ${at('doomed')}`, removes: TREE },
  { work: 'W8 finding a name in it', command: (at) => `find ${at('tree')} -name file050.bin`, prints: [10, 'file050'] },
];

export async function* workloads(bench: Bench): AsyncIterable<Figure> {
  const share = await ScratchShare.open(bench);
  async function put(name: string, write: (path: string) => unknown): Promise<void> {
    write(bench.path(name));
    await share.moveIn(bench.path(name), name);
  }
  await put('a', (path) => writeFlatFolder(`${path}/b/c`, 1000));
  await put('tree', TREE.write);
  await put('big', BIG.write);
  const counter = await countCalls(bench, share.socket);
  const { guest, onKernelMount } = await countedGuest(bench, share, counter, { programs: ['ls', 'cp', 'rm', 'find'] });
  await guest.run('mkdir /tmp/gangway /tmp/kernel');

  async function callsOf({ command, makes, prints, removes }: Workload, side: 'gangway' | 'kernel'): Promise<number> {
    if (removes) await put('doomed', removes.write);
    const words =
      side === 'gangway'
        ? `gangway ${command((name) => quoteForShell(share.location(name))).replace(' -name ', ' --name ')}`
        : command((name) => quoteForShell(`/mnt/${share.path(name)}`));
    const calls = await counter.during(() => guest.run(`cd /tmp/${side}; ${words} >/tmp/output`));
    if (prints) assert.equal(Number(await guest.run(`grep -c ${prints[1]} /tmp/output`)), prints[0]);
    if (makes) {
      await share.moveOut('copy', bench.path('copy'));
      makes.check(bench.path('copy'));
      await bench.remove(bench.path('copy'));
    }
    if (removes) assert.doesNotMatch((await share.gangway('ls', share.location(''))).stdout, /doomed/);
    return calls;
  }

  for (const workload of WORKLOADS) {
    const ours = await callsOf(workload, 'gangway');
    const kernels = await onKernelMount(() => callsOf(workload, 'kernel'));
    const result = `${((100 * ours) / kernels).toPrecision(2)}% of the calls`;
    yield { work: workload.work, gangway: `${count(ours)} calls`, beside: `${count(kernels)} calls`, result };
  }
}
