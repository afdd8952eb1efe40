// Which record belongs to an inode, and what the guest is shown as a result.
//
// Records go by path, since no host has a number for a file that outlasts an editor's save. An inode also remembers the
// record that it last had, for when it has lost its name and is still open.
import { constants } from 'node:fs';
import type { ObjectInfo } from '../../shfl/structures';
import { hasHostId, LINK_MODE, mapMode, PERMISSION_BITS } from '../attributes';
import type { Superblock } from '../superblock';
import { Inode } from '../tree/inode';
import type { Place } from '../tree/name-cache';
import type { Kept, Ownership, Stat } from '../types';
import { MODE_BITS } from './rules';
import { isGuestOnly } from './special-info';
import type { Record } from './store/format';
import type { Node } from './store/path-tree';
import type { Store } from './store/store';

const { S_IFMT } = constants;
export const WRITE_BITS = 0o222;
const WRITE_BY_GROUP_OR_OTHERS = 0o022;
const GROUP_AND_OTHERS = 0o077;

const hostModeOf = ({ info }: Inode): number => info.mode & (S_IFMT | PERMISSION_BITS);

export class Records {
  readonly #sb: Superblock;
  readonly #store: Store;
  readonly #last = new WeakMap<Inode, Record>();
  /** By folder and spelling: the stored name that the host has shown to be the same entry. */
  readonly #spellings = new WeakMap<Inode, Map<string, string>>();

  constructor(sb: Superblock, store: Store) {
    this.#sb = sb;
    this.#store = store;
  }

  idOf(info: ObjectInfo): string {
    return String(hasHostId(info) ? info.inode : this.#sb.share.isWindows ? info.btime : '');
  }

  nodeAt(at: Inode | Place): Node | undefined {
    const { names } = this.#sb;
    if (at instanceof Inode) return at === names.root ? this.#store.tree.root : at.dentry && this.nodeAt(at.dentry);
    const kin = this.nodeAt(at.directory)?.kinOf(at.name) ?? [];
    const isSameEntry = ({ name }: Node) =>
      names.keyOf(name) === names.keyOf(at.name) || name === this.#spellings.get(at.directory)?.get(at.name);
    return kin.find(({ name }) => name === at.name) ?? kin.find(isSameEntry);
  }

  /** In the store's spelling. ESTALE if the inode, or the folder of the place, has lost its name. */
  pathOf(at: Inode | Place): string {
    const stored = this.nodeAt(at)?.path;
    if (stored !== undefined) return stored;
    const place = at instanceof Inode ? at.dentry : at;
    return place ? this.pathAsSpelt(place) : this.#sb.names.pathOf(at);
  }

  /** For a name that is about to be given. */
  pathAsSpelt({ directory, name }: Place): string {
    return `${this.pathOf(directory)}/${name}`;
  }

  noteSpelling({ directory, name }: Place, storedName: string): void {
    this.#spellings.set(directory, (this.#spellings.get(directory) ?? new Map<string, string>()).set(name, storedName));
  }

  /** `place` is for an inode that the name cache does not hold. */
  of(inode: Inode, place?: Place): Record | undefined {
    const stored = inode.doomed ? undefined : this.nodeAt(place ?? inode)?.record;
    const last = this.#last.get(inode);
    // Another process may have moved the file away, or put another in its place, and the name cache not know yet.
    if (stored?.type !== inode.type || (last && (stored.absent || stored.id !== this.idOf(inode.info)))) return last;
    this.#last.set(inode, stored);
    return stored;
  }

  /** The host has shown that the inode has its name, so only the store counts. */
  confirm(inode: Inode): void {
    if (this.#hasName(inode)) this.#last.delete(inode);
  }

  /** Changes only the given fields, so that another process's change to the others is not lost. */
  amend(inode: Inode, fields: Partial<Record>): void {
    const before = this.of(inode);
    const record = { ...fields, type: inode.type, id: this.idOf(inode.info) };
    if (Object.entries(record).every(([field, value]) => before?.[field as keyof Record] === value)) return;
    if (this.#hasName(inode)) this.#store.commit({ do: 'amend', path: this.pathOf(inode), record });
    this.#last.set(inode, { ...before, ...record });
  }

  replace(inode: Inode, fields: Partial<Record>): void {
    const isEmpty = Object.values<unknown>(fields).every((value) => value === undefined);
    const record = isEmpty ? undefined : { ...fields, type: inode.type, id: this.idOf(inode.info) };
    if (this.#hasName(inode)) this.#store.commit({ do: 'set', path: this.pathOf(inode), record });
    if (record) this.#last.set(inode, record);
    else this.#last.delete(inode);
  }

  /** What is kept wins over the mount options, which describe the rest. */
  shown(inode: Inode, place?: Place): Ownership & Pick<Stat, 'guestOnly' | 'isModeMapped'> & { kept: Kept } {
    const { info } = inode;
    const { options } = this.#sb;
    if (isGuestOnly(info)) {
      const { mode, uid, gid } = info;
      return { mode, uid, gid, kept: { mode: mode & MODE_BITS, uid, gid }, guestOnly: { rdev: info.device } };
    }
    const record = this.of(inode, place);
    const [uid, gid] = [record?.uid ?? options.uid, record?.gid ?? options.gid];
    const kept: Kept = { uid: record?.uid, gid: record?.gid };
    if (inode.isLink) return { mode: LINK_MODE, uid, gid, kept };
    kept.mode = record && this.#keptMode(inode, record);
    let mode = kept.mode === undefined ? this.#defaultMode(inode) : (info.mode & S_IFMT) | kept.mode;
    if (this.#store.isAfterDamage && (kept.mode === undefined || record?.isDoubted)) mode &= ~GROUP_AND_OTHERS;
    const isModeMapped = kept.mode === undefined && this.#sb.hostKind !== 'windows' && mode !== hostModeOf(inode);
    return { mode, uid, gid, kept, ...(isModeMapped && { isModeMapped }) };
  }

  #keptMode(inode: Inode, { mode }: Record): number | undefined {
    if (mode === undefined || inode.type !== 'file') return mode;
    // The guest never leaves a file read-only on the host, so somebody there has.
    return inode.info.mode & WRITE_BITS ? mode : mode & ~WRITE_BITS;
  }

  /** Modes are enforced between users here, so the 0777 that Windows makes up must not let everybody write. */
  #defaultMode({ type, info }: Inode): number {
    const { options, hostKind } = this.#sb;
    const { dmode, dmask, fmode, fmask } = options.written;
    const isChosen = (type === 'directory' ? (dmode ?? dmask) : (fmode ?? fmask)) !== undefined;
    return mapMode(info.mode, options) & (hostKind === 'windows' && !isChosen ? ~WRITE_BY_GROUP_OR_OTHERS : ~0);
  }

  #hasName(inode: Inode): boolean {
    return !inode.doomed && this.#sb.names.isNamed(inode);
  }
}
