// The host handles of one mount, each tied to its inode so that it can be opened again wherever that has moved.
//
// Invariant: all handles of an inode name one file on the host. They share a trail, and the inode's dirty data may go
// through any of them. So an inode gives up its name as soon as what has that name cannot be recognised.
import type { Clock } from '../../base/clock';
import { ignoring } from '../../base/errors';
import { Mutex } from '../../base/mutex';
import { renewedIfEmpty } from '../../base/renewed';
import { allFinished } from '../../base/semaphore';
import type { ObjectInfo } from '../../shfl/structures';
import { stale } from '../names';
import type { Lease } from '../remote/handle-table';
import { RemoteFile } from '../remote/remote-file';
import type { RemoteShare } from '../remote/remote-share';
import type { Subject } from '../remote/tenure';
import type { Traffic } from '../remote/traffic';
import { Trail } from '../remote/trail';
import { nextTick, type Inode } from './inode';
import type { NameCache } from './name-cache';

interface OpenInode {
  trail: Trail;
  reopening: Mutex;
  files: Set<RemoteFile>;
}

export class Handles {
  readonly #share: RemoteShare;
  readonly #names: NameCache;
  readonly #traffic: Traffic;
  readonly #clock: Clock;
  #inodes = new Map<RemoteFile, Inode>();
  #open = new Map<Inode, OpenInode>();
  readonly #removals = new Map<Inode, () => Promise<void>>();

  constructor(share: RemoteShare, names: NameCache, traffic: Traffic, clock: Clock) {
    this.#share = share;
    this.#names = names;
    this.#traffic = traffic;
    this.#clock = clock;
  }

