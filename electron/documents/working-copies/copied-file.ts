// One file of a working copy. Its owner lets one call run at a time.
// Invariant: `base` is the fingerprint that the copy and the share last had in common. A file that differs from it
// holds work that exists nowhere else, and is removed only when the user says so.
import { FsError } from '../../base/errors';
import { explain, type Explanation } from '../../base/explain';
import type { Version } from '../../base/identity';
import { baseName, formatLocation, type Location } from '../../volumes/location';
import { makeFolders, parentPlace, withFolder, type Place, type Resolve } from '../../volumes/volume';
import { currentContents, isAsBefore, isUnsteady, type Fingerprint } from '../contents';
import { saveGuarded, type SaveOutcome } from '../saving/guarded-save';
import type { UnfinishedSaves } from '../saving/unfinished-saves';
import { pour } from './fetching';
import type { CopyRecord, FileRecord } from './record';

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

export class CopiedFile {
  state: CopyState = { kind: 'sent' };
  /** The version of the file that `state` tells of. */
  handled: Version | undefined;
  #atLastLook: Version | undefined;
  readonly #record: CopyRecord;
  readonly #around: CopySurroundings;

  /** `entry` is a part of `record`. */
  constructor(
    readonly place: Place,
    readonly entry: FileRecord,
    record: CopyRecord,
    around: CopySurroundings,
  ) {
    this.#record = record;
    this.#around = around;
  }

  /** Whether this version of the file has yet to be dealt with. */
  isBehind(now: Version | undefined): boolean {
    return this.state.kind === 'sending' || !isAsBefore(this.handled, now);
  }

  /** Sends a save once the file has stayed the same from one look to the next. Says whether to look again. */
  async look(): Promise<boolean> {
    const before = this.#atLastLook;
    const now = (this.#atLastLook = await this.#version());
    if (isAsBefore(before, now) && this.isBehind(now)) await this.send();
    return this.isBehind(now);
  }

  /** Never rejects. */
  async sendIfSaved(): Promise<void> {
    if (this.isBehind(await this.#version())) await this.send();
  }

  /** Expects the share to hold the base or, to overwrite, what a conflict found there. Never rejects. */
  async send(overwriting?: { found: Fingerprint | undefined }): Promise<void> {
    // Taken before the read, which waits out its tick: a save that the read misses gives another version.
    this.handled = await this.#version();
    try {
      const contents = this.handled && (await currentContents(this.place));
      // A program that saves by renaming may leave no file for a moment. That is never a deletion to pass on.
      if (!contents) {
        this.handled = undefined;
        return this.#become({ kind: 'sent' });
      }
      const { location, base, isInDoubt: wasInDoubt = false } = this.entry;
      if (contents.fingerprint === base && !wasInDoubt) return this.#become({ kind: 'sent' });
      this.#become({ kind: 'sending' });
      // A full disk in the guest must not keep the work from the share.
      await this.#note({ isInDoubt: true }).catch(() => undefined);
      const outcome = await this.#write(location, overwriting ? overwriting.found : base);
      await this.#note(
        outcome.kind === 'saved' ? { base: outcome.fingerprint, isInDoubt: false } : { isInDoubt: wasInDoubt },
      );
      this.#become(outcome.kind === 'saved' ? { kind: 'sent' } : outcome);
    } catch (error) {
      if (isUnsteady(error)) this.handled = undefined;
      this.#become(isUnsteady(error) ? { kind: 'sending' } : { kind: 'failed', problem: explain(error) });
    }
  }

  /** Makes a new file on the share, to which this one belongs from now on. */
  async sendAs(location: Location): Promise<void> {
    const outcome = await this.#write(location, undefined);
    if (outcome.kind !== 'saved') throw new FsError('EEXIST', { operation: 'save', path: formatLocation(location) });
    await this.#note({ location, base: outcome.fingerprint, isInDoubt: false });
    this.#become({ kind: 'sent' });
  }

  /** Removes the file if it holds just the contents that the user has seen and rejected. */
  async giveUp(rejected: Fingerprint): Promise<void> {
    const contents = await currentContents(this.place);
    if (contents?.fingerprint === rejected)
      await withFolder(parentPlace(this.place), (folder) => folder.remove(baseName(this.place.path), contents.info));
    await this.sendIfSaved();
  }

  /** Whether it may be handed over again: it is up to date, or holds work that must not be hidden. */
  async isCurrent(): Promise<boolean> {
    if (!(await this.#version())) return false;
    return this.state.kind !== 'sent' || this.#isBaseOnShare();
  }

  /** Whether the share has lost what was sent to it from here. */
  async holdsLostWork(): Promise<boolean> {
    const { base, fetched, isInDoubt = false } = this.entry;
    return (base !== fetched || isInDoubt) && !(await this.#isBaseOnShare());
  }

  async #isBaseOnShare(): Promise<boolean> {
    const { location, base } = this.entry;
    return (await currentContents(await this.#around.resolve(location)))?.fingerprint === base;
  }

  #note(change: Partial<FileRecord>): Promise<void> {
    Object.assign(this.entry, change);
    return this.#record.store();
  }

  /** Undefined also for a link that has taken the file's place: what that leads to was never handed out. */
  async #version(): Promise<Version | undefined> {
    const { volume, path } = this.place;
    const found = await volume.lstat(path).catch(() => undefined);
    return found?.type === 'file' ? found : undefined;
  }

  async #write(location: Location, expected: Fingerprint | undefined): Promise<SaveOutcome> {
    const place = await this.#around.resolve(location);
    if (expected === undefined) await makeFolders(parentPlace(place));
    return saveGuarded({ place, expected, fill: (file) => pour(this.place, file) }, this.#around.saves);
  }

  #become(state: CopyState): void {
    if (state.kind === 'sent' && this.state.kind === 'sent') return;
    this.state = state;
    this.#around.onChange();
  }
}
