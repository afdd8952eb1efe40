// From the host's modes to the guest's, and the permission check that Linux would make on the result.
import { constants } from 'node:fs';
import type { Reason } from '../base/errors';
import type { Version } from '../base/identity';
import { ADDITIONAL } from '../shfl/protocol';
import type { ObjectInfo } from '../shfl/structures';
import type { MountOptions } from './options/types';
import type { Credentials, FileType, Ownership, Stat } from './types';

const { S_IFMT, S_IFREG, S_IFDIR, S_IFLNK, X_OK } = constants;

/** Setuid, setgid and sticky are left out: they never cross to or from the host. */
export const PERMISSION_BITS = 0o777;
export const OWNER_READ_WRITE = 0o600;
export const LINK_MODE = S_IFLNK | 0o777;

type Mapping = Pick<MountOptions, 'uid' | 'gid' | 'dmode' | 'fmode' | 'dmask' | 'fmask'>;

export function typeOfMode(mode: number): FileType {
  const bits = mode & S_IFMT;
  return bits === S_IFREG ? 'file' : bits === S_IFDIR ? 'directory' : bits === S_IFLNK ? 'symlink' : 'other';
}

export const hasHostId = (info: ObjectInfo): boolean => info.additional === ADDITIONAL.UNIX && info.inode !== 0n;

/**
 * For comparing two sights of one name. The device is left out, since a host may number its disks anew while the VM is
 * saved. An entry that the host could not examine has a birth time of 0.
 */
export const versionOf = (info: ObjectInfo): Version => ({
  type: typeOfMode(info.mode),
  hostId: hasHostId(info) ? { device: 0, inode: info.inode } : undefined,
  sizeBytes: info.size,
  mtimeNs: info.mtime,
  ctimeNs: info.ctime,
  btimeNs: info.btime === 0n ? undefined : info.btime,
});

export function mapMode(hostMode: number, { dmode, fmode, dmask, fmask }: Mapping): number {
  const permissions =
    typeOfMode(hostMode) === 'directory' ? (dmode ?? hostMode) & ~dmask : (fmode ?? hostMode) & ~fmask;
  return (hostMode & S_IFMT) | (permissions & PERMISSION_BITS);
}

export function processCredentials(): Credentials {
  const gids = [process.getegid?.() ?? 0, ...(process.getgroups?.() ?? [])];
  return { uid: process.geteuid?.() ?? 0, gids, isThisProcess: true };
}

/** The mode that `chmod` changes and a copy carries. What the options map is only for show, but what is kept is real. */
export const realMode = (stat: Pick<Stat, 'kept' | 'isModeMapped' | 'mode' | 'hostMode'>): number =>
  stat.kept && !stat.isModeMapped ? stat.mode : stat.hostMode;

/** `wanted` is any of R_OK, W_OK and X_OK. */
export function allows({ mode, uid, gid }: Ownership, caller: Credentials, wanted: number): boolean {
  if (caller.uid === 0) return !(wanted & X_OK) || typeOfMode(mode) === 'directory' || (mode & 0o111) !== 0;
  const shift = caller.uid === uid ? 6 : caller.gids.includes(gid) ? 3 : 0;
  return ((mode >> shift) & wanted) === wanted;
}

export const permits = (hostMode: number, mapping: Mapping, caller: Credentials, wanted: number): boolean =>
  allows({ mode: mapMode(hostMode, mapping), uid: mapping.uid, gid: mapping.gid }, caller, wanted);

/** Blames the first option without which the caller would get in. */
export function refusal(
  hostMode: number,
  options: MountOptions,
  caller: Credentials,
  wanted: number,
): Extract<Reason, { kind: 'mapping' }> {
  const [mask, mode] =
    typeOfMode(hostMode) === 'directory' ? (['dmask', 'dmode'] as const) : (['fmask', 'fmode'] as const);
  const suspects = [
    [mask, 0],
    ['uid', caller.uid],
    [mode, undefined],
  ] as const;
  const getsIn = (without: Partial<Mapping>) => permits(hostMode, { ...options, ...without }, caller, wanted);
  const alone = suspects.filter(([name, neutral]) => getsIn({ [name]: neutral }));
  const together = getsIn(Object.fromEntries(suspects))
    ? suspects.filter(([name, neutral]) => options[name] !== neutral)
    : [];
  const blamed = (alone.length > 0 ? alone.slice(0, 1) : together).map(([name]) => options.written[name] ?? name);
  const { uid, gid } = options;
  return { kind: 'mapping', option: blamed.join(',') || undefined, mode: mapMode(hostMode, options), uid, gid };
}
