// How a Unix host describes a file.
import { constants, lstatSync, statSync, type BigIntStats } from 'node:fs';
import { ADDITIONAL, DOS } from '../../../shfl/protocol';
import type { Client } from '../../state/client';
import { allocatedBytes } from '../local-files';
import type { Description } from '../system';

const { S_IFMT, S_IFDIR } = constants;
const DOT_NAME = /(?:^|\/)\.(?!\.?$)[^/]*$/;

/** Follows a last link unless the client has asked to see links. */
export const statFor = (client: Client, path: string): BigIntStats =>
  (client.seesLinks ? lstatSync : statSync)(path, { bigint: true });

/** The same, without the cost of an exception where there is no such entry. */
export const statIfPresent = (client: Client, path: string): BigIntStats | undefined =>
  (client.seesLinks ? lstatSync : statSync)(path, { bigint: true, throwIfNoEntry: false });

/** `path` decides only whether it is hidden. */
export function describe(stats: BigIntStats, path = ''): Description {
  const mode = Number(stats.mode) & (S_IFMT | 0o777);
  const dos = (stats.isDirectory() ? DOS.DIRECTORY : 0) | (mode & 0o222 ? 0 : DOS.READ_ONLY);
  return {
    size: Number(stats.size),
    allocated: allocatedBytes(stats),
    atime: BigInt.asIntN(64, stats.atimeNs),
    mtime: BigInt.asIntN(64, stats.mtimeNs),
    ctime: stats.ctimeNs,
    btime: stats.ctimeNs,
    mode,
    dos: (dos || DOS.NORMAL) | hiddenBit(path),
    additional: ADDITIONAL.UNIX,
    uid: Number(stats.uid),
    gid: Number(stats.gid),
    links: Number(stats.nlink),
    inodeDevice: Number(stats.dev) >>> 0,
    inode: BigInt.asUintN(64, stats.ino),
    device: Number(stats.rdev) >>> 0,
  };
}

/** For an entry that cannot be examined. */
export const describeType = (type: number, name: string): Description => ({
  mode: type,
  dos: (type === S_IFDIR ? DOS.DIRECTORY : DOS.NORMAL) | hiddenBit(name),
  additional: ADDITIONAL.NOTHING,
});

const hiddenBit = (path: string): number => (DOT_NAME.test(path) ? DOS.HIDDEN : 0);
