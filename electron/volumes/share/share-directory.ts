// A folder of a share. The host takes only paths, and follows every link in them. So before each change, this folder and
// those that it was entered from are looked up again, all in one round trip.
import { constants } from 'node:fs';
import { FsError, ignoring } from '../../base/errors';
import { isSameFile, isSameName, isUnchanged } from '../../base/identity';
import { allFinished } from '../../base/semaphore';
import type { FileSystem } from '../../vboxsf/file-system';
import type { Mount } from '../../vboxsf/mount';
import { RENAME_NOREPLACE, type Stat } from '../../vboxsf/types';
import { folderGone, type Directory } from '../directory';
import { childOf, formatLocation, type Location } from '../location';
import { tagOfTemporary } from '../temporary-names';
import type { AttributeChange, Capabilities, EntryBatch, FileInfo, WritableFile } from '../types';
import { Glances } from './glances';
import { ShareFile } from './share-file';

const { O_RDONLY, O_RDWR, O_CREAT, O_EXCL, O_NOFOLLOW } = constants;

/** How old the knowledge may be on which a file is opened to read, or a folder entered, whatever the ttl. */
const RECENT_MS = 200;
const MAX_LOOKS_AT_FOLDER = 3;

export function capabilitiesOf({ readOnly, share, options, hostKind }: Mount): Capabilities {
  return {
    readOnly,
    symlinks: share.symlinks || options.mfSymlinks,
    showsLinks: !options.followSymlinks,
    nameRule: share.caseSensitive ? 'exact' : 'ignore-case',
    naming: hostKind === 'windows' ? 'windows' : 'posix',
    remote: true,
    mapsModes: true,
    makesModesUp: hostKind === 'windows',
    chosenModes: { file: options.fmode !== undefined, directory: options.dmode !== undefined },
    listingsLag: hostKind === 'windows',
    guestPaths: false,
  };
}

/** The engine, trusting its cache for different times. */
interface Views {
  mount: Mount;
  fresh: FileSystem;
  recent: FileSystem;
  /** For an act that follows a look. It asks nothing more, and leaves it to the caller to start again. */
  asSeen: FileSystem;
}

export class ShareDirectory implements Directory {
  readonly info: FileInfo;
  readonly device: number | undefined;
  readonly #views: Views;
  readonly #parent: ShareDirectory | undefined;
  readonly #isTemporary: boolean;
  readonly #glances = new Glances(() => this.#seeAnew(async () => this.#views.recent.glance(await this.#at('.'))));
  #ino: number;
  #confirming: Promise<void> | undefined;

  private constructor(
    views: Views,
    readonly location: Location,
    stat: Stat,
    parent?: ShareDirectory,
    isTemporary = false,
  ) {
    if (stat.type !== 'directory') throw new FsError('ENOTDIR', { operation: 'enter', path: formatLocation(location) });
    this.#views = views;
    this.#parent = parent;
    this.#isTemporary = isTemporary;
    this.#ino = stat.ino;
    this.info = stat;
    this.device = stat.hostId?.device;
  }

  /** Follows links. */
  static async open(mount: Mount, path: string): Promise<ShareDirectory> {
    const viewOf = (maxAgeMs: number) => mount.as({ maxAgeMs, confirmsStart: true });
    const [fresh, recent] = [viewOf(0), viewOf(RECENT_MS)];
    const stat = await recent.stat(path);
    const location = { share: mount.share.name, path: recent.pathOf(stat.ino) ?? (await recent.realpath(path)) };
    return new ShareDirectory(
      { mount, fresh, recent, asSeen: mount.as({ maxAgeMs: Infinity, once: true }) },
      location,
      stat,
    );
  }

