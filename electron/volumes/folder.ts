// The only way in which Gangway destroys anything of the user's. Lint keeps it so.
//
// Whoever removes, renames or replaces says which version of the entry they have seen. The Folder looks again, at the
// entry and at the folders that lead to it, and does nothing if it finds something else.
//
// What can happen between that look and the act is the gap. On a share it is one or two round trips, since the protocol
// cannot make a call conditional. On the guest's disk guest/set-aside.ts leaves only a write into the very file that goes.
import { FsError, hasCode, ignoring, stated } from '../base/errors';
import { isSameFile, isUnchanged, type Version } from '../base/identity';
import { retryBriefly } from '../base/retry';
import { allFinished } from '../base/semaphore';
import { folderGone, type Directory } from './directory';
import { childOf, formatLocation, isPlainName, type Location } from './location';
import { refuseHolderOfShare } from './mount-points';
import { tagOfTemporary } from './temporary-names';
import type { AttributeChange, Capabilities, EntryBatch, FileInfo, ReadableFile, WritableFile } from './types';

export { folderGone, isFolderGone } from './directory';

const MAX_LOOKS = 8;

/** A name in a folder, whether or not anything has it. The name `.` is the folder itself. */
export interface Slot {
  folder: Folder;
  name: string;
}

/** What was seen to have the name. */
export interface Sighting<Seen extends Version = Version> extends Slot {
  seen: Seen;
}

export const locationOfSlot = ({ folder, name }: Slot): Location =>
  name === '.' ? folder.location : childOf(folder.location, name);

export const formatSlot = (slot: Slot): string => formatLocation(locationOfSlot(slot));

export class Folder {
  /** It is a temporary folder of our own, or lies in one. Files are written there under their final names. */
  readonly isTemporary: boolean;
  readonly #directory: Directory;

  constructor(directory: Directory, isTemporary = false) {
    this.#directory = directory;
    this.isTemporary = isTemporary;
  }

  /** Removes the entry if it is unchanged, and only while the `duplicate` that makes it needless is unchanged too. */
  remove(name: string, expected: Version, duplicate?: Sighting): Promise<void> {
    const entry = { folder: this, name, seen: expected };
    return lookThenAct(async () => {
      const mayGlance = !duplicate && expected.type !== 'directory' && !this.capabilities.listingsLag;
      const glimpsed = mayGlance ? await this.#directory.glance?.(name) : undefined;
      const [found, other] = glimpsed && isUnchanged(expected, glimpsed) ? [glimpsed] : await lookAt(entry, duplicate);
      if (!found) throw new FsError('ENOENT', { operation: 'remove', path: formatSlot(entry) });
      if (!isUnchanged(expected, found)) throw changed('remove', entry);
      if (duplicate && !(other && isUnchanged(duplicate.seen, other))) throw changed('rely on', duplicate);
      return () => (found.type === 'directory' ? this.#directory.rmdir(name) : this.#directory.unlink(name, found));
    });
  }

  /**
   * Renames the entry if it is the same file; to replace something, it must be unchanged too. Fails with EEXIST if
   * anything has the new name but what the caller means to be `replacing`.
   */
  rename(name: string, expected: Version, to: Slot, replacing?: Version): Promise<void> {
    return this.#rename(name, replacing ? isUnchanged : isSameFile, expected, to, replacing);
  }

  /** For a rename that stands for a removal, such as one into the trash. It replaces nothing. */
  renameIfUnchanged(name: string, expected: Version, to: Slot): Promise<void> {
    return this.#rename(name, isUnchanged, expected, to);
  }

  #rename(name: string, isMeant: typeof isSameFile, expected: Version, to: Slot, replacing?: Version): Promise<void> {
    const entry = { folder: this, name };
    return lookThenAct(async () => {
      if (expected.type === 'directory') await refuseHolderOfShare('move', locationOfSlot(entry));
      const [found, occupant] = await lookAt(entry, replacing ? to : { folder: to.folder });
      if (!found) throw new FsError('ENOENT', { operation: 'rename', path: formatSlot(entry) });
      if (!isMeant(expected, found)) throw changed('rename', entry);
      checkOccupant(to, occupant, replacing);
      return () => this.#directory.rename(name, to.folder.#directory, plain(to.name), occupant);
    });
  }

