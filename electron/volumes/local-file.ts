import fs from 'node:fs';
import { promisify } from 'node:util';
import { FsError, ignoring } from '../base/errors';
import { KiB } from '../base/units';
import { attempt, pooledCalls, toFileInfo, toSeconds, type Calls } from './local-calls';
import type { AttributeChange, FileInfo, VolumeFile } from './volume';

/** Larger reads and writes go to the thread pool, where they overlap with the host's work. */
const MAX_DIRECT_BYTES = 128 * KiB;

const fsync = promisify(fs.fsync);
const ftruncate = promisify(fs.ftruncate);

/** FAT and its like refuse modes, which must not fail a copy. */
export const ignoringRefusedMode = ignoring('EPERM', 'ENOTSUP', 'ENOSYS');

export class LocalFile implements VolumeFile {
  private isClosed = false;

  private constructor(
    private readonly descriptor: number,
    private readonly path: string,
    private readonly calls: Calls,
    readonly opened: FileInfo,
  ) {}

  static async open(calls: Calls, path: string, flags: number, mode?: number): Promise<LocalFile> {
    // Without O_NONBLOCK a FIFO would hold the thread until a writer came.
    const fd = await calls.open(path, flags | fs.constants.O_NONBLOCK | fs.constants.O_NOCTTY, mode);
    try {
      const opened = toFileInfo(await calls.fstat(fd));
      if (opened.type === 'file') return new LocalFile(fd, path, calls, opened);
      throw opened.type === 'directory'
        ? new FsError('EISDIR', { operation: 'open', path })
        : new FsError('ENXIO', { operation: 'open', path, reason: { kind: 'not-regular' } });
    } catch (error) {
      await calls.close(fd);
      throw error;
    }
  }

  /** The number may be another file's by now, so it is never used after close. */
  private get fd(): number {
    if (this.isClosed) throw new FsError('EBADF', { operation: 'use', path: this.path });
    return this.descriptor;
  }

  read(into: Buffer, offset: number): Promise<number> {
    const calls = this.callsFor(into);
    return attempt('read', this.path, async () => {
      let doneBytes = 0;
      while (doneBytes < into.length) {
        const readBytes = await calls.read(this.fd, into, doneBytes, offset + doneBytes);
        if (readBytes === 0) break;
        doneBytes += readBytes;
      }
      return doneBytes;
    });
  }

  write(data: Buffer, offset: number): Promise<void> {
    const calls = this.callsFor(data);
    return attempt('write', this.path, async () => {
      for (let at = 0; at < data.length;) at += await calls.write(this.fd, data, at, offset + at);
    });
  }

  stat(): Promise<FileInfo> {
    return attempt('examine', this.path, async () => toFileInfo(await this.calls.fstat(this.fd)));
  }

  truncate(sizeBytes: number): Promise<void> {
    return attempt('resize', this.path, () => ftruncate(this.fd, sizeBytes));
  }

  async setattr({ mode, atimeNs, mtimeNs }: AttributeChange): Promise<FileInfo> {
    if (mode !== undefined && (mode & 0o7777) !== (this.opened.mode & 0o7777)) {
      await attempt('set the mode of', this.path, () => this.calls.fchmod(this.fd, mode & 0o7777)).catch(
        ignoringRefusedMode,
      );
    }
    if (atimeNs === undefined && mtimeNs === undefined) return this.stat();
    const times = atimeNs === undefined || mtimeNs === undefined ? await this.stat() : { atimeNs, mtimeNs };
    await attempt('set the times of', this.path, () =>
      this.calls.futimes(this.fd, toSeconds(atimeNs ?? times.atimeNs), toSeconds(mtimeNs ?? times.mtimeNs)),
    );
    return this.stat();
  }

  fsync(): Promise<void> {
    return attempt('flush', this.path, () => fsync(this.fd));
  }

  async close(): Promise<void> {
    if (this.isClosed) return;
    this.isClosed = true;
    await attempt('close', this.path, () => this.calls.close(this.descriptor));
  }

  private callsFor(buffer: Buffer): Calls {
    return buffer.length > MAX_DIRECT_BYTES ? pooledCalls : this.calls;
  }
}
