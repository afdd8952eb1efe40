// Everything that the system calls of one mount share.
import type { Clock } from '../base/clock';
import type { Lru } from '../base/lru';
import { SharedLock } from '../base/semaphore';
import type { ObjectInfo } from '../shfl/structures';
import type { DirtyBudget } from './data/dirty-budget';
import { Junctions } from './junctions/junctions';
import { failure } from './names';
import type { OpenFile } from './open-file';
import { nameCodec } from './options/name-codec';
import type { MountOptions } from './options/types';
import type { RemoteShare } from './remote/remote-share';
import type { Traffic } from './remote/traffic';
import { StoredLinks } from './stored-links/stored-links';
import { Handles } from './tree/handles';
import type { Inode, Knowledge } from './tree/inode';
import { NameCache } from './tree/name-cache';
import { NameLocks } from './tree/name-locks';
import type { Change, HostKind, Stat } from './types';

/** What all mounts of a session draw on. */
export interface Resources {
  clock: Clock;
  idleNames: Lru;
  pages: Lru;
  dirty: DirtyBudget;
  traffic: Traffic;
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
  readonly counters = { cacheHits: 0, cacheMisses: 0, cachedBytes: 0 };
  /** Windows is known from the start, the others once `Mount.findHostKind` has found them out. */
  hostKind: HostKind;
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

  announce(change: Change): void {
    for (const listener of this.listeners) listener(change);
  }

  stat(inode: Inode): Stat {
    return inode.stat(this.options, this.#generation);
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
}
