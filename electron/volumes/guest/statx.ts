// The entries of a listing, by statx(2). Node's lstat would walk through /proc to the folder for each, and make four
// dates that nobody reads: together, two thirds of what listing a large tree costs.
import { native } from '../../base/libc';
import { NS_PER_S } from '../../base/units';
import { typeOfMode } from '../../vboxsf/attributes';
import type { FileInfo } from '../types';

const AT_SYMLINK_NOFOLLOW = 0x100;
const AT_NO_AUTOMOUNT = 0x800;
const BASIC_STATS_AND_BIRTH = 0xfff;

/** Offsets in `struct statx`, which is the same on every architecture. */
const AT = { nlink: 16, uid: 20, gid: 24, mode: 28, inode: 32, size: 40, blocks: 48, major: 136, minor: 140 } as const;
const TIME_AT = { access: 64, birth: 80, change: 96, modification: 112 } as const;

const answer = new Uint8Array(256);
const view = new DataView(answer.buffer);
let statx: ((fd: number, name: string, flags: number, mask: number, into: Uint8Array) => number) | null | undefined;

/** A C library before glibc 2.28 has none. */
function bind(): NonNullable<typeof statx> | null {
  try {
    return native().libc.func('int statx(int, const char *, int, unsigned int, void *)') as NonNullable<typeof statx>;
  } catch {
    return null;
  }
}

const u32 = (at: number): number => view.getUint32(at, true);
const u64 = (at: number): number => u32(at) + u32(at + 4) * 2 ** 32;
const timeAt = (at: number): bigint => view.getBigInt64(at, true) * NS_PER_S + BigInt(u32(at + 8));

/** As `makedev` gives it for the kernel's 12 and 20 bits. */
const deviceOf = (major: number, minor: number): number => (minor & 0xff) + major * 2 ** 8 + (minor >>> 8) * 2 ** 20;

/** What `toFileInfo` makes of an lstat. Undefined on any failure, which an lstat will then put into words. */
export function statEntry(folderFd: number, name: string, keepsIdentity: boolean): FileInfo | undefined {
  if (statx === undefined) statx = bind();
  if (statx?.(folderFd, name, AT_SYMLINK_NOFOLLOW | AT_NO_AUTOMOUNT, BASIC_STATS_AND_BIRTH, answer) !== 0)
    return undefined;
  const [mode, nlink] = [view.getUint16(AT.mode, true), u32(AT.nlink)];
  return {
    type: typeOfMode(mode),
    mode,
    uid: u32(AT.uid),
    gid: u32(AT.gid),
    hostMode: mode,
    hostId: keepsIdentity
      ? { device: deviceOf(u32(AT.major), u32(AT.minor)), inode: view.getBigUint64(AT.inode, true) }
      : undefined,
    hostLinks: nlink,
    nlink,
    sizeBytes: u64(AT.size),
    allocatedBytes: u64(AT.blocks) * 512,
    atimeNs: timeAt(TIME_AT.access),
    mtimeNs: timeAt(TIME_AT.modification),
    ctimeNs: timeAt(TIME_AT.change),
    btimeNs: keepsIdentity ? timeAt(TIME_AT.birth) : undefined,
  };
}
