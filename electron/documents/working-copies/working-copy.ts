// A private copy of some files and folders of a share, for programs that can only reach the guest's disk.
// Saves go back, and so do new files in a copied folder. A deletion never does.
import { FsError, stated } from '../../base/errors';
import { Mutex } from '../../base/mutex';
import { baseName, childOf, sameLocation, type Location } from '../../volumes/location';
import { newTag, temporaryName } from '../../volumes/temporary-names';
import { childPlace, makeFolders, withFolder, type Entry, type Place } from '../../volumes/volume';
import { currentContents, currentVersion, type Fingerprint } from '../contents';
import { CopiedFile, type CopyState, type CopySurroundings } from './copied-file';
import { FILES_NAME, flatten, removeCopyFolder, takeInventory, type Inventory } from './copy-folder';
import { fetchInto, forEachFile, type Fetching, type Original } from './fetching';
import { CopyRecord, type FileRecord } from './record';
import { isLitter, isScratch } from './scratch-files';

/** A larger copy is gone through less often, so that each costs the same. */
const ENTRIES_PER_LOOK = 250;

/** So is one that has lain unused, for there may be hundreds of those. */
const RESTING = { afterMs: 60 * 60 * 1000, looksSkipped: 10 };

const URGENCY: CopyState['kind'][] = ['conflict', 'failed', 'sending'];

/** A file or folder of the copy, and where it belongs. */
interface Subject {
  name: string;
  location: Location;
}

export class WorkingCopy {
  readonly #home: Place;
  readonly #record: CopyRecord;
  readonly #around: CopySurroundings;
  readonly #files = new Map<string, CopiedFile>();
  readonly #turns = new Mutex();
  /** Files that have changed, and are looked at each time until they have been dealt with. */
  readonly #changing = new Set<CopiedFile>();
  #looksUntilScan = 0;
  #isLooking = false;
  /** What kept the copy from being removed, and so what the user is asked about. */
  #inQuestion: Inventory | undefined;

  private constructor(home: Place, record: CopyRecord, around: CopySurroundings) {
    this.#home = home;
    this.#record = record;
    this.#around = around;
    for (const entry of record.contents.files) this.#follow(entry);
  }

