// A share, through the engine.
import { constants } from 'node:fs';
import { FsError, ignoring } from '../base/errors';
import type { FileSystem } from '../vboxsf/file-system';
import type { Mount } from '../vboxsf/mount';
import type { OpenFile } from '../vboxsf/open-file';
import { RENAME_NOREPLACE } from '../vboxsf/types';
import type { AttributeChange, Capabilities, EntryBatch, FileInfo, Space, Volume, VolumeFile } from './volume';

const { O_RDONLY, O_RDWR, O_CREAT, O_EXCL, O_NOFOLLOW, O_DIRECT } = constants;

/** For how long bulk work trusts the listing it started from, instead of looking up each entry again. */
const BULK_MAX_AGE_MS = 60_000;

class ShareFile implements VolumeFile {
  readonly opened: FileInfo;

  constructor(private readonly file: OpenFile) {
    this.opened = file.opened;
  }

  read(into: Buffer, offset: number): Promise<number> {
    return this.file.read(into, offset);
  }

  write(data: Buffer, offset: number): Promise<void> {
    return this.file.write(data, offset);
  }

  async copyFrom(source: VolumeFile, offset: number, lengthBytes: number): Promise<number> {
    if (!(source instanceof ShareFile)) throw new FsError('EXDEV', { operation: 'copy inside the host' });
    return this.file.copyFrom(source.file, offset, lengthBytes);
  }

  stat(): Promise<FileInfo> {
    return this.file.stat();
  }

  truncate(sizeBytes: number): Promise<unknown> {
    return this.file.truncate(sizeBytes);
  }

  setattr(change: AttributeChange): Promise<FileInfo> {
    return this.file.setattr(change);
  }

  fsync(): Promise<void> {
    return this.file.fsync();
  }

  close(): Promise<void> {
    return this.file.close();
  }
}

export class ShareVolume implements Volume {
  constructor(
    readonly mount: Mount,
    private readonly fs: FileSystem = mount.fs,
  ) {}

  get share(): string {
    return this.mount.share.name;
  }

  get capabilities(): Capabilities {
    const { readOnly, share, options } = this.mount;
    const { symlinks, caseSensitive } = share;
    return { readOnly, symlinks, caseSensitive, showsLinks: !options.followSymlinks };
  }

  get fresh(): Volume {
    return new ShareVolume(this.mount, this.mount.as({ maxAgeMs: 0 }));
  }

  inside(): Promise<Volume> {
    return Promise.resolve(new ShareVolume(this.mount, this.mount.as({ maxAgeMs: BULK_MAX_AGE_MS })));
  }

  stat(path: string): Promise<FileInfo> {
    return this.fs.stat(path);
  }

  lstat(path: string): Promise<FileInfo> {
    return this.fs.lstat(path);
  }

  realpath(path: string): Promise<string> {
    return this.fs.realpath(path);
  }

  readlink(path: string): Promise<string> {
    return this.fs.readlink(path);
  }

  access(path: string, mode: number): Promise<void> {
    return this.fs.access(path, mode);
  }

  list(path: string): AsyncIterable<EntryBatch> {
    return this.fs.list(path);
  }

  statfs(): Promise<Space> {
    return this.fs.statfs();
  }

  async open(path: string, { write = false, follow = true } = {}): Promise<VolumeFile> {
    const file = await this.fs.open(path, O_DIRECT | (write ? O_RDWR : O_RDONLY) | (follow ? 0 : O_NOFOLLOW));
    if (file.opened.type === 'file') return new ShareFile(file);
    await file.close();
    throw new FsError('EISDIR', { operation: 'open', path: `${this.share}:${path}` });
  }

  async create(path: string, mode: number): Promise<VolumeFile> {
    return new ShareFile(await this.fs.open(path, O_DIRECT | O_RDWR | O_CREAT | O_EXCL, mode & 0o777));
  }

  mkdir(path: string, mode = 0o777): Promise<FileInfo> {
    return this.fs.mkdir(path, mode & 0o777);
  }

  async symlink(target: string, path: string): Promise<void> {
    await this.fs.symlink(target, path);
  }

  rename(from: string, to: string, { replace = false } = {}): Promise<void> {
    return this.fs.rename(from, to, replace ? 0 : RENAME_NOREPLACE);
  }

  unlink(path: string): Promise<void> {
    return this.fs.unlink(path);
  }

  rmdir(path: string): Promise<void> {
    return this.fs.rmdir(path);
  }

  async setattr(path: string, change: AttributeChange): Promise<void> {
    await this.fs.setattr(path, change);
  }

  chmod(path: string, mode: number): Promise<FileInfo> {
    return this.fs.chmod(path, mode);
  }

  /** The host cannot flush a folder. On a journalling file system, flushing a file commits its rename as well. */
  async syncName(path: string): Promise<void> {
    const file = await this.open(path, { write: true, follow: false }).catch(
      ignoring('EISDIR', 'ELOOP', 'EACCES', 'EPERM', 'ETXTBSY'),
    );
    if (file) await file.fsync().finally(() => file.close());
  }
}
