// The shares that this process has mounted for other programs. Changes to one share run one at a time.
import { isDeepStrictEqual } from 'node:util';
import { FsError, stated } from '../../../base/errors';
import { KeyedMutex } from '../../../base/mutex';
import type { FuseMount } from '../../../fuse/fuse-mount';
import { Fusermount } from '../../../fuse/fusermount';
import { clearStaleMount, realPoint, removeEmptyPoint } from '../../../fuse/mount-point';
import { shareKey } from '../../../settings/share-names';
import { placeInOwnMount } from '../../../volumes/guest/own-mounts';
import type { ShareVolume } from '../../../volumes/share/share-volume';
import { FuseMounts } from '../../fuse-mounts';
import type { LostWrite } from '../../lost-writes';
import { needsNewMount } from '../../share-mounts';
import type { Workspace } from '../../workspace';
import { sourceOf } from '../control/host-identity';
import { toFailure, type Answer, type MountFacts, type Request } from '../control/protocol';
import { isOwnPoint } from '../points';
import { unknownRequest } from './control-server';
import { ServedShare, type Placement } from './served-share';

export interface ServingListeners {
  onChange: () => void;
  onLoss: (lost: LostWrite) => void;
  /** Somebody else has unmounted it, or it could not be mounted again with new options. */
  onGone: (share: string) => void;
  /** A mount that `recallMoved` took away has ended. */
  onRecalled?: (share: string) => void;
}

export class ServedShares {
  readonly #workspace: Workspace;
  readonly #fuseMounts: FuseMounts;
  readonly #listeners: ServingListeners;
  readonly #served = new Map<string, ServedShare>();
  readonly #turns = new KeyedMutex();
  #isEnding = false;

  constructor(workspace: Workspace, listeners: ServingListeners) {
    this.#workspace = workspace;
    this.#listeners = listeners;
    this.#fuseMounts = new FuseMounts(workspace, listeners.onLoss);
  }

  get(share: string): ServedShare | undefined {
    return this.#served.get(shareKey(share));
  }

  facts(): MountFacts[] {
    const { host } = this.#workspace;
    const inPlace = [...this.#served.values()].filter(({ isRecalled }) => !isRecalled);
    return inPlace.map(({ facts }) => ({ ...facts, source: sourceOf(host, facts.share) }));
  }

  /** Mounts the share, or moves its mount, with the options stored now. Gives what could be done only in part. */
  mount(share: string, placement: Placement): Promise<FsError | undefined> {
    return this.#turns.run(shareKey(share), async () => {
      if (this.#isEnding) throw ending(share);
      const current = this.get(share);
      if (!current) return this.#mountAnew(share, placement);
      if (current.isRecalled) throw carriedOff(current.fuse.point);
      if (placement.directory !== current.placement.directory) await this.#move(current, placement);
      return this.#followOptions(share, placement);
    });
  }

