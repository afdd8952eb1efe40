// What modification times can tell, on disks that keep them to anything from a nanosecond to two seconds.
import { toMicroseconds } from '../../base/file-times';
import type { Version } from '../../base/identity';
import { NS_PER_MS, NS_PER_S } from '../../base/units';

/** Of FAT; of HFS+ and many file servers; of exFAT; of programs that set times in milliseconds; of VirtualBox. */
const GRAINS_NS = [2n * NS_PER_S, NS_PER_S, 10n * NS_PER_MS, NS_PER_MS, 1000n];
const QUARTER_HOUR_NS = 15n * 60n * NS_PER_S;
const MAX_SHIFT_NS = 26n * 4n * QUARTER_HOUR_NS;
/** The clock that stamps files ticks every 16 ms on Windows, and more often elsewhere. */
const TICK_MS = 20;
/** A coarse disk's two seconds, and a host whose clock is not quite the guest's. */
const COARSE_TICK_MS = 60_000;

const distance = (a: bigint, b: bigint): bigint => (a < b ? b - a : a - b);

const grainOf = (timeNs: bigint): bigint => GRAINS_NS.find((grainNs) => timeNs % grainNs === 0n) ?? 1n;

/** `near`: one may be what a coarser disk has made of the other. */
export function compareTimes(aNs: bigint, bNs: bigint): 'same' | 'near' | 'apart' {
  if (aNs === bNs || toMicroseconds(aNs) === toMicroseconds(bNs)) return 'same';
  const [grainOfA, grainOfB] = [grainOf(aNs), grainOf(bNs)];
  return distance(aNs, bNs) < (grainOfA > grainOfB ? grainOfA : grainOfB) ? 'near' : 'apart';
}

/** FAT stores local times, so all of them move when the time zone changes or summer time begins. */
export function mayBeShifted(beforeNs: bigint, nowNs: bigint): boolean {
  const shiftNs = distance(beforeNs, nowNs);
  return shiftNs > 0n && shiftNs <= MAX_SHIFT_NS && shiftNs % QUARTER_HOUR_NS === 0n;
}

/** Whether the mtime is that of a write. A copy is given its time afterwards, which moves the ctime. */
export const hasOwnTime = ({ mtimeNs, ctimeNs }: Version): boolean => mtimeNs === ctimeNs;

/** Whether a file that was seen since `sinceMs` could be written once more without getting another time. */
export function isWithinTick({ mtimeNs, ctimeNs = 0n }: Version, sinceMs: number): boolean {
  const tickMs = mtimeNs % NS_PER_S === 0n && ctimeNs % NS_PER_S === 0n ? COARSE_TICK_MS : TICK_MS;
  const mtimeMs = Number(mtimeNs / NS_PER_MS);
  return mtimeMs > sinceMs - tickMs && mtimeMs < Date.now() + tickMs;
}
