// A folder of the guest may hold a mount. To the user, what is behind that is no part of the folder: it is the host's
// files, or another disk's.
import { FsError, stated } from '../base/errors';
import { GANGWAY_MOUNT_TYPE, readMountTable, type GuestMount } from '../base/mount-table';
import { guestMounts } from './guest/mounts';
import { isWithin, type Location } from './location';

const isShare = ({ type }: GuestMount): boolean => type === GANGWAY_MOUNT_TYPE || type === 'vboxsf';

async function refuseHolder(operation: string, { share, path }: Location, counts: (mount: GuestMount) => boolean) {
  if (share !== null) return;
  const held = (await readMountTable()).find((mount) => counts(mount) && isWithin(path, mount.point));
  if (!held) return;
  const what = isShare(held) ? 'A share' : 'Another file system';
  const reason = stated(`${what} is mounted on ${held.point}, and its files would go too.`, 'Unmount it first.');
  throw new FsError('EPERM', { operation, path, reason });
}

/** For a folder that is to be deleted. The location is a real one. */
export const refuseHolderOfMount = (operation: string, folder: Location): Promise<void> =>
  refuseHolder(operation, folder, () => true);

/** For a folder that is to be moved. A rename would carry the mount along, into the trash for one. */
export const refuseHolderOfShare = (operation: string, folder: Location): Promise<void> =>
  refuseHolder(operation, folder, isShare);

/** For a folder that is met on the way down. Gangway mounts in the home folder unasked, and a copy of that is not meant to hold shares. */
export async function refuseGangwayMount({ share, path }: Location): Promise<void> {
  if (share !== null) return;
  if (!(await guestMounts()).some(({ point, type }) => point === path && type === GANGWAY_MOUNT_TYPE)) return;
  const reason = stated('A share is mounted there.', 'If you want its files too, name the share itself.');
  throw new FsError('EXDEV', { operation: 'enter', path, reason });
}
