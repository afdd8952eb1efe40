// The guest's own disk.
import { constants } from 'node:fs';
import fs from 'node:fs/promises';
import { checkLength } from '../../vboxsf/names';
import { Folder } from '../folder';
import type { EntryBatch, FileInfo, Place, ReadableFile, Space, Volume, WritableFile } from '../volume';
import { GUEST_CAPABILITIES, toFileInfo } from './attributes';
import { Descriptor } from './descriptor';
import { LocalDirectory } from './local-directory';
import { LocalFile } from './local-file';
import { decodeLinkText, decodePath } from './names';
import { placeInOwnMount, refuseOwnMount, type OwnMounts } from './own-mounts';
import { inOurTerms, pooledCalls } from './system-calls';

const { O_RDONLY, O_RDWR, O_CREAT, O_EXCL } = constants;

const NO_MOUNTS = new Map<string, Volume>();

export class LocalVolume implements Volume {
  readonly share = null;
  readonly capabilities = GUEST_CAPABILITIES;
  readonly fresh: Volume = this;
  readonly #ownMounts: OwnMounts;

  constructor(ownMounts: OwnMounts = () => NO_MOUNTS) {
    this.#ownMounts = ownMounts;
  }

  enter(path: string): Promise<Folder> {
    return this.#enter('enter', path);
  }

  async stat(path: string): Promise<FileInfo> {
    const own = await this.#ledToShare(path);
    if (own) return own.volume.stat(own.path);
    return this.#call('examine', path, async () => toFileInfo(await fs.stat(path, { bigint: true })));
  }

  lstat(path: string): Promise<FileInfo> {
    const share = this.#ownMounts().get(path);
    return share?.stat('/') ?? this.#call('examine', path, async () => toFileInfo(await pooledCalls.lstat(path)));
  }

  realpath(path: string): Promise<string> {
    return this.#call('find', path, async () => decodePath(await fs.realpath(path, 'buffer'), path));
  }

  readlink(path: string): Promise<string> {
    return this.#call('read the link', path, async () => decodeLinkText(await pooledCalls.readlink(path)));
  }

  async access(path: string, mode: number): Promise<void> {
    const own = await this.#ledToShare(path);
    if (own) return own.volume.access(own.path, mode);
    return this.#call('use', path, () => fs.access(path, mode));
  }

  async *list(path: string): AsyncIterable<EntryBatch> {
    const folder = await this.#enter('list', path);
    try {
      yield* folder.list();
    } finally {
      await folder.close();
    }
  }

  surelyHoldsMoreThan(path: string, entryCount: number): Promise<boolean> {
    return this.enter(path).then(
      (folder) => folder.during(() => folder.surelyHoldsMoreThan(entryCount)),
      () => false,
    );
  }

  async statfs(path: string): Promise<Space> {
    const own = await this.#ledToShare(path);
    if (own) return own.volume.statfs(own.path);
    return this.#call('measure', path, async () => {
      const { bsize, blocks, bavail } = await fs.statfs(path);
      return { totalBytes: blocks * bsize, availableBytes: bavail * bsize, blockBytes: bsize };
    });
  }

  async open(path: string): Promise<ReadableFile> {
    const own = await this.#ledToShare(path);
    return own ? own.volume.open(own.path) : this.#openFile('open', path, O_RDONLY);
  }

  create(path: string, mode: number): Promise<WritableFile> {
    return this.#openFile('create', path, O_RDWR | O_CREAT | O_EXCL, mode & 0o777);
  }

  async mkdir(path: string, mode = 0o777): Promise<FileInfo> {
    await this.#call('make the folder', path, () => pooledCalls.mkdir(path, mode & 0o777));
    return this.lstat(path);
  }

  symlink(target: string, path: string): Promise<void> {
    return this.#call('make the link', path, () => pooledCalls.symlink(target, path));
  }

  async chmod(path: string, mode: number): Promise<FileInfo> {
    await this.#call('set the mode of', path, () => pooledCalls.chmod(path, mode & 0o7777));
    return this.stat(path);
  }

  async #enter(operation: string, path: string): Promise<Folder> {
    const own = await this.#ledToShare(path);
    if (own) return own.volume.enter(own.path);
    return new Folder(
      new LocalDirectory(await this.#call(operation, path, () => Descriptor.open(path, this.#ownMounts))),
    );
  }

  #openFile(operation: string, path: string, flags: number, mode?: number): Promise<WritableFile> {
    return this.#call(operation, path, () =>
      LocalFile.open(pooledCalls, path, { path, flags, mode, keepsIdentity: true }),
    );
  }

  /** A link may lead into one of our own mounts. */
  #ledToShare(path: string): Promise<Place | undefined> {
    return placeInOwnMount(this.#ownMounts(), path, 'follow');
  }

  #call<T>(operation: string, path: string, work: () => T | Promise<T>): Promise<T> {
    return inOurTerms(operation, path, () => {
      checkLength('path', path, { operation, path });
      refuseOwnMount(this.#ownMounts(), operation, path);
      return work();
    });
  }
}
