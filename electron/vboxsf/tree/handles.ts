// The host handles of one mount, each tied to its inode so that it can be opened again wherever that has moved.
import { hasCode, ignoring } from '../../base/errors';
import { stale } from '../names';
import type { Lease } from '../remote/handle-table';
import { RemoteFile, type Traffic } from '../remote/remote-file';
import type { RemoteShare } from '../remote/remote-share';
import { nextTick, type Inode } from './inode';
import type { NameCache } from './name-cache';

export class Handles {
  readonly #inodes = new Map<RemoteFile, Inode>();

  constructor(
    private readonly share: RemoteShare,
    private readonly names: NameCache,
    private readonly traffic: Traffic,
  ) {}

  /** ESTALE if the name has come to mean another object. The caller keeps the name from moving meanwhile. */
  async open(inode: Inode, access: number): Promise<RemoteFile> {
    return this.adopt(inode, await this.#lease(inode, access), access);
  }

  adopt(inode: Inode, lease: Lease, access: number): RemoteFile {
    const reopen = async () => {
      const renewed = await this.#lease(inode, access).catch(ignoring('ENOENT', 'ENOTDIR'));
      if (!renewed) throw stale();
      return renewed;
    };
    const file = new RemoteFile(this.share, this.traffic, lease, reopen);
    this.#inodes.set(file, inode);
    this.names.hold(inode);
    return file;
  }

  async close(file: RemoteFile): Promise<void> {
    await file.close();
    const inode = this.#inodes.get(file);
    if (!inode) return;
    this.#inodes.delete(file);
    await this.removeIfDoomed(inode);
    this.names.release(inode);
    this.names.trim();
  }

  async closeAll(): Promise<void> {
    await Promise.all([...this.#inodes.keys()].map((file) => this.close(file)));
  }

  /** A failure leaves the hidden file behind, for all to see and delete. */
  async removeIfDoomed(inode: Inode): Promise<void> {
    const { dentry } = inode;
    if (!inode.doomed || !dentry || this.anyOf(inode)) return;
    await this.share.remove(this.names.pathOf(inode), inode.type).catch(() => undefined);
    this.names.changed(dentry, undefined, undefined);
  }

  anyOf(inode: Inode): RemoteFile | undefined {
    for (const [file, owner] of this.#inodes) if (owner === inode) return file;
    return undefined;
  }

  /** For a file about to lose its name: the last chance to replace handles that were lost or given up. */
  async revive(inode: Inode): Promise<void> {
    for (const [file, owner] of this.#inodes) {
      if (owner === inode && inode.type === 'file') await file.getInformation().catch(() => undefined);
    }
  }

  /**
   * Renames or removes `moving` and all below, while none of their handles is in use. `work` must bring the name
   * cache up to date, for that is where the handles look to reopen. A Windows host refuses to move what is open,
   * even by us; `ifBusy` then runs with those handles closed.
   */
  async whileStill(moving: (Inode | undefined)[], work: () => Promise<void>, ifBusy = work): Promise<void> {
    const affected = () =>
      [...this.#inodes].filter(([, inode]) =>
        moving.some((ancestor) => ancestor && this.names.contains(ancestor, inode)),
      );
    if (affected().length === 0) return work();
    await this.traffic.stillness.exclusive(async () => {
      // Directory handles go by path, so they are no good afterwards on any host.
      await RemoteFile.releaseAll(affected().flatMap(([file, inode]) => (inode.type === 'directory' ? [file] : [])));
      try {
        await work();
      } catch (error) {
        if (!hasCode(error, 'ETXTBSY')) throw error;
        await RemoteFile.releaseAll(affected().map(([file]) => file));
        await ifBusy();
      }
    });
  }

  async #lease(inode: Inode, access: number): Promise<Lease> {
    const tick = nextTick();
    const path = this.names.pathOf(inode);
    const lease = await this.share.open(path, access);
    try {
      // Opening follows links, so a folder with a new number may be one that a link has led to.
      const isSuspect = inode.type === 'directory' && inode.isRenumberedIn(lease.info);
      const found = isSuspect ? await this.share.lookup(path) : lease.info;
      if (!found || !inode.isSameObject(found)) throw stale();
    } catch (error) {
      await lease.table.close(lease);
      throw error;
    }
    this.names.learnAttributes(inode, lease.info, tick);
    return lease;
  }
}