  get capabilities(): Capabilities {
    return capabilitiesOf(this.#views.mount);
  }

  /** Joins a lookup that is in flight: its answer is as new, when it comes, as that of another would be. */
  async confirm(): Promise<void> {
    if (this.#isTemporary) return;
    const lookups = [];
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- it walks up from this one
    for (let above: ShareDirectory | undefined = this; above; above = above.#parent)
      lookups.push(above.#confirmOwnName());
    await allFinished(lookups);
  }

  async look(name: string): Promise<FileInfo | undefined> {
    const look = () =>
      this.#seeAnew(async () => this.#views.fresh.lstat(await this.#at(name)).catch(ignoring('ENOENT')));
    let [before, found]: (FileInfo | undefined)[] = [undefined, await look()];
    // Telling a new or changed folder from a junction takes several round trips, which would widen the gap.
    for (let looks = 1; looks < MAX_LOOKS_AT_FOLDER && this.#mayHaveBeenJudged(found, before); looks++)
      [before, found] = [found, await look()];
    return found;
  }

  glance(name: string): Promise<FileInfo | undefined> {
    return this.#glances.at(name);
  }

  async *list(): AsyncIterable<EntryBatch> {
    yield* this.#views.recent.list(await this.#at('.'));
  }

  async enter(name: string, isTemporary: boolean): Promise<Directory> {
    if (name === '.') return this;
    return new ShareDirectory(this.#views, childOf(this.location, name), await this.#recently(name), this, isTemporary);
  }

  /** A file that is not as it was last seen may be another folder's, reached through a link. */
  async open(name: string): Promise<WritableFile> {
    const seen = await this.#recently(name);
    const file = await this.#openFile(name, O_RDONLY | O_NOFOLLOW);
    try {
      if (!isUnchanged(seen, file.opened)) await this.confirm();
      return file;
    } catch (error) {
      await file.close();
      throw error;
    }
  }

  reopen(name: string): Promise<WritableFile> {
    return this.#openFile(name, O_RDWR | O_NOFOLLOW);
  }

  readlink(name: string): Promise<string> {
    return this.#whileConfirming(async () => this.#views.fresh.readlink(await this.#at(name)));
  }

  create(name: string, mode: number): Promise<WritableFile> {
    return this.#openFile(name, O_RDWR | O_CREAT | O_EXCL, mode);
  }

  async mkdir(name: string, mode: number): Promise<FileInfo> {
    return this.#views.recent.mkdir(await this.#at(name), mode);
  }

  async symlink(target: string, name: string, mustFlush: boolean): Promise<void> {
    const isTemporary = tagOfTemporary(name) !== undefined;
    await this.#views.recent.symlink(target, await this.#at(name), { isTemporary, mustFlush });
  }

  async setattr(change: AttributeChange): Promise<void> {
    await this.#views.asSeen.setattr(await this.#at('.'), change);
  }

  /** The engine compares the handle that it opens with what the look has just left in its cache. */
  async chmod(name: string, _seen: FileInfo, mode: number): Promise<FileInfo> {
    return this.#views.asSeen.chmod(await this.#at(name), mode);
  }

  /** The host cannot flush a folder. On a journalling file system, flushing a file commits its name as well. */
  async flushName(name: string): Promise<boolean> {
    const file = await this.reopen(name).catch(ignoring('EISDIR', 'ELOOP', 'EACCES', 'EPERM', 'ETXTBSY'));
    if (file) await file.fsync().finally(() => file.close());
    return file !== undefined;
  }

  /** With nothing `seen`, the cache may know nothing true of the name. */
  async unlink(name: string, seen?: FileInfo): Promise<void> {
    await this.#views[seen ? 'asSeen' : 'fresh'].unlink(await this.#at(name));
  }

  async rmdir(name: string): Promise<void> {
    await this.#views.asSeen.rmdir(await this.#at(name));
  }

  async rename(name: string, to: Directory, newName: string, seen?: FileInfo): Promise<void> {
    if (!(to instanceof ShareDirectory) || to.#views.mount !== this.#views.mount)
      throw new FsError('EXDEV', { operation: 'rename', path: this.#format(name) });
    await this.#views.asSeen.rename(await this.#at(name), await to.#at(newName), seen ? 0 : RENAME_NOREPLACE);
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  #mayHaveBeenJudged(found: FileInfo | undefined, before: FileInfo | undefined): boolean {
    return this.#views.mount.hostKind === 'windows' && found?.type === 'directory' && found.ctimeNs !== before?.ctimeNs;
  }

  #confirmOwnName(): Promise<void> {
    if (this.location.path === '/') return Promise.resolve();
    const confirm = async () => {
      const found = await this.#views.fresh.ask(this.location.path).catch(ignoring('ENOTDIR', 'ELOOP'));
      if (!found || !isSameFile(this.info, found)) throw folderGone(this.location);
    };
    return (this.#confirming ??= confirm().finally(() => (this.#confirming = undefined)));
  }

  /** What programs have written through the mount must show too. A failure to write it is theirs to hear of. */
  async #seeAnew<T>(ask: () => Promise<T>): Promise<T> {
    await this.#views.mount.sync().catch(() => undefined);
    return this.#whileConfirming(ask);
  }

  /** A folder that has gone explains any other failure, and so comes first. */
  async #whileConfirming<T>(ask: () => Promise<T>): Promise<T> {
    const [confirmed, answer] = [this.confirm(), ask()];
    await Promise.allSettled([confirmed, answer]);
    await confirmed;
    return answer;
  }

  /** Files are opened many at a time, so what has grown old is mostly learnt again from one listing. */
  async #recently(name: string): Promise<Stat> {
    const { recent, fresh, asSeen } = this.#views;
    const where = await this.#at(name);
    const isKnown = recent.remembers(where.ino, name) || (await this.#glances.shows(name));
    const known = isKnown ? await asSeen.lstat(where).catch(ignoring('ENOENT', 'ESTALE')) : undefined;
    return known ?? this.#whileConfirming(async () => (isKnown ? fresh : recent).lstat(await this.#at(name)));
  }

  async #openFile(name: string, flags: number, mode?: number): Promise<WritableFile> {
    return ShareFile.open(this.#views.recent, await this.#at(name), this.#format(name), flags, mode);
  }

  /** From the engine's inode, so that no link in its cache is followed. It finds the inode again if it was evicted. */
  async #at(name: string): Promise<{ ino: number; path: string }> {
    const { recent } = this.#views;
    const { path } = this.location;
    const isAnchored = () => isSameName(recent.pathOf(this.#ino) ?? '', path, 'any-host');
    if (!isAnchored()) {
      const found = await recent.lstat(`${path}/.`).catch(ignoring('ENOENT', 'ENOTDIR', 'ELOOP'));
      if (found && isSameFile(this.info, found)) this.#ino = found.ino;
      if (!isAnchored()) throw folderGone(this.location);
    }
    return { ino: this.#ino, path: name };
  }

  #format(name: string): string {
    return formatLocation(childOf(this.location, name));
  }
}
