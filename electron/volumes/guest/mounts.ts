import { readMountTable, type GuestMount } from '../../base/mount-table';
import { isWithin, parentPath } from '../location';

/** File systems that answer from this machine's own disk or memory, with no server to wait for. */
const LOCAL_TYPES = new Set(['ext2', 'ext3', 'ext4', 'xfs', 'btrfs', 'f2fs', 'zfs', 'bcachefs', 'tmpfs', 'overlay']);
const TABLE_TTL_MS = 1000;

let cached: { untilMs: number; table: Promise<GuestMount[]> } | undefined;

export function guestMounts(): Promise<GuestMount[]> {
  const nowMs = performance.now();
  if (!cached || cached.untilMs < nowMs) cached = { untilMs: nowMs + TABLE_TTL_MS, table: readMountTable() };
  return cached.table;
}

export const mountHolding = (mounts: GuestMount[], realPath: string): GuestMount | undefined =>
  mounts
    .filter(({ point }) => isWithin(point, realPath))
    .sort((a, b) => a.point.length - b.point.length)
    .at(-1);

export const isLocalDisk = (mount: GuestMount | undefined): boolean => LOCAL_TYPES.has(mount?.type ?? '');

export interface FolderTraits {
  /** A call on one of its entries is sure not to wait for a server or a FUSE daemon. */
  answersPromptly: boolean;
  /**
   * Its inode numbers last, and are the only ones that its files have. Those of FAT and overlays change, and a share
   * that is mounted in the guest has others on the host.
   */
  keepsIdentity: boolean;
}

export async function traitsOfFolder(realPath: string): Promise<FolderTraits> {
  const mounts = await guestMounts();
  const holding = mountHolding(mounts, realPath);
  const onEntries = mounts.filter(({ point }) => parentPath(point) === realPath);
  return {
    answersPromptly: [holding, ...onEntries].every(isLocalDisk),
    keepsIdentity: isLocalDisk(holding) && holding?.type !== 'overlay',
  };
}
