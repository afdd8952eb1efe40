// A file's times move in ticks, so a second change can hide behind the times of the first. A tick that had begun when a
// version was seen is over one tick's length later. That holds whatever the host's clock shows.
import { systemClock } from '../base/clock';
import type { Version } from '../base/identity';

/** Linux dates files to 10 ms at worst, and Windows to 16 ms. */
const FINE_TICK_MS = 20;
/** FAT keeps the mtime to two seconds, and HFS+ and ext3 to one. */
const COARSE_TICK_MS = 2000 + FINE_TICK_MS;
/** Far more than two clocks differ, even if one of them is in the wrong time zone. */
const LONG_AGO_MS = 48 * 60 * 60 * 1000;

const NS_PER_MS = 1_000_000n;

/** Resolves once a version that has just been seen is settled. */
export async function waitOutTick({ mtimeNs, ctimeNs = 0n }: Version): Promise<void> {
  const changedAtMs = Number((ctimeNs > mtimeNs ? ctimeNs : mtimeNs) / NS_PER_MS);
  if (Date.now() - changedAtMs > LONG_AGO_MS) return;
  // Programs set round mtimes too, but cannot set the ctime. FAT may give its birth time for that, to 10 ms.
  const isCoarse = mtimeNs % (1000n * NS_PER_MS) === 0n && ctimeNs % (10n * NS_PER_MS) === 0n;
  await systemClock.sleep(isCoarse ? COARSE_TICK_MS : FINE_TICK_MS);
}
