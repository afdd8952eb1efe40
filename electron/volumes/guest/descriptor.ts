// A folder of the guest, held by a descriptor. Node has no `openat`, but the kernel resolves /proc/self/fd/N/NAME from
// the descriptor, which is the same: no link that is put in the folder's place can lead a call elsewhere.
import { constants, type BigIntStats } from 'node:fs';
import { FsError, ignoring, stated, toFsError } from '../../base/errors';
import { isSameFile } from '../../base/identity';
import { checkLength } from '../../vboxsf/names';
import { folderGone } from '../directory';
import { joinPath, MAX_NAME_BYTES, MAX_PATH_BYTES, parentPath } from '../location';
import type { FileInfo } from '../types';
import { toFileInfo } from './attributes';
import { traitsOfFolder, type FolderTraits } from './mounts';
import { decodePath } from './names';
import { refuseOwnMount, type OwnMounts } from './own-mounts';
import { directCalls, inOurTerms, listingCalls, pooledCalls, type Calls } from './system-calls';

const { O_NOFOLLOW, O_DIRECTORY } = constants;
/** Needs no right to read the folder. */
const O_PATH = 0o10000000;

const STICKY = 0o1000;

const pathOfDescriptor = (fd: number): string => `/proc/self/fd/${fd}`;

/** The kernel answers this from memory, whatever the file system. */
function realPathOf(fd: number): Buffer {
  try {
    return directCalls.readlink(pathOfDescriptor(fd));
  } catch (thrown) {
    const error = toFsError(thrown, { operation: 'enter' });
    const reason = stated('Gangway needs /proc to work safely on this disk.', 'Mount /proc.');
    throw error.code === 'ENOENT' ? error.with({ reason }, 'ENOTSUP') : error;
  }
}

export class Descriptor {
  readonly info: FileInfo;
  readonly device: number;
  readonly keepsIdentity: boolean;
  readonly calls: Calls;
  readonly #ownMounts: OwnMounts;
  #fd: number | undefined;

  private constructor(
    fd: number,
    readonly path: string,
    stats: BigIntStats,
    { keepsIdentity, answersPromptly }: FolderTraits,
    ownMounts: OwnMounts,
  ) {
    this.#fd = fd;
    this.info = toFileInfo(stats, keepsIdentity);
    this.device = Number(stats.dev);
    this.keepsIdentity = keepsIdentity;
    this.calls = answersPromptly ? directCalls : pooledCalls;
    this.#ownMounts = ownMounts;
  }

  /** Follows links. The caller has made sure that they do not lead into a mount of our own. */
  static open(path: string, ownMounts: OwnMounts): Promise<Descriptor> {
    return Descriptor.#open(pooledCalls, path, 0, ownMounts, (fd) => decodePath(realPathOf(fd), path));
  }

