import type { BigIntStats } from 'node:fs';
import { ignoring } from '../../base/errors';
import { typeOfMode } from '../../vboxsf/attributes';
import type { Capabilities, FileInfo } from '../types';

export const GUEST_CAPABILITIES: Capabilities = {
  readOnly: false,
  symlinks: true,
  showsLinks: true,
  nameRule: 'exact',
  naming: 'posix',
  remote: false,
  mapsModes: false,
  makesModesUp: false,
  chosenModes: {},
  listingsLag: false,
  guestPaths: true,
};

/** FAT and its like refuse modes, which must not fail a copy. */
export const ignoringRefusedMode = ignoring('EPERM', 'ENOTSUP', 'ENOSYS');

/** Unless the file system `keepsIdentity`, its numbers would mislead, and are left out. */
export function toFileInfo(stats: BigIntStats, keepsIdentity = true): FileInfo {
  const mode = Number(stats.mode);
  return {
    type: typeOfMode(mode),
    mode,
    uid: Number(stats.uid),
    gid: Number(stats.gid),
    hostMode: mode,
    hostId: keepsIdentity ? { device: Number(stats.dev), inode: stats.ino } : undefined,
    hostLinks: Number(stats.nlink),
    nlink: Number(stats.nlink),
    sizeBytes: Number(stats.size),
    allocatedBytes: Number(stats.blocks) * 512,
    atimeNs: stats.atimeNs,
    mtimeNs: stats.mtimeNs,
    ctimeNs: stats.ctimeNs,
    btimeNs: keepsIdentity ? stats.birthtimeNs : undefined,
  };
}