  /** EBUSY while a program uses the mount. */
  unmount(share: string): Promise<void> {
    return this.#turns.run(shareKey(share), async () => {
      const current = this.get(share);
      await current?.fuse.unmount();
      if (current) await this.#forget(current);
    });
  }

  /** Takes away each mount that went along with a folder above it. In a trash, it would be emptied with the rest. */
  async recallMoved(): Promise<void> {
    for (const [key, served] of this.#served) {
      if (this.#turns.isLocked(key) || !(await served.fuse.hasMoved())) continue;
      const recall = async () => {
        served.isRecalled = true;
        this.#listeners.onChange();
        if (!(await served.fuse.unmountIfIdle())) await served.fuse.detach();
      };
      void this.#turns.run(key, recall).catch(this.#workspace.setup.onNotice);
    }
  }

  /** Leaves a mount that is alive. */
  async clearAfterCrash(directory: string): Promise<void> {
    await clearStaleMount(await Fusermount.find(), await realPoint(directory));
    await this.#tidy({ directory, makesFolder: true });
  }

  /** The requests that concern a mount which is there. */
  async answer(request: Request): Promise<Answer> {
    const served = this.get(request.share);
    switch (request.type) {
      case 'flush':
        return { flushed: await served?.flush() };
      case 'look':
        return served?.look(request.paths).then(() => ({})) ?? {};
      case 'apply': {
        const warning = await this.#turns.run(shareKey(request.share), () => this.#followOptions(request.share));
        return { warning: warning && toFailure(warning) };
      }
      default:
        throw unknownRequest();
    }
  }

  /** Mounts nothing from now on, and gives what is left to unmount. */
  async stopMounting(): Promise<FuseMount[]> {
    this.#isEnding = true;
    await this.#turns.idle();
    return [...this.#served.values()].map(({ fuse }) => fuse);
  }

  /** Resolves once what follows on each unmount so far has been done. */
  idle(): Promise<void> {
    return this.#turns.idle();
  }

  async #mountAnew(share: string, placement: Placement): Promise<undefined> {
    const { mounts } = this.#workspace;
    const volume = await mounts.mount(share, placement.options);
    try {
      this.#adopt(await this.#start(volume, placement));
    } catch (error) {
      await mounts.unmount(share);
      throw error;
    }
  }

  /** The new mount comes first, so that a folder which will not do costs nothing. */
  async #move(current: ServedShare, placement: Placement): Promise<void> {
    const place = await placeInOwnMount(this.#workspace.mounts.ownMounts, placement.directory, 'follow');
    if (place?.path === '/' && place.volume.share === current.fuse.share) return;
    await current.fuse.checkUnused();
    const moved = await this.#start(await this.#workspace.mounts.mount(current.fuse.share), placement);
    try {
      await current.fuse.unmount();
    } catch (error) {
      await moved.fuse.forceUnmount();
      throw error;
    }
    this.#adopt(moved);
    await this.#tidy(current.placement);
  }

  async #followOptions(share: string, placement = this.get(share)?.placement): Promise<FsError | undefined> {
    const [current, volume] = [this.get(share), this.#workspace.mounts.get(share)];
    if (!current || !volume || !placement) return undefined;
    const { fuse } = current;
    const options = await this.#workspace.mounts.optionsOf(share, placement.options);
    if (needsNewMount(volume.mount.options, options)) {
      if (this.#isEnding) throw ending(share);
      await fuse.unmount();
      await this.#workspace.mounts.unmount(share);
      return this.#mountAnew(share, placement);
    }
    current.placement = placement;
    const isNew = !isDeepStrictEqual(options, volume.mount.options);
    if (!isNew && !fuse.isStricterThanOptions) return undefined;
    if (isNew) {
      // What programs have written to a mapping is still with the kernel, and would be refused afterwards.
      if (options.readOnly) await fuse.flush();
      await volume.mount.remount(options);
      await fuse.optionsChanged();
      this.#listeners.onChange();
    }
    if (fuse.hasOutdatedFlags && !this.#isEnding && (await fuse.unmountIfIdle()))
      this.#adopt(await this.#start(volume, placement));
    else if (fuse.isStricterThanOptions) return stillRestricted(fuse.point);
    return undefined;
  }

  async #start(volume: ShareVolume, placement: Placement): Promise<ServedShare> {
    try {
      const fuse = await this.#fuseMounts.start(volume, placement.directory, placement);
      return new ServedShare(volume.mount, fuse, placement, this.#listeners.onChange);
    } catch (error) {
      await this.#tidy(placement);
      throw error;
    }
  }

  #adopt(served: ServedShare): void {
    const { share, ended } = served.fuse;
    this.#served.set(shareKey(share), served);
    this.#listeners.onChange();
    const noticeEnd = async () => {
      if (this.get(share) !== served) return;
      if (served.isRecalled) this.#listeners.onRecalled?.(share);
      else this.#listeners.onGone(share);
      await this.#forget(served);
    };
    void ended.then(() => this.#turns.run(shareKey(share), noticeEnd).catch(this.#workspace.setup.onNotice));
  }

  /** The host keeps a share that it has removed for as long as anyone has it open. */
  async #forget({ fuse, placement }: ServedShare): Promise<void> {
    this.#served.delete(shareKey(fuse.share));
    this.#listeners.onChange();
    await this.#tidy(placement);
    await this.#workspace.mounts.unmount(fuse.share);
  }

  /** A program that saves by path later on must fail, and not leave its file in the bare folder. */
  async #tidy({ directory, makesFolder }: Omit<Placement, 'options'>): Promise<void> {
    if (makesFolder && isOwnPoint(directory)) await removeEmptyPoint(directory);
  }
}

function stillRestricted(point: string): FsError {
  const reason = stated(
    'A program is using it, so other programs still find ro or noexec in force there.',
    'Close that program, or leave the folder.',
  );
  return new FsError('EBUSY', { operation: 'remount', path: point, reason });
}

function carriedOff(point: string): FsError {
  const reason = stated(
    'A folder above the mount was moved while a program used it.',
    'Close that program, and the share is mounted again.',
  );
  return new FsError('EBUSY', { operation: 'mount on', path: point, reason });
}

function ending(share: string): FsError {
  const cause = `The process that serves mounts (${process.pid}) is ending.`;
  const reason = stated(cause, 'Close the programs that use its mounts, and try again.');
  return new FsError('ECONNRESET', { operation: 'mount', path: `${share}:`, reason });
}
