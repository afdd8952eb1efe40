// One trash folder, with its `files` and `info`. An entry's info file is made first and removed last.
import { FsError, hasCode, ignoring } from '../../base/errors';
import { acceptableName, fitName } from '../../base/name-limits';
import { KiB } from '../../base/units';
import type { Folder } from '../../volumes/folder';
import { temporaryName } from '../../volumes/temporary-names';
import { baseName, isWithin, joinPath, normalizePath } from '../../volumes/location';
import {
  childPlace,
  formatPlace,
  locationOf,
  lstatIfPresent,
  makeFolders,
  parentPlace,
  withFolder,
  type Entry,
  type Place,
} from '../../volumes/volume';
import { handles, withBuffer } from '../work/budget';
import { Lanes } from '../work/lanes';
import { numberedName } from '../work/names';
import { withFile } from '../work/pieces';
import { formatTrashInfo, INFO_SUFFIX, parseTrashInfo, type TrashInfo } from './trash-info';
import type { TrashEntry } from '../types';

const MAX_INFO_BYTES = 16 * KiB;
/** Past this many of one name, a random number finds a free one sooner. */
const NUMBERED_TRIES = 8;
const MAX_TRIES = 100;
const INFOS_AT_ONCE = 16;

export class TrashCan {
  readonly files: Place;
  readonly #infos: Place;
  readonly #top: string | undefined;

  /** Original paths are stored from `top`, or absolute in the home trash, which has none. */
  constructor(
    readonly folder: Place,
    top: string | undefined,
  ) {
    this.#top = top;
    this.files = childPlace(folder, 'files');
    this.#infos = childPlace(folder, 'info');
  }

  async make(): Promise<void> {
    for (const place of [this.files, this.#infos]) await makeFolders(place, 0o700);
  }

  /** A link in its place could lead what is trashed, or what is emptied, anywhere. */
  async isSound(): Promise<boolean> {
    const { mapsModes } = this.folder.volume.capabilities;
    for (const place of this.#top === undefined ? [this.files, this.#infos] : [this.folder, this.files, this.#infos]) {
      const stat = await lstatIfPresent(place);
      if (stat && (stat.type !== 'directory' || (!mapsModes && stat.uid !== process.getuid?.()))) return false;
    }
    return true;
  }

  /** Takes a name for the entry by writing its info file, and gives the place to rename it to. */
  async reserve(original: Place): Promise<Place> {
    const path = this.#top === undefined ? original.path : original.path.slice(joinPath(this.#top, '').length);
    const text = Buffer.from(formatTrashInfo(path, new Date()));
    const { naming } = this.folder.volume.capabilities;
    // The cut may leave a dot at the end, which Windows would drop.
    const wanted = acceptableName(fitName(baseName(original.path), '', naming, INFO_SUFFIX.length), naming);
    for (let tries = 1; tries <= MAX_TRIES; tries++) {
      const number = tries <= NUMBERED_TRIES ? tries : Math.floor(Math.random() * 1e9);
      const stored = childPlace(
        this.files,
        tries === 1 ? wanted : numberedName(wanted, 'file', number, naming, INFO_SUFFIX.length),
      );
      if (!(await lstatIfPresent(stored)) && (await this.#writeInfo(stored, text))) return stored;
    }
    throw new FsError('EEXIST', { operation: 'find a free name in', path: formatPlace(this.folder) });
  }

  /** Removes the info file of an entry, unless the entry is still there. */
  async forget(stored: Place): Promise<void> {
    const name = baseName(this.#infoOf(stored).path);
    await withFolder(this.#infos, async (folder) => {
      const info = folder.location.path === this.#infos.path ? await folder.look(name) : undefined;
      if (!(await lstatIfPresent(stored))) await (info ? folder.remove(name, info) : folder.clearLeftovers());
    }).catch(ignoring('ENOENT'));
  }

  /** An entry with no usable info file is shown too, so that it can be emptied, and restores to the top. */
  async describe({ name, stat }: Entry, fallbackFolder: string): Promise<TrashEntry> {
    const stored = childPlace(this.files, name);
    const info = await this.#readInfo(stored);
    const path = (info && this.#originalPath(info)) ?? joinPath(this.#top ?? fallbackFolder, name);
    const location = locationOf(stored);
    const sizeBytes = stat.type === 'file' ? stat.sizeBytes : 0;
    return { location, original: { ...location, path }, deletedAtMs: info?.deletedAtMs, type: stat.type, sizeBytes };
  }

  async list(fallbackFolder: string): Promise<{ entries: TrashEntry[]; problems: FsError[] }> {
    const all = { entries: [] as TrashEntry[], problems: [] as FsError[] };
    if (!(await lstatIfPresent(this.files))) return all;
    for await (const { entries, problems } of this.files.volume.list(this.files.path)) {
      all.problems.push(...problems);
      await new Lanes(INFOS_AT_ONCE).each(entries, async (entry) => {
        const described = await this.describe(entry, fallbackFolder);
        all.entries.push(described);
      });
    }
    return all;
  }

  /** Anyone who can write to the volume can write an info file, so its path may not lead out of the volume. */
  #originalPath({ path }: TrashInfo): string | undefined {
    if (path.includes('\0') || path.split('/').includes('..')) return undefined;
    const top = this.#top ?? parentPlace(this.folder).path;
    const original = normalizePath(path.startsWith('/') ? path : joinPath(top, path));
    const isForeign =
      this.#top !== undefined &&
      path.startsWith('/') &&
      (!this.folder.volume.capabilities.guestPaths || !isWithin(top, original));
    return isForeign || original === '/' ? undefined : original;
  }

  #infoOf(stored: Place): Place {
    return childPlace(this.#infos, baseName(stored.path) + INFO_SUFFIX);
  }

  /** False if the name is taken. */
  #writeInfo(stored: Place, text: Buffer): Promise<boolean> {
    const name = baseName(this.#infoOf(stored).path);
    const write = async (folder: Folder) => {
      const file = await folder.create(name, 0o600).catch(ignoring('EEXIST'));
      try {
        // Flushed before the entry comes, or a power cut could leave it without its way back.
        if (file)
          await file
            .write(text, 0)
            .then(() => file.fsync())
            .finally(() => file.close());
        if (file && !folder.capabilities.remote) await folder.flushName(name, temporaryName());
      } catch (error) {
        await this.forget(stored);
        throw error;
      }
      return file !== undefined;
    };
    return handles.run(1, () => withFolder(this.#infos, write));
  }

  async #readInfo(stored: Place): Promise<TrashInfo | undefined> {
    const read = (): Promise<string> =>
      withFolder(this.#infos, (folder) =>
        withFile({ folder, name: baseName(this.#infoOf(stored).path) }, (file) =>
          withBuffer(MAX_INFO_BYTES, async (buffer) => buffer.toString('utf8', 0, await file.read(buffer, 0))),
        ),
      );
    try {
      return parseTrashInfo(await handles.run(1, read));
    } catch (error) {
      if (hasCode(error, 'ENOENT', 'EISDIR', 'ELOOP', 'ENXIO', 'EACCES', 'ENAMETOOLONG')) return undefined;
      throw error;
    }
  }
}
