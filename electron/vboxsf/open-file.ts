// An open file description: the system calls that take a descriptor.
import { constants } from 'node:fs';
import { toFsError, type FsError } from '../base/errors';
import { SharedLock } from '../base/semaphore';
import { checkMaySetAttributes, setAttributes } from './calls/setattr';
import { FileData } from './data/file-data';
import { loanOfCopy, type Loan } from './data/loan';
import { failure } from './names';
import type { RemoteFile } from './remote/remote-file';
import type { Superblock } from './superblock';
import type { Inode } from './tree/inode';
import type { Walk } from './tree/walk';
import type { AttributeChange, Stat } from './types';
import { flushForReader } from './windows/flush';

const { O_APPEND, O_DIRECT, O_DSYNC, O_RDONLY, O_RDWR, O_WRONLY } = constants;
const O_ACCMODE = O_WRONLY | O_RDWR;

export const isReadable = (flags: number): boolean => (flags & O_ACCMODE) !== O_WRONLY;
export const isWritable = (flags: number): boolean => (flags & O_ACCMODE) !== O_RDONLY;

/** Data that a write had accepted, and that the host may not have. */
export interface Loss {
  /** `unwritten` bytes were given up. `unconfirmed` ones were sent, but the host then failed to close the file. */
  kind: 'unwritten' | 'unconfirmed';
  sizeBytes: number;
  /** Names the file and the cause. */
  error: FsError;
}

const READAHEAD_GROWTH = 4;

function checkRange(offset: number, lengthBytes: number): void {
  if (!Number.isInteger(offset) || offset < 0) throw failure('EINVAL');
  if (!Number.isSafeInteger(offset + lengthBytes)) throw failure('EFBIG');
}

export class OpenFile {
  readonly #opener: Pick<Walk, 'sb' | 'origin' | 'credentials' | 'may'>;
  readonly #inode: Inode;
  readonly #handle: RemoteFile | undefined;
  readonly #flags: number;
  /** As the host gave it at open. */
  opened: Stat;
  /** Complete once the file is closed. */
  readonly losses: Loss[] = [];
  readonly #sb: Superblock;
  readonly #data: FileData;
  readonly #pathAtOpen: string;
  /** Shared by calls in progress; close waits for them. */
  readonly #calls = new SharedLock();
  #closed = false;
  #changesInProgress = 0;
  #writtenBytes = 0;
  #reportedFailure: FsError | undefined;
  #streak = { end: 0, lengthBytes: 0 };

  constructor(
    opener: Pick<Walk, 'sb' | 'origin' | 'credentials' | 'may'>,
    inode: Inode,
    /** A folder needs no handle. */
    handle: RemoteFile | undefined,
    flags: number,
  ) {
    this.#opener = opener;
    this.#inode = inode;
    this.#handle = handle;
    this.#flags = flags;
    const sb = (this.#sb = opener.sb);
    this.#data = FileData.acquire(sb, inode);
    this.#reportedFailure = this.#data.failure;
    this.#pathAtOpen = sb.names.isNamed(inode) ? sb.names.pathOf(inode) : '';
    if (handle && isWritable(flags) && !(flags & O_APPEND)) this.#data.writers.add(handle);
    this.opened = sb.stat(inode);
    sb.names.hold(inode);
    sb.openFiles.add(this);
  }

  /** Of the file, whoever wrote them. */
  get dirtyBytes(): number {
    return this.#data.dirtyBytes;
  }

  /** Whether a change through it has begun, and is not announced yet. */
  get isChanging(): boolean {
    return this.#changesInProgress > 0;
  }

  /** Returns less than was asked for only at the end of the file. */
  read(into: Buffer, offset: number): Promise<number> {
    return this.#call('read', () => {
      const handle = this.#handleFor(isReadable);
      checkRange(offset, into.length);
      if (this.#readsDirectly) return this.#data.readDirect(handle, into, offset);
      return this.#data.readCached(handle, into, offset, this.#readaheadAfter(offset, into.length));
    });
  }

