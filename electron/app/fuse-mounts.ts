// Starts the FUSE mounts that this process serves.
import { mkdir } from 'node:fs/promises';
import { FsError, toFsError } from '../base/errors';
import { Mutex } from '../base/mutex';
import { FuseMount } from '../fuse/fuse-mount';
import { Fusermount } from '../fuse/fusermount';
import { checkVacant, clearStaleMount, realPoint, unfitPoint, unsealPoint } from '../fuse/mount-point';
import type { Loss } from '../vboxsf/open-file';
import { isWithin } from '../volumes/location';
import { placeInOwnMount } from '../volumes/guest/own-mounts';
import type { ShareVolume } from '../volumes/share/share-volume';
import { KeptNumbers } from './kept-numbers';
import { LostWrites, lostWriteOf, type LostWrite } from './lost-writes';
import type { Workspace } from './workspace';

export class FuseMounts {
  readonly #workspace: Workspace;
  readonly #onLoss: (lost: LostWrite) => void;
  /** Keeps the record in the order of the losses, which the lock on its file does not. */
  readonly #recording = new Mutex();

  /** Lost writes are recorded for the window and `doctor`. `onLoss` hears of each besides. */
  constructor(workspace: Workspace, onLoss: (lost: LostWrite) => void) {
    this.#onLoss = onLoss;
    this.#workspace = workspace;
  }

  /** With `makesFolder`, a missing folder is made once it is known to be a fit place. */
  async start(volume: ShareVolume, directory: string, { makesFolder }: { makesFolder: boolean }): Promise<FuseMount> {
    const { ownMounts } = this.#workspace.mounts;
    const fusermount = await Fusermount.find();
    const point = await this.#fitPoint(directory);
    await clearStaleMount(fusermount, point);
    if (makesFolder) {
      await mkdir(point, { recursive: true }).catch((error: unknown) => {
        throw toFsError(error, { operation: 'make the folder', path: point });
      });
      await unsealPoint(point);
    }
    await checkVacant(point);
    if (ownMounts.has(point)) throw this.#taken(point);
    ownMounts.set(point, volume);
    try {
      const fuse = await this.#serve(fusermount, volume, point);
      void fuse.ended.then(() => ownMounts.delete(point));
      return fuse;
    } catch (error) {
      ownMounts.delete(point);
      throw error;
    }
  }

  async #serve(fusermount: Fusermount, { mount }: ShareVolume, point: string): Promise<FuseMount> {
    const { folders, setup } = this.#workspace;
    const kept = new KeptNumbers(folders.state, mount.share.name, setup.onNotice);
    const numbersByName = await kept.load();
    return FuseMount.start(fusermount, mount, point, {
      numbersByName,
      onProblem: setup.onNotice,
      onLoss: (loss) => this.#record(loss),
      onEnd: () => kept.save(numbersByName),
    });
  }

  async #record(loss: Loss): Promise<void> {
    const { folders, setup } = this.#workspace;
    const lost = lostWriteOf(loss);
    this.#onLoss(lost);
    const record = new LostWrites(folders.state, setup.onNotice);
    await this.#recording
      .run(() => record.add(lost))
      .catch((error: unknown) => {
        setup.onNotice(toFsError(error, { operation: 'record a lost write' }));
        setup.onNotice(loss.error);
      });
  }

  /** This thread answers for the mount, so nothing that it reads itself may lie on either side of it. */
  async #fitPoint(directory: string): Promise<string> {
    const { host, folders, mounts } = this.#workspace;
    if (await placeInOwnMount(mounts.ownMounts, directory, 'follow')) throw this.#taken(directory);
    const point = await realPoint(directory);
    const served = host.kind === 'embedded' ? host.shares.map((share) => share.directory) : [];
    for (const folder of [...served, folders.config, folders.data, folders.state, folders.cache, folders.runtime]) {
      const real = await realPoint(folder);
      if (!isWithin(real, point) && !isWithin(point, real)) continue;
      const cause = `Gangway itself ${served.includes(folder) ? 'serves' : 'uses'} ${folder}, and would wait for its own answers.`;
      throw unfitPoint('EINVAL', point, cause, 'Choose a folder that is neither in it nor above it.');
    }
    return point;
  }

  #taken(path: string): FsError {
    return unfitPoint('EBUSY', path, 'Gangway already has a share mounted there.', 'Choose another folder.');
  }
}
