import { resolve } from 'node:path';
import { FuseMounts } from '../app/fuse-mounts';
import type { Workspace } from '../app/workspace';
import { systemClock } from '../base/clock';
import type { FuseMount } from '../fuse/fuse-mount';
import { EXIT } from './exit-status';
import { catchStopSignal } from './interruption';
import { describeLostWrite } from './host-reports';
import { note, reportError } from './terminal';

const RETRY_MS = 500;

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

/** Serves the mount until a signal comes, or somebody else unmounts it. */
export async function mountCommand(workspace: Workspace, share: string, directory: string): Promise<number> {
  const volume = await workspace.mounts.mount(share);
  let signals = catchStopSignal();
  const mounts = new FuseMounts(workspace, (lost) => note(`Lost: ${describeLostWrite(lost)}`));
  const fuse = await mounts.start(volume, resolve(directory));
  // So that the engine sees the host make the share read-only, or writable again.
  workspace.watchShares(() => undefined);
  note(`${volume.mount.share.name}: is mounted on ${fuse.point}. Press Ctrl-C to unmount it.`);
  await Promise.race([signals.caught, fuse.ended]);

  signals.release();
  signals = catchStopSignal();
  let isForced = false;
  try {
    const forced = signals.caught.then(() => (isForced = true));
    await Promise.race([unmountWhenIdle(fuse, () => !isForced), forced]);
    return isForced ? EXIT.failure : EXIT.success;
  } finally {
    await fuse.forceUnmount().finally(signals.release);
  }
}
