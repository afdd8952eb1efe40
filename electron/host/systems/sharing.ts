// Windows' rules for files that are in use. On other hosts they hold only for a file that a fault makes busy.
import { lstatSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { STATUS } from '../../shfl/status';
import { attempt, refuse } from '../refusal';
import type { Claim, DataAccess } from '../state/handles';

type Identity = Claim['identity'];

export const sameFile = (a: Identity, b: Identity): boolean => a.ino === b.ino && a.dev === b.dev;
export const identityKey = ({ dev, ino }: Identity): string => `${dev}:${ino}`;

/** A handle with attribute access alone takes no part in sharing. */
const touchesData = ({ reads, writes }: DataAccess): boolean => reads || writes;
const denies = (a: DataAccess, b: DataAccess): boolean => (a.deniesRead && b.reads) || (a.deniesWrite && b.writes);

function refuseFor(obstacle: Claim | undefined, status: number): void {
  if (!obstacle) return;
  obstacle.onRefusal?.();
  refuse(status);
}

export function checkMayOpen(claims: Claim[], file: Identity, wanted: DataAccess): void {
  if (!touchesData(wanted)) return;
  const clashes = (held: Claim) =>
    sameFile(held.identity, file) && touchesData(held) && (denies(held, wanted) || denies(wanted, held));
  refuseFor(claims.find(clashes), STATUS.SHARING_VIOLATION);
}

/** Before an entry is removed or renamed. */
export function checkMayTakeName(claims: Claim[], entry: Identity): void {
  const clashes = (held: Claim) => sameFile(held.identity, entry) && touchesData(held) && !held.sharesDeletion;
  refuseFor(claims.find(clashes), STATUS.SHARING_VIOLATION);
}

/** Before an entry is replaced. By FILE_RENAME_INFORMATION any handle is in the way, whatever its access. */
export function checkNotOpen(claims: Claim[], entry: Identity, status: number): void {
  const clashes = (held: Claim) => sameFile(held.identity, entry);
  refuseFor(claims.find(clashes), status);
}

/** A file that was removed while open is in no folder any more. */
function stillNamed({ path, identity }: Claim): boolean {
  const entry = attempt(() => lstatSync(path, { bigint: true }));
  return entry !== undefined && sameFile(entry, identity);
}

/** Before a directory is renamed. Here too any handle counts, also one that was opened through a link. */
export function checkNothingOpenBelow(claims: Claim[], directory: string, status: number): void {
  if (claims.length === 0) return;
  const prefix = join(realpathSync.native(directory), '/');
  const clashes = (held: Claim) => held.path.startsWith(prefix) && stillNamed(held);
  refuseFor(claims.find(clashes), status);
}
