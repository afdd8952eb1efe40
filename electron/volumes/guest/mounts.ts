import { isLocalDisk } from '../../base/local-disks';
import { mountHolding, readMountTable, type GuestMount } from '../../base/mount-table';
import { parentPath } from '../location';

const TABLE_TTL_MS = 1000;

let cached: { untilMs: number; table: Promise<GuestMount[]> } | undefined;

export function guestMounts(): Promise<GuestMount[]> {
  const nowMs = performance.now();
  if (!cached || cached.untilMs < nowMs) cached = { untilMs: nowMs + TABLE_TTL_MS, table: readMountTable() };
  return cached.table;
}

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
