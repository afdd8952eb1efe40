// Giving a name to something new. The host decides whether the name is free, so nothing is looked up first.
import { constants } from 'node:fs';
import { hasCode, stated } from '../../base/errors';
import { CREATE } from '../../shfl/protocol';
import { STATUS } from '../../shfl/status';
import { LINK_MODE, PERMISSION_BITS, typeOfMode } from '../attributes';
import { modeForHost } from '../metadata/changes';
import { checkPath, failure } from '../names';
import type { Lease } from '../remote/handle-table';
import type { NewName } from '../remote/remote-share';
import { storeLink } from '../stored-links/store';
import type { Inode } from '../tree/inode';
import { Listing } from '../tree/listing';
import type { Place } from '../tree/name-cache';
import type { Walk } from '../tree/walk';
import type { LinkManner, Stat, Where } from '../types';
import { linkTargetForHost } from '../windows/links';
import { removeLocked } from './remove';
import { setAttributes } from './setattr';

const { S_IFBLK, S_IFCHR, S_IFDIR, S_IFIFO, S_IFMT, S_IFSOCK } = constants;

const TAKEN_BY_TWIN = stated(
  'A name that differs only in case exists, and the host is ignoring case in this share, as it does after a saved VM is restored.',
  'Choose another name, or end every other use of the share in this VM, mounts included, and try again.',
);

/** Runs `make` with the name locked, once the caller is known to have the right. */
export async function withNewName<T>(walk: Walk, place: Place, make: (name: NewName) => Promise<T>): Promise<T> {
  const { names, nameLocks, share } = walk.sb;
  try {
    await walk.requireChangeIn(place.directory);
  } catch (refusal) {
    // As on Linux, "it exists" comes first. `mkdir -p` depends on that.
    throw (await nameLocks.with(place, () => walk.lookupLocked(place))) ? failure('EEXIST') : refusal;
  }
  const isListed = () => Listing.spells(walk.sb, place);
  return nameLocks.with(place, async () => {
    try {
      if (walk.sb.metadata?.specials.has(place)) throw failure('EEXIST');
      return await make({ path: names.pathOf(place), knownToExist: names.peek(place)?.inode !== undefined, isListed });
    } catch (error) {
      names.doubt(place);
      const ignoresCaseForNow = !share.hostIgnoresCase && !share.info.caseSensitive;
      if (
        !hasCode(error, 'EEXIST') ||
        !ignoresCaseForNow ||
        walk.sb.metadata?.specials.has(place) ||
        (await isListed())
      )
        throw error;
      throw error.with({ reason: TAKEN_BY_TWIN });
    }
  });
}

/** Makes a file or a folder, and gives the permission bits that the host should end up with. `mode` has its type bits. */
export async function createOnHost(
  { sb: { share, metadata }, credentials }: Walk,
  place: Place,
  name: NewName,
  access: number,
  mode: number,
): Promise<{ lease: Lease; hostMode: number }> {
  const ownership = metadata?.ownershipOfNew(credentials, place, mode);
  const hostMode = ownership ? modeForHost(ownership.mode) : mode & PERMISSION_BITS;
  const lease = await share.create(name, access, hostMode);
  try {
    if (ownership) await metadata?.made(place, lease.info, ownership);
  } catch (error) {
    // Without its record it might be open to everybody.
    await lease.table.close(lease);
    await share.remove(name.path, typeOfMode(mode)).catch(() => undefined);
    throw error;
  }
  return { lease, hostMode };
}

async function newPlace(walk: Walk, where: Where): Promise<Place> {
  const { place } = await walk.find(where, 'leave');
  if (!place) throw failure('EEXIST');
  return place;
}

