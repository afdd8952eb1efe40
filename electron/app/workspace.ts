// The parts put together, for the window and the command line alike.
import { dirname, join } from 'node:path';
import { hasCode, stated, toFsError, type FsError } from '../base/errors';
import { allFinished } from '../base/semaphore';
import { appFolders, type AppFolders } from '../base/xdg';
import { JobQueue } from '../jobs/job-queue';
import { Settings } from '../settings/settings';
import { shareKey } from '../settings/share-names';
import type { Mount } from '../vboxsf/mount';
import type { MountOptions } from '../vboxsf/options/types';
import { Session } from '../vboxsf/session';
import type { CacheLimits, ShareInfo } from '../vboxsf/types';
import { LocalVolume } from '../volumes/guest/local-volume';
import { placeInOwnMount } from '../volumes/guest/own-mounts';
import type { Resolve } from '../volumes/volume';
import { diagnose, NO_SHARES, type Diagnosis } from './diagnosis';
import type { HostChoice } from './host-choice';
import { metadataHome } from './metadata-home';
import { openHost } from './open-host';
import { ShareMounts } from './share-mounts';

export interface WorkspaceSetup {
  host: HostChoice;
  /** Mount options that go on top of every share's stored ones. */
  options?: string | undefined;
  /** Whether a user is there to answer questions, and shares are connected at start. */
  interactive: boolean;
  /** Hears of trouble that stops nothing, such as a damaged file that was set aside. */
  onNotice: (notice: FsError) => void;
  folders?: AppFolders | undefined;
  limits?: Partial<CacheLimits> | undefined;
}

export interface HostStatus {
  shares: ShareInfo[];
  /** Set exactly when there is no share. */
  diagnosis: Diagnosis | undefined;
}

export class Workspace {
  readonly host: HostChoice;
  readonly folders: AppFolders;
  readonly settings: Settings;
  readonly session: Session;
  readonly mounts: ShareMounts;
  readonly local: LocalVolume;
  readonly jobs: JobQueue;
  /** The runs of pairs that are kept in sync. They take no turn from the user's jobs, and no place in their undo. */
  readonly backgroundJobs: JobQueue;
  readonly #triedAtStart = new Set<string>();
  #closing: Promise<void> | undefined;

  /** Nothing is opened until it is needed. */
  constructor(readonly setup: WorkspaceSetup) {
    const { host, options = '', interactive, onNotice, folders = appFolders() } = setup;
    this.host = host;
    this.folders = folders;
    this.settings = new Settings(folders.config);
    const storeHome = metadataHome(host, folders, onNotice);
    this.session = new Session(() => openHost(host, folders), { limits: setup.limits, storeHome });
    this.mounts = new ShareMounts({
      settings: this.settings,
      overrides: options,
      mount: (name, mountOptions) => this.#mount(name, mountOptions),
      hasJobsOn: (name) => this.#hasJobsOn(name),
    });
    this.local = new LocalVolume(() => this.mounts.ownMounts);
    const queueSettings = {
      resolve: this.resolve,
      journalFolder: join(folders.state, 'transfers'),
      dataHome: dirname(folders.data),
      isHostLost: () => this.session.isCutOff,
      interactive,
      onNotice,
    };
    this.jobs = new JobQueue(queueSettings);
    this.backgroundJobs = new JobQueue(queueSettings);
  }

  /** A guest path inside a mount of ours leads to the share: it is the same place, and no thread may wait for itself. */
  readonly resolve: Resolve = async ({ share, path }) => {
    if (share !== null) return { volume: await this.mounts.volume(share), path };
    return (await placeInOwnMount(this.mounts.ownMounts, path, 'look')) ?? { volume: this.local, path };
  };

  /** Asks the host, and so serves as Retry. Never rejects. */
  async status(): Promise<HostStatus> {
    try {
      const shares = await this.session.shares();
      void this.#mountAtStart(shares);
      return { shares, diagnosis: shares.length === 0 ? NO_SHARES : undefined };
    } catch (error) {
      return { shares: [], diagnosis: diagnose(this.host, toFsError(error, { operation: 'reach the host' })) };
    }
  }

  /** Polls the host for as long as someone listens. */
  watchShares(listener: (shares: ShareInfo[]) => void): () => void {
    return this.session.watchShares((shares) => {
      void this.#mountAtStart(shares);
      listener(shares);
    });
  }

  /** Stops the jobs, flushes and disconnects. Rejects if something could not be written back. */
  close(): Promise<void> {
    this.#closing ??= allFinished([this.jobs.close(), this.backgroundJobs.close()])
      .then(() => undefined)
      .finally(() => this.mounts.idle())
      .finally(() => this.session.close());
    return this.#closing;
  }

  /** Each share gets one try, when the host first offers it. */
  async #mountAtStart(offered: ShareInfo[]): Promise<void> {
    if (!this.setup.interactive) return;
    for (const { name } of offered) {
      if (this.#triedAtStart.has(shareKey(name))) continue;
      this.#triedAtStart.add(shareKey(name));
      const stored = await this.settings.share(name).catch(this.setup.onNotice);
      if (!stored?.mountAtStart || this.#closing) continue;
      await this.mounts.volume(name).catch((error: unknown) => {
        if (!hasCode(error, 'ENODEV')) this.setup.onNotice(toFsError(error, { operation: 'open', path: `${name}:` }));
      });
    }
  }

  #hasJobsOn(name: string): boolean {
    const isOnShare = (share: string | null | undefined) => shareKey(share ?? '') === shareKey(name);
    return [...this.jobs.list(), ...this.backgroundJobs.list()].some(
      ({ summary, subject }) => !summary && [subject.first, subject.destination].some((at) => isOnShare(at?.share)),
    );
  }

  async #mount(name: string, options: MountOptions): Promise<Mount> {
    try {
      return await this.session.mount(name, options);
    } catch (thrown) {
      const error = toFsError(thrown, { operation: 'reach the host' });
      if (error.path === `${name}:` || error.code === 'ENOTCONN') throw error;
      // The host is at fault, and a device that is missing must not read like a file that is missing.
      const { title, cause, remedy, commands } = diagnose(this.host, error);
      const more = commands.length > 0 ? ' “gangway doctor” gives the commands.' : '';
      throw error.with({
        operation: 'reach the host',
        path: undefined,
        reason: stated(`${title}. ${cause}`, remedy + more),
      });
    }
  }
}
