// The vboxsf engine: a share, mounted.
//
// Glossary
//   inode     One object of the share, with a number of our own. It stores no path.
//   dentry    A cached name in a directory: it leads to an inode, or says that there is none.
//   walk      One system call's way through the tree. What it touches is held until it ends.
//   lease     A handle, for as long as the host honours it. A RemoteFile gets a new one when it is lost.
//   stored    Said of a link that the host has as a file, because it forbids real ones.
//   kept      Said of the modes, owners and special files that the guest stores: metadata/metadata.ts.
//   census    A moment at which a folder had no names but those cached: tree/cached-entries.ts.
//   tick      A step of a counter that orders what we learn: older knowledge never overwrites newer.
//
// Caching
//   Names and attributes are trusted for their ttl. Open and list always ask the host, and refresh what they see.
//   Clean pages last until the host's size, mtime or ctime changes. Dirty bytes lie over them until written.
//
// Lock order
//   1. the path lock       shared by every call with a path; exclusive to rename a directory
//   2. name locks          two at most, in one fixed order
//   3. own handles         the engine's allowance
//   4. writeback rounds    one at a time for each file
//   5. a file's users, then the budget of bytes at the host
//   6. stillness           shared by every call on a handle; exclusive to move something that is open
//   7. an inode's reopening
//   8. its trail
//   9. the handle table's gate
// Reopening a lost handle happens under 6, and takes none of 1 to 5.
import { allFinished } from '../base/semaphore';
import { FsError, stated, toFsError } from '../base/errors';
import { hasHostId } from './attributes';
import { FileSystem } from './file-system';
import { probeHostKind } from './host-kind';
import { FileSystemWithNeighbours, type Flushed, type Neighbours } from './neighbours';
import type { OpenFile } from './open-file';
import type { MountOptions } from './options/types';
import type { Superblock } from './superblock';
import type { Inode } from './tree/inode';
import type { Dentry } from './tree/name-cache';
import type { Caller, Change, Credentials, HostKind, Recollection, ShareInfo } from './types';
import type { FolderEvent } from './watch/differences';
import { FolderWatch } from './watch/folder-watch';
import { Poller } from './watch/poller';

export interface MountStatistics {
  calls: number;
  cacheHits: number;
  cacheMisses: number;
  dirtyBytes: number;
  cachedBytes: number;
  inodes: number;
  openFiles: number;
}

const nameOf = (inode: Inode | undefined): Dentry | undefined => (inode?.doomed ? undefined : inode?.dentry);

const placeOf = (dentry: Dentry | undefined): Recollection['place'] =>
  dentry && { parentIno: dentry.directory.ino, name: dentry.name };

export class Mount {
  readonly #sb: Superblock;
  readonly #onUnmount: () => void;
  /** The system calls, as this process and by the ttl. */
  fs: FileSystem;
  #neighbours: Neighbours | undefined;
  /** Finds changes on the host, for whoever follows a folder. */
  readonly poller: Poller;
  #unmounting: Promise<void> | undefined;

  constructor(sb: Superblock, onUnmount: () => void) {
    this.#sb = sb;
    this.#onUnmount = onUnmount;
    this.fs = this.as({});
    this.poller = new Poller(sb);
  }

  get share(): ShareInfo {
    const { info } = this.#sb.share;
    return this.hostKind === 'macos' ? { ...info, caseSensitive: false } : info;
  }

  /** As far as it is known. Windows always is. */
  get hostKind(): HostKind {
    return this.#sb.hostKind;
  }

  /** Asks the host if need be, and changes nothing there. */
  async findHostKind(): Promise<HostKind> {
    const sb = this.#sb;
    if (sb.hostKind !== 'unknown') return sb.hostKind;
    const wasExact = sb.share.watchCase();
    const kind = await probeHostKind(this.as({ credentials: { uid: 0, gids: [] } }));
    // After a restore, a Linux host ignores case too.
    if (kind === 'linux' || (kind === 'macos' && (await wasExact()))) sb.hostKind = kind;
    return sb.hostKind;
  }

  /** The host's number for the disk that holds the share's root, if it tells one. */
  get rootDevice(): number | undefined {
    const { info } = this.#sb.names.root;
    return hasHostId(info) ? info.inodeDevice : undefined;
  }

  get options(): MountOptions {
    return this.#sb.options;
  }

  get readOnly(): boolean {
    return this.options.readOnly || !this.share.writable;
  }

  /** Names are Unicode in the engine. This spells them as bytes, by the option `nls`. */
  get names(): Superblock['codec'] {
    return this.#sb.codec;
  }

