// With the option mfsymlinks, a file in the format of format.ts is a symbolic link.
//
// To the host it is a file, and so is its inode's `type`: it is renamed, replaced and removed as one. To the guest it is a
// link, because the inode has a `storedTarget`.
//
// Only the contents tell, and reading them takes three calls. So a file is read only if it has the right size, only when
// somebody is about to be shown it, and only once in each version.
//
// Invariants: an inode never becomes or ceases to be a link, and never changes its target; its name gets a new inode
// instead. A file that is open stays a file.
import { hasCode } from '../../base/errors';
import { isUnchanged, LINK_FILE_BYTES, withoutCtime, type Version } from '../../base/identity';
import { isBusy, retryBriefly } from '../../base/retry';
import { CREATE } from '../../shfl/protocol';
import { versionOf } from '../attributes';
import { stale } from '../names';
import type { Superblock } from '../superblock';
import { NEVER, type Inode } from '../tree/inode';
import type { Change, Stat } from '../types';
import { Drafts } from './drafts';
import { decodeLink } from './format';

export class StoredLinks {
  readonly drafts = new Drafts();
  readonly #sb: Superblock;
  /** The version in which a file was found to be what its inode says. */
  readonly #readAs = new WeakMap<Inode, Version>();
  readonly #keptAsFiles = new WeakSet<Inode>();

  constructor(sb: Superblock) {
    this.#sb = sb;
    sb.listeners.add((change) => this.#follow(change));
  }

  /** Whether the file may be something else than its inode says. */
  isInDoubt(inode: Inode): boolean {
    if (!this.#mayBeLink(inode)) return inode.storedTarget !== undefined && inode.dentry !== undefined;
    if (!inode.dentry || inode.doomed || this.#keptAsFiles.has(inode)) return false;
    const [read, now] = [this.#readAs.get(inode), versionOf(inode.info)];
    if (!read || !isUnchanged(read, now)) return !this.#isOpen(inode);
    // The first answer after a rename of ours tells which ctime that gave it.
    if (inode.learntAtMs !== NEVER) this.#readAs.set(inode, now);
    return false;
  }

  /** The same for an entry of a listing, whose inode may have left the cache. */
  isEntryInDoubt({ ino, type, sizeBytes, isStoredLink }: Stat): boolean {
    const inode = this.#sb.names.byNumber(ino);
    if (inode?.dentry) return this.isInDoubt(inode);
    return isStoredLink ?? (this.#sb.options.mfSymlinks && type === 'file' && sizeBytes === LINK_FILE_BYTES);
  }

  /** Ends the doubt, and gives the inode that has the name afterwards. The caller holds the name's lock. */
  async settle(inode: Inode): Promise<Inode> {
    if (!this.isInDoubt(inode)) return inode;
    const { version, target } = this.#mayBeLink(inode) ? await this.#read(inode) : {};
    if (!inode.dentry) throw stale();
    const settled = target === inode.storedTarget ? inode : this.#sb.names.recast(inode, inode.dentry, target);
    if (version) this.#readAs.set(settled, version);
    return settled;
  }

  /** For a link that we have just made. */
  noteMade(link: Inode): void {
    this.#readAs.set(link, versionOf(link.info));
  }

  /** Whatever it comes to hold, until somebody else writes to it or the cache forgets it. */
  keepAsFile(inode: Inode | undefined): void {
    if (inode && this.#sb.options.mfSymlinks) this.#keptAsFiles.add(inode);
  }

  #mayBeLink({ type, info }: Inode): boolean {
    return this.#sb.options.mfSymlinks && type === 'file' && info.size === LINK_FILE_BYTES;
  }

  #isOpen({ ino, data }: Inode): boolean {
    return data !== undefined && [...this.#sb.openFiles].some(({ opened }) => opened.ino === ino);
  }

  async #read(inode: Inode): Promise<{ version?: Version; target?: string | undefined }> {
    const { handles, resources } = this.#sb;
    const read = async () => {
      const file = await handles.open(inode, CREATE.READ);
      const version = versionOf(inode.info);
      // One more byte shows a file that has grown since.
      const contents = Buffer.alloc(LINK_FILE_BYTES + 1);
      const count = await file.read(0, contents).finally(() => handles.close(file));
      return { version, target: decodeLink(contents.subarray(0, count)) };
    };
    try {
      return await retryBriefly(() => resources.traffic.ownHandles.run(1, read), isBusy, resources.clock);
    } catch (error) {
      // What the host does not let us read is a file, until its mode changes.
      if (hasCode(error, 'EPERM')) return { version: versionOf(inode.info) };
      throw error;
    }
  }

  #follow(change: Change): void {
    const { names, options } = this.#sb;
    if (!options.mfSymlinks) return;
    if (change.kind === 'data') {
      const inode = names.byNumber(change.ino);
      // A coarse clock may give a file the same version before and after a write.
      if (inode && change.origin) this.#readAs.delete(inode);
      else if (inode) this.#keptAsFiles.delete(inode);
    } else if (change.kind === 'name' && change.origin) {
      const directory = names.byNumber(change.parentIno);
      const renamed = directory && names.peek({ directory, name: change.name })?.inode;
      const read = renamed && this.#readAs.get(renamed);
      if (read && isUnchanged(read, versionOf(renamed.info))) this.#readAs.set(renamed, withoutCtime(read));
    }
  }
}
