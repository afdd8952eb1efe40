// The files that programs have open through the kernel.
import { constants } from 'node:fs';
import { toFsError, type FsError } from '../base/errors';
import { allFinished } from '../base/semaphore';
import type { FileSystem } from '../vboxsf/file-system';
import type { OpenFile } from '../vboxsf/open-file';
import { HandleTable } from './handle-table';

const { O_APPEND, O_DIRECT, O_SYNC, O_WRONLY } = constants;

export class Description {
  readonly #fs: FileSystem;
  readonly #flags: number;
  /** The same file with O_APPEND the other way. */
  #twin: Promise<OpenFile> | undefined;

  constructor(
    fs: FileSystem,
    readonly file: OpenFile,
    flags: number,
  ) {
    this.#fs = fs;
    this.#flags = flags;
  }

  get ino(): number {
    return this.file.opened.ino;
  }

  get appends(): boolean {
    return (this.#flags & O_APPEND) !== 0;
  }

  /** `fcntl` can turn O_APPEND on or off, and the pages of a mapping go to their own offsets whatever it says. */
  writer(appends: boolean): OpenFile | Promise<OpenFile> {
    if (appends === this.appends) return this.file;
    const flags = O_WRONLY | (this.#flags & (O_SYNC | O_DIRECT)) | (appends ? O_APPEND : 0);
    return (this.#twin ??= this.#fs.open({ ino: this.ino }, flags).catch((error: unknown) => {
      this.#twin = undefined;
      throw error;
    }));
  }

  async each(action: (file: OpenFile) => Promise<void>): Promise<void> {
    const twin = await this.#twin?.catch(() => undefined);
    await allFinished((twin ? [this.file, twin] : [this.file]).map(action));
  }
}

export class OpenFiles {
  readonly #onProblem: (problem: FsError) => void;
  readonly #table = new HandleTable<Description>();
  readonly #byIno = new Map<number, Set<Description>>();
  readonly #closing = new Set<Promise<void>>();

  constructor(onProblem: (problem: FsError) => void) {
    this.#onProblem = onProblem;
  }

  add(description: Description): number {
    const { ino } = description;
    this.#byIno.set(ino, (this.#byIno.get(ino) ?? new Set<Description>()).add(description));
    return this.#table.add(description);
  }

  get(handle: number): Description {
    return this.#table.get(handle);
  }

  anyOf(ino: number): Description | undefined {
    const [first] = this.#byIno.get(ino) ?? [];
    return first;
  }

  inodes(): number[] {
    return [...this.#byIno.keys()];
  }

  /** No program hears of a failure here, so the user is told. Never rejects. */
  async close(handle: number): Promise<void> {
    const description = this.#table.remove(handle);
    if (!description) return;
    const siblings = this.#byIno.get(description.ino);
    if (siblings?.delete(description) && siblings.size === 0) this.#byIno.delete(description.ino);
    const closing = description
      .each((file) => file.close())
      .catch((error: unknown) => {
        this.#onProblem(toFsError(error, { operation: 'write' }));
      });
    this.#closing.add(closing);
    await closing;
    this.#closing.delete(closing);
  }

  async closeAll(): Promise<void> {
    await Promise.all([...this.#closing, ...this.#table.handles().map((handle) => this.close(handle))]);
  }
}
