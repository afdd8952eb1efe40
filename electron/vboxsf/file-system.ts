// The system calls that take a path, on behalf of one caller.
import { constants } from 'node:fs';
import { FsError, hasCode, stated, toFsError } from '../base/errors';
import { joinPath, MAX_NAME_BYTES } from '../base/paths';
import { queued } from '../base/queued';
import { mayPass, retryBriefly } from '../base/retry';
import { processCredentials } from './attributes';
import { mkdir, mknod, symlink } from './calls/create';
import { open } from './calls/open';
import { remove } from './calls/remove';
import { rename } from './calls/rename';
import { chmod, setattr } from './calls/setattr';
import { LEADS_NOWHERE, targetUntold } from './junctions/junctions';
import { areOneFile } from './junctions/same-file';
import { failure } from './names';
import type { OpenFile } from './open-file';
import { MAX_ATTEMPTS } from './remote/connection';
import type { Superblock } from './superblock';
import { withDoubtsSettled } from './tree/doubts';
import { Listing } from './tree/listing';
import { Walk, type Manner } from './tree/walk';
import type {
  AttributeChange,
  Caller,
  Credentials,
  DirBatch,
  DirEntry,
  LinkManner,
  Stat,
  StatFs,
  Where,
} from './types';

const VBOXSF_MAGIC = 0x786f4256;

type PathUse = 'shared' | 'exclusive';

export class FileSystem {
  readonly agent: object | undefined;
  readonly #credentials: Credentials;
  readonly #maxAgeMs: number | undefined;
  readonly #maxAttempts: number;
  readonly #manner: Manner;
  readonly #sb: Superblock;

  constructor(
    sb: Superblock,
    { credentials = processCredentials(), maxAgeMs, once = false, confirmsStart = false, agent }: Caller,
  ) {
    this.agent = agent;
    this.#manner = { once, confirmsStart };
    this.#sb = sb;
    this.#credentials = credentials;
    this.#maxAgeMs = maxAgeMs;
    this.#maxAttempts = once ? 1 : MAX_ATTEMPTS;
  }

  stat(where: Where): Promise<Stat> {
    return this.#stat(where, 'follow');
  }

  lstat(where: Where): Promise<Stat> {
    return this.#stat(where, 'look');
  }