  as(caller: Caller): FileSystem {
    const neighbours = this.#neighbours;
    return neighbours ? new FileSystemWithNeighbours(this.#sb, caller, neighbours) : new FileSystem(this.#sb, caller);
  }

  /** Before the first use: other processes may hold cached writes to this share. */
  heed(neighbours: Neighbours): void {
    this.#neighbours = neighbours;
    this.fs = this.as({});
  }

  /** Reaches every cached inode at once, since modes are mapped when they are asked for. A failure changes nothing. */
  async remount(options: MountOptions): Promise<void> {
    const fixed =
      options.nls !== this.options.nls
        ? 'nls'
        : options.followSymlinks !== this.options.followSymlinks && 'follow_symlinks';
    if (fixed) {
      const reason = stated(`The option ${fixed} cannot change while the share is mounted.`, 'Unmount it first.');
      throw new FsError('EINVAL', { operation: 'remount', path: this.#sb.location('/'), reason });
    }
    await this.sync();
    await this.#sb.applyOptions(options).catch((error: unknown) => {
      throw toFsError(error, { operation: 'remount' }).with({ operation: 'remount', path: this.#sb.location('/') });
    });
  }

  /** Writes back all that is dirty. A failure is still reported to the files that it concerns. */
  async sync(): Promise<void> {
    if (this.#neighbours) await this.#neighbours.flush();
    await allFinished([...this.#sb.openFiles].map((file) => file.writeBack()));
  }

  /** Like `sync`, for a neighbour, who needs to know which files it was. Never rejects. */
  async flushEach(): Promise<Flushed> {
    const flushed: Flushed = { sent: [], unsent: [] };
    const flush = async (file: OpenFile) => {
      const outcome = await file.writeBack().then(
        () => flushed.sent,
        () => flushed.unsent,
      );
      const path = this.fs.pathOf(file.opened.ino);
      if (path !== undefined) outcome.push(path);
    };
    await Promise.all([...this.#sb.openFiles].filter((file) => file.dirtyBytes > 0).map(flush));
    return flushed;
  }

  /** Closes every open file. It is unmounted afterwards even if some data could not be written, which it reports. */
  unmount(): Promise<void> {
    const sb = this.#sb;
    return (this.#unmounting ??= sb.pathLock.exclusive(async () => {
      sb.unmounted = true;
      try {
        await allFinished([...sb.openFiles].map((file) => file.close()));
      } finally {
        await sb.handles.closeAll();
        sb.names.dropChildren(sb.names.root);
        this.#onUnmount();
        await sb.metadata?.close();
        await sb.share.unmap();
      }
    }));
  }

  statistics(): MountStatistics {
    const { share, counters, names, openFiles } = this.#sb;
    const dirtyBytesByInode = new Map([...openFiles].map((file) => [file.opened.ino, file.dirtyBytes]));
    const dirtyBytes = [...dirtyBytesByInode.values()].reduce((sum, bytes) => sum + bytes, 0);
    return { ...counters, calls: share.calls, dirtyBytes, inodes: names.inodeCount, openFiles: openFiles.size };
  }

  /** For a kernel that remembers inode numbers: keeps one valid until `forget`. False if it is gone already. */
  hold(ino: number): boolean {
    const inode = this.#sb.names.byNumber(ino);
    if (inode) this.#sb.names.hold(inode);
    return inode !== undefined;
  }

  forget(ino: number, count: number): void {
    const inode = this.#sb.names.byNumber(ino);
    if (inode) this.#sb.names.release(inode, count);
    this.#sb.names.trim();
  }

  /** The inode that has a name, if the cache can tell at once and within the ttl. Otherwise `lstat` must be asked. */
  findCached(credentials: Credentials, directoryIno: number, name: string): number | 'absent' | undefined {
    const found = this.#sb.cachedEntries.find(credentials, directoryIno, name);
    return typeof found === 'object' ? found.ino : found;
  }

  /** No listing so far shows any longer that a name is absent. */
  doubtAbsences(): void {
    this.#sb.names.doubtCensuses();
  }

  /** For a cache on top of ours: what is known of an inode at this moment, and for how long it has been. */
  recall(ino: number): Recollection | undefined {
    const inode = this.#sb.names.byNumber(ino);
    if (!inode) return undefined;
    const nowMs = this.#sb.resources.clock.nowMs();
    const dentry = nameOf(inode);
    const { junctions } = this.#sb;
    const stat = this.#sb.stat(inode);
    // Windows gives a link no size. Guards compare the host's, so only a kernel is told this one.
    if (inode.linkTarget !== undefined) stat.sizeBytes ||= Buffer.byteLength(inode.linkTarget);
    return {
      stat,
      junction: junctions.has(inode) ? junctions.entryOf(inode, stat) : undefined,
      place: placeOf(dentry),
      nameAgeMs: dentry ? nowMs - dentry.learntAtMs : Infinity,
      attributesAgeMs: inode.data?.dirtyBytes ? Infinity : nowMs - inode.learntAtMs,
    };
  }

  /** The `place` of `recall`, at a fraction of the cost. */
  placeOf(ino: number): Recollection['place'] {
    return placeOf(nameOf(this.#sb.names.byNumber(ino)));
  }

  /** The next time that the host is asked about the folder, it must show again that it is no junction. */
  doubtFolder(ino: number): void {
    this.#sb.junctions.doubt(this.#sb.names.byNumber(ino));
  }

  /** For a file that a program writes. It does not turn into a stored link under that program, whatever it holds. */
  keepAsFile(ino: number): void {
    this.#sb.storedLinks.keepAsFile(this.#sb.names.byNumber(ino));
  }

  isBehindJunction(folderIno: number): boolean {
    return this.#sb.junctions.leadTo(this.#sb.names.byNumber(folderIno));
  }

  /** For a file that may have been replaced by way of another path. Says whether its name will get a new inode. */
  disownUnlessOpen(ino: number): boolean {
    const inode = this.#sb.names.byNumber(ino);
    if (!inode || this.#sb.handles.anyOf(inode)) return false;
    this.#sb.names.disown(inode);
    return true;
  }

  /** A follower for the poller that tells each change as an event. */
  watchFolder(ino: number, onEvents: (events: FolderEvent[]) => Promise<void>): FolderWatch {
    return new FolderWatch(this.#sb, ino, onEvents);
  }

  /** The listener runs in the middle of the engine's work: it must not throw, and must call back only later. */
  onChange(listener: (change: Change) => void): () => void {
    this.#sb.listeners.add(listener);
    return () => void this.#sb.listeners.delete(listener);
  }
}
