// Everything at once, while processes are killed. docs/soak.md says what is checked, and how to run it for longer.
import { setTimeout as sleep } from 'node:timers/promises';
import { test as base, expect } from '@playwright/test';
import { servicesOf } from '../support/mount-service';
import { mountLine } from '../support/mount-table';
import { temporaryFilesIn } from './batch';
import { Dice } from './dice';
import { Editor } from './editing';
import { MountUser } from './mount-traffic';
import { descriptors, memoryMiB, processesOf } from './resources';
import { Rig, SOON } from './rig';
import { Transferrer, transfersOf } from './transfers';

const SEED = process.env.GANGWAY_SEED ?? '1';
const LONG_MS = Number(process.env.GANGWAY_SOAK_MINUTES ?? 0) * 60_000;
const HOSTS = LONG_MS ? { Linux: [], Windows: ['windows'], old: ['old'] } : { Linux: [] };
/** Longer than the engine waits for a host. */
const LONG_OUTAGE_MS = 11_000;
const ALLOWED_GROWTH_MIB = { heap: 4, resident: 64 };

/** Most moments are dull, so a kill waits until a user has a file half written. */
type Strike = [writer: 'window' | 'cli' | 'editor', ...victims: ('host' | 'window' | 'mount' | 'cli')[]];

/** Only a process that lives on can show a leak, so these spare the window and the mount. */
const SPARING: Strike[] = [
  ['window', 'host'],
  ['editor', 'host'],
  ['cli', 'cli'],
];
const RUTHLESS: Strike[] = [
  ['cli', 'host', 'mount'],
  ['editor', 'window'],
  ['window', 'host', 'window', 'mount', 'cli'],
];

const test = base.extend<{ faults: string[]; rig: Rig }>({
  faults: [[], { option: true }],
  async rig({ faults }, use) {
    const rig = new Rig(['latency=2', ...faults]);
    await use(rig);
    await rig.dispose();
    console.log(`Seed ${SEED}:`, rig.tally);
  },
});

class Soak {
  private readonly dice = new Dice(`${SEED} kills`);
  private readonly users;

  constructor(private readonly rig: Rig) {
    const dice = (name: string) => new Dice(`${SEED} ${name}`);
    this.users = {
      window: new Transferrer(rig, dice('window'), 'window'),
      cli: new Transferrer(rig, dice('cli'), 'cli'),
      editor: new Editor(rig, dice('editor')),
      first: new MountUser(rig, dice('first'), rig.window, rig.points.window, 'first'),
      second: new MountUser(rig, dice('second'), rig.mount, rig.points.cli, 'second'),
    };
  }

  /** Every user takes a turn, and nothing is killed: a handle that leaks stays at the host. */
  async calm(): Promise<void> {
    await Promise.all(Object.values(this.users).map((user) => user.turn()));
    await expect.poll(async () => (await this.rig.hostProcess.statistics()).openHandles, SOON).toBe(0);
  }

  /** The users work on while each strike falls, and again until the time is up. */
  async storm(strikes: Strike[], durationMs: number): Promise<void> {
    const endMs = performance.now() + durationMs;
    let isOver = false;
    const working = Object.values(this.users).map(async (user) => {
      while (!isOver) await user.turn();
    });
    const killing = (async () => {
      do for (const strike of this.dice.shuffled(strikes)) await this.strike(strike, () => isOver);
      while (performance.now() < endMs && !isOver);
    })();
    try {
      await Promise.race([killing, ...working]);
    } finally {
      isOver = true;
      // Whatever is being started must be there to be ended.
      await killing;
    }
    await Promise.all(working);
    await this.calm();
  }

  private async strike([writer, ...group]: Strike, isOver: () => boolean): Promise<void> {
    const { rig, dice, users } = this;
    await sleep(dice.below(LONG_MS ? 2000 : 500));
    if (!LONG_MS || dice.below(4) > 0) while (!users[writer].isWriting && !isOver()) await sleep(10);
    if (isOver()) return;
    await Promise.all(group.map((name) => rig[name].kill()));
    for (const name of group) rig.count(`kills of the ${name}`);
    if (LONG_MS && group.includes('host') && dice.below(12) === 0) await sleep(LONG_OUTAGE_MS);
    for (const name of group) await rig[name].start();
  }
}

async function expectNoMoreDescriptors(rig: Rig, before: Record<string, number>): Promise<void> {
  const grown = () => Object.entries(descriptors(rig)).filter(([kind, count]) => count > before[kind]);
  await expect.poll(grown, { ...SOON, message: `At the start: ${JSON.stringify(before)}` }).toEqual([]);
}

for (const [kind, faults] of Object.entries(HOSTS)) {
  test.describe(`${kind} host`, () => {
    test.use({ faults });

    test('nothing is lost and nothing leaks while processes are killed', async ({ rig }) => {
      test.setTimeout(240_000 + 2 * LONG_MS);
      const soak = new Soak(rig);
      await rig.host.start();
      await Promise.all([rig.window.start(), rig.mount.start(), rig.cli.start()]);
      await soak.calm();
      const atStart = descriptors(rig);

      await soak.storm(SPARING, LONG_MS / 4);
      if (LONG_MS) {
        const warm = await memoryMiB(rig);
        await soak.storm(SPARING, LONG_MS / 4);
        const later = await memoryMiB(rig);
        console.log('Memory in MiB:', warm, later);
        for (const [name, sizeMiB] of Object.entries(later))
          expect.soft(sizeMiB - warm[name], name).toBeLessThan(ALLOWED_GROWTH_MIB[name.split(' ')[1]]);
      }
      await expectNoMoreDescriptors(rig, atStart);

      await soak.storm(RUTHLESS, LONG_MS / 2);
      await expectNoMoreDescriptors(rig, atStart);
      const { gangway, mountProcess, points, tally } = rig;
      expect(tally['stale mounts cleared']).toBe(tally['kills of the window'] + tally['kills of the mount']);
      expect(await transfersOf(rig).call('interrupted')).toEqual([]);
      expect([gangway.shareFolder, gangway.home].flatMap(temporaryFilesIn)).toEqual([]);
      expect(gangway.pageErrors).toEqual([]);

      mountProcess.child.kill('SIGTERM');
      await Promise.all([mountProcess.output, gangway.quit()]);
      for (const pid of servicesOf(gangway.home)) process.kill(pid, 'SIGTERM');
      await expect.poll(() => servicesOf(gangway.home), SOON).toEqual([]);
      await rig.host.kill();
      expect(Object.values(points).filter(mountLine)).toEqual([]);
      await expect.poll(() => processesOf(rig), SOON).toEqual([]);
    });
  });
}