  /** ESTALE if the name has come to mean another object. The caller keeps the name from moving meanwhile. */
  async open(inode: Inode, access: number): Promise<RemoteFile> {
    const tick = nextTick();
    const lease = await this.#lease(inode, access);
    try {
      await this.#askHandles(inode, lease.info);
      if (!this.#names.isNamed(inode)) throw stale();
    } catch (error) {
      await lease.table.close(lease);
      throw error;
    }
    this.#names.learnAttributes(inode, lease.info, tick);
    return this.adopt(inode, lease, access);
  }

  adopt(inode: Inode, lease: Lease, access: number): RemoteFile {
    const open = this.#open.get(inode) ?? { trail: new Trail(lease.info), reopening: new Mutex(), files: new Set() };
    const subject: Subject = {
      share: this.#share,
      traffic: this.#traffic,
      clock: this.#clock,
      // A folder keeps its inode when it is replaced, so its handles may name different folders.
      trail: inode.type === 'directory' ? new Trail(lease.info) : open.trail,
      reopening: open.reopening,
      openByName: async (wanted) => {
        const renewed = await this.#lease(inode, wanted).catch(ignoring('ENOENT', 'ENOTDIR'));
        if (!renewed) throw stale();
        return renewed;
      },
      onStranger: () => {
        if (inode.type === 'file' && !inode.doomed) this.#names.disown(inode);
      },
    };
    const file = new RemoteFile(subject, access, lease);
    open.files.add(file);
    this.#open.set(inode, open);
    this.#inodes.set(file, inode);
    this.#traffic.openFiles++;
    this.#names.hold(inode);
    return file;
  }

  /** Fails if the host fails the CLOSE of a handle that was written through. The file is closed all the same. */
  async close(file: RemoteFile): Promise<void> {
    try {
      await file.close();
    } finally {
      await this.#forget(file);
    }
  }

  async closeAll(): Promise<void> {
    await allFinished([...this.#inodes.keys()].map((file) => this.close(file)));
  }

  /** At once if it is not open. `removal` must not reject. */
  async afterLastClose(inode: Inode, removal: () => Promise<void>): Promise<void> {
    if (this.anyOf(inode)) this.#removals.set(inode, removal);
    else await removal();
  }

  anyOf(inode: Inode): RemoteFile | undefined {
    return this.#filesOf(inode)[0];
  }

  writerOf(inode: Inode): RemoteFile | undefined {
    return this.#filesOf(inode).find((file) => file.writes);
  }

  /** Fails if some of what was written to the file was refused when a handle was closed early. */
  checkWritten(inode: Inode): void {
    for (const file of this.#filesOf(inode)) file.checkWritten();
  }

  /** Replaces the handles that were lost or given up. For a file about to lose its name, this is the last chance. */
  async revive(inode: Inode): Promise<void> {
    if (inode.type !== 'file') return;
    for (const file of this.#filesOf(inode)) await file.revive();
  }

  /**
   * To be told what a lookup or a listing found under an inode's name. If the file is open and has changed, the trail
   * follows while there is still a handle to show that it is the same file.
   */
  async keepUp(inode: Inode, info: ObjectInfo): Promise<void> {
    await this.#askHandles(inode, info).catch(() => undefined);
  }

  /**
   * Renames or removes `moving` and all below, while none of their handles is in use. `work` must bring the name
   * cache up to date, for that is where the handles look to reopen. A Windows host refuses to move what is open,
   * even by us, and so may a network drive of another host. `whenClosed` then runs instead, with those handles closed.
   */
  async whileStill(moving: (Inode | undefined)[], work: () => Promise<void>, whenClosed = work): Promise<void> {
    const affected = () =>
      [...this.#open.keys()].filter((inode) =>
        moving.some((ancestor) => ancestor && this.#names.contains(ancestor, inode)),
      );
    const release = (inodes: Inode[]) =>
      allFinished(inodes.flatMap((inode) => this.#filesOf(inode)).map((file) => file.release()));
    const revive = (inodes: Inode[]) => allFinished(inodes.map((inode) => this.revive(inode)));
    if (affected().length === 0) return work();
    const { isWindows } = this.#share;
    // A file is recognised by how it was last seen, and the host may have written to it since.
    if (isWindows) await revive(affected().filter((inode) => !this.#open.get(inode)?.trail.hasMoved));
    let closed: Inode[] = [];
    const move = async () => {
      for (const inode of moving) if (inode) this.#open.get(inode)?.trail.forgetCtime();
      // Directory handles go by path, so they are no good afterwards on any host.
      await release(affected().filter(({ type }) => type === 'directory'));
      if (!isWindows && (await work().then(() => true, ignoring('ETXTBSY')))) return;
      await release((closed = affected()));
      await whenClosed();
    };
    // Left without a handle, a file would be lost to the next change on the host.
    await this.#traffic.stillness.exclusive(move).finally(() => revive(closed));
  }

  #filesOf(inode: Inode): RemoteFile[] {
    return [...(this.#open.get(inode)?.files ?? [])];
  }

  /**
   * Settles whether a file that looks changed is still the one that is open. A handle that the host still honours keeps
   * the inode number taken. One that was lost is reopened, which takes the name from the inode if it finds a stranger.
   */
  async #askHandles(inode: Inode, info: ObjectInfo): Promise<void> {
    if (inode.type !== 'file' || this.#open.get(inode)?.trail.isAsSeen(info) !== false) return;
    // EBADF is from a file that was being closed.
    for (const file of this.#filesOf(inode)) if (await file.getInformation().catch(ignoring('EBADF'))) return;
  }

  async #forget(file: RemoteFile): Promise<void> {
    const inode = this.#inodes.get(file);
    if (!inode) return;
    this.#inodes.delete(file);
    this.#inodes = renewedIfEmpty(this.#inodes);
    this.#traffic.openFiles--;
    const files = this.#open.get(inode)?.files;
    files?.delete(file);
    if (files?.size === 0) this.#open.delete(inode);
    this.#open = renewedIfEmpty(this.#open);
    const removal = files?.size === 0 ? this.#removals.get(inode) : undefined;
    if (removal && this.#removals.delete(inode)) await removal();
    this.#names.release(inode);
    this.#names.trim();
  }

  async #lease(inode: Inode, access: number): Promise<Lease> {
    const path = this.#names.pathOf(inode);
    const lease = await this.#share.open(path, access);
    try {
      // Opening follows links, so a folder with a new number may be one that a link has led to.
      const isSuspect = inode.type === 'directory' && inode.isReplacedIn(lease.info);
      const found = isSuspect ? await this.#share.lookup(path) : lease.info;
      if (!found || !inode.isSameObject(found)) throw stale();
    } catch (error) {
      await lease.table.close(lease);
      throw error;
    }
    return lease;
  }
}
