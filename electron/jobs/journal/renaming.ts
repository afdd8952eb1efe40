// Where each entry is while several are renamed, in memory and on disk. docs/transfers.md describes the file.
import { mkdir, readdir, rm, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { toFsError } from '../../base/errors';
import type { Version } from '../../base/identity';
import { VersionedFile, type Format } from '../../base/versioned-file';
import { isPlainName } from '../../volumes/location';
import { newTag } from '../../volumes/temporary-names';
import type { InterruptedJob, RenameSeveralRequest } from '../types';
import { loadVersion, location, storedVersion, storeVersion } from './format';
import { isAbandoned, lockFolder, type JournalHome } from './journal';

/** Releases that know only transfers pass over such a name. */
const FOLDER_NAME = /^renaming-[0-9a-f]{10}$/;
const FILE_NAME = 'renaming.json';

const name = z.string().check(z.refine(isPlainName));

const record = z.object({
  /** As the user named it. */
  folder: location,
  entered: z.object({ location, seen: storedVersion }),
  startedAtMs: z.number(),
  entries: z.array(
    z.object({
      oldName: name,
      newName: name,
      /** Where it was last known to be. */
      name,
      /** Set before a rename to this name is tried, and until it is known whether that was made. */
      nextName: z.optional(name),
      /** It was not found, and another entry may have been given its name since. */
      isLost: z.optional(z.boolean()),
      seen: storedVersion,
    }),
  ),
});

type Stored = z.infer<typeof record>;
type Unpacked<T> = Omit<T, 'seen'> & { seen: Version };

export type RenamingEntry = Unpacked<Stored['entries'][number]>;

export interface RenamingRecord extends Omit<Stored, 'entered' | 'entries'> {
  entered: Unpacked<Stored['entered']>;
  entries: RenamingEntry[];
}

const FORMAT: Format<Stored> = { version: 1, parse: (stored) => record.parse(stored) };

const pack = <T extends { seen: Version }>(one: T) => ({ ...one, seen: storeVersion(one.seen) });
const unpack = <T extends { seen: string }>(one: T): Unpacked<T> => ({ ...one, seen: loadVersion(one.seen) });

const toStored = (known: RenamingRecord): Stored => ({
  ...known,
  entered: pack(known.entered),
  entries: known.entries.map(pack),
});

const fileOf = ({ folder, onNotice }: JournalHome, id: string) =>
  new VersionedFile(join(folder, id, FILE_NAME), FORMAT, onNotice);

async function read(home: JournalHome, id: string): Promise<RenamingRecord | undefined> {
  const stored = await fileOf(home, id).read();
  return stored && { ...stored, entered: unpack(stored.entered), entries: stored.entries.map(unpack) };
}

export const isRenamingId = (id: string): boolean => FOLDER_NAME.test(id);

export const requestOf = ({ folder, entries }: RenamingRecord): RenameSeveralRequest => ({
  kind: 'rename-several',
  folder,
  renames: entries.map(({ oldName, newName }) => ({ name: oldName, newName })),
});

/** Those that no process is working on. */
export async function interruptedRenamings(home: JournalHome): Promise<InterruptedJob[]> {
  const found: InterruptedJob[] = [];
  for (const id of (await readdir(home.folder).catch(() => [])).filter(isRenamingId)) {
    const stored = (await isAbandoned(join(home.folder, id))) && (await read(home, id));
    if (stored) found.push({ id, request: requestOf(stored), startedAtMs: stored.startedAtMs, keptBytes: 0 });
  }
  return found;
}

/** It outlives its job, for a retry or an undo. Like a transfer, it goes on if nothing can be written. */
export class Renaming {
  /** Whether a run has left the file for whoever comes next, which may be another process. */
  isLeft = false;
  readonly #home: JournalHome;
  readonly #id: string;
  #lock: FileHandle | undefined;
  #isUnwritable = false;

  constructor(
    home: JournalHome,
    public record: RenamingRecord,
    id = `renaming-${newTag()}`,
  ) {
    this.#home = home;
    this.#id = id;
  }

  /** Undefined if it is gone, or some process is working on it. */
  static async adopt(home: JournalHome, id: string): Promise<Renaming | undefined> {
    const stored = isRenamingId(id) ? await read(home, id) : undefined;
    const renaming = stored && new Renaming(home, stored, id);
    return renaming && (await renaming.takeUp()) ? renaming : undefined;
  }

  get tag(): string {
    return this.#id.slice('renaming-'.length);
  }

  /** Locks the file that was left, and goes by what it says now. False if somebody else has taken it. */
  async takeUp(): Promise<boolean> {
    this.#lock = await lockFolder(this.#folder);
    const stored = this.#lock && (await read(this.#home, this.#id));
    this.isLeft = !stored;
    if (stored) this.record = stored;
    else await this.#unlock();
    return !this.isLeft;
  }

  /** Once this resolves, the record outlasts a power cut. */
  async save(): Promise<void> {
    if (this.#isUnwritable) return;
    try {
      await mkdir(this.#folder, { recursive: true, mode: 0o700 });
      this.#lock ??= await lockFolder(this.#folder);
      await fileOf(this.#home, this.#id).update(() => toStored(this.record));
    } catch (error) {
      this.#isUnwritable = true;
      this.#notify(error);
      // An out-of-date record would take one entry for another.
      await this.remove();
    }
  }

  /** Leaves the file as it was last saved. */
  async release(): Promise<void> {
    this.isLeft ||= this.#lock !== undefined;
    await this.#unlock();
  }

  async remove(): Promise<void> {
    if (this.#lock) await rm(this.#folder, { recursive: true, force: true }).catch(this.#notify);
    await this.#unlock();
  }

  get #folder(): string {
    return join(this.#home.folder, this.#id);
  }

  async #unlock(): Promise<void> {
    await this.#lock?.close();
    this.#lock = undefined;
  }

  readonly #notify = (error: unknown): void => {
    const site = { operation: 'keep a journal of the renaming in', path: this.#home.folder };
    this.#home.onNotice(toFsError(error, site).with(site));
  };
}
