import { constants } from 'node:fs';
import { FsError, ignoring, toFsError } from '../../base/errors';
import { cutToMicroseconds } from '../../base/file-times';
import type { Directory } from '../directory';
import type { Location } from '../location';
import type { AttributeChange, EntryBatch, FileInfo, WritableFile } from '../types';
import { GUEST_CAPABILITIES, ignoringRefusedMode, toFileInfo } from './attributes';
import type { Descriptor } from './descriptor';
import { LocalFile } from './local-file';
import { countsPast, decodeLinkText, decodeName } from './names';
import { clearLeftovers, replaceIfUnchanged, unlinkIfUnchanged } from './set-aside';
import { pooledCalls, RENAME_NOREPLACE } from './system-calls';

const { O_RDONLY, O_RDWR, O_CREAT, O_EXCL, O_NOFOLLOW, O_DIRECTORY } = constants;
const FIRST_BATCH_ENTRIES = 128;
const BATCH_ENTRIES = 1024;

export class LocalDirectory implements Directory {
  readonly capabilities = GUEST_CAPABILITIES;
  readonly location: Location;
  readonly info: FileInfo;
  readonly device: number;
  readonly #held: Descriptor;

  constructor(held: Descriptor) {
    this.#held = held;
    this.location = { share: null, path: held.path };
    this.info = held.info;
    this.device = held.device;
  }

  confirm(): Promise<void> {
    return this.#held.confirm();
  }

  async look(name: string): Promise<FileInfo | undefined> {
    await this.confirm();
    return this.#held.lstat(name);
  }

  async *list(): AsyncIterable<EntryBatch> {
    const rawNames = await this.#rawNames();
    for (let from = 0; from < rawNames.length;) {
      const to = from + (from === 0 ? FIRST_BATCH_ENTRIES : BATCH_ENTRIES);
      yield await this.#examine(rawNames.slice(from, to));
      from = to;
    }
  }

  surelyHoldsMoreThan(entryCount: number): Promise<boolean> {
    // Whatever fails here, the listing will report.
    return this.#held.call('list', '.', (at) => countsPast(at, this.info.sizeBytes, entryCount)).catch(() => false);
  }

