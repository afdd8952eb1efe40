// Other programs take only paths of the guest. For an entry of a share that is its path in a mount, which is made on
// demand. Only where there can be no mount do they get a working copy.
import { join } from 'node:path';
import type { Workspace } from '../app/workspace';
import type { FsError } from '../base/errors';
import type { UnfinishedSaves } from '../documents/saving/unfinished-saves';
import type { Fetching } from '../documents/working-copies/fetching';
import { clearOldStaging } from '../documents/working-copies/old-staging';
import { WorkingCopies } from '../documents/working-copies/working-copies';
import { baseName, childOf, formatLocation, parentOf, type Location } from '../volumes/location';
import { locationOf } from '../volumes/volume';
import type { Handed } from './contract/handout';

/** A share that is missing when it is first needed gives ENOENT. */
const AWAY = ['ENOTCONN', 'ENODEV', 'ENOENT'];

interface HandoutSetup {
  workspace: Pick<Workspace, 'resolve' | 'local' | 'folders' | 'watchShares'>;
  /** It gives no path where a share cannot be mounted. */
  mounting: { pathForOthers(location: Location): Promise<string | undefined> };
  saves?: UnfinishedSaves;
  onNotice: (notice: unknown) => void;
}

export class Handout {
  readonly copies: WorkingCopies;
  readonly #setup: HandoutSetup;
  readonly #restored: Promise<unknown>;
  #stopAwaitingHost: (() => void) | undefined;

  constructor(setup: HandoutSetup) {
    const { workspace, saves, onNotice } = (this.#setup = setup);
    const { resolve, local, folders } = workspace;
    this.copies = new WorkingCopies(join(folders.state, 'working-copies'), { resolve, local, saves, onNotice });
    this.copies.onChange(() => this.#awaitHostIfNeeded());
    const tell = (notice: FsError | undefined) => notice && onNotice(notice);
    this.#restored = Promise.all([
      this.copies.restore().catch(onNotice),
      clearOldStaging({ volume: local, path: join(folders.cache, 'staging') }).then(tell, onNotice),
    ]);
  }

  /** For a drag or the clipboard, where a link stands for itself. */
  async entries(sources: Location[], how: Fetching): Promise<Handed> {
    const folders = new Map<string, Location>();
    const real: Location[] = [];
    for (const source of sources) {
      const parent = parentOf(source);
      const folder = folders.get(formatLocation(parent)) ?? (await this.#behindLinks(parent));
      folders.set(formatLocation(parent), folder);
      real.push(source.path === '/' ? source : childOf(folder, baseName(source.path)));
    }
    return this.#hand(real, how);
  }

  /** For a program that is to open the file, or to work in the folder. */
  async target(location: Location, how: Fetching): Promise<{ path: string; isCopy: boolean }> {
    const { paths, hasCopies } = await this.#hand([await this.#behindLinks(location)], how);
    return { path: paths[0] ?? location.path, isCopy: hasCopies };
  }

  /** What paths from another program stand for: one in a mount of ours is the share's entry. */
  async locate(paths: string[]): Promise<Location[]> {
    const locations: Location[] = [];
    for (const path of paths) {
      const found = locationOf(await this.#setup.workspace.resolve({ share: null, path }));
      locations.push(found.path === '/' ? { share: null, path } : found);
    }
    return locations;
  }

  async close(): Promise<void> {
    await this.#restored;
    await this.copies.close();
    this.#stopAwaitingHost?.();
  }

  /** A save that found the host or its share away is tried again whenever the host's shares change. */
  #awaitHostIfNeeded(): void {
    const states = this.copies.list().map(({ state }) => state);
    if (states.some((state) => state.kind === 'failed' && AWAY.includes(state.problem.code))) {
      this.#stopAwaitingHost ??= this.#setup.workspace.watchShares(() => void this.copies.retry());
    } else if (states.every(({ kind }) => kind === 'sent')) {
      this.#stopAwaitingHost?.();
      this.#stopAwaitingHost = undefined;
    }
  }

  /** The kernel would follow a link out of the share, into the guest's disk. */
  async #behindLinks(location: Location): Promise<Location> {
    const { volume, path } = await this.#setup.workspace.resolve(location);
    return volume.capabilities.guestPaths ? location : locationOf({ volume, path: await volume.realpath(path) });
  }

  async #hand(sources: Location[], how: Fetching): Promise<Handed> {
    const direct: (string | undefined)[] = [];
    for (const source of sources) direct.push(await this.#setup.mounting.pathForOthers(source));
    const unreachable = sources.filter((_, index) => direct[index] === undefined);
    if (unreachable.length > 0) await this.#restored;
    const copied = (await this.copies.open(unreachable, how)).reverse();
    return { paths: direct.flatMap((path) => path ?? copied.pop() ?? []), hasCopies: unreachable.length > 0 };
  }
}
