// Windows' rules for files that are in use. A Unix host has none.
import { lstatSync, type BigIntStats } from 'node:fs';
import { STATUS } from '../../../shfl/status';
import type { HostState } from '../../state/host-state';
import type { Claim, OpenFile, RangeLock } from '../../state/handles';
import { attempt, refuse } from '../../refusal';

export const sameFile = (a: Claim['identity'], b: Claim['identity']): boolean => a.ino === b.ino && a.dev === b.dev;

const claims = ({ behaviour, handles }: HostState): Claim[] => [
  ...handles.foreignClaims,
  ...(behaviour.windows ? handles.all() : []),
];

export function checkMayOpen(host: HostState, existing: BigIntStats, wanted: Omit<Claim, 'path' | 'identity'>): void {
  if (host.behaviour.windows && wanted.writes && (existing.mode & 0o222n) === 0n) refuse(STATUS.ACCESS_DENIED);
  const denies = (a: typeof wanted, b: typeof wanted) => (a.deniesRead && b.reads) || (a.deniesWrite && b.writes);
  const clashes = (held: Claim) => sameFile(held.identity, existing) && (denies(held, wanted) || denies(wanted, held));
  if (claims(host).some(clashes)) refuse(STATUS.SHARING_VIOLATION);
}

/** Before a path is removed, renamed or replaced. */
export function checkNotInUse(host: HostState, path: string): void {
  const held = claims(host);
  const stats = held.length > 0 && attempt(() => lstatSync(path, { bigint: true }));
  if (stats && held.some(({ identity }) => sameFile(identity, stats))) refuse(STATUS.SHARING_VIOLATION);
}

/** Before a directory is renamed. */
export function checkNothingInUseBelow(host: HostState, directory: string): void {
  const prefix = directory.replace(/\/?$/, '/');
  if (claims(host).some(({ path }) => path.startsWith(prefix))) refuse(STATUS.SHARING_VIOLATION);
}

/** Reading needs the range as a shared lock would; writing, as an exclusive one. */
export function checkRangeFree(host: HostState, file: OpenFile, wanted: RangeLock): void {
  const clashes = (held: RangeLock) =>
    held.start < wanted.end && wanted.start < held.end && (held.exclusive || wanted.exclusive);
  for (const other of host.handles.all())
    if (other !== file && other.kind === 'file' && sameFile(other.identity, file.identity) && other.locks.some(clashes))
      refuse(STATUS.FILE_LOCK_VIOLATION);
}
