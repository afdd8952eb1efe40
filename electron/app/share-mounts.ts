// Which shares are mounted, and with what options. Changes to one share run one at a time, in the order asked.
import { FsError, stated, toFsError } from '../base/errors';
import { KeyedMutex } from '../base/mutex';
import type { Settings } from '../settings/settings';
import { shareKey } from '../settings/share-names';
import { parseMountOptions, readMountOptions } from '../vboxsf/options/parse';
import type { MountOptions } from '../vboxsf/options/types';
import type { Mount } from '../vboxsf/mount';
import { ShareVolume } from '../volumes/share/share-volume';

/** Something that lives as long as a share is mounted, such as its FUSE mount. */
export interface Companion {
  mounted?(volume: ShareVolume): Promise<void>;
  remounted?(volume: ShareVolume): Promise<void>;
  /** May refuse a `request` by throwing. */
  unmounting?(volume: ShareVolume, why: 'request' | 'quit'): Promise<void>;
}

export interface ShareMountsParts {
  settings: Settings;
  /** Options that go on top of every share's stored ones. */
  overrides: string;
  mount: (name: string, options: MountOptions) => Promise<Mount>;
  hasJobsOn: (name: string) => boolean;
  onNotice: (notice: FsError) => void;
}

/** What a remount cannot change. */
const needsNewMount = (from: MountOptions, to: MountOptions) =>
  from.nls !== to.nls || from.followSymlinks !== to.followSymlinks;

export class ShareMounts {
  /** The FUSE mounts that this process serves, by mount point, from before they are mounted until after. */
  readonly ownMounts = new Map<string, ShareVolume>();
  readonly #volumes = new Map<string, ShareVolume>();
  readonly #unmountedByUser = new Set<string>();
  readonly #changes = new KeyedMutex();
  readonly #companions: Companion[] = [];
  readonly #listeners = new Set<(name: string) => void>();
  readonly #parts: ShareMountsParts;

  constructor(parts: ShareMountsParts) {
    this.#parts = parts;
  }

  get(name: string): ShareVolume | undefined {
    return this.#volumes.get(shareKey(name));
  }

  all(): ShareVolume[] {
    return [...this.#volumes.values()];
  }

  /** Mounts at first use, but does not undo the user's unmount: a pane that polls the share would do so at once. */
  async volume(name: string): Promise<ShareVolume> {
    return (
      this.get(name) ??
      this.#inTurn(name, async () => {
        if (!this.#unmountedByUser.has(shareKey(name))) return this.#ensureMounted(name);
        const reason = stated('The share has been unmounted.', 'Mount it again.');
        throw new FsError('ENODEV', { operation: 'open', path: `${name}:`, reason });
      })
    );
  }

  mount(name: string): Promise<ShareVolume> {
    return this.#inTurn(name, () => this.#ensureMounted(name));
  }

  unmount(name: string): Promise<void> {
    return this.#inTurn(name, async () => {
      const volume = this.get(name);
      if (volume) await this.#release(volume);
      this.#unmountedByUser.add(shareKey(name));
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
        if (volume) await this.#remount(volume, options);
      } catch (error) {
        await settings.updateShare(name, { options: before.options });
        throw error;
      } finally {
        this.#announce(name);
      }
    });
  }

  attach(companion: Companion): void {
    this.#companions.push(companion);
  }

  /** Fires when a share is mounted, unmounted or given other options. */
  onChange(listener: (name: string) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Ends the companions, before the session flushes and unmounts. */
  async prepareToQuit(): Promise<void> {
    await this.#changes.idle();
    for (const volume of this.all()) await this.#tell(volume, (companion) => companion.unmounting?.(volume, 'quit'));
  }

  #inTurn<T>(name: string, change: () => Promise<T>): Promise<T> {
    return this.#changes.run(shareKey(name), change);
  }

  async #ensureMounted(name: string): Promise<ShareVolume> {
    const existing = this.get(name);
    if (existing) return existing;
    const volume = new ShareVolume(await this.#parts.mount(name, await this.#storedOptions(name)));
    this.#volumes.set(shareKey(name), volume);
    this.#unmountedByUser.delete(shareKey(name));
    await this.#tell(volume, (companion) => companion.mounted?.(volume));
    this.#announce(volume.mount.share.name);
    return volume;
  }

  async #storedOptions(name: string): Promise<MountOptions> {
    const { settings, overrides } = this.#parts;
    const { options, problems } = readMountOptions((await settings.share(name)).options, overrides);
    const [problem] = problems;
    if (!problem) return options;
    const reason = stated(
      `Its stored options are refused${problem.entry ? ` at ${problem.entry.text}` : ''}. ${problem.cause}`,
      `Mend them in the share's settings, or in ${settings.path}.`,
    );
    throw new FsError('EINVAL', { operation: 'mount', path: `${name}:`, reason });
  }

  async #remount(volume: ShareVolume, options: MountOptions): Promise<void> {
    if (needsNewMount(volume.mount.options, options)) {
      await this.#release(volume);
      await this.#ensureMounted(volume.mount.share.name);
    } else {
      await volume.mount.remount(options);
      await this.#tell(volume, (companion) => companion.remounted?.(volume));
    }
  }

  async #release(volume: ShareVolume): Promise<void> {
    const { name } = volume.mount.share;
    if (this.#parts.hasJobsOn(name)) {
      const reason = stated('A transfer is using it.', 'Let the transfer finish, or cancel it.');
      throw new FsError('EBUSY', { operation: 'unmount', path: `${name}:`, reason });
    }
    // First, so that a failed write is reported while the share is still there to try again.
    await volume.mount.sync();
    for (const companion of this.#companions) await companion.unmounting?.(volume, 'request');
    this.#volumes.delete(shareKey(name));
    await volume.mount.unmount();
  }

  /** A companion's failure is news for the user, but no reason to do without the share. */
  async #tell(volume: ShareVolume, event: (companion: Companion) => Promise<void> | undefined): Promise<void> {
    for (const companion of this.#companions) {
      await event(companion)?.catch((error: unknown) =>
        this.#parts.onNotice(toFsError(error, { operation: 'serve', path: `${volume.mount.share.name}:` })),
      );
    }
  }

  #announce(name: string): void {
    for (const listener of this.#listeners) listener(name);
  }
}
