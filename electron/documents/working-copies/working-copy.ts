// A private copy of a share's file, for a program that can only reach the guest's disk.
// Invariant: `base` is the fingerprint that the copy and the share last had in common. A copy that differs from it
// holds work that exists nowhere else, and is removed only when the user says so.
import * as z from 'zod/mini';
import { FsError, stated } from '../../base/errors';
import { acceptableName } from '../../base/name-limits';
import { explain, type Explanation } from '../../base/explain';
import type { Version } from '../../base/identity';
import { Mutex } from '../../base/mutex';
import { VersionedFile } from '../../base/versioned-file';
import { baseName, formatLocation, isPlainName, nameOf, type Location } from '../../volumes/location';
import { writeAtomically } from '../../volumes/staged-file';
import { newTag } from '../../volumes/temporary-names';
import { childPlace, formatPlace, makeFolders, parentPlace } from '../../volumes/volume';
import type { Place, Resolve, WritableFile } from '../../volumes/volume';
import { currentContents, currentVersion, isAsBefore, isUnsteady, isWritable, readSteadily } from '../contents';
import type { Fingerprint } from '../contents';
import { saveGuarded, type SaveOutcome } from '../saving/guarded-save';
import type { UnfinishedSaves } from '../saving/unfinished-saves';
import { storedLocationSchema } from '../stored';
import { waitOutTick } from '../ticks';
import { FILES_NAME, holdsOtherWork, RECORD_NAME, removeCopyFolder, takeInventory } from './copy-folder';
import type { Inventory } from './copy-folder';

export interface CopySurroundings {
  resolve: Resolve;
  saves?: UnfinishedSaves;
  onNotice: (notice: FsError) => void;
  onChange: () => void;
}

export type CopyState =
  /** The share has everything that was saved to the copy. */
  | { kind: 'sent' }
  | { kind: 'sending' }
  /** The share's file has changed too. `found` is its fingerprint, or undefined if it is gone. */
  | { kind: 'conflict'; found: Fingerprint | undefined }
  | { kind: 'failed'; problem: Explanation };

export interface Fetching {
  signal?: AbortSignal;
  onProgress?: (doneBytes: number, totalBytes: number) => void;
}

const recordSchema = z.object({
  location: storedLocationSchema,
  /** The copy's own name, which stays when its saves are sent to another file. */
  name: z.string().check(z.refine(isPlainName)),
  base: z.string(),
  /** What the share held when the copy was made. */
  fetched: z.optional(z.string()),
  /** A send that failed or was cut short may have got as far as the rename, and then the share no longer holds the base. */
  isInDoubt: z.optional(z.boolean()),
  /** When it was last opened or sent, by the guest's clock. */
  usedAtMs: z.number(),
});
type CopyRecord = z.infer<typeof recordSchema>;

function recordIn(home: Place, { onNotice }: CopySurroundings): VersionedFile<CopyRecord> {
  const format = { version: 1, parse: (stored: unknown) => recordSchema.parse(stored) };
  return new VersionedFile(childPlace(home, RECORD_NAME).path, format, onNotice);
}

async function pour(from: Place, into: WritableFile, { signal, onProgress }: Fetching = {}): Promise<Fingerprint> {
  const { fingerprint } = await readSteadily(from, async (chunk, offset, { sizeBytes }) => {
    if (signal?.aborted) throw new FsError('ECANCELED', { operation: 'copy', path: formatPlace(from) });
    if (chunk.length > 0) await into.write(chunk, offset);
    onProgress?.(offset + chunk.length, sizeBytes);
  });
  return fingerprint;
}

export class WorkingCopy {
  state: CopyState = { kind: 'sent' };
  readonly #home: Place;
  readonly #around: CopySurroundings;
  readonly #turns = new Mutex();
  #record: CopyRecord;
  #atLastLook: Version | undefined;
  /** The version of the copy that `state` tells of. */
  #handled: Version | undefined;
  /** What kept the copy from being removed, and so what the user is asked about. */
  #inQuestion: Inventory | undefined;

