// One folder per transfer, named by the tag of its temporary files and locked for as long as its process lives.
// Small files are not recorded: the tag finds what they left. A transfer goes on if its journal cannot be written.
import { mkdir, open, readdir, readFile, rm, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { systemClock } from '../base/clock';
import { toFsError, type FsError } from '../base/errors';
import { isLocked, lockUnlessHeld } from '../base/file-lock';
import { VersionedFile } from '../base/versioned-file';
import { sameLocation, type Location } from '../volumes/location';
import { newTag, temporaryName } from '../volumes/staged-file';
import { JOURNAL_FORMAT, type JournalRecord, type PartialFile } from './journal-format';
import type { TransferRequest } from './types';

const CHECKPOINT_INTERVAL_MS = 1000;
const FOLDERS_SAVED_AT_ONCE = 8;
const TAG = /^[0-9a-f]{10}$/;

export interface JournalHome {
  folder: string;
  onNotice: (notice: FsError) => void;
}

const currentBootId = (): Promise<string> =>
  readFile('/proc/sys/kernel/random/boot_id', 'utf8').then((text) => text.trim(), newTag);

const fileOf = ({ folder, onNotice }: JournalHome, tag: string): VersionedFile<JournalRecord> =>
  new VersionedFile(join(folder, tag, 'journal.json'), JOURNAL_FORMAT, onNotice);

/** Undefined if the folder is gone, or belongs to a transfer that is running. */
async function lockFolder(path: string): Promise<FileHandle | undefined> {
  const folder = await open(path, 'r').catch(() => undefined);
  let isOurs = false;
  try {
    isOurs = folder !== undefined && (await lockUnlessHeld(folder.fd, path));
  } finally {
    if (!isOurs) await folder?.close();
  }
  return isOurs ? folder : undefined;
}

export class Journal {
  /** Set when a temporary file could not be removed, so that a sweep tries again. */
  hasLitter = false;
  private saving: Promise<void> | undefined;
  private savedAtMs = -Infinity;
  private isUnwritable = false;

  private constructor(
    private readonly home: JournalHome,
    readonly tag: string,
    readonly record: JournalRecord,
    /** Whether all that was acknowledged as written is sure to be there. */
    readonly isSameBoot: boolean,
    private lock?: FileHandle,
  ) {}

  /** Nothing is stored before `begin`. */
  static async create(home: JournalHome, request: TransferRequest): Promise<Journal> {
    const bootId = await currentBootId();
    const record = { request, startedAtMs: Date.now(), bootId, folders: [], partials: [], nextSerial: 0 };
    return new Journal(home, newTag(), record, true);
  }

  /** The records of all transfers, running or not. */
  static async readAll(home: JournalHome): Promise<{ tag: string; record: JournalRecord }[]> {
    const tags = (await readdir(home.folder).catch(() => [])).filter((name) => TAG.test(name));
    const all = await Promise.all(tags.map(async (tag) => ({ tag, record: await fileOf(home, tag).read() })));
    return all.flatMap(({ tag, record }) => (record ? [{ tag, record }] : []));
  }

  /** The record of a transfer that no process is running. Looking keeps nobody from adopting it. */
  static async peek(home: JournalHome, tag: string): Promise<JournalRecord | undefined> {
    const path = join(home.folder, tag);
    const folder = await open(path, 'r').catch(() => undefined);
    try {
      return folder && !isLocked(folder.fd, path) ? await fileOf(home, tag).read() : undefined;
    } finally {
      await folder?.close();
    }
  }

  /** Takes over the journal of a transfer that no process is running. */
  static async adopt(home: JournalHome, tag: string): Promise<Journal | undefined> {
    const lock = TAG.test(tag) ? await lockFolder(join(home.folder, tag)) : undefined;
    const record = lock && (await fileOf(home, tag).read());
    if (record) return new Journal(home, tag, record, record.bootId === (await currentBootId()), lock);
    await lock?.close();
    return undefined;
  }

  /** To be awaited before the first temporary file is made. */
  async begin(): Promise<void> {
    const folder = join(this.home.folder, this.tag);
    try {
      await mkdir(folder, { recursive: true, mode: 0o700 });
      this.lock ??= await lockFolder(folder);
    } catch (error) {
      this.giveUp(error);
    }
    await this.save();
  }

  nextTemporaryName(): string {
    return temporaryName(this.tag, this.record.nextSerial++);
  }

  partialFor(source: Location): PartialFile | undefined {
    return this.record.partials.findLast((partial) => sameLocation(partial.source, source));
  }

  track(partial: PartialFile): PartialFile {
    this.record.partials.push(partial);
    return partial;
  }

  forget(name: string): void {
    this.record.partials = this.record.partials.filter((partial) => partial.temporaryName !== name);
  }

  /** Stores the progress in the background, unless that was done a moment ago. */
  checkpoint(): void {
    if (this.saving || systemClock.nowMs() - this.savedAtMs < CHECKPOINT_INTERVAL_MS) return;
    this.savedAtMs = systemClock.nowMs();
    void this.save();
  }

  enteredFor(target: Location): Location | undefined {
    return this.record.folders.findLast(({ named }) => sameLocation(named, target))?.entered;
  }

  /** A sweep must know of another name. Of the rest, one that is not saved only costs a question. */
  async enter(named: Location, entered: Location): Promise<void> {
    const count = this.record.folders.push({ named, entered });
    if (count <= FOLDERS_SAVED_AT_ONCE || !sameLocation(named, entered)) await this.save();
  }

  async save(): Promise<void> {
    while (this.saving) await this.saving;
    if (this.isUnwritable || !this.lock) return;
    this.saving = fileOf(this.home, this.tag)
      .update(() => this.record)
      .then(
        () => undefined,
        (error: unknown) => this.giveUp(error),
      )
      .finally(() => (this.saving = undefined));
    await this.saving;
  }

  /** Leaves the journal as it was last saved, for whoever adopts it. */
  async release(): Promise<void> {
    await this.saving;
    await this.lock?.close();
    this.lock = undefined;
  }

  async remove(): Promise<void> {
    await this.saving;
    if (this.lock) {
      await rm(join(this.home.folder, this.tag), { recursive: true, force: true }).catch((error: unknown) =>
        this.giveUp(error),
      );
    }
    await this.release();
  }

  private giveUp(error: unknown): void {
    this.isUnwritable = true;
    const site = { operation: 'keep a journal of the transfer in', path: this.home.folder };
    this.home.onNotice(toFsError(error, site).with(site));
  }
}