  async enter(name: string): Promise<Directory> {
    return new LocalDirectory(await this.#held.enter(name));
  }

  open(name: string): Promise<WritableFile> {
    return this.#openFile('open', name, O_RDONLY | O_NOFOLLOW);
  }

  reopen(name: string): Promise<WritableFile> {
    return this.#openFile('open', name, O_RDWR | O_NOFOLLOW);
  }

  create(name: string, mode: number): Promise<WritableFile> {
    return this.#openFile('create', name, O_RDWR | O_CREAT | O_EXCL, mode);
  }

  readlink(name: string): Promise<string> {
    const held = this.#held;
    return held.call('read the link', name, async (at) => decodeLinkText(await held.calls.readlink(at)));
  }

  mkdir(name: string, mode: number): Promise<FileInfo> {
    const held = this.#held;
    return held.call('make the folder', name, async (at) => {
      await held.calls.mkdir(at, mode);
      return toFileInfo(await held.calls.lstat(at), held.keepsIdentity);
    });
  }

  symlink(target: string, name: string): Promise<void> {
    return this.#held.call('make the link', name, (at) => this.#held.calls.symlink(target, at));
  }

  async setattr({ mode, atimeNs = this.info.atimeNs, mtimeNs }: AttributeChange): Promise<void> {
    const held = this.#held;
    if (mode !== undefined)
      await held.call('set the mode of', '.', (at) => held.calls.chmod(at, mode & 0o7777)).catch(ignoringRefusedMode);
    if (mtimeNs !== undefined)
      await held.call('set the times of', '.', (at) =>
        held.calls.utimes(at, cutToMicroseconds(atimeNs), cutToMicroseconds(mtimeNs)),
      );
  }

  chmod(name: string, seen: FileInfo, mode: number): Promise<FileInfo> {
    return this.#held.chmod(name, seen, mode);
  }

  async flushName(): Promise<boolean> {
    const { calls } = this.#held;
    const flush = async (at: string) => {
      const fd = await calls.open(at, O_RDONLY | O_DIRECTORY);
      try {
        await calls.fsync(fd);
      } finally {
        await calls.close(fd);
      }
      return true;
    };
    const ignoringNoMeans = ignoring('EINVAL', 'ENOTSUP', 'ENOSYS', 'EACCES');
    return (await this.#held.call('flush', '.', flush).catch(ignoringNoMeans)) ?? false;
  }

  unlink(name: string, seen?: FileInfo): Promise<void> {
    const held = this.#held;
    if (!seen || !held.keepsIdentity) return held.unlink(name);
    return this.#blaming('remove', name, unlinkIfUnchanged(held, name, seen));
  }

  rmdir(name: string): Promise<void> {
    return this.#held.call('remove', name, (at) => this.#held.calls.rmdir(at));
  }

  async rename(name: string, to: Directory, newName: string, seen?: FileInfo): Promise<void> {
    const from = this.#held;
    const site = { operation: 'rename', path: from.pathOf(name) };
    if (!(to instanceof LocalDirectory)) throw new FsError('EXDEV', site);
    const rename = (flags: number) => from.rename(name, to.#held, newName, flags);
    if (seen) {
      const replace = () => this.#blaming('rename', name, replaceIfUnchanged(from, name, to.#held, newName, seen));
      if (!(from.keepsIdentity && (await replace()))) await rename(0);
    } else if (!(await rename(RENAME_NOREPLACE).then(() => true, ignoring('EINVAL', 'ENOSYS')))) {
      // NFS and the kernel's vboxsf, for two, take no flags.
      if (await to.#held.lstat(newName)) throw new FsError('EEXIST', site);
      await rename(0);
    }
  }

  async clearLeftovers(): Promise<void> {
    await clearLeftovers(this.#held, await this.#rawNames());
  }

  close(): Promise<void> {
    return this.#held.close();
  }

  #rawNames(): Promise<string[]> {
    return this.#held.call('list', '.', (at) => this.#held.calls.readdir(at));
  }

  #openFile(operation: string, name: string, flags: number, mode?: number): Promise<WritableFile> {
    const held = this.#held;
    const how = { path: held.pathOf(name), flags, mode, keepsIdentity: held.keepsIdentity };
    return held.call(operation, name, (at) => LocalFile.open(held.calls, at, how));
  }

  async #examine(rawNames: string[]): Promise<EntryBatch> {
    const { path, calls } = this.#held;
    const batch: EntryBatch = { entries: [], problems: [] };
    const report = (error: unknown) => void batch.problems.push(toFsError(error, { operation: 'list', path }));
    const names: string[] = [];
    for (const raw of rawNames) {
      try {
        names.push(decodeName(path, raw));
      } catch (error) {
        report(error);
      }
    }
    const stats = await this.#held.lstatPromptly(names);
    const rest: string[] = [];
    names.forEach((name, index) => {
      const stat = stats[index];
      if (stat) batch.entries.push({ name, stat });
      else rest.push(name);
    });
    const examineOne = async (name: string): Promise<void> => {
      const stat = await this.#held.lstat(name).catch(report);
      if (stat) batch.entries.push({ name, stat });
    };
    if (calls === pooledCalls) await Promise.all(rest.map(examineOne));
    else for (const name of rest) await examineOne(name);
    return batch;
  }

  /** The user has never heard of the name that an entry has while it is set aside. */
  #blaming<T>(operation: string, name: string, work: Promise<T>): Promise<T> {
    return work.catch((error: unknown) => {
      throw error instanceof FsError && !error.reason
        ? error.with({ operation, path: this.#held.pathOf(name) })
        : error;
    });
  }
}
