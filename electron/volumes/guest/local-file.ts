import { constants } from 'node:fs';
import { FsError } from '../../base/errors';
import { cutToMicroseconds } from '../../base/file-times';
import { KiB } from '../../base/units';
import type { AttributeChange, FileInfo, WritableFile } from '../types';
import { ignoringRefusedMode, toFileInfo } from './attributes';
import { inOurTerms, pooledCalls, type Calls } from './system-calls';
import { WriteBehind } from './write-behind';

/** Larger reads and writes go to the thread pool, where they overlap with the host's work. */
const MAX_DIRECT_BYTES = 128 * KiB;

interface Opening {
  /** As the user knows it. */
  path: string;
  flags: number;
  mode?: number | undefined;
  keepsIdentity: boolean;
}

export class LocalFile implements WritableFile {
  readonly #calls: Calls;
  readonly #path: string;
  readonly #keepsIdentity: boolean;
  readonly #writeBehind = new WriteBehind();
  #descriptor: number | undefined;

  private constructor(
    calls: Calls,
    descriptor: number,
    { path, keepsIdentity }: Opening,
    readonly opened: FileInfo,
  ) {
    this.#calls = calls;
    this.#descriptor = descriptor;
    this.#path = path;
    this.#keepsIdentity = keepsIdentity;
  }

  static async open(calls: Calls, at: string, how: Opening): Promise<LocalFile> {
    // Without O_NONBLOCK a FIFO would hold the thread until a writer came.
    const fd = await calls.open(at, how.flags | constants.O_NONBLOCK | constants.O_NOCTTY, how.mode);
    try {
      const opened = toFileInfo(await calls.fstat(fd), how.keepsIdentity);
      if (opened.type === 'file') return new LocalFile(calls, fd, how, opened);
      throw opened.type === 'directory'
        ? new FsError('EISDIR', { operation: 'open' })
        : new FsError('ENXIO', { operation: 'open', reason: { kind: 'not-regular' } });
    } catch (error) {
      await calls.close(fd);
      throw error;
    }
  }

  read(into: Buffer, offset: number): Promise<number> {
    const calls = this.#callsFor(into);
    return inOurTerms('read', this.#path, async () => {
      let doneBytes = 0;
      while (doneBytes < into.length) {
        const readBytes = await calls.read(this.#fd, into, doneBytes, offset + doneBytes);
        if (readBytes === 0) break;
        doneBytes += readBytes;
      }
      return doneBytes;
    });
  }

  write(data: Buffer, offset: number): Promise<void> {
    const calls = this.#callsFor(data);
    return inOurTerms('write', this.#path, async () => {
      for (let at = 0; at < data.length;) at += await calls.write(this.#fd, data, at, offset + at);
      if (data.length > MAX_DIRECT_BYTES) await this.#writeBehind.noteWrite(this.#fd, data.length);
    });
  }

  stat(): Promise<FileInfo> {
    return inOurTerms('examine', this.#path, async () =>
      toFileInfo(await this.#calls.fstat(this.#fd), this.#keepsIdentity),
    );
  }

  truncate(sizeBytes: number): Promise<void> {
    return inOurTerms('resize', this.#path, () => this.#calls.ftruncate(this.#fd, sizeBytes));
  }

  async setattr({ mode, atimeNs, mtimeNs }: AttributeChange): Promise<FileInfo> {
    if (mode !== undefined && (mode & 0o7777) !== (this.opened.mode & 0o7777)) {
      await inOurTerms('set the mode of', this.#path, () => this.#calls.fchmod(this.#fd, mode & 0o7777)).catch(
        ignoringRefusedMode,
      );
    }
    if (atimeNs === undefined && mtimeNs === undefined) return this.stat();
    const times = atimeNs === undefined || mtimeNs === undefined ? await this.stat() : { atimeNs, mtimeNs };
    await inOurTerms('set the times of', this.#path, () =>
      this.#calls.futimes(
        this.#fd,
        cutToMicroseconds(atimeNs ?? times.atimeNs),
        cutToMicroseconds(mtimeNs ?? times.mtimeNs),
      ),
    );
    return this.stat();
  }

  fsync(): Promise<void> {
    return inOurTerms('flush', this.#path, () => this.#calls.fsync(this.#fd));
  }

  async close(): Promise<void> {
    const fd = this.#descriptor;
    this.#descriptor = undefined;
    if (fd !== undefined) await inOurTerms('close', this.#path, () => this.#calls.close(fd));
  }

  /** After close, the number may belong to another file. */
  get #fd(): number {
    if (this.#descriptor === undefined) throw new FsError('EBADF', { operation: 'use', path: this.#path });
    return this.#descriptor;
  }

  #callsFor(buffer: Buffer): Calls {
    return buffer.length > MAX_DIRECT_BYTES ? pooledCalls : this.#calls;
  }
}