  static async fetch(parent: Place, originals: Original[], around: CopySurroundings, how: Fetching) {
    const home = childPlace(parent, `copy-${newTag()}`);
    const unfinished = childPlace(home, temporaryName());
    await makeFolders(home, 0o700);
    try {
      const made = await home.volume.mkdir(unfinished.path, 0o700);
      const { contents, versions } = await fetchInto(unfinished, originals, how);
      const record = new CopyRecord(home, contents, around.onNotice);
      await record.store();
      await withFolder(home, (folder) => folder.rename(baseName(unfinished.path), made, { folder, name: FILES_NAME }));
      const copy = new WorkingCopy(home, record, around);
      for (const [name, file] of copy.#files) file.handled = versions.get(name);
      return copy;
    } catch (error) {
      // No program has been given a path. What cannot be removed now goes at a later start.
      await takeInventory(home)
        .then((inventory) => removeCopyFolder(home, inventory))
        .catch(() => undefined);
      throw error;
    }
  }

  /** Undefined if the folder holds no record that this release can use. */
  static async load(home: Place, around: CopySurroundings): Promise<WorkingCopy | undefined> {
    const record = await CopyRecord.load(home, around.onNotice);
    return record && new WorkingCopy(home, record, around);
  }

  get id(): string {
    return baseName(this.#home.path);
  }

  get usedAtMs(): number {
    return this.#record.contents.usedAtMs;
  }

  /** What was handed out. */
  get roots(): Subject[] {
    const { folders, files } = this.#record.contents;
    return [...folders, ...files].filter(({ name }) => !name.includes('/'));
  }

  get isOneFile(): boolean {
    return this.#files.size === 1 && this.#record.contents.folders.length === 0;
  }

  /** The file that most needs attention, unless the share has every save. */
  get unsent(): CopiedFile | undefined {
    const files = [...this.#files.values()].filter(({ state }) => state.kind !== 'sent');
    return files.sort((a, b) => URGENCY.indexOf(a.state.kind) - URGENCY.indexOf(b.state.kind))[0];
  }

  hasFile(name: string): boolean {
    return this.#files.has(name);
  }

  placeOf(name: string): Place {
    return childPlace(this.#home, name === '' ? FILES_NAME : `${FILES_NAME}/${name}`);
  }

  /** Sends the saves that have come to rest. Never rejects. */
  async look(): Promise<void> {
    if (this.#isLooking) return;
    this.#isLooking = true;
    await this.#turns.run(async () => {
      if (--this.#looksUntilScan <= 0) await this.#scan();
      await forEachFile([...this.#changing], async (file) => (await file.look()) || this.#changing.delete(file));
    });
    this.#isLooking = false;
  }

  /** Never rejects. */
  sendIfSaved(): Promise<void> {
    return this.#turns.run(() => this.#sendIfSaved());
  }

  /** Tries again with each file that could not be sent. */
  async retry(): Promise<void> {
    const stuck = () => [...this.#files.values()].filter(({ state }) => state.kind !== 'sent');
    await this.#turns.run(() => forEachFile(stuck(), (file) => file.send()));
  }

  withFile<T>(name: string, work: (file: CopiedFile) => Promise<T>): Promise<T> {
    const file = this.#files.get(name);
    if (file) return this.#turns.run(() => work(file));
    const reason = stated('The working copy has no such file.', 'Look under View › Working Copies.');
    return Promise.reject(new FsError('ENOENT', { operation: 'find', path: name, reason }));
  }

  /** Says whether the copy may be handed over again, for the originals as they are now. */
  reuse(originals: Original[]): Promise<boolean> {
    return this.#turns.run(async () => {
      await this.#sendIfSaved();
      const { files, folders, links } = this.#record.contents;
      const present = new Set((await this.#entriesIn('')).map(({ name }) => name));
      const known = new Map([...files, ...folders].map(({ name, location }) => [name, location]));
      const targets = new Map(links.map(({ name, target }) => [name, target]));
      async function isCopied({ name, location, place, stat }: Original): Promise<boolean> {
        if (!present.has(name)) return false;
        if (stat.type === 'symlink') return targets.get(name) === (await place.volume.readlink(place.path));
        const recorded = known.get(name);
        return recorded !== undefined && sameLocation(recorded, location);
      }
      if (known.size + targets.size !== originals.length) return false;
      if (!(await forEachFile(originals, isCopied)).every(Boolean)) return false;
      if (!(await forEachFile([...this.#files.values()], (file) => file.isCurrent())).every(Boolean)) return false;
      await this.#record.store();
      return true;
    });
  }

  /** Whether the share still has what was handed out, and all that was sent to it. False if it cannot be asked. */
  async isBackedByShare(): Promise<boolean> {
    const isThere = async ({ location }: Subject) => currentVersion(await this.#around.resolve(location));
    try {
      if (!(await forEachFile(this.roots, isThere)).every(Boolean)) return false;
      return !(await forEachFile([...this.#files.values()], (file) => file.holdsLostWork())).some(Boolean);
    } catch {
      return false;
    }
  }

  /** Removes the copy unless there is unsent work, other than contents that the user is `givingUp`. Says if it did. */
  removeIfSent(givingUp?: Fingerprint): Promise<boolean> {
    return this.#turns.run(async () => {
      const inventory = await takeInventory(this.#home);
      if (!(await this.#holdsWork(inventory, givingUp))) return this.#remove(inventory);
      this.#inQuestion = inventory;
      return false;
    });
  }

  /** Removes unsent work too, but none that was saved after the user was asked. Says whether the copy is gone. */
  async discard(): Promise<boolean> {
    const inventory = this.#inQuestion ?? (await takeInventory(this.#home));
    return this.#turns.run(() => this.#remove(inventory));
  }

  async #remove(inventory: Inventory): Promise<boolean> {
    if (await removeCopyFolder(this.#home, inventory)) return true;
    this.#inQuestion = await takeInventory(this.#home);
    return false;
  }

  async #holdsWork({ inside, above }: Inventory, givingUp: Fingerprint | undefined): Promise<boolean> {
    const { folders, links } = this.#record.contents;
    const entries = flatten(inside);
    const copied = new Set(entries.map(({ name }) => name).filter((name) => this.#files.has(name)));
    const folderNames = new Set(folders.map(({ name }) => name));
    const targets = new Map(links.map(({ name, target }) => [name, target]));
    const isNeedless = async ({ name, stat: { type } }: Entry): Promise<boolean> => {
      const place = this.placeOf(name);
      if (type === 'directory') return folderNames.has(name);
      if (type === 'symlink' && targets.has(name))
        return targets.get(name) === (await place.volume.readlink(place.path));
      const file = this.#files.get(name);
      if (!file) return isLitter(name, type, (other) => copied.has(other));
      const contents = type === 'file' ? await currentContents(place) : undefined;
      return contents !== undefined && [file.entry.base, givingUp].includes(contents.fingerprint);
    };
    return above.length > 0 || !(await forEachFile(entries, isNeedless)).every(Boolean);
  }

  async #sendIfSaved(): Promise<void> {
    await this.#scan();
    await forEachFile([...this.#changing], (file) => file.sendIfSaved());
  }

  /** Notes the files that have changed, and takes up those that are new in a copied folder. */
  async #scan(): Promise<void> {
    const { files, folders } = this.#record.contents;
    const locations = new Map(folders.map(({ name, location }) => [name, location]));
    const entries = await this.#entriesIn('');
    for (const { name, stat } of entries) {
      const parent = locations.get(name.slice(0, Math.max(0, name.lastIndexOf('/'))));
      if (!parent || locations.has(name) || this.#files.has(name) || isScratch(name)) continue;
      const entry = { name, location: childOf(parent, baseName(name)) };
      if (stat.type === 'directory') {
        folders.push(entry);
        locations.set(name, entry.location);
      } else if (stat.type === 'file') {
        files.push(entry);
        this.#follow(entry);
      }
    }
    const versions = new Map(entries.map(({ name, stat }) => [name, stat]));
    for (const [name, file] of this.#files) if (file.isBehind(versions.get(name))) this.#changing.add(file);
    const isResting = Date.now() - this.usedAtMs > RESTING.afterMs;
    this.#looksUntilScan = entries.length / ENTRIES_PER_LOOK + (isResting ? RESTING.looksSkipped : 0);
  }

  /** Each folder comes before what it holds. What cannot be listed is left out, and so keeps no other save back. */
  async #entriesIn(folder: string): Promise<Entry[]> {
    const { volume, path } = this.placeOf(folder);
    const found: Entry[] = [];
    try {
      for await (const { entries } of volume.list(path))
        for (const { name, stat } of entries) found.push({ name: folder === '' ? name : `${folder}/${name}`, stat });
    } catch {
      return found;
    }
    const below = [];
    for (const { name, stat } of found) if (stat.type === 'directory') below.push(await this.#entriesIn(name));
    return [found, ...below].flat();
  }

  #follow(entry: FileRecord): void {
    this.#files.set(entry.name, new CopiedFile(this.placeOf(entry.name), entry, this.#record, this.#around));
  }
}
