// Removing, renaming and copying. DeleteFileW, RemoveDirectoryW and MoveFileExW never follow a last link or junction.
import { renameSync, rmdirSync, unlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setTimesSync } from '../../../base/file-times';
import { DOS, RENAME } from '../../../shfl/protocol';
import { STATUS } from '../../../shfl/status';
import { attempt, refuse } from '../../refusal';
import type { Claim } from '../../state/handles';
import type { HostState } from '../../state/host-state';
import { checkRenameKind, copyContent, moveEntry, withoutLinks } from '../local-files';
import { checkMayOpen, checkMayTakeName, checkNothingOpenBelow, checkNotOpen, sameFile } from '../sharing';
import { attributesOf, cutTime, markForArchive, replaceAttributes } from './attributes';
import { checkRange } from './locks';
import { localNameFor } from './long-names';
import type { WindowsPath } from './names';
import { statOf } from './system-calls';
import type { Entry, Volume } from './volume';

export const claimsOf = ({ handles }: HostState): Claim[] => [...handles.foreignClaims, ...handles.all()];

/** A device is not an entry of any folder. */
const notDevice = (at: WindowsPath): WindowsPath => (at.isDevice ? refuse(STATUS.ACCESS_DENIED) : at);

/** `link` takes any reparse point, so also a OneDrive folder if that is empty. `directory` takes a junction too. */
export function remove(host: HostState, volume: Volume, at: WindowsPath, kind: 'file' | 'directory' | 'link'): void {
  const entry = volume.existing(notDevice(at));
  const { path, stats, dos } = entry;
  if (kind === 'link' && !(dos & DOS.REPARSE_POINT)) refuse(STATUS.NOT_SYMLINK);
  if (kind === 'file' && dos & DOS.DIRECTORY) refuse(STATUS.ACCESS_DENIED);
  if (kind === 'directory' && !(dos & DOS.DIRECTORY)) refuse(STATUS.NOT_A_DIRECTORY);
  checkMayTakeName(claimsOf(host), stats);
  if (dos & DOS.READ_ONLY) refuse(STATUS.ACCESS_DENIED);
  volume.removing(entry, () => (stats.isDirectory() ? rmdirSync(path) : unlinkSync(path)));
  host.disk.refund(stats);
}

/** Hard links are one file but two entries, and two paths through a junction may be one entry. */
const sameEntry = (a: Entry, b: Entry): boolean =>
  sameFile(a.stats, b.stats) &&
  basename(a.path) === basename(b.path) &&
  sameFile(statOf(dirname(a.path)), statOf(dirname(b.path)));

export function rename(host: HostState, volume: Volume, from: WindowsPath, to: WindowsPath, flags: number): void {
  const claims = claimsOf(host);
  const source = volume.existing(notDevice(from));
  checkRenameKind(flags, (source.dos & DOS.DIRECTORY) !== 0);
  checkMayTakeName(claims, source.stats);

  const found = volume.find(to);
  const victim = found.entry && !sameEntry(found.entry, source) ? found.entry : undefined;
  if ((victim || to.isDevice) && !(flags & RENAME.REPLACE)) refuse(STATUS.ALREADY_EXISTS);
  if (to.isDevice || (victim && victim.dos & (DOS.DIRECTORY | DOS.READ_ONLY))) refuse(STATUS.ACCESS_DENIED);
  if (victim) checkNotOpen(claims, victim.stats, STATUS.ACCESS_DENIED);
  if (source.stats.isDirectory()) checkNothingOpenBelow(claims, source.path, STATUS.ACCESS_DENIED);

  // The entry gets the spelling that was asked for, also where it replaces another.
  const path = join(dirname(found.path), localNameFor(to.names.at(-1) ?? refuse(STATUS.ACCESS_DENIED)));
  const first = victim?.path ?? path;
  const move = () => {
    const copy = () => copyWithAttributes(host, source.path, first);
    moveEntry(host.disk, { from: source.path, to: first, source: source.stats, victim: victim?.stats, flags, copy });
    // The local disk does nothing when asked to rename one hard link onto another.
    if (victim && sameFile(victim.stats, source.stats)) unlinkSync(source.path);
    if (first !== path) renameSync(first, path);
  };
  volume.making(to, path, move, [source.path, first]);
  if (source.stats.isFile()) markForArchive(path);
  // A handle that does not block the rename goes with the file.
  for (const claim of claims) if (sameFile(claim.identity, source.stats)) claim.path = withoutLinks(path);
}

function copyWithAttributes({ disk }: HostState, from: string, to: string): void {
  const source = statOf(from);
  copyContent(disk, from, to, source);
  setTimesSync(to, cutTime(source.atimeNs), cutTime(source.mtimeNs));
  attempt(() => replaceAttributes(to, attributesOf(from, source)));
}

/** VirtualBox opens the source with DENY_WRITE, and then makes the destination as a new file. */
export function copy(host: HostState, volume: Volume, from: WindowsPath, to: WindowsPath): void {
  const source = volume.followed(volume.existing(notDevice(from)));
  const identity = statOf(source);
  if (identity.isDirectory()) refuse(STATUS.ACCESS_DENIED);
  checkMayOpen(claimsOf(host), identity, { reads: true, writes: false, deniesRead: false, deniesWrite: true });
  const { path, entry } = volume.find(to);
  if (to.isDevice) return;
  if (entry) refuse(STATUS.ALREADY_EXISTS);
  checkRange(host.handles, { identity }, 'read', { start: 0n, end: identity.size });
  volume.making(to, path, () => copyWithAttributes(host, source, path));
}
