// Whether two ways lead to one thing: through shares that overlap, a mount of a share in the guest, a junction or a hard
// link. Inode numbers decide where both sides have them from one system. Elsewhere a marker does: an empty file made on
// one side, and looked for on the other.
import { ignoring } from '../base/errors';
import { isSameFile, isSameName, isSameNumber, isUnchanged, mayBeOfOneType } from '../base/identity';
import type { Folder, Sighting } from './folder';
import type { Capabilities, FileInfo } from './types';

interface Side {
  info: FileInfo;
  capabilities: Pick<Capabilities, 'remote'>;
}

/** Undefined if the attributes cannot tell. */
export function isSameByAttributes(a: Side, b: Side): boolean | undefined {
  const isOneSystem = a.capabilities.remote === b.capabilities.remote;
  if (!mayBeOfOneType(a.info, b.info)) return false;
  if (!a.info.hostId || !b.info.hostId) return isOneSystem && !isSameFile(a.info, b.info) ? false : undefined;
  if (!isSameNumber(a.info.hostId, b.info.hostId)) return false;
  // Host and guest number their files apart, so between the two an equal number alone may be chance.
  return isOneSystem || a.info.ctimeNs === b.info.ctimeNs ? true : undefined;
}

/** Keeps a marker in the folder during `work`. Where none can be made, nothing else can be changed there either. */
export async function withMarker<T>(folder: Folder, name: string, work: () => Promise<T>): Promise<T> {
  // An undo has no journal by which to sweep it up later.
  const discard = () => folder.discard(name).catch(() => folder.discard(name));
  const marker = await folder
    .create(name, 0o600)
    .catch(ignoring('EACCES', 'EPERM', 'EROFS'))
    .catch(async (error: unknown) => {
      await discard().catch(() => undefined);
      throw error;
    });
  return marker ? marker.close().then(work).finally(discard) : work();
}

/** Remembers what markers have shown, for as long as the folders are held. */
export class SamePlace {
  readonly #answers = new WeakMap<Folder, WeakMap<Folder, Promise<boolean>>>();
  readonly #newMarkerName: () => Promise<string>;

  constructor(newMarkerName: () => Promise<string>) {
    this.#newMarkerName = newMarkerName;
  }

  /** A marker, if it takes one, is made in `writable`. */
  async areOneFolder(other: Folder, writable: Folder): Promise<boolean> {
    const known = other === writable || isSameByAttributes(other, writable);
    if (known !== undefined) return known;
    const answers = this.#answers.get(writable) ?? new WeakMap<Folder, Promise<boolean>>();
    const answer = answers.get(other) ?? this.#mark(other, writable);
    this.#answers.set(writable, answers.set(other, answer));
    answer.catch(() => answers.delete(other));
    return answer;
  }

  /** Whether they are one name, so that removing one removes the other. Hard links are not. */
  async areOneEntry(other: Sighting<FileInfo>, writable: Sighting<FileInfo>): Promise<boolean> {
    if (compare(other, writable) === false) return false;
    // With a single name, one file cannot be two entries, however differently they are spelt.
    if (compare(other, writable) && other.seen.hostLinks === 1) return true;
    const isOnWindows = [other, writable].every(({ folder }) => folder.capabilities.naming === 'windows');
    const rule = isOnWindows ? 'ignore-case' : 'any-host';
    return isSameName(other.name, writable.name, rule) && this.areOneFolder(other.folder, writable.folder);
  }

  /** Whether they are one file, under one name or under two. */
  async areOneFile(other: Sighting<FileInfo>, writable: Sighting<FileInfo>): Promise<boolean> {
    const [a, b] = [other.seen, writable.seen];
    const areHardLinks = a.type === 'file' && (a.hostLinks ?? 1) > 1 && isUnchanged(a, b);
    return compare(other, writable) ?? (areHardLinks || this.areOneEntry(other, writable));
  }

  async #mark(other: Folder, writable: Folder): Promise<boolean> {
    const name = await this.#newMarkerName();
    return withMarker(writable, name, async () => (await other.look(name)) !== undefined);
  }
}

export const sideOf = ({ folder, seen }: Sighting<FileInfo>): Side => ({
  info: seen,
  capabilities: folder.capabilities,
});

const compare = (a: Sighting<FileInfo>, b: Sighting<FileInfo>) => isSameByAttributes(sideOf(a), sideOf(b));
