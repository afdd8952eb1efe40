// One folder per transfer, named by the tag of its temporary files and locked for as long as its process lives. It holds
// the request, the large files in progress, and the steps. A transfer goes on if its journal cannot be written.
import { mkdir, open, readdir, readFile, rm, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { systemClock } from '../../base/clock';
import { toFsError, type FsError } from '../../base/errors';
import { isLocked, lockUnlessHeld } from '../../base/file-lock';
import { isSameFile, type Version } from '../../base/identity';
import { Mutex } from '../../base/mutex';
import { VersionedFile } from '../../base/versioned-file';
import { sameLocation, type Location } from '../../volumes/location';
import { newTag, tagOfTemporary, temporaryName } from '../../volumes/temporary-names';
import type { TransferRequest } from '../types';
import { JOURNAL_FORMAT, type JournalRecord, type PartialFile } from './format';
import { StepLog } from './step-log';

const CHECKPOINT_INTERVAL_MS = 1000;
const TAG = /^[0-9a-f]{10}$/;

export interface JournalHome {
  folder: string;
  onNotice: (notice: FsError) => void;
}

const currentBootId = (): Promise<string> =>
  readFile('/proc/sys/kernel/random/boot_id', 'utf8').then((text) => text.trim(), newTag);

const fileOf = ({ folder, onNotice }: JournalHome, tag: string): VersionedFile<JournalRecord> =>
  new VersionedFile(join(folder, tag, 'journal.json'), JOURNAL_FORMAT, onNotice);

const stepsPathOf = ({ folder }: JournalHome, tag: string): string => join(folder, tag, 'steps.jsonl');

/** Undefined if the folder is gone, or belongs to a transfer that is running. */
export async function lockFolder(path: string): Promise<FileHandle | undefined> {
  const folder = await open(path, 'r').catch(() => undefined);
  let isOurs = false;
  try {
    isOurs = folder !== undefined && (await lockUnlessHeld(folder.fd, path));
  } finally {
    if (!isOurs) await folder?.close();
  }
  return isOurs ? folder : undefined;
}

/** Whether the folder is there and nobody holds it. Asking keeps nobody from locking it. */
export async function isAbandoned(path: string): Promise<boolean> {
  const folder = await open(path, 'r').catch(() => undefined);
  try {
    return folder !== undefined && !isLocked(folder.fd, path);
  } finally {
    await folder?.close();
  }
}

export class Journal {
  /** Set when a temporary file may be left, so that a sweep looks for it. */
  hasLitter = false;
  readonly #home: JournalHome;
  readonly #saves = new Mutex();
  #lock: FileHandle | undefined;
  #begun: Promise<void> | undefined;
  #checkpointAtMs = -Infinity;
  #isUnwritable = false;

  private constructor(
    home: JournalHome,
    readonly tag: string,
    readonly record: JournalRecord,
    /** Whoever ends up with the journal closes them. */
    readonly steps: StepLog,
    /** Whether all that was acknowledged as written is sure to be there. */
    readonly isSameBoot: boolean,
    lock?: FileHandle,
  ) {
    this.#home = home;
    this.#lock = lock;
    steps.onFailure = (error) => this.#giveUp(error);
    steps.beginRun();
  }

  /** Nothing is stored before `begin`. A retry brings the `steps` of the job before it. */
  static async create(home: JournalHome, request: TransferRequest, steps = new StepLog()): Promise<Journal> {
    const bootId = await currentBootId();
    const record = { request, startedAtMs: Date.now(), bootId, finished: [], partials: [], nextSerial: 0 };
    return new Journal(home, newTag(), record, steps, true);
  }

  /** The records of all transfers, running or not. */
  static async readAll(home: JournalHome): Promise<{ tag: string; record: JournalRecord }[]> {
    const tags = (await readdir(home.folder).catch(() => [])).filter((name) => TAG.test(name));
    const all = await Promise.all(tags.map(async (tag) => ({ tag, record: await fileOf(home, tag).read() })));
    return all.flatMap(({ tag, record }) => (record ? [{ tag, record }] : []));
  }

  /** The record of a transfer that no process is running. Looking keeps nobody from adopting it. */
  static async peek(home: JournalHome, tag: string): Promise<JournalRecord | undefined> {
    return (await isAbandoned(join(home.folder, tag))) ? fileOf(home, tag).read() : undefined;
  }

  /** Takes over the journal of a transfer that no process is running. */
  static async adopt(home: JournalHome, tag: string): Promise<Journal | undefined> {
    const lock = TAG.test(tag) ? await lockFolder(join(home.folder, tag)) : undefined;
    const record = lock && (await fileOf(home, tag).read());
    if (!record) return lock?.close().then(() => undefined);
    const steps = await StepLog.load(stepsPathOf(home, tag)).catch((error: unknown) => {
      home.onNotice(toFsError(error, { operation: 'read', path: stepsPathOf(home, tag) }));
      return Object.assign(new StepLog(), { isWhole: false });
    });
    const journal = new Journal(home, tag, record, steps, record.bootId === (await currentBootId()), lock);
    journal.hasLitter = true;
    journal.#begun = Promise.resolve();
    return journal;
  }

  /** Whether an entry for which there is no step is sure not to be this transfer's work. */
  get knowsAllSteps(): boolean {
    return this.isSameBoot && this.steps.isWhole && !this.record.foldersOfVersion1;
  }

  /** Whether an earlier run has done what cannot be undone: kept no steps, or replaced a file without keeping it. */
  get isBeyondUndo(): boolean {
    if (this.record.foldersOfVersion1) return true;
    for (const folderSteps of this.steps.byFolder('outermost-first'))
      for (const { action, is, kept } of folderSteps) if (action === 'replace' && is && !kept) return true;
    return false;
  }

  /** A version in a step, as it would look now: a restart may give the disks other device numbers. */
  asOfNow(recorded: Version, now: Version): Version {
    if (this.isSameBoot || !recorded.hostId || !now.hostId) return recorded;
    return { ...recorded, hostId: { ...recorded.hostId, device: now.hostId.device } };
  }

  isStillSameFile(recorded: Version, now: Version): boolean {
    return isSameFile(this.asOfNow(recorded, now), now);
  }

  tell(notice: FsError): void {
    this.#home.onNotice(notice);
  }

  get hasBegun(): boolean {
    return this.#begun !== undefined;
  }

  /** To be awaited before the first temporary file is made, and before any step that a second run must know of. */
  begin(): Promise<void> {
    const store = async () => {
      const folder = join(this.#home.folder, this.tag);
      await mkdir(folder, { recursive: true, mode: 0o700 });
      this.#lock = await lockFolder(folder);
      await this.steps.moveTo(stepsPathOf(this.#home, this.tag));
      await this.save();
    };
    return (this.#begun ??= store().catch((error: unknown) => this.#giveUp(error)));
  }

  async newTemporaryName(): Promise<string> {
    await this.begin();
    return temporaryName(this.tag, this.record.nextSerial++);
  }

  /** A temporary file of this transfer, or the journal's own folder: a copy of the home folder meets that. */
  ownsName(name: string): boolean {
    return name === this.tag || (name.startsWith('.gw-') && tagOfTemporary(name) === this.tag);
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
    if (systemClock.nowMs() - this.#checkpointAtMs < CHECKPOINT_INTERVAL_MS) return;
    this.#checkpointAtMs = Infinity;
    void this.save().then(() => (this.#checkpointAtMs = systemClock.nowMs()));
  }

  save(): Promise<void> {
    return this.#saves.run(async () => {
      if (this.#isUnwritable || !this.#lock) return;
      await fileOf(this.#home, this.tag)
        .update(() => this.record)
        .catch((error: unknown) => this.#giveUp(error));
    });
  }

  /** Leaves the journal as it was last saved, for whoever adopts it. */
  release(): Promise<void> {
    return this.#saves.run(() => this.#unlock());
  }

  /** The record goes first: without it, the rest means nothing to anyone. */
  remove(): Promise<void> {
    return this.#saves.run(async () => {
      const folder = join(this.#home.folder, this.tag);
      try {
        if (this.#lock) await rm(join(folder, 'journal.json'), { force: true });
        if (this.#lock) await rm(folder, { recursive: true, force: true });
      } catch (error) {
        this.#giveUp(error);
      }
      await this.#unlock();
    });
  }

  async #unlock(): Promise<void> {
    await this.#lock?.close();
    this.#lock = undefined;
  }

  #giveUp(error: unknown): void {
    if (this.#isUnwritable) return;
    this.#isUnwritable = true;
    const site = { operation: 'keep a journal of the transfer in', path: this.#home.folder };
    this.#home.onNotice(toFsError(error, site).with(site));
  }
}
