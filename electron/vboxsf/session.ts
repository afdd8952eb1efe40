// One host: the connection to it, its shares, and the limits that its mounts have in common.
import { isDeepStrictEqual } from 'node:util';
import { systemClock, type Clock } from '../base/clock';
import { toFsError } from '../base/errors';
import { isSameName } from '../base/identity';
import { Lru } from '../base/lru';
import { allFinished } from '../base/semaphore';
import { MiB } from '../base/units';
import type { Transport } from '../hgcm/transport';
import type { CallCounts } from '../shfl/channel';
import { DirtyBudget } from './data/dirty-budget';
import type { StoreHome } from './metadata/store/store';
import { Mount } from './mount';
import { checkPath, failure } from './names';
import type { MountOptions } from './options/types';
import { Connection } from './remote/connection';
import { RemoteShare } from './remote/remote-share';
import { listShares } from './remote/shares';
import { Traffic } from './remote/traffic';
import { Superblock, type Resources } from './superblock';
import type { CacheLimits, ShareInfo } from './types';

export interface SessionSettings {
  clock?: Clock;
  /** How long calls wait for a lost host before they fail with ENOTCONN. */
  reconnectMs?: number;
  limits?: Partial<CacheLimits>;
  /** For the option `metadata`. */
  storeHome?: StoreHome;
}

const DEFAULT_LIMITS: CacheLimits = { names: 100_000, pageBytes: 128 * MiB, dirtyBytes: 32 * MiB };

export class Session {
  readonly calls: CallCounts = {};
  readonly #resources: Resources;
  readonly #connection: Connection;
  /** Whether the host resolves links is a property of the client, so `follow_symlinks` has its own. */
  readonly #followingConnection: Connection;
  readonly #mounts = new Map<Mount, RemoteShare>();
  readonly #watches = new Set<() => void>();

  constructor(
    openTransport: () => Promise<Transport>,
    { clock = systemClock, reconnectMs = 10_000, limits, storeHome }: SessionSettings = {},
  ) {
    const { names, pageBytes, dirtyBytes } = { ...DEFAULT_LIMITS, ...limits };
    this.#resources = {
      clock,
      idleNames: new Lru(names),
      pages: new Lru(pageBytes),
      dirty: new DirtyBudget(dirtyBytes),
      traffic: new Traffic(),
      storeHome,
    };
    const settings = { openTransport, clock, reconnectMs, counts: this.calls };
    this.#connection = new Connection({ ...settings, followSymlinks: false });
    this.#followingConnection = new Connection({ ...settings, followSymlinks: true });
  }

  get openHandles(): number {
    return this.#connection.openHandles + this.#followingConnection.openHandles;
  }

  /** Whether the host was there, and is not now. */
  get isCutOff(): boolean {
    return this.#connection.isLost;
  }

  /** Asks the host, and brings what the mounts know of their shares up to date. */
  async shares(): Promise<ShareInfo[]> {
    const shares = await this.#connection.repeatable(listShares);
    for (const share of this.#mounts.values()) {
      const live = shares.find(({ info }) => isSameName(info.name, share.info.name, 'ignore-case'));
      if (live) share.learn(live);
    }
    return shares.map(({ info }) => info);
  }

  /**
   * Tells of the shares at the first poll, and whenever they differ from the last. It polls because the host grants
   * only 64 blocking waits in the life of the VM.
   */
  watchShares(listener: (shares: ShareInfo[]) => void, intervalMs = 2000): () => void {
    const { clock } = this.#resources;
    let known: ShareInfo[] | undefined;
    const poll = async () => {
      const shares = await this.shares().catch(() => undefined);
      if (!this.#watches.has(stop)) return;
      cancel = clock.after(intervalMs, () => void poll());
      if (shares && !isDeepStrictEqual(shares, known)) listener(shares);
      known = shares;
    };
    let cancel = clock.after(intervalMs, () => void poll());
    const stop = () => {
      this.#watches.delete(stop);
      cancel();
    };
    this.#watches.add(stop);
    return stop;
  }

  /** The name matches in any case. A failure leaves nothing behind. */
  async mount(name: string, options: MountOptions): Promise<Mount> {
    const connection = options.followSymlinks ? this.#followingConnection : this.#connection;
    // A failure to connect is about the host, and goes up as it is.
    await connection.link();
    let share: RemoteShare | undefined;
    try {
      checkPath(name);
      share = await RemoteShare.map(connection, name);
      const root = await share.lookup('/');
      if (!root) throw failure('ENODEV', { kind: 'share-gone', share: share.info.name });
      const sb = new Superblock(share, root, options, this.#resources);
      await sb.applyOptions(options);
      const mount: Mount = new Mount(sb, () => this.#mounts.delete(mount));
      this.#mounts.set(mount, share);
      return mount;
    } catch (error) {
      await share?.unmap();
      throw toFsError(error, { operation: 'open' }).with({ operation: 'open', path: `${name}:` });
    }
  }

  /** Unmounts everything, and reports data that could not be written. */
  async close(): Promise<void> {
    for (const stop of this.#watches) stop();
    try {
      await allFinished([...this.#mounts.keys()].map((mount) => mount.unmount()));
    } finally {
      await Promise.all([this.#connection.close(), this.#followingConnection.close()]);
    }
  }
}
