// The contents of one file: the host's bytes, cached as clean pages, with our dirty bytes laid over them.
//
// Invariant: a change stops being dirty only after the pages beneath it are dropped and the size is noted, so at
// every moment pages plus overlay are the whole truth.
import { allFinished } from '../../base/semaphore';
import { MiB } from '../../base/units';
import { failure } from '../names';
import type { RemoteFile } from '../remote/remote-file';
import type { Superblock } from '../superblock';
import { askHandle } from '../tree/hearsay';
import { NEVER, type Inode } from '../tree/inode';
import { loanOfCopy, type Loan } from './loan';
import { PAGE_BYTES, PageCache, type ReadPlan } from './page-cache';
import { Writeback } from './writeback';

/** Short enough to be cancelled, and not to hold up the host's one thread. */
const COPY_PIECE_BYTES = 8 * MiB;

export class FileData {
  readonly #sb: Superblock;
  readonly #inode: Inode;
  /** The handles that writeback may use: writable, and not appending. */
  readonly writers = new Set<RemoteFile>();
  // Both are made on demand, since a transfer opens thousands of files and needs neither.
  #pages: PageCache | undefined;
  #writeback: Writeback | undefined;
  #users = 0;
  /** A reader has a cache of its own, so what it has left unread is not kept past the last close. */
  #isCachedByReader = false;

  private constructor(sb: Superblock, inode: Inode) {
    this.#sb = sb;
    this.#inode = inode;
  }

  /** For an open file, until `release`. */
  static acquire(sb: Superblock, inode: Inode): FileData {
    const data = (inode.data ??= new FileData(sb, inode));
    data.#users++;
    return data;
  }

  /** A kernel remembers every file that it has opened, and an empty cache for each would double what they cost. */
  release(): void {
    if (--this.#users > 0) return;
    if (this.#isCachedByReader) this.dropPages();
    if (this.#pages?.isEmpty ?? true) this.#inode.data = undefined;
  }

  get dirtyEnd(): number {
    return this.#writeback?.end ?? 0;
  }

  get dirtyBytes(): number {
    return this.#writeback?.sizeBytes ?? 0;
  }

  get failure() {
    return this.#writeback?.failure;
  }

  dropPages(): void {
    this.#pages?.invalidate();
  }

  refresh(file: RemoteFile): Promise<void> {
    return askHandle(this.#sb, this.#inode, file);
  }

  async readCached(file: RemoteFile, into: Buffer, offset: number, readaheadBytes: number): Promise<number> {
    if (!this.#isFresh) await this.refresh(file);
    const overlay = this.#writeback?.overlay(offset, offset + into.length) ?? [];
    const dirtyEnd = Math.min(this.dirtyEnd - offset, into.length);
    const clean = await this.#lendClean(offset, into.length, this.#plan(file, readaheadBytes, false));
    let fromHost = 0;
    for (const part of clean.parts) fromHost += part.copy(into, fromHost);
    clean.end();
    if (dirtyEnd > fromHost) into.fill(0, fromHost, dirtyEnd);
    for (const extent of overlay) extent.data.copy(into, extent.offset - offset);
    return Math.max(fromHost, dirtyEnd);
  }

  /** `readCached` for a reader with a cache of its own. A write empties that cache, so with a writer ours is kept too. */
  async lendCached(file: RemoteFile, offset: number, lengthBytes: number, readaheadBytes: number): Promise<Loan> {
    this.#isCachedByReader = true;
    if (!this.#isFresh) await this.refresh(file);
    if (this.dirtyBytes > 0)
      return loanOfCopy(lengthBytes, (into) => this.readCached(file, into, offset, readaheadBytes));
    return this.#lendClean(offset, lengthBytes, this.#plan(file, readaheadBytes, this.writers.size === 0));
  }

  /** Starts to fetch a file that one page holds. */
  expectRead(file: RemoteFile): void {
    if (this.#inode.info.size <= PAGE_BYTES) this.#cleanPages().expectRead(this.#plan(file, 0, false));
  }

  async readDirect(file: RemoteFile, into: Buffer, offset: number): Promise<number> {
    if (this.dirtyBytes > 0) await this.flush();
    return this.#readFromHost(file, into, offset);
  }

  /** Goes straight to the host if the dirty limit is taken up by data that cannot be written. */
  async writeCached(file: RemoteFile, data: Buffer, offset: number): Promise<void> {
    if (!(await this.#ordering().add(offset, data))) await this.writeDirect(file, data, offset);
  }

  async writeDirect(file: RemoteFile, data: Buffer, offset: number): Promise<void> {
    if (this.dirtyBytes > 0) await this.flush();
    await allFinished(this.#pieces(data).map(([at, piece]) => this.#store(file, offset + at, piece)));
  }

  async append(file: RemoteFile, data: Buffer): Promise<void> {
    await this.flush();
    await this.#ordering().between(async () => {
      for (const [, piece] of this.#pieces(data)) {
        const { size } = this.#inode.info;
        await this.#change(size, Infinity, () => file.append(piece, size).then(() => size + piece.length));
      }
    });
  }

  /** Returns less than `lengthBytes` only at the end of the source. */
  async copyFrom(file: RemoteFile, source: RemoteFile, offset: number, lengthBytes: number): Promise<number> {
    await this.flush();
    let done = 0;
    for (let count = -1; done < lengthBytes && count !== 0; done += count) {
      const [at, wanted] = [offset + done, Math.min(COPY_PIECE_BYTES, lengthBytes - done)];
      await this.#change(at, wanted, async () =>
        (count = await file.copyFrom(source, at, wanted)) > 0 ? at + count : 0,
      );
    }
    return done;
  }

  truncate(file: RemoteFile, sizeBytes: number): Promise<void> {
    const writeback = this.#ordering();
    return writeback.between(() =>
      this.#change(sizeBytes, Infinity, async () => {
        await file.setSize(sizeBytes);
        writeback.cut(sizeBytes);
        this.#pages?.invalidate(Math.min(sizeBytes, this.#inode.info.size));
        return (this.#inode.info.size = sizeBytes);
      }),
    );
  }

  async flush(): Promise<void> {
    const error = this.dirtyBytes > 0 ? await this.#writeback?.writeBack() : undefined;
    if (error) throw error;
  }

  /** With the last writer goes what could not be written, as nobody is left to try again. Gives the bytes lost. */
  async removeWriter(file: RemoteFile): Promise<number> {
    const remove = () => {
      const lostBytes = this.writers.delete(file) && this.writers.size === 0 ? this.dirtyBytes : 0;
      if (this.writers.size === 0) this.#writeback?.cut(0);
      return lostBytes;
    };
    return this.#writeback ? this.#writeback.between(remove) : remove();
  }

  get #isFresh(): boolean {
    return this.#sb.isYoungerThan(this.#inode, this.#sb.options.inodeTtlMs);
  }

  #plan(file: RemoteFile, readaheadBytes: number, isCachedByReader: boolean): ReadPlan {
    return {
      fetch: (at, buffer) => this.#readFromHost(file, buffer, at),
      sizeBytes: this.#inode.info.size,
      maxFetchBytes: this.#sb.options.maxIoBytes,
      readaheadBytes,
      isCachedByReader,
    };
  }

  async #lendClean(offset: number, lengthBytes: number, plan: ReadPlan): Promise<Loan> {
    const loan = await this.#cleanPages().lend(offset, lengthBytes, plan);
    // A file that has shrunk ends early. It is never padded to the size that we expected.
    if (loan.lengthBytes < Math.min(lengthBytes, plan.sizeBytes - offset)) this.#inode.learntAtMs = NEVER;
    return loan;
  }

  #cleanPages(): PageCache {
    return (this.#pages ??= new PageCache(this.#sb.resources.pages, this.#sb.counters));
  }

  #ordering(): Writeback {
    const { dirty: budget, clock } = this.#sb.resources;
    return (this.#writeback ??= new Writeback({
      budget,
      clock,
      maxStoreBytes: () => this.#sb.options.maxIoBytes,
      store: ({ offset, data }) => {
        const [file] = this.writers;
        return file ? this.#store(file, offset, data) : Promise.reject(failure('EBADF'));
      },
    }));
  }

