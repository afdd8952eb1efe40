import { resolve } from 'node:path';
import { FuseMounts } from '../app/fuse-mounts';
import type { Workspace } from '../app/workspace';
import { systemClock } from '../base/clock';
import { hasCode } from '../base/errors';
import { explain } from '../base/explain';
import type { FuseMount } from '../fuse/fuse-mount';
import { EXIT } from './exit-status';
import { catchStopSignal } from './interruption';
import { note } from './terminal';

const RETRY_MS = 500;

/** Taking the mount from under a program could cost it its work, so this waits for as long as `isWanted`. */
async function unmountWhenIdle(fuse: FuseMount, isWanted: () => boolean): Promise<void> {
  try {
    return await fuse.unmount();
  } catch (error) {
    if (!hasCode(error, 'EBUSY')) throw error;
    note(`${fuse.point} stays mounted until it is free. ${explain(error).cause} Press Ctrl-C to unmount it anyway.`);
  }
  do await systemClock.sleep(RETRY_MS);
  while (isWanted() && !(await fuse.unmountIfIdle()));
}

/** Serves the mount until a signal comes, or somebody else unmounts it. */
export async function mountCommand(workspace: Workspace, share: string, directory: string): Promise<number> {
  const volume = await workspace.mounts.mount(share);
  let signals = catchStopSignal();
  const fuse = await new FuseMounts(workspace).start(volume, resolve(directory));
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
