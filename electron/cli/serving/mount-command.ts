// `gangway mount SHARE DIR`, and the ending that it has in common with `gangway mount --all`.
import { resolve } from 'node:path';
import type { LostWrite } from '../../app/lost-writes';
import { controlFolder } from '../../app/mounting/control/protocol';
import { ControlServer } from '../../app/mounting/serving/control-server';
import { ServedShares } from '../../app/mounting/serving/served-shares';
import type { Workspace } from '../../app/workspace';
import { systemClock } from '../../base/clock';
import { allFinished } from '../../base/semaphore';
import type { FuseMount } from '../../fuse/fuse-mount';
import { EXIT } from '../process/exit-status';
import { catchStopSignal } from '../process/interruption';
import { describeLostWrite } from '../reports/host-reports';
import { note, reportError } from '../output/terminal';

const RETRY_MS = 500;

export const reportLoss = (lost: LostWrite): void => note(`Lost: ${describeLostWrite(lost)}`);

/** Taking the mount from under a program could cost it its work, so this waits for as long as `isWanted`. */
async function unmountWhenIdle(fuse: FuseMount, isWanted: () => boolean): Promise<void> {
  // The writer hears of a failure too, and may yet find room.
  await fuse.flush().catch(reportError);
  if (await fuse.unmountIfIdle()) return;
  const users = (await fuse.users()) ?? 'a program';
  note(`${fuse.point} is in use by ${users}, and stays mounted until it is free. Press Ctrl-C to unmount it anyway.`);
  do await systemClock.sleep(RETRY_MS);
  while (isWanted() && !(await fuse.unmountIfIdle()));
}

/** Unmounts each share once it is free, or all at the next signal. Gives the exit status. */
export async function unmountAll(served: ServedShares): Promise<number> {
  const signals = catchStopSignal();
  let isForced = false;
  const forced = signals.caught.then(() => (isForced = true));
  const mounts = await served.stopMounting();
  try {
    await Promise.race([allFinished(mounts.map((fuse) => unmountWhenIdle(fuse, () => !isForced))), forced]);
    return isForced ? EXIT.failure : EXIT.success;
  } finally {
    await allFinished(mounts.map((fuse) => fuse.forceUnmount())).finally(signals.release);
    await served.idle();
  }
}

/** Serves the mount until a signal comes, or somebody else unmounts it. */
export async function mountCommand(workspace: Workspace, share: string, directory: string): Promise<number> {
  // Before signals are caught: the host may take long to answer, and there is nothing to put in order yet.
  await workspace.mounts.mount(share);
  const signals = catchStopSignal();
  let noteUnmounted = (): void => undefined;
  const unmounted = new Promise<void>((resolve) => (noteUnmounted = resolve));
  const control: ControlServer = new ControlServer({
    describe: () => ({ mounts: served.facts(), problems: [] }),
    async answer(request) {
      if (request.type !== 'unmount') return served.answer(request);
      await served.unmount(request.share);
      // After the answer has gone out.
      setImmediate(noteUnmounted);
      return {};
    },
  });
  const served = new ServedShares(workspace, { onChange: control.announce, onLoss: reportLoss, onGone: noteUnmounted });
  try {
    // Without the socket the mount works all the same, but the window does not find it.
    await control.listen(controlFolder(workspace.folders)).catch(reportError);
    await served.mount(share, { directory: resolve(directory), options: [], makesFolder: false });
    // So that the engine sees the host make the share read-only, or writable again.
    workspace.watchShares(control.announce);
    for (const { share, point } of served.facts())
      note(`${share}: is mounted on ${point}. Press Ctrl-C to unmount it.`);
    await Promise.race([signals.caught, unmounted]);
    signals.release();
    return await unmountAll(served);
  } finally {
    await control.close();
  }
}
