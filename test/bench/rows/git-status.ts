// `git status` on 10,000 files, over Gangway's mount beside the kernel's vboxsf, in host calls.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { quoteForShell } from '../../../electron/base/text';
import { CLI, type Bench } from '../bench';
import { countCalls } from '../call-counter';
import { countedGuest } from '../counted-guest';
import { count, median, type Figure } from '../figures';
import { tree } from '../samples';
import { ScratchShare } from '../share';

const [EDITED, NEW] = ['dir042/file042.bin', 'dir099/new'];
const STATUS = ` M ${EDITED}\n?? ${NEW}\n`;
/** Without the option, the first side to run would rewrite the index for the next. */
const GIT_STATUS = ['--no-optional-locks', 'status', '--porcelain'];

async function writeRepository(bench: Bench, path: string): Promise<void> {
  tree(10_000).write(path);
  const git = (...words: string[]) => bench.run('git', words, { cwd: path });
  // Git reads every file that is as new as the index.
  await bench.run('find', [path, '-type', 'f', '-exec', 'touch', '-d', 'yesterday', '{}', '+']);
  await git('init', '--quiet', '--initial-branch=main');
  // Each mount has inode numbers and owners of its own, and any difference would make Git read every file too.
  await git('config', 'core.checkStat', 'minimal');
  await git('add', '.');
  await git('-c', 'user.name=bench', '-c', 'user.email=', '-c', 'gc.auto=0', 'commit', '--quiet', '-m', 'Add');
  await git('repack', '-adq');
  for (const name of [EDITED, NEW]) fs.appendFileSync(join(path, name), 'more');
}

export async function* gitStatus(bench: Bench): AsyncIterable<Figure> {
  const share = await ScratchShare.open(bench);
  await writeRepository(bench, bench.path('repository'));
  await share.moveIn(bench.path('repository'), 'repository');
  const counter = await countCalls(bench, share.socket);
  const callsOf = (status: () => Promise<string>) => counter.during(async () => assert.equal(await status(), STATUS));
  const repository = share.path('repository');

  let kernels: number | undefined;
  const figure = (work: string, calls: number): Figure => ({
    work: `git status on 10,000 files, ${work}`,
    gangway: `${count(calls)} calls`,
    beside: `${count(kernels!)} calls`,
    result: `${((100 * calls) / kernels!).toPrecision(2)}% of the calls`,
    goal: ['20%', calls <= kernels! / 5],
  });

  for (const [timedByInstructions, clock] of [
    [true, 'at one instruction a nanosecond'],
    [false, 'at the speed of emulation'],
  ] as const) {
    const setup = { programs: ['git', 'fusermount3'], timedByInstructions };
    const { guest, stop, onKernelMount } = await countedGuest(bench, share, counter, setup);
    const inGuest = (point: string) => () =>
      guest.run(`cd ${quoteForShell(`${point}/${repository}`)}; git ${GIT_STATUS.join(' ')}`, { deadlineMs: 900_000 });
    // The kernel caches nothing by default, so the clock does not matter to it.
    kernels ??= await onKernelMount(() => callsOf(inGuest('/mnt')));
    await guest.run(`mkdir mnt; gangway mount ${quoteForShell(share.name)} mnt >/dev/null 2>&1 &
      until grep -q /home/user/mnt /proc/mounts; do kill -0 $!; sleep 0.2; done`);
    yield figure(`in the VM, ${clock}`, await callsOf(inGuest('mnt')));
    await stop();
  }

  const point = bench.path('mnt');
  fs.mkdirSync(point);
  const runs = [];
  while (runs.length < bench.rounds(3)) {
    const words = [CLI, '--host', `unix:${counter.socket}`, 'mount', share.name, point];
    const mount = bench.start(process.execPath, words, { stdio: 'ignore' });
    await bench.until(mount, () => fs.readFileSync('/proc/mounts', 'utf8').includes(point));
    // Only the child may enter the mount: this process relays its calls, and must not wait for one.
    runs.push(await callsOf(() => bench.run('git', ['-C', join(point, repository), ...GIT_STATUS])));
    mount.kill();
    await once(mount, 'exit');
  }
  yield figure('mounted on this machine', median(runs));
}
