// Pipes, sockets and device nodes. They exist in the store alone: opening a pipe would hang the host's service.
// The kernel does all reading and writing on them by itself, so there are only names and attributes to look after.
import { randomBytes } from 'node:crypto';
import { constants } from 'node:fs';
import { NS_PER_MS } from '../../base/units';
import { checkUnalteredByWindows, failure, stale } from '../names';
import type { Superblock } from '../superblock';
import { nextTick, type Inode } from '../tree/inode';
import type { Place } from '../tree/name-cache';
import type { AttributeChange, Kept, Ownership } from '../types';
import type { Records } from './records';
import { MODE_BITS } from './rules';
import { infoOf, specialOf } from './special-info';
import type { Edit, Special } from './store/format';
import type { Store } from './store/store';

const nowNs = (): string => String(BigInt(Date.now()) * NS_PER_MS);

/** Callers hold the locks of the names. */
export class SpecialFiles {
  readonly #sb: Superblock;
  readonly #store: Store;
  readonly #records: Records;

  constructor(sb: Superblock, store: Store, records: Records) {
    this.#sb = sb;
    this.#store = store;
    this.#records = records;
  }

  has(place: Place): boolean {
    return this.#records.nodeAt(place)?.special !== undefined;
  }

  anyIn(directory: Inode): boolean {
    return this.#records.nodeAt(directory)?.children.some(({ special }) => special) ?? false;
  }

  async make(place: Place, ownership: Ownership, rdev: number, origin: object): Promise<Inode> {
    if ((await this.#isTakenOnHost(place)) || this.has(place)) throw failure('EEXIST');
    const [id, now] = [String(randomBytes(6).readUIntBE(0, 6) + 1), nowNs()];
    const special = { id, ...ownership, rdev, atimeNs: now, mtimeNs: now, ctimeNs: now };
    this.#store.commit({ do: 'clear', path: this.#records.pathOf(place) }, this.#put(place, special));
    return this.#sb.names.created(place, infoOf(special), origin);
  }

  remove(place: Place, inode: Inode, origin: object): void {
    this.#stored(inode);
    this.#store.commit({ do: 'set-special', path: this.#records.pathOf(place) });
    this.#sb.names.changed(place, undefined, origin);
  }

  /** `removeFromHost` is given if the host has an entry that is to be replaced. */
  async move(inode: Inode, target: Place, origin: object, removeFromHost?: () => Promise<void>): Promise<void> {
    // What the caller has not seen is never replaced.
    if (!removeFromHost && (await this.#isTakenOnHost(target))) throw failure('EEXIST');
    const special = this.#stored(inode);
    const [from, to] = [this.#records.pathOf(inode), this.#records.pathOf(target)];
    const arrival = this.#put(target, special);
    // First, so that the host's file stays if the store takes no more. Until it is removed, it hides the special one.
    this.#store.commit({ do: 'set-special', path: from }, { do: 'set-special', path: to }, arrival);
    await removeFromHost?.().catch((error: unknown) => {
      this.#store.note([
        { do: 'set-special', path: arrival.path },
        { do: 'set-special', path: from, special },
      ]);
      throw error;
    });
    if (removeFromHost) this.#store.note([{ do: 'forget', path: to }]);
    this.#sb.names.changed(target, inode, origin);
  }

  /** An open pipe may have lost its name. */
  change(inode: Inode, kept: Kept, { atimeNs, mtimeNs }: AttributeChange): void {
    const before = inode.dentry ? this.#stored(inode) : specialOf(inode.info);
    const special = {
      ...before,
      mode: (before.mode & constants.S_IFMT) | ((kept.mode ?? before.mode) & MODE_BITS),
      uid: kept.uid ?? before.uid,
      gid: kept.gid ?? before.gid,
      atimeNs: String(atimeNs ?? before.atimeNs),
      mtimeNs: String(mtimeNs ?? before.mtimeNs),
      ctimeNs: nowNs(),
    };
    if (inode.dentry) this.#store.commit({ do: 'set-special', path: this.#records.pathOf(inode), special });
    inode.markChanged();
    this.#sb.names.learnAttributes(inode, infoOf(special), nextTick());
  }

  /** ESTALE if another process has removed or replaced it. */
  #stored(inode: Inode): Special {
    const special = this.#records.nodeAt(inode)?.special;
    if (special?.id !== String(inode.info.inode)) throw stale();
    return special;
  }

  #put(place: Place, special: Special): Edit & { path: string } {
    return { do: 'set-special', path: this.#records.pathAsSpelt(place), special };
  }

  /** No later call will find out that the cache was wrong, so the host is always asked. */
  async #isTakenOnHost(place: Place): Promise<boolean> {
    const { share, names } = this.#sb;
    const path = names.pathOf(place);
    if (share.isWindows) checkUnalteredByWindows(path);
    const [found, folder] = await Promise.all([share.lookup(path), share.lookup(names.pathOf(place.directory))]);
    if (!folder || !place.directory.isSameObject(folder)) throw failure('ENOENT');
    this.#store.catchUp();
    return found !== undefined;
  }
}