  static async #open(calls: Calls, at: string, flags: number, ownMounts: OwnMounts, pathOf: (fd: number) => string) {
    const fd = await calls.open(at, O_PATH | O_DIRECTORY | flags);
    try {
      const path = pathOf(fd);
      return new Descriptor(fd, path, await calls.fstat(fd), await traitsOfFolder(path), ownMounts);
    } catch (error) {
      await calls.close(fd);
      throw error;
    }
  }

  enter(name: string): Promise<Descriptor> {
    return this.call('enter', name, (at) =>
      Descriptor.#open(this.calls, at, O_NOFOLLOW, this.#ownMounts, () => this.pathOf(name)),
    );
  }

  async confirm(): Promise<void> {
    const { path } = this;
    const isInPlace = await inOurTerms('examine', path, async () => {
      const now = realPathOf(this.#number()).toString();
      if (this.keepsIdentity) return now === path;
      // Such a file system drops its names at will, and the kernel then calls the folder deleted. Nor need the kernel
      // know of a rename on a server. But an inode keeps its number for as long as it is held.
      if (now !== path && now !== `${path} (deleted)`) return false;
      return isSameFile(toFileInfo(await this.calls.fstat(this.#number())), toFileInfo(await this.calls.lstat(path)));
    }).catch(ignoring('ENOENT', 'ENOTDIR', 'ESTALE'));
    if (!isInPlace) throw folderGone({ share: null, path });
  }

  lstat(name: string): Promise<FileInfo | undefined> {
    const share = this.#ownMounts().get(this.pathOf(name));
    const examine = async (at: string) => toFileInfo(await this.calls.lstat(at), this.keepsIdentity);
    return share?.stat('/') ?? this.call('examine', name, examine).catch(ignoring('ENOENT'));
  }

  /** Several at once, where nothing can hold that up. For each that it does not give, ask `lstat`. */
  async lstatPromptly(names: string[]): Promise<(FileInfo | undefined)[]> {
    const holdsOwnMount = [...this.#ownMounts().keys()].some((point) => parentPath(point) === this.path);
    const mayBeTooLong = Buffer.byteLength(this.path) + 1 + MAX_NAME_BYTES > MAX_PATH_BYTES;
    if (this.calls !== directCalls || holdsOwnMount || mayBeTooLong) return [];
    return this.call('list', '.', () =>
      names.map((name) => listingCalls.statEntry(this.#number(), name, this.keepsIdentity)),
    );
  }

  /** Whether this process has the right to take the entry's name away. */
  async mayUnlink({ uid }: FileInfo): Promise<boolean> {
    const isShielded = (this.info.mode & STICKY) !== 0 && ![0, uid, this.info.uid].includes(process.geteuid?.() ?? 0);
    const check = async (at: string) => (await this.calls.access(at, constants.W_OK), true);
    return !isShielded && (await this.call('use', '.', check).catch(ignoring('EACCES', 'EPERM', 'EROFS'))) === true;
  }

  /** chmod(2) follows links, so the entry is held by a descriptor while it is compared and changed. */
  chmod(name: string, seen: FileInfo, mode: number): Promise<FileInfo> {
    const [{ calls }, operation] = [this, 'set the mode of'];
    return this.call(operation, name, async (at) => {
      const fd = await calls.open(at, O_PATH | O_NOFOLLOW);
      const examine = async () => toFileInfo(await calls.fstat(fd), this.keepsIdentity);
      try {
        if (!isSameFile(seen, await examine())) throw new FsError('ESTALE', { operation, path: this.pathOf(name) });
        await calls.chmod(pathOfDescriptor(fd), mode & 0o7777);
        return await examine();
      } finally {
        await calls.close(fd);
      }
    });
  }

  link(name: string, to: Descriptor, newName: string): Promise<void> {
    return this.call('rename', name, (at) => this.calls.link(at, to.#at(newName)));
  }

  rename(name: string, to: Descriptor, newName: string, flags: number): Promise<void> {
    const calls = to.calls === this.calls ? this.calls : pooledCalls;
    return this.call('rename', name, (at) => calls.rename(at, to.#at(newName), flags));
  }

  unlink(name: string): Promise<void> {
    return this.call('remove', name, (at) => this.calls.unlink(at));
  }

  /** `work` gets the path by which the kernel finds the entry. */
  call<T>(operation: string, name: string, work: (at: string) => T | Promise<T>): Promise<T> {
    return inOurTerms(operation, this.pathOf(name), () => work(this.#at(name)));
  }

  /** As the user knows it. */
  pathOf(name: string): string {
    return name === '.' ? this.path : joinPath(this.path, name);
  }

  /** Nothing was written through it, so a failure to close it loses nothing. */
  async close(): Promise<void> {
    const fd = this.#fd;
    this.#fd = undefined;
    if (fd !== undefined) await inOurTerms('close', this.path, () => directCalls.close(fd)).catch(() => undefined);
  }

  #at(name: string): string {
    const path = this.pathOf(name);
    checkLength('path', path, { operation: 'use', path });
    refuseOwnMount(this.#ownMounts(), 'use', path);
    // The final slash leads to the folder itself, and takes no right to enter it.
    return `${pathOfDescriptor(this.#number())}/${name === '.' ? '' : name}`;
  }

  /** After close, the number may belong to another file. */
  #number(): number {
    if (this.#fd === undefined) throw new FsError('EBADF', { operation: 'use', path: this.path });
    return this.#fd;
  }
}
