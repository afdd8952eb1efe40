// Everything that the system calls of one mount share.
import type { Clock } from '../base/clock';
import { stated, type Reason } from '../base/errors';
import type { Lru } from '../base/lru';
import { SharedLock } from '../base/semaphore';
import type { ObjectInfo } from '../shfl/structures';
import { allows, permits, refusal } from './attributes';
import type { DirtyBudget } from './data/dirty-budget';
import { Junctions } from './junctions/junctions';
import { Metadata } from './metadata/metadata';
import type { StoreHome } from './metadata/store/store';
import { failure } from './names';
import type { OpenFile } from './open-file';
import { nameCodec } from './options/name-codec';
import type { MountOptions } from './options/types';
import type { RemoteShare } from './remote/remote-share';
import type { Traffic } from './remote/traffic';
import { StoredLinks } from './stored-links/stored-links';
import { CachedEntries } from './tree/cached-entries';
import { Handles } from './tree/handles';
import type { Inode, Knowledge } from './tree/inode';
import { NameCache, type Place } from './tree/name-cache';
import { NameLocks } from './tree/name-locks';
import { Prefetch } from './tree/prefetch';
import type { Change, Credentials, HostKind, Stat } from './types';

/** What all mounts of a session draw on. */
export interface Resources {
  clock: Clock;
  idleNames: Lru;
  pages: Lru;
  dirty: DirtyBudget;
  traffic: Traffic;
  storeHome: StoreHome | undefined;
}

let lastGeneration = 0;

export class Superblock {
  readonly names: NameCache;
  readonly nameLocks = new NameLocks();
  readonly handles: Handles;
  readonly junctions: Junctions;
  readonly codec: ReturnType<typeof nameCodec>;
  /** Shared by every call that uses a path. Taken exclusively to rename a directory, which changes many. */
  readonly pathLock = new SharedLock();
  readonly openFiles = new Set<OpenFile>();
  readonly listeners = new Set<(change: Change) => void>();
  readonly storedLinks = new StoredLinks(this);
  readonly cachedEntries = new CachedEntries(this);
  readonly prefetch = new Prefetch(this);
  readonly counters = { cacheHits: 0, cacheMisses: 0, cachedBytes: 0 };
  /** Windows is known from the start, the others once `Mount.findHostKind` has found them out. */
  hostKind: HostKind;
  /** Set exactly while the option is. */
  metadata: Metadata | undefined;
  unmounted = false;
  readonly #generation = ++lastGeneration;

  constructor(
    readonly share: RemoteShare,
    rootInfo: ObjectInfo,
    public options: MountOptions,
    readonly resources: Resources,
  ) {
    const { idleNames, clock, traffic } = resources;
    this.hostKind = share.hostIgnoresCase ? 'windows' : 'unknown';
    this.names = new NameCache(
      rootInfo,
      share.hostIgnoresCase ? 'every-windows' : 'exact',
      idleNames,
      clock,
      (change) => this.announce(change),
    );
    this.handles = new Handles(share, this.names, traffic, clock);
    this.junctions = new Junctions(share, this.names, this.handles, clock);
    this.codec = nameCodec(options.nls);
  }

  /** Also to be called once at the start, since it opens the store of `metadata`. A failure changes nothing. */
  async applyOptions(options: MountOptions): Promise<void> {
    const before = this.metadata;
    this.metadata = options.metadata ? (before ?? (await this.#openMetadata())) : undefined;
    this.options = options;
    if (this.metadata === before) return;
    (this.metadata ?? before)?.doubtNames();
    await before?.close();
  }

  announce(change: Change): void {
    for (const listener of this.listeners) listener(change);
  }

  /** `place` is for an inode that the name cache does not hold. */
  stat(inode: Inode, place?: Place): Stat {
    const stat = inode.stat(this.options, this.#generation);
    return this.metadata ? Object.assign(stat, this.metadata.records.shown(inode, place)) : stat;
  }

  /** `wanted` is any of R_OK, W_OK and X_OK. */
  permits(inode: Inode, caller: Credentials, wanted: number): boolean {
    return this.metadata
      ? allows(this.metadata.records.shown(inode), caller, wanted)
      : permits(inode.info.mode, this.options, caller, wanted);
  }

  /** Why `permits` says no. */
  refusal(inode: Inode, caller: Credentials, wanted: number): Reason {
    const folder = inode.type === 'directory' ? { folder: this.location(this.names.pathOf(inode)) } : {};
    return this.metadata?.refusal(inode) ?? { ...refusal(inode.info.mode, this.options, caller, wanted), ...folder };
  }

  isYoungerThan(knowledge: Knowledge, maxAgeMs: number): boolean {
    return maxAgeMs === Infinity || this.resources.clock.nowMs() - knowledge.learntAtMs < maxAgeMs;
  }

  canSpell(name: string): boolean {
    return this.options.nls === 'utf8' || this.codec.encode(name) !== undefined;
  }

  /** Checked here because the host lets some changes through on a read-only share. */
  checkWritable(): void {
    const { name, writable } = this.share.info;
    if (!writable) throw failure('EROFS', { kind: 'share-read-only', share: name });
    if (this.options.readOnly) throw failure('EROFS', { kind: 'mounted-read-only' });
  }

  /** A path as the user would type it. */
  location(path: string): string {
    return `${this.share.info.name}:${path.startsWith('/') ? '' : '/'}${path}`;
  }

  async #openMetadata(): Promise<Metadata> {
    const { storeHome } = this.resources;
    if (storeHome) return new Metadata(this, await storeHome.folderOf(this.share.info.name), storeHome.onNotice);
    throw failure('ENOTSUP', stated('There is no folder in which to keep metadata.', 'Leave that option out.'));
  }
}
