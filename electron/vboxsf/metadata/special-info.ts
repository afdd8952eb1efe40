// A special file as the name cache takes it: described as if the host had it, on a device that no host has.
import { ADDITIONAL, DOS } from '../../shfl/protocol';
import type { ObjectInfo } from '../../shfl/structures';
import { typeOfMode } from '../attributes';
import type { Special } from './store/format';

const GUEST_DEVICE = 0xffff_ffff;

export const isGuestOnly = (info: ObjectInfo): boolean =>
  info.inodeDevice === GUEST_DEVICE && typeOfMode(info.mode) === 'other';

export const infoOf = ({ id, mode, uid, gid, rdev, atimeNs, mtimeNs, ctimeNs }: Special): ObjectInfo => ({
  size: 0,
  allocated: 0,
  atime: BigInt(atimeNs),
  mtime: BigInt(mtimeNs),
  ctime: BigInt(ctimeNs),
  btime: 0n,
  mode,
  dos: DOS.NORMAL,
  additional: ADDITIONAL.UNIX,
  uid,
  gid,
  links: 1,
  inodeDevice: GUEST_DEVICE,
  inode: BigInt(id),
  userFlags: 0,
  generation: 0,
  device: rdev,
});

export const specialOf = ({ inode, mode, uid, gid, device, atime, mtime, ctime }: ObjectInfo): Special => ({
  id: String(inode),
  mode,
  uid,
  gid,
  rdev: device,
  atimeNs: String(atime),
  mtimeNs: String(mtime),
  ctimeNs: String(ctime),
});
