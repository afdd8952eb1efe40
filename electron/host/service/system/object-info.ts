// How the host describes a file.
import { constants, lstatSync, statSync, type BigIntStats } from 'node:fs';
import { ADDITIONAL, DOS } from '../../../shfl/protocol';
import type { ObjectInfo } from '../../../shfl/structures';
import type { Call } from '../call';

const { S_IFMT, S_IFDIR } = constants;
const BLOCK_BYTES = 512;
const DOT_NAME = /(?:^|\/)\.(?!\.?$)[^/]*$/;

/** Follows a last link unless the client has asked to see links. */
export const statFor = ({ client }: Call, path: string): BigIntStats =>
  (client.seesLinks ? lstatSync : statSync)(path, { bigint: true });

/** The same, without the cost of an exception where there is no such entry. */
export const statIfPresent = ({ client }: Call, path: string): BigIntStats | undefined =>
  (client.seesLinks ? lstatSync : statSync)(path, { bigint: true, throwIfNoEntry: false });

/** The permissions that DOS attributes stand for. */
export const permissionsOfDos = (dos: number): number =>
  0o444 | (dos & DOS.READ_ONLY ? 0 : 0o222) | (dos & DOS.DIRECTORY ? 0o111 : 0);

/** `path` decides only whether it is hidden. */
export function describe({ host }: Call, stats: BigIntStats, path = ''): Partial<ObjectInfo> & { mode: number } {
  const mode = Number(stats.mode) & (S_IFMT | 0o777);
  const type = mode & S_IFMT;
  const dos = (type === S_IFDIR ? DOS.DIRECTORY : 0) | (mode & 0o222 ? 0 : DOS.READ_ONLY);
  const { windows } = host.behaviour;
  const info = {
    size: Number(stats.size),
    allocated: Number(stats.blocks) * BLOCK_BYTES,
    atime: BigInt.asIntN(64, stats.atimeNs),
    mtime: BigInt.asIntN(64, stats.mtimeNs),
    ctime: stats.ctimeNs,
    btime: windows ? stats.birthtimeNs : stats.ctimeNs,
    mode: windows ? type | permissionsOfDos(dos) : mode,
    dos: windows ? dos | (type === S_IFDIR ? 0 : DOS.ARCHIVE) : (dos || DOS.NORMAL) | hiddenBit(path),
    additional: windows ? ADDITIONAL.NOTHING : ADDITIONAL.UNIX,
  };
  if (windows) return info;
  return Object.assign(info, {
    uid: Number(stats.uid),
    gid: Number(stats.gid),
    links: Number(stats.nlink),
    inodeDevice: Number(stats.dev) >>> 0,
    inode: BigInt.asUintN(64, stats.ino),
    device: Number(stats.rdev) >>> 0,
  });
}

/** For lookups, file opens and listings, where a Windows host lets everything be run. */
export function describeRunnable(call: Call, stats: BigIntStats, path?: string): Partial<ObjectInfo> {
  const info = describe(call, stats, path);
  if (call.host.behaviour.windows) info.mode |= 0o111;
  return info;
}

/** For an entry that cannot be examined. */
export const describeType = (type: number, name: string): Partial<ObjectInfo> => ({
  mode: type,
  dos: (type === S_IFDIR ? DOS.DIRECTORY : DOS.NORMAL) | hiddenBit(name),
  additional: ADDITIONAL.NOTHING,
});

const hiddenBit = (path: string): number => (DOT_NAME.test(path) ? DOS.HIDDEN : 0);

/** A time for `utimes`, cut to microseconds. It is text because Node takes a negative number for "now". */
export function utimesArgument(timeNs: bigint): string {
  const magnitudeUs = (timeNs < 0n ? -timeNs : timeNs) / 1000n;
  const whole = Number(magnitudeUs / 1_000_000n);
  const fractionUs = Number(magnitudeUs % 1_000_000n);
  let seconds = whole + fractionUs / 1e6;
  // The nearest double may lie just below, and would then be cut to the microsecond before.
  if ((seconds - whole) * 1e9 < fractionUs * 1000) seconds += 5e-7;
  return String(timeNs < 0n ? -seconds : seconds);
}
