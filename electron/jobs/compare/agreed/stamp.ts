// One side's version of an entry, as it was when the two sides agreed on it.
import { changeBetween, LINK_FILE_BYTES, type FileType, type Version } from '../../../base/identity';
import type { Folder } from '../../../volumes/folder';
import type { FileInfo } from '../../../volumes/types';
import { mayBeShifted } from '../times';

/** It has no device number, which a restart may change. */
export interface Stamp extends Version {
  name: string;
  /** The inode number, or where there is none the birth time. */
  serial: bigint;
  isMountPoint: boolean;
}

export const serialOf = ({ hostId, btimeNs }: Version): bigint => hostId?.inode ?? BigInt.asUintN(64, btimeNs ?? 0n);

export const isMountPoint = ({ type, hostId }: Version, parent: Folder | undefined): boolean =>
  type === 'directory' && hostId?.device !== parent?.info.hostId?.device;

export function stampOf(name: string, version: Version, parent: Folder | undefined): Stamp {
  const { type, sizeBytes, mtimeNs, ctimeNs } = version;
  const marks = { serial: serialOf(version), isMountPoint: isMountPoint(version, parent) };
  return { name, type, sizeBytes, mtimeNs, ctimeNs, ...marks, hostId: undefined, btimeNs: undefined };
}

export const STAMP_BYTES = 33;
const TYPES: FileType[] = ['file', 'directory', 'symlink', 'other'];
const MOUNT_POINT = 0x80;

export function writeStamp(view: DataView, at: number, stamp: Stamp): void {
  view.setUint8(at, TYPES.indexOf(stamp.type) | (stamp.isMountPoint ? MOUNT_POINT : 0));
  view.setFloat64(at + 1, stamp.sizeBytes, true);
  view.setBigInt64(at + 9, stamp.mtimeNs, true);
  view.setBigInt64(at + 17, stamp.ctimeNs ?? -1n, true);
  view.setBigUint64(at + 25, stamp.serial, true);
}

export function readStamp(view: DataView, at: number, name: string): Stamp {
  const flags = view.getUint8(at);
  const ctimeNs = view.getBigInt64(at + 17, true);
  return {
    name,
    type: TYPES[flags & ~MOUNT_POINT] ?? 'other',
    sizeBytes: view.getFloat64(at + 1, true),
    mtimeNs: view.getBigInt64(at + 9, true),
    ctimeNs: ctimeNs === -1n ? undefined : ctimeNs,
    serial: view.getBigUint64(at + 25, true),
    isMountPoint: (flags & MOUNT_POINT) !== 0,
    hostId: undefined,
    btimeNs: undefined,
  };
}

/** Whether a link shows as the file that stores it, as it does without the option mfsymlinks. */
export const isLinkShownAsFile = (stamp: Stamp, now: FileInfo): boolean =>
  stamp.type === 'symlink' && now.type === 'file' && now.sizeBytes === LINK_FILE_BYTES && stamp.mtimeNs === now.mtimeNs;

/** `touched`: only the bytes can tell. Some disks number their files anew at each mount, or shift their times. */
export function changeSince(stamp: Stamp, now: FileInfo): 'none' | 'touched' | 'changed' {
  const change = changeBetween(stamp, now);
  if (change === 'none') return now.type === 'directory' || stamp.serial === serialOf(now) ? 'none' : 'touched';
  if (change === 'touched') return change;
  // A stamp holds 64 bits of a time, and the guest's disk takes more.
  const mtimeNs = BigInt.asIntN(64, now.mtimeNs);
  if (mtimeNs !== now.mtimeNs) return changeSince(stamp, { ...now, mtimeNs });
  const isShifted = mayBeShifted(stamp.mtimeNs, mtimeNs) && changeBetween({ ...stamp, mtimeNs }, now) !== 'changed';
  return isShifted ? 'touched' : 'changed';
}