  #store(file: RemoteFile, offset: number, data: Buffer): Promise<void> {
    return this.#change(offset, data.length, () => file.write(offset, data).then(() => offset + data.length));
  }

  /** `work` changes a range on the host, and gives a size that the file now has at least. */
  #change(offset: number, lengthBytes: number, work: () => Promise<number>): Promise<void> {
    const inode = this.#inode;
    return inode.change(async () => {
      try {
        const size = await work();
        // The page that held the old end of the file no longer does.
        if (size > inode.info.size) this.#pages?.invalidate(inode.info.size, size - inode.info.size);
        inode.info.size = Math.max(inode.info.size, size);
      } finally {
        this.#pages?.invalidate(offset, lengthBytes);
      }
    });
  }

  #readFromHost(file: RemoteFile, into: Buffer, offset: number): Promise<number> {
    const isOnePiece = into.length > 0 && into.length <= this.#sb.options.maxIoBytes;
    return isOnePiece ? file.read(offset, into) : this.#readPieces(file, into, offset);
  }

  async #readPieces(file: RemoteFile, into: Buffer, offset: number): Promise<number> {
    const counts = await allFinished(this.#pieces(into).map(([at, piece]) => file.read(offset + at, piece)));
    let total = 0;
    for (const count of counts) {
      total += count;
      if (count < this.#sb.options.maxIoBytes) break;
    }
    return total;
  }

  #pieces(buffer: Buffer): [at: number, piece: Buffer][] {
    const { maxIoBytes } = this.#sb.options;
    const pieces: [number, Buffer][] = [];
    for (let at = 0; at < buffer.length; at += maxIoBytes) pieces.push([at, buffer.subarray(at, at + maxIoBytes)]);
    return pieces;
  }
}
