// The largest folder, and what it costs to refuse a larger folder or job, in a heap that is capped.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { MiB } from '../../../electron/base/units';
import { MAX_FOLDER_ENTRIES, MAX_JOB_ENTRIES } from '../../../electron/jobs/work/limits';
import { CLI, type Bench, type Measured } from '../bench';
import { count, spread, times, type Figure } from '../figures';
import { writeFlatFolder } from '../samples';
import { ScratchShare } from '../share';

const MAX_HEAP_MIB = 512;

export async function* limits(bench: Bench): AsyncIterable<Figure> {
  const share = await ScratchShare.open(bench);
  const capped = (status: number, ...words: string[]) =>
    bench.node(CLI, ['--host', `unix:${share.socket}`, ...words], { status, maxHeapMiB: MAX_HEAP_MIB });
  async function refused(limit: number, ...words: string[]): Promise<Measured> {
    const measured = await capped(1, ...words);
    assert.match(measured.stderr, new RegExp(`over the limit of ${count(limit)} entries`));
    return measured;
  }
  const figure = (work: string, { ms, peakBytes }: Measured, bareMs?: number): Figure => ({
    work,
    gangway: `${spread([ms])}, ${count(peakBytes / MiB)} MiB`,
    ...(bareMs && { beside: spread([bareMs]), result: `${times(ms / bareMs)} the time` }),
  });

  const [local, remote] = [bench.path('huge'), share.location('huge')];
  const [oneTooMany] = writeFlatFolder(local, MAX_FOLDER_ENTRIES + 1);
  await bench.flushDisk();
  const tooMany = `${count(MAX_FOLDER_ENTRIES + 1)} entries`;
  yield figure(`refusing ${tooMany} in the guest`, await refused(MAX_FOLDER_ENTRIES, 'ls', local));

  // Gangway would refuse to carry the last one to another host.
  fs.renameSync(`${local}/${oneTooMany}`, bench.path(oneTooMany));
  await share.moveIn(local, 'huge');
  const { ms: bareMs } = await share.baseline('bare-list', share.path('huge'));
  const largest = await capped(0, 'ls', '-l', remote);
  assert.equal(largest.stdout.split('\n').length - 1, MAX_FOLDER_ENTRIES);
  yield figure(`\`ls -l\` of ${count(MAX_FOLDER_ENTRIES)} entries in a share`, largest, bareMs);

  const thrice = await refused(MAX_JOB_ENTRIES, 'cp', '-r', remote, remote, remote, bench.folder);
  const bareJobMs = (bareMs * MAX_JOB_ENTRIES) / MAX_FOLDER_ENTRIES;
  yield figure(`refusing a job of over ${count(MAX_JOB_ENTRIES)} entries`, thrice, bareJobMs);

  await share.moveIn(bench.path(oneTooMany), `huge/${oneTooMany}`);
  for (const command of ['ls', 'ls -l']) {
    const measured = await refused(MAX_FOLDER_ENTRIES, ...command.split(' '), remote);
    yield figure(`refusing \`${command}\` of ${tooMany} in a share`, measured, bareMs);
  }
}
