import { constants } from 'node:fs';
import { FsError } from '../../base/errors';
import type { FileSystem } from '../../vboxsf/file-system';
import type { OpenFile } from '../../vboxsf/open-file';
import type { Where } from '../../vboxsf/types';
import type { AttributeChange, FileInfo, ReadableFile, WritableFile } from '../types';

export class ShareFile implements WritableFile {
  readonly opened: FileInfo;
  readonly #file: OpenFile;

  private constructor(file: OpenFile) {
    this.#file = file;
    this.opened = file.opened;
  }

  /** `path` is as the user knows it. */
  static async open(fs: FileSystem, where: Where, path: string, flags: number, mode?: number): Promise<ShareFile> {
    const file = await fs.open(where, flags | constants.O_DIRECT, mode);
    if (file.opened.type === 'file') return new ShareFile(file);
    await file.close();
    throw new FsError('EISDIR', { operation: 'open', path });
  }

  read(into: Buffer, offset: number): Promise<number> {
    return this.#file.read(into, offset);
  }

  write(data: Buffer, offset: number): Promise<void> {
    return this.#file.write(data, offset);
  }

  async copyFrom(source: ReadableFile, offset: number, lengthBytes: number): Promise<number> {
    if (!(source instanceof ShareFile)) throw new FsError('EXDEV', { operation: 'copy inside the host' });
    return this.#file.copyFrom(source.#file, offset, lengthBytes);
  }

  stat(): Promise<FileInfo> {
    return this.#file.stat();
  }

  truncate(sizeBytes: number): Promise<unknown> {
    return this.#file.truncate(sizeBytes);
  }

  setattr(change: AttributeChange): Promise<FileInfo> {
    return this.#file.setattr(change);
  }

  fsync(): Promise<void> {
    return this.#file.fsync();
  }

  close(): Promise<void> {
    return this.#file.close();
  }
}
