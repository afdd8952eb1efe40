// The folders that hold what a job was told to work on. Links that lead to one are followed once, when it is first
// entered. From then on its name must mean that same folder.
import { isSameFile, isSameName } from '../../base/identity';
import { folderGone, type Folder, type Slot } from '../../volumes/folder';
import { baseName, parentOf, sameLocation, type Location } from '../../volumes/location';
import { formatPlace, locationOf, parentPlace, type Place, type Resolve } from '../../volumes/volume';
import { missing, refusal } from './failures';

/** Results of a search may lie in thousands of folders, and each that is open takes a descriptor. */
const MAX_KEPT_OPEN = 64;

type PathKind = 'named' | 'real';

/** A path does not show whether the junction was in it when it was written down. */
const behindJunction = (at: Location) =>
  refusal('EXDEV', 'work in', at, 'It is a junction, which is not entered for this.', 'Do it by hand.');

export class NamedFolders {
  readonly #resolve: Resolve;
  readonly #open = new Map<string, { folder: Promise<Folder>; users: number }>();
  readonly #firstSeen = new Map<string, Pick<Folder, 'location' | 'info'>>();

  constructor(resolve: Resolve) {
    this.#resolve = resolve;
  }

  with<T>(location: Location, work: (slot: Slot) => Promise<T>): Promise<T> {
    return this.#with(location, 'named', work);
  }

  /** For a path that was real when it was written down: a link that has come into it since is not followed. */
  withReal<T>(location: Location, work: (slot: Slot) => Promise<T>): Promise<T> {
    return this.#with(location, 'real', (slot) => {
      const { location: found, capabilities } = slot.folder;
      const expected = parentOf(location);
      if (found.share !== expected.share || !isSameName(found.path, expected.path, capabilities.nameRule))
        throw folderGone(expected);
      return work(slot);
    });
  }

  async close(): Promise<void> {
    const open = [...this.#open.values()];
    this.#open.clear();
    for (const { folder } of open) await (await folder).close();
  }

  async #with<T>(location: Location, kind: PathKind, work: (slot: Slot) => Promise<T>): Promise<T> {
    const place = await this.#resolve(location);
    const parent = parentPlace(place);
    const key = `${kind} ${formatPlace(parent)}`;
    const held = this.#open.get(key) ?? { folder: this.#enter(key, parent, kind), users: 0 };
    this.#open.set(key, held);
    held.users++;
    let folder;
    try {
      folder = await held.folder;
      return await work({ folder, name: baseName(place.path) || '.' });
    } finally {
      if (--held.users === 0 && (!folder || this.#open.size > MAX_KEPT_OPEN)) {
        this.#open.delete(key);
        await folder?.close();
      }
    }
  }

  async #enter(key: string, place: Place, kind: PathKind): Promise<Folder> {
    const { volume, path } = place;
    const goesByName = kind === 'real' && volume.capabilities.remote && path !== '/';
    const folder = await (goesByName ? this.#enterFromAbove(place) : volume.enter(path));
    const { location, info } = this.#firstSeen.get(key) ?? folder;
    this.#firstSeen.set(key, { location, info });
    if (sameLocation(location, folder.location) && isSameFile(info, folder.info)) return folder;
    await folder.close();
    throw folderGone(location);
  }

  /** A folder of a share looks again only at those that it was entered from, and any of them may become a link. */
  #enterFromAbove(place: Place): Promise<Folder> {
    return this.withReal(locationOf(place), async ({ folder, name }) => {
      const seen = await folder.look(name);
      if (!seen) throw missing('enter', locationOf(place));
      if (seen.isJunction) throw behindJunction(locationOf(place));
      return folder.enter(name, seen);
    });
  }
}
