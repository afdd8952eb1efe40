// The folders that hold what a job was told to work on. Links that lead to one are followed once, when it is first
// entered. From then on its name must mean that same folder.
import { isSameFile, isSameName } from '../../base/identity';
import { folderGone, type Folder, type Slot } from '../../volumes/folder';
import { baseName, parentOf, sameLocation, type Location } from '../../volumes/location';
import { formatPlace, parentPlace, type Place, type Resolve } from '../../volumes/volume';

/** Results of a search may lie in thousands of folders, and each that is open takes a descriptor. */
const MAX_KEPT_OPEN = 64;

export class NamedFolders {
  readonly #resolve: Resolve;
  readonly #open = new Map<string, { folder: Promise<Folder>; users: number }>();
  readonly #firstSeen = new Map<string, Pick<Folder, 'location' | 'info'>>();

  constructor(resolve: Resolve) {
    this.#resolve = resolve;
  }

  async with<T>(location: Location, work: (slot: Slot) => Promise<T>): Promise<T> {
    const place = await this.#resolve(location);
    const parent = parentPlace(place);
    const key = formatPlace(parent);
    const held = this.#open.get(key) ?? { folder: this.#enter(key, parent), users: 0 };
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

  /** For a path that was real when it was written down: a link that has come into it since is not followed. */
  withReal<T>(location: Location, work: (slot: Slot) => Promise<T>): Promise<T> {
    return this.with(location, (slot) => {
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

  async #enter(key: string, { volume, path }: Place): Promise<Folder> {
    const folder = await volume.enter(path);
    const { location, info } = this.#firstSeen.get(key) ?? folder;
    this.#firstSeen.set(key, { location, info });
    if (sameLocation(location, folder.location) && isSameFile(info, folder.info)) return folder;
    await folder.close();
    throw folderGone(location);
  }
}