  /** `read` for a reader that caches what it gets, as the kernel does. The data is neither copied nor kept for long. */
  lend(offset: number, lengthBytes: number): Promise<Loan> {
    return this.#call('read', () => {
      const handle = this.#handleFor(isReadable);
      checkRange(offset, lengthBytes);
      if (this.#readsDirectly) return loanOfCopy(lengthBytes, (into) => this.#data.readDirect(handle, into, offset));
      return this.#data.lendCached(handle, offset, lengthBytes, this.#readaheadAfter(offset, lengthBytes));
    });
  }

  /** Reads a small file ahead, for a caller that is about to ask for it. */
  expectRead(): void {
    if (this.#handle && isReadable(this.#flags) && !this.#readsDirectly) this.#data.expectRead(this.#handle);
  }

  /** Takes all of it or fails. With O_APPEND it goes to the host's end of the file, whatever the offset. */
  write(data: Buffer, offset: number): Promise<void> {
    const { cache, sync } = this.#sb.options;
    return this.#write(data, offset, cache === 'readwrite' && !sync && !(this.#flags & (O_DIRECT | O_DSYNC)));
  }

  /** A `write` that waits for the host in every cache mode. */
  writeThrough(data: Buffer, offset: number): Promise<void> {
    return this.#write(data, offset, false);
  }

  /** Copies a range to the same offset here, inside the host. Returns less only at the end of the source. */
  copyFrom(source: OpenFile, offset: number, lengthBytes: number): Promise<number> {
    if (source.#sb.share.connection !== this.#sb.share.connection)
      return this.#copyThroughGuest(source, offset, lengthBytes);
    return this.#change('copy to', async (handle) => {
      checkRange(offset, lengthBytes);
      if (this.#flags & O_APPEND || source.#closed) throw failure('EBADF');
      if (source.#inode === this.#inode) throw failure('EINVAL');
      await source.#data.flush();
      const count = await this.#data.copyFrom(handle, source.#handleFor(isReadable), offset, lengthBytes);
      this.#writtenBytes += count;
      return count;
    });
  }

  truncate(sizeBytes: number): Promise<Stat> {
    return this.#change('truncate', async (handle) => {
      checkRange(sizeBytes, 0);
      await this.#data.truncate(handle, sizeBytes);
      await this.#data.refresh(handle);
      return this.#sb.stat(this.#inode);
    });
  }

  /** O_TRUNC's part of an open. */
  async emptyOrClose(): Promise<void> {
    try {
      this.#sb.metadata?.changes.beforeWrite(this.#opener.credentials, this.#inode);
      await this.#data.truncate(this.#handleFor(), 0);
    } catch (error) {
      await this.close().catch(() => undefined);
      throw error;
    }
    this.opened = this.#sb.stat(this.#inode);
    this.#sb.announce({ kind: 'data', ino: this.#inode.ino, origin: this.#opener.origin });
  }

  /** Asks the host. */
  stat(): Promise<Stat> {
    return this.#call('examine', async () => {
      if (this.#handle) await this.#data.refresh(this.#handle);
      return this.#sb.stat(this.#inode);
    });
  }

  setattr(change: AttributeChange): Promise<Stat> {
    const { sb, origin } = this.#opener;
    // Windows ignores, without a word, what is set through a handle that only reads.
    if (sb.hostKind === 'windows' && !isWritable(this.#flags) && !this.#closed)
      return origin.setattr({ ino: this.#inode.ino }, change);
    return this.#call('change', () => {
      const onHost = (forHost: AttributeChange) => setAttributes(sb, this.#inode, this.#handleFor(), forHost, origin);
      if (sb.metadata) return sb.metadata.changes.setattr(this.#opener, this.#inode, change, onHost);
      if (isWritable(this.#flags)) sb.checkWritable();
      else checkMaySetAttributes(this.#opener, this.#inode);
      return onHost(change);
    });
  }

  /** Hands the dirty data to the host, which may still hold it in memory. */
  flush(): Promise<void> {
    return this.#call('write', () => this.#flush(isWritable(this.#flags)));
  }

  /** `flush` on behalf of the mount: a failure is still this file's to hear of. */
  writeBack(): Promise<void> {
    return this.#data.flush().catch((error: unknown) => {
      throw this.#named(error, 'write');
    });
  }

  fsync(): Promise<void> {
    return this.#call('write', async () => {
      await this.#flush(true);
      if (this.#sb.metadata) await this.#sb.metadata.flush();
      // The host refuses FLUSH on a read-only share, where there is nothing to flush.
      if (!this.#sb.share.info.writable || !this.#handle) return;
      if (this.#sb.share.isWindows && !isWritable(this.#flags)) await flushForReader(this.#sb, this.#inode);
      else await this.#handle.flush();
    });
  }

  /** Fails now if the host would fail the CLOSE for what was written so far, where it can be asked. The file stays open. */
  confirmWrites(): Promise<void> {
    return this.#calls.exclusive(async () => {
      await this.#handle?.confirmWrites().catch((error: unknown) => {
        throw this.#lose('unconfirmed', this.#writtenBytes, error);
      });
    });
  }

  /** The file is closed afterwards even if this fails. A failed CLOSE is a failed write. */
  close(): Promise<void> {
    return this.#calls.exclusive(async () => {
      if (this.#closed) return;
      this.#closed = true;
      const { names, openFiles } = this.#sb;
      try {
        const unflushed = await this.#flush(isWritable(this.#flags)).then(
          () => undefined,
          (error: unknown) => this.#named(error, 'write'),
        );
        const unreleased = this.#handle && (await this.#release(this.#handle, unflushed));
        const error = unflushed ?? unreleased;
        if (error) throw error;
      } finally {
        openFiles.delete(this);
        this.#data.release();
        names.release(this.#inode);
        names.trim();
      }
    });
  }

  /** Gives the first failure, if there is one. */
  async #release(handle: RemoteFile, unflushed: FsError | undefined): Promise<FsError | undefined> {
    const lostBytes = await this.#data.removeWriter(handle);
    const unwritten =
      lostBytes > 0 ? this.#lose('unwritten', lostBytes, unflushed ?? this.#data.failure ?? failure('EIO')) : undefined;
    try {
      await this.#sb.handles.close(handle);
      return unwritten;
    } catch (error) {
      const unconfirmed = this.#lose('unconfirmed', Math.max(0, this.#writtenBytes - lostBytes), error);
      return unwritten ?? unconfirmed;
    }
  }

  #lose(kind: Loss['kind'], sizeBytes: number, cause: unknown): FsError {
    const error = this.#named(cause, 'write');
    this.losses.push({ kind, sizeBytes, error });
    return error;
  }

  #write(data: Buffer, offset: number, mayStayDirty: boolean): Promise<void> {
    return this.#change('write', async (handle) => {
      checkRange(offset, data.length);
      this.#reportFailure();
      if (data.length === 0) return;
      if (this.#flags & O_APPEND) await this.#data.append(handle, data);
      else if (mayStayDirty) await this.#data.writeCached(handle, data, offset);
      else await this.#data.writeDirect(handle, data, offset);
      this.#writtenBytes += data.length;
      if (this.#flags & O_DSYNC) await handle.flush();
    });
  }

  async #flush(writeBack: boolean): Promise<void> {
    try {
      if (writeBack) await this.#data.flush();
    } catch (error) {
      this.#reportedFailure = this.#data.failure;
      throw error;
    }
    this.#reportFailure();
  }

  /** A failure of writeback reaches each open file once. */
  #reportFailure(): void {
    const latest = this.#data.failure;
    if (!latest || latest === this.#reportedFailure) return;
    this.#reportedFailure = latest;
    throw latest;
  }

  get #readsDirectly(): boolean {
    const { cache } = this.#sb.options;
    return (this.#flags & O_DIRECT) !== 0 || cache === 'none' || cache === 'strict';
  }

  /** Grows with the length of a sequential streak, up to two of the largest reads. */
  #readaheadAfter(offset: number, lengthBytes: number): number {
    const { maxIoBytes } = this.#sb.options;
    // Reads that overlap in time may arrive a little out of order.
    const continues = Math.abs(offset - this.#streak.end) <= Math.min(this.#streak.lengthBytes, maxIoBytes);
    const streakBytes = continues ? this.#streak.lengthBytes : 0;
    this.#streak = { end: offset + lengthBytes, lengthBytes: streakBytes + lengthBytes };
    return Math.min(streakBytes * READAHEAD_GROWTH, 2 * maxIoBytes);
  }

  /** Handles of two clients mean nothing to each other, and `follow_symlinks` takes a client of its own. */
  async #copyThroughGuest(source: OpenFile, offset: number, lengthBytes: number): Promise<number> {
    const buffer = Buffer.allocUnsafe(Math.min(lengthBytes, this.#sb.options.maxIoBytes));
    let done = 0;
    for (let count = -1; done < lengthBytes && count !== 0; done += count) {
      count = await source.read(buffer.subarray(0, lengthBytes - done), offset + done);
      await this.write(buffer.subarray(0, count), offset + done);
    }
    return done;
  }

  #handleFor(allows?: (flags: number) => boolean): RemoteFile {
    if (allows && !allows(this.#flags)) throw failure('EBADF');
    if (!this.#handle) throw failure('EISDIR');
    return this.#handle;
  }

  #change<T>(operation: string, work: (handle: RemoteFile) => Promise<T>): Promise<T> {
    return this.#call(operation, async () => {
      const handle = this.#handleFor(isWritable);
      this.#sb.checkWritable();
      this.#sb.metadata?.changes.beforeWrite(this.#opener.credentials, this.#inode);
      this.#changesInProgress++;
      try {
        const result = await work(handle);
        this.#sb.announce({ kind: 'data', ino: this.#inode.ino, origin: this.#opener.origin });
        return result;
      } finally {
        this.#changesInProgress--;
      }
    });
  }

  #call<T>(operation: string, work: () => Promise<T>): Promise<T> {
    return this.#calls.shared(async () => {
      try {
        if (this.#closed) throw failure('EBADF');
        return await work();
      } catch (error) {
        throw this.#named(error, operation);
      }
    });
  }

  #named(error: unknown, operation: string): FsError {
    const path =
      this.#sb.names.isNamed(this.#inode) && !this.#inode.doomed
        ? this.#sb.names.pathOf(this.#inode)
        : this.#pathAtOpen;
    return toFsError(error, { operation }).with({ operation, path: this.#sb.location(path) });
  }
}
