// `git status` on 10,000 files, with Git's default settings, on a new mount, in host calls.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { quoteForShell } from '../../../electron/base/text';
import { USER_ID } from '../../vm/rig/guest-image';
import { CLI, type Bench } from '../bench';
import { countCalls } from '../call-counter';
import { countedGuest } from '../counted-guest';
import { besideDrivers, kernelAgain } from '../drivers';
import { median, type Figure } from '../figures';
import { tree } from '../samples';
import { ScratchShare } from '../share';

const [EDITED, NEW] = ['dir042/file042.bin', 'dir099/new'];
const STATUS = ` M ${EDITED}\n?? ${NEW}\n`;
/** Without the option, one run might rewrite the index for the next. */
const GIT_STATUS = ['--no-optional-locks', 'status', '--porcelain'];
const WORK = 'git status on 10,000 files';
const DRIVERS = { kernel: 31_345, oracle: 10_731 };
const GOAL_CALLS = 1000;
/** Git compares owners too, so this machine shows the files as the guest does, and lets its own user write. */
const AS_IN_GUEST = `uid=${USER_ID},gid=${USER_ID},dmode=777,fmode=666`;

async function writeRepository(bench: Bench, path: string): Promise<void> {
  tree(10_000).write(path);
  const git = (...words: string[]) => bench.run('git', words, { cwd: path });
  // Git reads every file that is as new as the index.
  await bench.run('find', [path, '-type', 'f', '-exec', 'touch', '-d', 'yesterday', '{}', '+']);
  await git('init', '--quiet', '--initial-branch=main');
  await git('add', '.');
  await git('-c', 'user.name=bench', '-c', 'user.email=', '-c', 'gc.auto=0', 'commit', '--quiet', '-m', 'Add');
  await git('repack', '-adq');
  for (const name of [EDITED, NEW]) fs.appendFileSync(join(path, name), 'more');
}

async function prepare(bench: Bench) {
  const share = await ScratchShare.open(bench);
  await writeRepository(bench, bench.path('repository'));
  await share.moveIn(bench.path('repository'), 'repository');
  const counter = await countCalls(bench, share.socket);
  const [repository, point] = [share.path('repository'), bench.path('mnt')];
  fs.mkdirSync(point);

  async function callsOnThisMachine(words: string[]): Promise<number> {
    const mountWords = [CLI, '--host', `unix:${counter.socket}`, '-o', AS_IN_GUEST, 'mount', share.name, point];
    const mount = bench.start(process.execPath, mountWords, { stdio: 'ignore' });
    await bench.until(mount, () => fs.readFileSync('/proc/mounts', 'utf8').includes(point));
    // Only the child may enter the mount: this process relays its calls, and must not wait for one.
    const git = () => bench.run('git', ['-c', 'safe.directory=*', '-C', join(point, repository), ...words]);
    const calls = await counter.during(async () => assert.equal(await git(), STATUS));
    mount.kill();
    await once(mount, 'exit');
    return calls;
  }

  async function callsInGuest(
    mount: 'callsOnOurMount' | 'callsOnKernelMount',
    timedByInstructions: boolean,
    settings = '',
  ) {
    const vm = await countedGuest(bench, share, counter, { programs: ['git'], timedByInstructions });
    const calls = await vm[mount](async (top) => {
      const script = `cd ${quoteForShell(`${top}/${repository}`)}; git ${settings} ${GIT_STATUS.join(' ')}`;
      assert.equal(await vm.guest.run(script, { deadlineMs: 900_000 }), STATUS);
    });
    await vm.stop();
    return calls;
  }

  /** Leaves the index as work on an earlier mount would have. */
  const refreshIndex = () => callsOnThisMachine(['status', '--porcelain']);
  return { callsOnThisMachine, callsInGuest, refreshIndex };
}

export async function* gitStatus(bench: Bench): AsyncIterable<Figure> {
  const { callsOnThisMachine, callsInGuest, refreshIndex } = await prepare(bench);
  await refreshIndex();
  const inGuest = await callsInGuest('callsOnOurMount', true);
  yield besideDrivers(`${WORK}, in the VM, at one instruction a nanosecond`, inGuest, DRIVERS, GOAL_CALLS);
  const runs = [];
  while (runs.length < bench.rounds(3)) runs.push(await callsOnThisMachine(GIT_STATUS));
  yield besideDrivers(`${WORK}, mounted on this machine`, median(runs), DRIVERS);
}

/** There the ttl runs out many times in each folder. */
export async function* gitStatusEmulated(bench: Bench): AsyncIterable<Figure> {
  const { callsInGuest, refreshIndex } = await prepare(bench);
  await refreshIndex();
  yield besideDrivers(
    `${WORK}, in the VM, at the speed of emulation`,
    await callsInGuest('callsOnOurMount', false),
    DRIVERS,
  );
}

/** The kernel numbers the files anew at each mount, so with its default settings Git would read them all. */
export async function* gitStatusOnKernel(bench: Bench): AsyncIterable<Figure> {
  const { callsInGuest } = await prepare(bench);
  yield kernelAgain(WORK, await callsInGuest('callsOnKernelMount', false, '-c core.checkStat=minimal'), DRIVERS);
}