  /** What the host says of a path at this moment, links in it followed as the host does. No cache has a say in it. */
  async ask(path: string): Promise<Stat | undefined> {
    const info = await this.#sb.share.lookup(path).catch((error: unknown) => {
      throw this.#named(error, 'examine', path);
    });
    return info && this.#sb.stat(this.#sb.names.inPassing(info));
  }

  /** Whether the cache has an answer for the name that this caller would trust. */
  remembers(directoryIno: number, name: string): boolean {
    const directory = this.#sb.names.byNumber(directoryIno);
    const dentry = directory && this.#sb.names.peek({ directory, name });
    return dentry !== undefined && this.#sb.isYoungerThan(dentry, this.#maxAgeMs ?? this.#sb.options.dcacheTtlMs);
  }

  /** By the cache. Undefined if the inode has been evicted, or has lost its name. */
  pathOf(ino: number): string | undefined {
    const inode = this.#sb.names.byNumber(ino);
    return inode && this.#sb.names.isNamed(inode) ? this.#sb.names.pathOf(inode) : undefined;
  }

  realpath(where: Where): Promise<string> {
    return this.#call('find', where, async (walk) => this.#sb.names.pathOf(await walk.existing(where, 'follow')));
  }

  /** Only a Windows host can be asked. The others tell inode numbers. */
  areOneFile(one: Where, other: Where): Promise<boolean> {
    return this.#call('examine', one, (walk) => areOneFile(walk, one, other));
  }

  access(where: Where, wanted: number): Promise<void> {
    return this.#call('use', where, async (walk) => {
      const inode = await walk.existing(where, 'follow');
      if (wanted & constants.W_OK) this.#sb.checkWritable();
      await walk.refresh(inode);
      await walk.require(inode, wanted);
    });
  }

  /**
   * From the host, a small batch first. It fills the caches. The folder is read to its end whether or not the consumer
   * keeps up, which makes it a snapshot, and means that a slow consumer holds no handle.
   * `expectedEntries` spares a small folder a large buffer.
   */
  list(where: Where, expectedEntries?: number): AsyncIterable<DirBatch> {
    const listing = queued<DirBatch>(async (put) => {
      const consume = (batch: DirBatch) => put(batch.entries.length + batch.problems.length > 0 ? batch : undefined);
      const { finished } = await this.#call('list', where, async (walk) => {
        const directory = await walk.existing(where, 'follow');
        if (directory.type !== 'directory') throw failure('ENOTDIR');
        await walk.require(directory, constants.R_OK);
        return Listing.start(this.#sb, directory, consume, expectedEntries);
      });
      return finished.catch((error: unknown) => {
        throw this.#named(error, 'list', where);
      });
    });
    return withDoubtsSettled(this.#sb, where, listing, (work) => this.#call('list', where, work));
  }

  /** The first entries of a folder, from a single LIST. It returns as soon as that is answered, so a stored link may show as a file. */
  glance(where: Where): Promise<DirEntry[]> {
    return this.#call('list', where, async (walk) => {
      const directory = await walk.existing(where, 'follow');
      if (directory.type !== 'directory') throw failure('ENOTDIR');
      await walk.require(directory, constants.R_OK);
      return Listing.glance(this.#sb, directory);
    });
  }

  /** Takes Linux's flags. O_DIRECT passes by the page cache and writeback, and asks for no alignment. */
  open(where: Where, flags: number, mode = 0o666): Promise<OpenFile> {
    return this.#call(flags & constants.O_CREAT ? 'create' : 'open', where, (walk) => open(walk, where, flags, mode));
  }

  mkdir(where: Where, mode = 0o777): Promise<Stat> {
    return this.#call('create', where, (walk) => mkdir(walk, where, mode));
  }

  rmdir(where: Where): Promise<void> {
    return this.#call('remove', where, (walk) => remove(walk, where, 'directory'));
  }

  unlink(where: Where): Promise<void> {
    return this.#call('remove', where, (walk) => remove(walk, where, 'non-directory'));
  }

  async rename(from: Where, to: Where, flags = 0): Promise<void> {
    if (await this.#call('rename', from, (walk) => rename(walk, from, to, flags, false))) return;
    await this.#call('rename', from, (walk) => rename(walk, from, to, flags, true), 'exclusive');
  }

  symlink(target: string, where: Where, manner: LinkManner = {}): Promise<Stat> {
    return this.#call('make the link', where, (walk) => symlink(walk, target, where, manner));
  }

  readlink(where: Where): Promise<string> {
    return this.#call('read the link', where, async (walk) => {
      const inode = await walk.existing(where, 'look');
      const { options, share, names, junctions } = this.#sb;
      if (junctions.has(inode)) throw targetUntold();
      // There a link looks like its target, and only the host can tell.
      if (options.followSymlinks && !inode.isLink)
        return walk.withNameOf(inode, () => share.readlink(names.pathOf(inode)));
      if (!inode.isLink) throw failure('EINVAL');
      return walk.readlink(inode);
    });
  }

  /** Returns what the host has afterwards, which need not be what was asked for. */
  setattr(where: Where, change: AttributeChange): Promise<Stat> {
    return this.#call('change', where, (walk) => setattr(walk, where, change));
  }

  /** Fails if the host keeps the mode that it had. It may still adjust one: it never takes read from the owner. */
  chmod(where: Where, mode: number): Promise<Stat> {
    return this.#call('change the mode of', where, (walk) => chmod(walk, where, mode));
  }

  async truncate(where: Where, sizeBytes: number): Promise<Stat> {
    const file = await this.open(where, constants.O_WRONLY);
    return file.truncate(sizeBytes).finally(() => file.close());
  }

  link(where: Where): Promise<never> {
    const absent = failure('EPERM', { kind: 'not-in-protocol', feature: 'hard links' });
    return Promise.reject(this.#named(absent, 'link', where));
  }

  /** Only with the option `metadata`. `mode` has its type bits. */
  mknod(where: Where, mode: number, rdev = 0): Promise<Stat> {
    return this.#call('create', where, (walk) => mknod(walk, where, mode, rdev));
  }

  statfs(): Promise<StatFs> {
    return this.#call('measure', '/', async () => {
      const { total, available, unit, maxName } = await this.#sb.share.volume();
      const maxNameBytes = Math.min(maxName || MAX_NAME_BYTES, MAX_NAME_BYTES);
      return {
        type: VBOXSF_MAGIC,
        totalBytes: total,
        availableBytes: available,
        blockBytes: unit || 4096,
        maxNameBytes,
      };
    });
  }

  #stat(where: Where, last: 'follow' | 'look'): Promise<Stat> {
    return this.#call('examine', where, async (walk) => {
      const { inode, place, wantsDirectory } = await walk.find(where, last);
      if (!inode) throw failure('ENOENT');
      try {
        await walk.refresh(inode);
      } catch (error) {
        // Asked for by number, an open file answers even when it has lost its name.
        const handle = typeof where !== 'string' && where.path === undefined && this.#sb.handles.anyOf(inode);
        if (!handle || !inode.data || !hasCode(error, 'ESTALE')) throw error;
        await inode.data.refresh(handle);
      }
      const { junctions, storedLinks } = this.#sb;
      if (storedLinks.isInDoubt(inode)) await walk.confirmKind(inode);
      if (last === 'look' && place && !wantsDirectory) return junctions.entryOf(inode, this.#sb.stat(inode));
      if (place && junctions.leadsNowhere(inode)) throw failure('ENOENT', LEADS_NOWHERE);
      return this.#sb.stat(inode);
    });
  }

  /** After a refusal that tends to pass, the call waits with no lock held, and starts again without the cache. */
  #call<T>(operation: string, where: Where, work: (walk: Walk) => Promise<T>, paths: PathUse = 'shared'): Promise<T> {
    return retryBriefly(
      (isRetry) => this.#walk(operation, where, work, paths, isRetry ? 0 : this.#maxAgeMs),
      (error) => this.#maxAttempts > 1 && error.status !== undefined && mayPass(error),
      this.#sb.resources.clock,
    );
  }

  /** Like the VFS after ESTALE: when the host contradicts the cache, the call runs again without it. */
  #walk<T>(
    operation: string,
    where: Where,
    work: (walk: Walk) => Promise<T>,
    paths: PathUse,
    maxAgeMs: number | undefined,
  ): Promise<T> {
    return this.#sb.pathLock[paths](async () => {
      for (let attempt = 1; ; attempt++) {
        const walk = new Walk(this.#sb, this.#credentials, attempt === 1 ? maxAgeMs : 0, this, this.#manner);
        try {
          if (this.#sb.unmounted) throw failure('ENODEV', stated('The share has been closed.', 'Open it again.'));
          if (this.#sb.metadata) await this.#sb.metadata.catchUp();
          return await work(walk);
        } catch (error) {
          const isRefutedByHost =
            hasCode(error, 'ENOENT', 'ENOTDIR', 'EISDIR', 'EINVAL') && error.status !== undefined && walk.trustedCache;
          if (attempt === this.#maxAttempts || !(isRefutedByHost || hasCode(error, 'ESTALE')))
            throw this.#named(error, operation, where);
        } finally {
          walk.end();
        }
      }
    });
  }

  #named(error: unknown, operation: string, where: Where): FsError {
    let path = where;
    if (typeof path !== 'string') {
      const base = this.pathOf(path.ino) ?? '/…';
      path = path.path === undefined || path.path === '.' ? base : joinPath(base, path.path);
    }
    return toFsError(error, { operation }).with({ operation, path: this.#sb.location(path) });
  }
}
