// The window's switch for each share: while it is on, other programs see the share whenever it is mounted.
import { mkdir } from 'node:fs/promises';
import { isAbsolute, join, resolve } from 'node:path';
import { FsError, stated, toFsError } from '../base/errors';
import { Mutex } from '../base/mutex';
import { homeFolder } from '../base/xdg';
import { Fusermount } from '../fuse/fusermount';
import { clearStaleMount, realPoint, unfitPoint } from '../fuse/mount-point';
import type { Location } from '../volumes/location';
import type { ShareVolume } from '../volumes/share/share-volume';
import { FuseMounts } from './fuse-mounts';
import { mountedPath } from './mounted-path';
import type { Workspace } from './workspace';

export const suggestedPoint = (share: string): string => join(homeFolder(), 'Shares', share.replace(/\/|^\./g, '_'));

function expand(typed: string): string {
  const path = typed.replace(/^~(?=\/|$)/, () => homeFolder());
  if (isAbsolute(path)) return resolve(path);
  throw unfitPoint('EINVAL', typed, 'That is not a whole path.', 'Start it with / or ~/.');
}

export class FuseSwitch {
  readonly #workspace: Workspace;
  readonly mounts: FuseMounts;
  readonly #turns = new Mutex();

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
    this.mounts = new FuseMounts(workspace);
    void this.#turns.run(() => this.#clearStaleMounts());
    workspace.mounts.attach({
      mounted: (volume) => this.#turns.run(() => this.#startIfOn(volume)),
      remounted: (volume) => this.#turns.run(() => this.#followOptions(volume)),
      unmounting: (volume, why) =>
        this.#turns.run(() => this.mounts.get(volume)?.[why === 'quit' ? 'forceUnmount' : 'unmount']()),
    });
  }

  /**
   * The path by which other programs reach a location. A share is mounted if need be. Undefined where FUSE cannot be
   * had, and for a name that the share's character set does not spell as UTF-8 does.
   */
  async pathForOthers(location: Location): Promise<string | undefined> {
    const { share } = location;
    if (share === null) return location.path;
    if (!(await Fusermount.find().catch(() => undefined))) return undefined;
    const volume = await this.#workspace.mounts.volume(share);
    await this.#turns.run(async () => {
      if (!this.mounts.get(volume)) await this.#start(volume, suggestedPoint(share));
    });
    return mountedPath(this.#workspace.mounts.ownMounts, location);
  }

  /** Mounts the share, or moves its mount. The choice is stored only if that works. */
  async turnOn(share: string, typedPoint: string): Promise<void> {
    const mountPoint = expand(typedPoint);
    const volume = await this.#workspace.mounts.mount(share);
    await this.#turns.run(async () => {
      const current = this.mounts.get(volume);
      if (!current || mountPoint !== (await this.#workspace.settings.share(share)).mountPoint) {
        await current?.unmount();
        await this.#start(volume, mountPoint).catch(async (error: unknown) => {
          if (current) await this.#start(volume, current.point);
          throw error;
        });
      }
      await this.#workspace.settings.updateShare(share, { fuse: true, mountPoint });
    });
  }

  /** EBUSY while a program uses the mount. */
  turnOff(share: string): Promise<void> {
    return this.#turns.run(async () => {
      await this.mounts.get(this.#workspace.mounts.get(share))?.unmount();
      await this.#workspace.settings.updateShare(share, { fuse: false });
    });
  }

  async #start(volume: ShareVolume, point: string): Promise<void> {
    await this.mounts.start(volume, point, (real) => mkdir(real, { recursive: true }));
  }

  async #startIfOn(volume: ShareVolume): Promise<void> {
    const { name } = volume.mount.share;
    const { fuse, mountPoint } = await this.#workspace.settings.share(name);
    if (fuse) await this.#start(volume, expand(mountPoint || suggestedPoint(name)));
  }

  async #followOptions(volume: ShareVolume): Promise<void> {
    const fuse = this.mounts.get(volume);
    if (!fuse) return;
    if (fuse.hasOutdatedFlags && (await fuse.unmountIfIdle())) return this.#start(volume, fuse.point);
    await fuse.optionsChanged();
    if (!fuse.isStricterThanOptions) return;
    const reason = stated(
      'A program is using it, so other programs still find ro or noexec in force there.',
      'Close that program, then turn “Mount for other programs” off and on.',
    );
    throw new FsError('EBUSY', { operation: 'remount', path: fuse.point, reason });
  }

  /** Also of shares that this run may never open. Where FUSE is missing, the switch says so. */
  async #clearStaleMounts(): Promise<void> {
    // Settings that cannot be read are reported where a share is opened.
    const stored = await this.#workspace.settings.shares().catch(() => []);
    const points = stored.map(({ mountPoint }) => mountPoint).filter(isAbsolute);
    const fusermount = points.length > 0 && (await Fusermount.find().catch(() => undefined));
    if (!fusermount) return;
    for (const point of points) {
      await realPoint(point)
        .then((real) => clearStaleMount(fusermount, real))
        .catch((error: unknown) =>
          this.#workspace.setup.onNotice(toFsError(error, { operation: 'unmount', path: point })),
        );
    }
  }
}
