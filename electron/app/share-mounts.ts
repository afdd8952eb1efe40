// Which shares this process's engine has open, and with what options. To the user they are connected: only a share
// that other programs see is mounted (mounting/). Changes to one share run one at a time, in the order asked.
import { FsError, stated } from '../base/errors';
import { KeyedMutex } from '../base/mutex';
import type { Settings } from '../settings/settings';
import { shareKey } from '../settings/share-names';
import { parseMountOptions, readMountOptions } from '../vboxsf/options/parse';
import type { MountOptions } from '../vboxsf/options/types';
import type { Mount } from '../vboxsf/mount';
import { ShareVolume } from '../volumes/share/share-volume';

/** What keeps other processes' mounts of a share in step with this engine. */
export interface Companion {
  /** Before anything uses the engine's mount. */
  mounted(mount: Mount): Promise<void>;
  /** The stored options have changed. It may refuse them by throwing. */
  applied(name: string): Promise<void>;
}

export interface ShareMountsParts {
  settings: Settings;
  /** Options that go on top of every share's stored ones. */
  overrides: string;
  mount: (name: string, options: MountOptions) => Promise<Mount>;
  hasJobsOn: (name: string) => boolean;
}

/** What a remount cannot change. */
export const needsNewMount = (from: MountOptions, to: MountOptions) =>
  from.nls !== to.nls || from.followSymlinks !== to.followSymlinks;

export class ShareMounts {
  /** By mount point, the FUSE mounts whose paths lead to this engine: those that it serves, or that the window has found. */
  readonly ownMounts = new Map<string, ShareVolume>();
  readonly #volumes = new Map<string, ShareVolume>();
  readonly #changes = new KeyedMutex();
  readonly #listeners = new Set<(name: string) => void>();
  readonly #parts: ShareMountsParts;
  #companion: Companion | undefined;

  constructor(parts: ShareMountsParts) {
    this.#parts = parts;
  }

  get(name: string): ShareVolume | undefined {
    return this.#volumes.get(shareKey(name));
  }

  all(): ShareVolume[] {
    return [...this.#volumes.values()];
  }

  /** Connects at first use. */
  async volume(name: string): Promise<ShareVolume> {
    return this.get(name) ?? this.mount(name);
  }

  mount(name: string, moreOptions: string[] = []): Promise<ShareVolume> {
    return this.#inTurn(name, () => this.#ensureMounted(name, moreOptions));
  }

  unmount(name: string): Promise<void> {
    return this.#inTurn(name, async () => {
      const volume = this.get(name);
      if (volume) await this.#release(volume);
      this.#announce(name);
    });
  }

  /** Stores the share's options and puts them into effect. If either fails, nothing changes. */
  apply(name: string, text: string): Promise<void> {
    const { settings, overrides } = this.#parts;
    return this.#inTurn(name, async () => {
      const options = parseMountOptions(text, overrides);
      const before = await settings.share(name);
      await settings.updateShare(name, { options: text });
      const volume = this.get(name);
      try {
        await this.#companion?.applied(name);
        if (volume) await this.#remount(volume, options);
      } catch (error) {
        await settings.updateShare(name, { options: before.options });
        await this.#companion?.applied(name).catch(() => undefined);
        throw error;
      } finally {
        this.#announce(name);
      }
    });
  }

  /** The stored ones as they are now, then this process's, then `moreOptions`. */
  async optionsOf(name: string, moreOptions: string[]): Promise<MountOptions> {
    const { settings, overrides } = this.#parts;
    const { options, problems } = readMountOptions((await settings.share(name)).options, overrides, ...moreOptions);
    const [problem] = problems;
    if (!problem) return options;
    const reason = stated(
      `Its stored options are refused${problem.entry ? ` at ${problem.entry.text}` : ''}. ${problem.cause}`,
      `Mend them in the share's settings, or in ${settings.path}.`,
    );
    throw new FsError('EINVAL', { operation: 'mount', path: `${name}:`, reason });
  }

  attach(companion: Companion): void {
    this.#companion = companion;
  }

  /** Fires when a share is connected, released or given other options. */
  onChange(listener: (name: string) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Resolves once every change asked for so far has ended. */
  idle(): Promise<void> {
    return this.#changes.idle();
  }

  #inTurn<T>(name: string, change: () => Promise<T>): Promise<T> {
    return this.#changes.run(shareKey(name), change);
  }

  async #ensureMounted(name: string, moreOptions: string[] = []): Promise<ShareVolume> {
    const existing = this.get(name);
    if (existing) return existing;
    const mount = await this.#parts.mount(name, await this.optionsOf(name, moreOptions));
    await this.#companion?.mounted(mount);
    const volume = new ShareVolume(mount);
    this.#volumes.set(shareKey(name), volume);
    this.#announce(volume.mount.share.name);
    return volume;
  }

  async #remount(volume: ShareVolume, options: MountOptions): Promise<void> {
    if (needsNewMount(volume.mount.options, options)) {
      await this.#release(volume);
      await this.#ensureMounted(volume.mount.share.name);
    } else {
      await volume.mount.remount(options);
    }
  }

  async #release(volume: ShareVolume): Promise<void> {
    const { name } = volume.mount.share;
    if (this.#parts.hasJobsOn(name)) {
      const reason = stated('A transfer is using it.', 'Let the transfer finish, or cancel it.');
      throw new FsError('EBUSY', { operation: 'reopen', path: `${name}:`, reason });
    }
    // First, so that a failed write is reported while the share is still there to try again.
    await volume.mount.sync();
    this.#volumes.delete(shareKey(name));
    await volume.mount.unmount();
  }

  #announce(name: string): void {
    for (const listener of this.#listeners) listener(name);
  }
}