export async function mkdir(walk: Walk, where: Where, mode: number): Promise<Stat> {
  const { sb, origin } = walk;
  const place = await newPlace(walk, where);
  const access = CREATE.DIRECTORY | CREATE.READ | CREATE.ATTR_WRITE;
  return withNewName(walk, place, (name) =>
    sb.resources.traffic.ownHandles.run(1, async () => {
      const isListed = () => Listing.spellsWithOwnHandle(sb, place);
      const asFolder = S_IFDIR | (mode & ~S_IFMT);
      const began = sb.names.now();
      const { lease, hostMode } = await createOnHost(walk, place, { ...name, isListed }, access, asFolder);
      const inode = walk.hold(sb.names.created(place, lease.info, origin));
      // After a lost answer the folder was only opened, and somebody else may have made and filled it.
      if (lease.flags & CREATE.FAIL_IF_EXISTS) sb.names.learnCensus(inode, began);
      const file = sb.handles.adopt(inode, lease, access);
      try {
        // The host makes every folder 0777 less its umask, whatever is asked.
        const isTooOpen = (lease.info.mode & PERMISSION_BITS & ~hostMode) !== 0;
        return isTooOpen
          ? await setAttributes(sb, inode, file, { mode: lease.info.mode & hostMode }, origin)
          : sb.stat(inode);
      } finally {
        await sb.handles.close(file);
      }
    }),
  );
}

/** For a pipe, a socket or a device. Whether the caller may make a device is for the kernel to say. */
export async function mknod(walk: Walk, where: Where, mode: number, rdev: number): Promise<Stat> {
  const { sb, credentials, origin } = walk;
  const { metadata } = sb;
  if (!metadata) throw failure('EPERM', { kind: 'not-in-protocol', feature: 'pipes, sockets or devices' });
  if (![S_IFIFO, S_IFSOCK, S_IFCHR, S_IFBLK].includes(mode & S_IFMT)) throw failure('EINVAL');
  const place = await newPlace(walk, where);
  return withNewName(walk, place, async () =>
    sb.stat(await metadata.specials.make(place, metadata.ownershipOfNew(credentials, place, mode), rdev, origin)),
  );
}

/** Rejects with EPERM if the host allows no such link. */
async function makeRealLink({ sb, origin }: Walk, place: Place, name: NewName, hostTarget: string): Promise<Inode> {
  const info = await sb.share.symlink(name, hostTarget).catch((error: unknown) => {
    if (hasCode(error, 'EPERM') && error.status === STATUS.PRIVILEGE_NOT_HELD)
      throw error.with({ reason: { kind: 'no-link-privilege' } });
    if (!hasCode(error, 'EROFS') || !sb.share.info.writable) throw error;
    throw error.with({ reason: { kind: 'links-forbidden', share: sb.share.info.name } }, 'EPERM');
  });
  const inode = sb.names.created(place, info, origin);
  // Such a mount must see the target under this name, not the link.
  if (sb.options.followSymlinks) sb.names.doubt(place);
  return inode;
}

/** A share that allows links may still refuse one: for its target, for a privilege, or because its disk has none. */
const mayBeStoredInstead = (error: unknown): boolean =>
  hasCode(error, 'EPERM', 'ENOSYS') || (hasCode(error, 'EINVAL') && error.status === STATUS.INVALID_NAME);

export async function symlink(walk: Walk, target: string, where: Where, manner: LinkManner): Promise<Stat> {
  const { sb } = walk;
  if (target === '') throw failure('ENOENT');
  checkPath(target);
  const place = await newPlace(walk, where);
  // The host would make a link in a share that has since become read-only.
  await sb.share.refreshInfo();
  const { mfSymlinks } = sb.options;
  const hostTarget = mfSymlinks && !sb.share.info.symlinks ? undefined : await linkTargetForHost(walk, place, target);
  return withNewName(walk, place, async (name) => {
    const unlessStorable = (error: unknown): undefined => {
      if (!mfSymlinks || !mayBeStoredInstead(error)) throw error;
    };
    const real =
      hostTarget === undefined ? undefined : await makeRealLink(walk, place, name, hostTarget).catch(unlessStorable);
    const link = walk.hold(real ?? (await storeLink(walk, place, target, manner)));
    const { metadata } = sb;
    if (metadata) {
      const ownership = metadata.ownershipOfNew(walk.credentials, place, LINK_MODE);
      await metadata.made(place, link.info, ownership).catch(async (error: unknown) => {
        await removeLocked(walk, place, link).catch(() => undefined);
        throw error;
      });
      sb.announce({ kind: 'attributes', ino: link.ino, origin: walk.origin });
    }
    return sb.stat(link);
  });
}
