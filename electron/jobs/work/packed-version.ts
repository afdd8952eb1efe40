// A version in a few bytes, for plans and journals, which may hold millions.
import type { FileType, Version } from '../../base/identity';
import { bool, i32, i64, size64, struct, u32, u64, u8 } from '../../base/struct';

const TYPES: FileType[] = ['file', 'directory', 'symlink', 'other'];
/** The guest's disk takes times that 64 bits of nanoseconds do not reach. */
const HIGH_BITS = 64n;

const LAYOUT = struct({
  type: u8,
  hasId: bool,
  device: u32,
  inode: u64,
  sizeBytes: size64,
  mtimeLowNs: u64,
  mtimeHighNs: i32,
  /** Zero if it is not to be compared. */
  ctimeNs: i64,
  btimeNs: i64,
});

export const PACKED_VERSION_BYTES = LAYOUT.sizeBytes;

export function packVersion(version: Version, into = Buffer.allocUnsafe(PACKED_VERSION_BYTES), at = 0): Buffer {
  const { type, hostId, sizeBytes, mtimeNs, ctimeNs = 0n, btimeNs = 0n } = version;
  LAYOUT.write(into, at, {
    type: TYPES.indexOf(type),
    hasId: hostId !== undefined,
    device: hostId?.device ?? 0,
    inode: hostId?.inode ?? 0n,
    sizeBytes,
    mtimeLowNs: BigInt.asUintN(64, mtimeNs),
    mtimeHighNs: Number(mtimeNs >> HIGH_BITS),
    ctimeNs,
    btimeNs,
  });
  return into;
}

export function unpackVersion(packed: Buffer, at = 0): Version {
  const { type, hasId, device, inode, sizeBytes, mtimeLowNs, mtimeHighNs, ctimeNs, btimeNs } = LAYOUT.read(packed, at);
  return {
    type: TYPES[type] ?? 'other',
    hostId: hasId ? { device, inode } : undefined,
    sizeBytes,
    mtimeNs: (BigInt(mtimeHighNs) << HIGH_BITS) + mtimeLowNs,
    ctimeNs: ctimeNs === 0n ? undefined : ctimeNs,
    btimeNs: btimeNs === 0n ? undefined : btimeNs,
  };
}