  /** Gives a temporary file, link or folder of our own its final name, as `rename` would. */
  publish(temporaryName: string, name: string, replacing?: Version): Promise<void> {
    const to = { folder: this, name };
    return lookThenAct(async () => {
      const [occupant] = await lookAt(replacing ? to : { folder: this });
      checkOccupant(to, occupant, replacing);
      return () => this.#directory.rename(temporary(temporaryName), this.#directory, plain(name), occupant);
    });
  }

  /** Enters a subfolder if it is the one that was seen, and so never a link that has taken its place. */
  enter(name: string, expected: Version): Promise<Folder> {
    return this.#enter(name, expected, this.isTemporary);
  }

  async enterTemporary(temporaryName: string, expected: Version): Promise<Folder> {
    return this.#enter(temporary(temporaryName), expected, true);
  }

  /** Only a temporary name is taken on trust: nobody else knows it. It follows the folder wherever that has gone. */
  discard(temporaryName: string): Promise<void> {
    return lookThenAct(() => () => this.#directory.unlink(this.#own(temporaryName)).catch(ignoring('ENOENT')));
  }

  /** The same for a folder, which must be empty. */
  discardFolder(temporaryName: string): Promise<void> {
    return lookThenAct(() => () => this.#directory.rmdir(this.#own(temporaryName)).catch(ignoring('ENOENT')));
  }

  reopen(temporaryName: string): Promise<WritableFile> {
    return this.#confirmed(() => this.#directory.reopen(temporary(temporaryName)));
  }

  // Nothing from here on destroys.

  get location(): Location {
    return this.#directory.location;
  }

  get info(): FileInfo {
    return this.#directory.info;
  }

  get capabilities(): Capabilities {
    return this.#directory.capabilities;
  }

  canRenameInto(other: Folder): boolean {
    return this.location.share === other.location.share && this.#directory.device === other.#directory.device;
  }

  /** Fails with ESTALE if the folder is no longer where it was entered. */
  confirm(): Promise<void> {
    return this.#directory.confirm();
  }

  /** What has the name at this moment. */
  look(name: string): Promise<FileInfo | undefined> {
    return this.#directory.look(name);
  }

  list(): AsyncIterable<EntryBatch> {
    return this.#directory.list();
  }

  async surelyHoldsMoreThan(entryCount: number): Promise<boolean> {
    return (await this.#directory.surelyHoldsMoreThan?.(entryCount)) ?? false;
  }

  open(name: string): Promise<ReadableFile> {
    return this.#directory.open(name);
  }

  readlink(name: string): Promise<string> {
    return this.#directory.readlink(name);
  }

  create(name: string, mode: number): Promise<WritableFile> {
    return this.#confirmed(() => this.#directory.create(plain(name), mode & 0o777));
  }

  mkdir(name: string, mode = 0o777): Promise<FileInfo> {
    return this.#confirmed(() => this.#directory.mkdir(plain(name), mode & 0o777));
  }

  /** `mustFlush` is for a link that is stored as a file: flushing its name would not flush its text. */
  symlink(target: string, name: string, { mustFlush = false } = {}): Promise<void> {
    return this.#confirmed(() => this.#directory.symlink(target, plain(name), mustFlush));
  }

  /** Of the folder itself. A mode that the storage cannot hold is let go. */
  setattr(change: AttributeChange): Promise<void> {
    return lookThenAct(() => this.confirm().then(() => () => this.#directory.setattr(change)));
  }

  /** Sets the entry's mode if it is the same file, and so never through a link. Fails if the storage keeps the old one. */
  async chmod(name: string, expected: Version, mode: number): Promise<FileInfo> {
    const entry = { folder: this, name };
    let after: FileInfo | undefined;
    await lookThenAct(async () => {
      const found = await this.look(name);
      if (!found) throw new FsError('ENOENT', { operation: 'set the mode of', path: formatSlot(entry) });
      if (found.type === 'symlink' || !isSameFile(expected, found)) throw changed('set the mode of', entry);
      return async () => void (after = await this.#directory.chmod(name, found, mode));
    });
    return after as FileInfo;
  }

  /** Makes a name outlast a power cut. A journalling file system does that at any flush, so a spare file can serve. */
  async flushName(name: string, spareName: string): Promise<void> {
    if (await this.#directory.flushName(name)) return;
    const spare = await this.create(spareName, 0o600);
    await spare
      .fsync()
      .finally(() => spare.close())
      .finally(() => this.discard(spareName));
  }

  async clearLeftovers(): Promise<void> {
    await this.#directory.clearLeftovers?.();
  }

  close(): Promise<void> {
    return this.#directory.close();
  }

  /** Closes the folder after `work`. */
  during<T>(work: (folder: Folder) => Promise<T>): Promise<T> {
    return work(this).finally(() => this.close());
  }

  async #enter(name: string, expected: Version, isTemporary: boolean): Promise<Folder> {
    const directory = await this.#directory.enter(name, isTemporary).catch(ignoring('ENOTDIR', 'ELOOP'));
    if (directory && isSameFile(expected, directory.info)) return new Folder(directory, isTemporary);
    await directory?.close();
    throw folderGone(locationOfSlot({ folder: this, name }));
  }

  #own(name: string): string {
    return this.isTemporary ? plain(name) : temporary(name);
  }

  async #confirmed<T>(change: () => Promise<T>): Promise<T> {
    await this.#directory.confirm();
    return change();
  }
}

/** Looks, and gives the act. */
type Decide = () => (() => Promise<void>) | Promise<() => Promise<void>>;

/** An act that was held up, was refused for the moment, or met something else, is decided anew. */
const lookThenAct = (decide: Decide): Promise<void> => retryBriefly(() => actOnFreshLook(decide));

async function actOnFreshLook(decide: Decide): Promise<void> {
  for (let looks = 1; ; looks++) {
    const act = await decide();
    try {
      return await act();
    } catch (error) {
      if (!hasCode(error, 'ESTALE') || looks === MAX_LOOKS) throw error;
    }
  }
}

type Subject = { folder: Folder; name?: string } | undefined;

/** With no name it only confirms the folder. The guest's disk comes last, so that no round trip ages its answer. */
async function lookAt(...subjects: Subject[]): Promise<(FileInfo | undefined)[]> {
  const look = async (subject: Subject) =>
    subject?.name === undefined ? subject?.folder.confirm().then(() => undefined) : subject.folder.look(subject.name);
  const isRemote = (subject: Subject) => subject?.folder.capabilities.remote;
  const found = await allFinished(subjects.map(async (subject) => (isRemote(subject) ? look(subject) : undefined)));
  for (const [index, subject] of subjects.entries()) if (!isRemote(subject)) found[index] = await look(subject);
  return found;
}

function checkOccupant(slot: Slot, occupant: FileInfo | undefined, replacing: Version | undefined): void {
  if (occupant && !(replacing && occupant.type !== 'directory' && isUnchanged(replacing, occupant)))
    throw new FsError('EEXIST', { operation: 'replace', path: formatSlot(slot) });
}

function changed(operation: string, slot: Slot): FsError {
  const reason = stated(
    'It has been changed or replaced meanwhile.',
    'It was left as it is. Look at it, and try again.',
  );
  return new FsError('ESTALE', { operation, path: formatSlot(slot), reason });
}

function plain(name: string): string {
  if (isPlainName(name)) return name;
  throw new FsError('EINVAL', { operation: 'use the name', path: name });
}

function temporary(name: string): string {
  if (tagOfTemporary(name) !== undefined) return name;
  throw new FsError('EINVAL', { operation: 'take for a temporary file', path: name });
}