  private constructor(home: Place, record: CopyRecord, around: CopySurroundings) {
    this.#home = home;
    this.#record = record;
    this.#around = around;
  }

  static async fetch(parent: Place, location: Location, around: CopySurroundings, how: Fetching) {
    const home = childPlace(parent, `copy-${newTag()}`);
    const name = acceptableName(nameOf(location), parent.volume.capabilities.naming);
    const copy = new WorkingCopy(home, { location, name, base: '', usedAtMs: 0 }, around);
    await makeFolders(parent, 0o700);
    await home.volume.mkdir(home.path, 0o700);
    try {
      await makeFolders(parentPlace(copy.place));
      await copy.#takeFromShare(how);
      return copy;
    } catch (error) {
      // No program has been given the path. What cannot be removed now goes at a later start.
      await copy.discard().catch(() => undefined);
      throw error;
    }
  }

  /** Undefined if the folder holds no record that this release can use. */
  static async load(home: Place, around: CopySurroundings): Promise<WorkingCopy | undefined> {
    const record = await recordIn(home, around).read();
    return record && new WorkingCopy(home, record, around);
  }

  get id(): string {
    return baseName(this.#home.path);
  }

  get location(): Location {
    return this.#record.location;
  }

  get place(): Place {
    return childPlace(childPlace(this.#home, FILES_NAME), this.#record.name);
  }

  get usedAtMs(): number {
    return this.#record.usedAtMs;
  }

  /** Sends a save once the copy has stayed the same from one look to the next. Never rejects. */
  async look(): Promise<void> {
    const before = this.#atLastLook;
    const now = (this.#atLastLook = await this.#version());
    if (isAsBefore(before, now) && !isAsBefore(this.#handled, now)) await this.sendIfSaved();
  }

  /** Never rejects. */
  sendIfSaved(): Promise<void> {
    return this.#turns.run(() => this.#sendIfSaved());
  }

  /** Tries again, expecting the share to hold what it did before or, to overwrite, what a conflict found there. */
  send(overwriting?: { found: Fingerprint | undefined }): Promise<void> {
    return this.#turns.run(() => this.#sendOver(overwriting ? overwriting.found : this.#record.base));
  }

  /** Makes a new file, to which the copy belongs from now on. */
  sendAs(location: Location): Promise<void> {
    return this.#turns.run(async () => {
      const outcome = await this.#write(location, undefined);
      if (outcome.kind !== 'saved') throw new FsError('EEXIST', { operation: 'save', path: formatLocation(location) });
      await this.#note({ location, base: outcome.fingerprint, isInDoubt: false });
      this.#become({ kind: 'sent' });
    });
  }

  /** Says whether the copy may be handed over again: it is up to date, or holds work that must not be hidden. */
  reuse(): Promise<boolean> {
    return this.#turns.run(async () => {
      await this.#sendIfSaved();
      if (!(await this.#version())) return false;
      if (this.state.kind === 'sent') {
        const original = await currentContents(await this.#around.resolve(this.location));
        if (original?.fingerprint !== this.#record.base) return false;
      }
      await this.#note();
      return true;
    });
  }

  /** Whether the share still has what was last sent or, if nothing ever was, the file. False if it cannot be asked. */
  async isBackedByShare(): Promise<boolean> {
    const { location, base, fetched, isInDoubt } = this.#record;
    try {
      const original = await currentContents(await this.#around.resolve(location));
      return original !== undefined && (original.fingerprint === base || (base === fetched && !isInDoubt));
    } catch {
      return false;
    }
  }

  /** Removes the copy unless there is unsent work, other than contents that the user is `givingUp`. Says if it did. */
  removeIfSent(givingUp?: Fingerprint): Promise<boolean> {
    return this.#turns.run(async () => {
      const inventory = await takeInventory(this.#home, this.#record.name);
      if (!holdsOtherWork(inventory) && (await this.#holdsOnly(inventory, [this.#record.base, givingUp])))
        return this.#remove(inventory);
      this.#inQuestion = inventory;
      return false;
    });
  }

  /** Removes unsent work too, but none that was saved after the user was asked. Says whether the copy is gone. */
  async discard(): Promise<boolean> {
    const inventory = this.#inQuestion ?? (await takeInventory(this.#home, this.#record.name));
    return this.#turns.run(() => this.#remove(inventory));
  }

  async #remove(inventory: Inventory): Promise<boolean> {
    if (await removeCopyFolder(this.#home, inventory)) return true;
    this.#inQuestion = await takeInventory(this.#home, this.#record.name);
    if (!this.#inQuestion.copy) this.#become({ kind: 'sent' });
    return false;
  }

  async #holdsOnly({ copy }: Inventory, needless: (Fingerprint | undefined)[]): Promise<boolean> {
    if (!copy) return true;
    const contents = copy.stat.type === 'file' ? await currentContents(this.place) : undefined;
    return contents !== undefined && needless.includes(contents.fingerprint);
  }

  async #note(change: Partial<CopyRecord> = {}): Promise<void> {
    const record = (this.#record = { ...this.#record, ...change, usedAtMs: Date.now() });
    await recordIn(this.#home, this.#around).update(() => record);
  }

  #version(): Promise<Version | undefined> {
    return currentVersion(this.place).catch(() => undefined);
  }

  async #takeFromShare(how: Fetching): Promise<void> {
    const source = await this.#around.resolve(this.location);
    const { sizeBytes } = await source.volume.stat(source.path);
    if (sizeBytes > (await this.#home.volume.statfs(this.#home.path)).availableBytes) {
      const reason = stated(
        "The guest's disk has no room for a copy.",
        'Free some, or mount the share for other programs.',
      );
      throw new FsError('ENOSPC', { operation: 'open', path: formatPlace(source), reason });
    }
    // Read-only if the file is, so that the program says so before the user has typed anything.
    await writeAtomically(this.place, { mode: (await isWritable(source)) ? 0o600 : 0o400 }, async (file) => {
      const base = await pour(source, file, how);
      await this.#note({ base, fetched: base });
    });
    this.#handled = await this.#version();
    if (this.#handled) await waitOutTick(this.#handled);
  }

  async #write(location: Location, expected: Fingerprint | undefined): Promise<SaveOutcome> {
    const { resolve, saves } = this.#around;
    return saveGuarded({ place: await resolve(location), expected, fill: (file) => pour(this.place, file) }, saves);
  }

  async #sendIfSaved(): Promise<void> {
    if (!isAsBefore(this.#handled, await this.#version())) await this.#sendOver(this.#record.base);
  }

  async #sendOver(expected: Fingerprint | undefined): Promise<void> {
    // Taken before the read, which waits out its tick: a save that the read misses gives another version.
    this.#handled = await this.#version();
    try {
      const contents = await currentContents(this.place);
      // A program that saves by renaming may leave no file for a moment. That is never a deletion to pass on.
      if (!contents) {
        this.#handled = undefined;
        return this.#become(this.state.kind === 'sending' ? { kind: 'sent' } : this.state);
      }
      const wasInDoubt = this.#record.isInDoubt ?? false;
      if (contents.fingerprint === this.#record.base && !wasInDoubt) return this.#become({ kind: 'sent' });
      this.#become({ kind: 'sending' });
      // A full disk in the guest must not keep the work from the share.
      await this.#note({ isInDoubt: true }).catch(() => undefined);
      const outcome = await this.#write(this.location, expected);
      await this.#note(
        outcome.kind === 'saved' ? { base: outcome.fingerprint, isInDoubt: false } : { isInDoubt: wasInDoubt },
      );
      this.#become(outcome.kind === 'saved' ? { kind: 'sent' } : outcome);
    } catch (error) {
      if (isUnsteady(error)) this.#handled = undefined;
      this.#become(isUnsteady(error) ? { kind: 'sending' } : { kind: 'failed', problem: explain(error) });
    }
  }

  #become(state: CopyState): void {
    this.state = state;
    this.#around.onChange();
  }
}
