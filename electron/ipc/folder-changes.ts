// When a pane must list its folder again.
import { setTimeout as sleep } from 'node:timers/promises';
import { untilChanged, type Summary } from '../vboxsf/watch/until-changed';
import { ShareVolume } from '../volumes/share/share-volume';
import type { Place } from '../volumes/volume';

const TICK_MS = 1000;
const WAIT_MS_PER_ENTRY = 0.2;

/** The guest's own disk is cheap to list, so it counts as changed after a while, and sooner if a name has. */
async function untilDue({ volume, path }: Place, entryCount: number, signal: AbortSignal): Promise<void> {
  const dueAtMs = performance.now() + entryCount * WAIT_MS_PER_ENTRY;
  const { ctimeNs } = await volume.stat(path);
  do await sleep(TICK_MS, undefined, { signal, ref: false }).catch(() => undefined);
  while (!signal.aborted && performance.now() < dueAtMs && (await volume.stat(path)).ctimeNs === ctimeNs);
}

export function untilOutdated(folder: Place, seen: Summary, signal: AbortSignal): Promise<void> {
  const { volume, path } = folder;
  return volume instanceof ShareVolume
    ? untilChanged(volume.mount, path, seen, signal)
    : untilDue(folder, seen.entryCount, signal);
}
