// A share, through the engine.
import { constants } from 'node:fs';
import type { FileSystem } from '../../vboxsf/file-system';
import type { Mount } from '../../vboxsf/mount';
import { Folder } from '../folder';
import { formatPlace } from '../volume';
import type { Capabilities, EntryBatch, FileInfo, ReadableFile, Space, Volume, WritableFile } from '../volume';
import { capabilitiesOf, ShareDirectory } from './share-directory';
import { ShareFile } from './share-file';

const { O_RDONLY, O_RDWR, O_CREAT, O_EXCL } = constants;

export class ShareVolume implements Volume {
  readonly #fs: FileSystem;

  constructor(
    readonly mount: Mount,
    fs = mount.fs,
  ) {
    this.#fs = fs;
  }

  get share(): string {
    return this.mount.share.name;
  }

  get capabilities(): Capabilities {
    return capabilitiesOf(this.mount);
  }

  get fresh(): Volume {
    return new ShareVolume(this.mount, this.mount.as({ maxAgeMs: 0 }));
  }

  async enter(path: string): Promise<Folder> {
    return new Folder(await ShareDirectory.open(this.mount, path));
  }

  stat(path: string): Promise<FileInfo> {
    return this.#fs.stat(path);
  }

  lstat(path: string): Promise<FileInfo> {
    return this.#fs.lstat(path);
  }

  realpath(path: string): Promise<string> {
    return this.#fs.realpath(path);
  }

  readlink(path: string): Promise<string> {
    return this.#fs.readlink(path);
  }

  access(path: string, mode: number): Promise<void> {
    return this.#fs.access(path, mode);
  }

  list(path: string): AsyncIterable<EntryBatch> {
    return this.#fs.list(path);
  }

  statfs(): Promise<Space> {
    return this.#fs.statfs();
  }

  open(path: string): Promise<ReadableFile> {
    return ShareFile.open(this.#fs, path, formatPlace({ volume: this, path }), O_RDONLY);
  }

  create(path: string, mode: number): Promise<WritableFile> {
    return ShareFile.open(this.#fs, path, formatPlace({ volume: this, path }), O_RDWR | O_CREAT | O_EXCL, mode & 0o777);
  }

  mkdir(path: string, mode = 0o777): Promise<FileInfo> {
    return this.#fs.mkdir(path, mode & 0o777);
  }

  async symlink(target: string, path: string): Promise<void> {
    await this.#fs.symlink(target, path);
  }

  chmod(path: string, mode: number): Promise<FileInfo> {
    return this.#fs.chmod(path, mode);
  }
}
