// A private copy of a share's file, for a program that can only reach the guest's disk.
// Invariant: `base` is the fingerprint that the copy and the share last had in common. A copy that differs from it
// holds work that exists nowhere else, and is removed only when the user says so.
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import * as z from 'zod/mini';
import { FsError, stated, toFsError } from '../../base/errors';
import { explain, type Explanation } from '../../base/explain';
import { Semaphore } from '../../base/semaphore';
import { VersionedFile } from '../../base/versioned-file';
import { formatLocation, isPlainName, nameOf, type Location } from '../../volumes/location';
import { writeAtomically } from '../../volumes/staged-file';
import { formatPlace, type Place, type Resolve, type Volume, type WritableFile } from '../../volumes/volume';
import { currentFingerprint, currentStamp, isUnsteady, isWritable, readSteadily, type Fingerprint } from '../contents';
import { saveGuarded, type SaveOutcome } from '../saving/guarded-save';
import { namesIn, storedLocationSchema } from '../stored';
import type { UnfinishedSaves } from '../saving/unfinished-saves';

export interface CopySurroundings {
  resolve: Resolve;
  local: Volume;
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
  /** When it was last opened or sent, by the guest's clock. */
  usedAtMs: z.number(),
});
type CopyRecord = z.infer<typeof recordSchema>;

const recordIn = (folder: string, { onNotice }: CopySurroundings) =>
  new VersionedFile(join(folder, 'record.json'), { version: 1, parse: (it) => recordSchema.parse(it) }, onNotice);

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
  /** The copy's stamp at the last look, and when it was last dealt with. */
  private seenStamp: string | undefined;
  private handledStamp: string | undefined;
  private readonly turns = new Semaphore(1);

  private constructor(
    private readonly folder: string,
    private record: CopyRecord,
    private readonly around: CopySurroundings,
  ) {}

  static async fetch(parent: string, location: Location, around: CopySurroundings, how: Fetching) {
    let folder: string | undefined;
    try {
      await mkdir(parent, { recursive: true, mode: 0o700 });
      folder = await mkdtemp(join(parent, 'copy-'));
      await mkdir(join(folder, 'file'));
      const copy = new WorkingCopy(folder, { location, name: nameOf(location), base: '', usedAtMs: 0 }, around);
      await copy.takeFromShare(how);
      return copy;
    } catch (error) {
      if (folder) await rm(folder, { recursive: true, force: true });
      throw toFsError(error, { operation: 'make a copy in', path: parent });
    }
  }

  /** Undefined if the folder holds no record that this release can use. */
  static async load(folder: string, around: CopySurroundings): Promise<WorkingCopy | undefined> {
    const record = await recordIn(folder, around).read();
    return record && new WorkingCopy(folder, record, around);
  }

  get id(): string {
    return basename(this.folder);
  }

  get location(): Location {
    return this.record.location;
  }

  /** Under the file's own name, alone in a folder, where the program may put its backups and locks. */
  get place(): Place {
    return { volume: this.around.local, path: join(this.folder, 'file', this.record.name) };
  }

  get usedAtMs(): number {
    return this.record.usedAtMs;
  }

  /** Sends a save once the copy has stayed the same from one look to the next. Never rejects. */
  async look(): Promise<void> {
    const before = this.seenStamp;
    const stamp = (this.seenStamp = await this.stamp());
    if (stamp === before && stamp !== this.handledStamp) await this.sendIfSaved();
  }

  /** Counts what was saved beside the copy under another name, but not a program's own locks and backups. */
  async holdsUnsentWork(): Promise<boolean> {
    const beside = await namesIn(dirname(this.place.path));
    if (beside.some((name) => name !== this.record.name && !/^\.|~$/.test(name))) return true;
    return ![undefined, this.record.base].includes(await currentFingerprint(this.place));
  }

  /** Never rejects. */
  async sendIfSaved(): Promise<void> {
    await this.turns.run(1, async () => {
      if ((await this.stamp()) !== this.handledStamp) await this.sendOver(this.record.base);
    });
  }

  /** Tries again, expecting the share to hold what it did before or, to overwrite, what a conflict found there. */
  send(overwriting?: { found: Fingerprint | undefined }): Promise<void> {
    return this.turns.run(1, () => this.sendOver(overwriting ? overwriting.found : this.record.base));
  }

  /** Makes a new file, to which the copy belongs from now on. */
  sendAs(location: Location): Promise<void> {
    return this.turns.run(1, async () => {
      const outcome = await this.write(location, undefined);
      if (outcome.kind !== 'saved') throw new FsError('EEXIST', { operation: 'save', path: formatLocation(location) });
      await this.note({ location, base: outcome.fingerprint });
      this.become({ kind: 'sent' });
    });
  }

  /** Whether opening the file again may hand over this copy: it is up to date, or holds work that must not be hidden. */
  async standsForFile(): Promise<boolean> {
    await this.sendIfSaved();
    if (!this.handledStamp) return false;
    if (this.state.kind !== 'sent') return true;
    return (await currentFingerprint(await this.around.resolve(this.location))) === this.record.base;
  }

  async note(change: Partial<CopyRecord> = {}): Promise<void> {
    const record = (this.record = { ...this.record, ...change, usedAtMs: Date.now() });
    await recordIn(this.folder, this.around).update(() => record);
  }

  remove(): Promise<void> {
    return this.turns.run(1, () => rm(this.folder, { recursive: true, force: true }));
  }

  private stamp(): Promise<string | undefined> {
    return currentStamp(this.place).catch(() => undefined);
  }

  private async takeFromShare(how: Fetching): Promise<void> {
    const source = await this.around.resolve(this.location);
    const { sizeBytes } = await source.volume.stat(source.path);
    if (sizeBytes > (await this.around.local.statfs(this.folder)).availableBytes) {
      const reason = stated(
        "The guest's disk has no room for a copy.",
        'Free some, or mount the share for other programs.',
      );
      throw new FsError('ENOSPC', { operation: 'open', path: formatPlace(source), reason });
    }
    let base = '';
    // Read-only if the file is, so that the program says so before the user has typed anything.
    await writeAtomically(this.place, { mode: (await isWritable(source)) ? 0o600 : 0o400 }, async (file) => {
      base = await pour(source, file, how);
    });
    this.handledStamp = await this.stamp();
    await this.note({ base });
  }

  private async write(location: Location, expected: Fingerprint | undefined): Promise<SaveOutcome> {
    const { resolve, saves } = this.around;
    return saveGuarded(await resolve(location), expected, (file) => pour(this.place, file), saves);
  }

  private async sendOver(expected: Fingerprint | undefined): Promise<void> {
    this.handledStamp = await this.stamp();
    try {
      const fingerprint = await currentFingerprint(this.place);
      // A program that saves by renaming may leave no file for a moment. That is never a deletion to pass on.
      if (fingerprint === undefined) return;
      if (fingerprint === this.record.base) return this.become({ kind: 'sent' });
      this.become({ kind: 'sending' });
      const outcome = await this.write(this.location, expected);
      if (outcome.kind === 'saved') await this.note({ base: outcome.fingerprint });
      this.become(outcome.kind === 'saved' ? { kind: 'sent' } : outcome);
    } catch (error) {
      if (isUnsteady(error)) this.handledStamp = undefined;
      else this.become({ kind: 'failed', problem: explain(error) });
    }
  }

  private become(state: CopyState): void {
    this.state = state;
    this.around.onChange();
  }
}
