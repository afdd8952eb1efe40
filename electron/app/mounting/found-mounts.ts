// The mounts of this host's shares, whichever process serves them, as the window's workspace must know them.
import { isDeepStrictEqual } from 'node:util';
import { ignoring } from '../../base/errors';
import { shareKey } from '../../settings/share-names';
import type { Mount } from '../../vboxsf/mount';
import type { Workspace } from '../workspace';
import { MountProcesses } from './control/mount-processes';
import { controlFolder, fromFailure } from './control/protocol';
import { mountsOfHost, Neighbourhood, type FoundMount } from './neighbourhood';

export class FoundMounts {
  readonly processes: MountProcesses;
  /** Resolves once those that were there at the start are known. */
  readonly ready: Promise<void>;
  readonly #workspace: Workspace;
  readonly #neighbourhoods = new WeakMap<Mount, Neighbourhood>();
  readonly #listeners = new Set<() => void>();
  #all: FoundMount[] = [];
  #announced: unknown;

  /** `onProcessEnd` hears of each process that ends, in order or not. */
  constructor(workspace: Workspace, onProcessEnd: () => void) {
    this.#workspace = workspace;
    const onEnd = () => {
      this.#learn();
      onProcessEnd();
    };
    this.processes = new MountProcesses(controlFolder(workspace.folders), { onChange: () => this.#learn(), onEnd });
    this.ready = this.processes.follow();
    workspace.mounts.onChange(() => this.#mapPoints());
    workspace.mounts.attach({
      mounted: (mount) => this.#introduce(mount),
      applied: (share) => this.#apply(share),
    });
  }

  all(): FoundMount[] {
    return this.#all;
  }

  of(share: string): FoundMount[] {
    return this.#all.filter((found) => shareKey(found.share) === shareKey(share));
  }

  /** Resolves once the share's mounts show all that the window has changed so far. */
  async catchUp(mount: Mount): Promise<void> {
    await this.#neighbourhoods.get(mount)?.tellChanges();
  }

  onChange(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  async #introduce(mount: Mount): Promise<void> {
    const { name } = mount.share;
    const neighbourhood = new Neighbourhood(mount, () => this.of(name));
    this.#neighbourhoods.set(mount, neighbourhood);
    mount.heed(neighbourhood);
    await this.ready;
  }

  async #apply(share: string): Promise<void> {
    await this.ready;
    for (const { process } of this.of(share)) {
      const answer = await process.ask({ type: 'apply', share }).catch(ignoring('ECONNRESET'));
      if (answer?.warning) this.#workspace.setup.onNotice(fromFailure(answer.warning));
    }
  }

  #learn(): void {
    const { host, mounts } = this.#workspace;
    const processes = this.processes.all();
    this.#all = mountsOfHost(this.processes, host);
    const news = processes.map(({ state }) => [
      state?.problems,
      state?.mounts.map((facts) => ({ ...facts, isBeingWritten: false })),
    ]);
    if (isDeepStrictEqual(news, this.#announced)) return;
    this.#announced = news;
    this.#mapPoints();
    // If that fails, the mount is one more folder of the guest, and markers tell that it is the same place.
    for (const { share } of this.#all) mounts.volume(share).catch(() => undefined);
    for (const listener of this.#listeners) listener();
  }

  /** A guest path inside a mount leads straight to the share, unless the mount forbids or shows something else. */
  #mapPoints(): void {
    const { mounts } = this.#workspace;
    mounts.ownMounts.clear();
    for (const { share, point, readOnly, followSymlinks } of this.#all) {
      const volume = mounts.get(share);
      if (volume?.mount.options.followSymlinks === followSymlinks && (volume.mount.readOnly || !readOnly))
        mounts.ownMounts.set(point, volume);
    }
  }
}
