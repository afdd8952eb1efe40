// Users who copy and move trees, and who take up again whatever was cut short.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import type { JobSnapshot, transfersContract } from '../../electron/ipc/contract/transfers';
import { formatLocation, sameLocation } from '../../electron/volumes/location';
import { Batch } from './batch';
import type { Dice } from './dice';
import type { Rig } from './rig';
import { attempt, type Victim } from './victim';

const CHECK_INTERVAL_MS = 50;

export const transfersOf = ({ ipc }: Rig) => ipc.client<typeof transfersContract>('transfers');

/** Answers the job's questions, and rejects unless it ends as done. */
async function seeThrough(transfers: ReturnType<typeof transfersOf>, id: string): Promise<void> {
  let stop = () => {};
  const { state, summary } = await new Promise<JobSnapshot>((resolve, reject) => {
    function follow({ snapshots }: { snapshots: JobSnapshot[] }) {
      const job = snapshots.find((snapshot) => snapshot.id === id);
      if (job?.summary) resolve(job);
      if (!job?.question) return;
      const { id: questionId, choices } = job.question;
      const choice = choices.find((offered) => ['merge', 'overwrite', 'retry'].includes(offered))!;
      transfers.call('answer', { id, questionId, choice, applyToAll: true }).catch(reject);
    }
    stop = transfers.on('jobs', undefined, follow, reject);
  }).finally(() => stop());
  if (state !== 'done') throw new Error(`The job is ${state}: ${JSON.stringify(summary?.failures.slice(0, 3))}`);
}

async function interruptedRuns(rig: Rig, { source }: Batch) {
  const jobs = await transfersOf(rig).call('interrupted');
  return jobs.filter(({ request }) => sameLocation(request.items[0].source, source));
}

async function inWindow(rig: Rig, batch: Batch): Promise<void> {
  const transfers = transfersOf(rig);
  const [earlier] = await interruptedRuns(rig, batch);
  const { 'transfers resumed': resumed = 0, 'transfers discarded': discarded = 0 } = rig.tally;
  if (earlier && resumed <= 2 * discarded) {
    await seeThrough(transfers, await transfers.call('resumeInterrupted', { id: earlier.id }));
    return rig.count('transfers resumed');
  }
  if (earlier) {
    await transfers.call('discardInterrupted', { id: earlier.id });
    assert.deepEqual(batch.temporaryFiles, []);
    rig.count('transfers discarded');
  }
  const { operation, source, folder, hasSource } = batch;
  if (hasSource)
    await seeThrough(transfers, await transfers.call('transfer', { operation, sources: [source], folder }));
}

async function onCommandLine(rig: Rig, dice: Dice, batch: Batch): Promise<void> {
  const { operation, source, folder, hasSource } = batch;
  const command = operation === 'copy' ? ['cp', '-r'] : ['mv'];
  const flags = ['--on-conflict', 'overwrite', ...dice.pick([[], ['--verify']])];
  if (hasSource) return rig.runCommand(...command, ...flags, formatLocation(source), formatLocation(folder));
  // A move was cut short after its last step. It cannot be repeated without its source, so the window clears it up.
  const clearUp = () => inWindow(rig, batch);
  while (!(await attempt([rig.host, rig.window], clearUp)));
}

export class Transferrer {
  private batch: Batch | undefined;
  private batches = 0;
  private readonly needs: Victim[];

  constructor(
    private readonly rig: Rig,
    private readonly dice: Dice,
    private readonly through: 'window' | 'cli',
  ) {
    this.needs = [rig.host, rig[through]];
  }

  /** Whether a kill now would leave a file half written. */
  get isWriting(): boolean {
    return this.batch !== undefined && this.batch.temporaryFiles.length > 0;
  }

  async turn(): Promise<void> {
    const { rig, dice, through } = this;
    const batch = (this.batch = new Batch(rig, dice, `${through}-${this.batches++}`));
    for (let isDone = false; !isDone;) {
      const running = attempt(this.needs, () =>
        through === 'window' ? inWindow(rig, batch) : onCommandLine(rig, dice, batch),
      );
      while ((await Promise.race([running, sleep(CHECK_INTERVAL_MS)])) === undefined) batch.checkNothingLost('size');
      isDone = await running;
      if (isDone) batch.checkDone();
      else {
        batch.checkNothingLost();
        rig.count(`transfers cut short (${through})`);
      }
    }
    this.batch = undefined;
    batch.remove();
    rig.count(`transfers (${through})`);
  }
}
