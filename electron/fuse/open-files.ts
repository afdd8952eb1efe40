// The files that programs have open through the kernel.
import { constants } from 'node:fs';
import { systemClock } from '../base/clock';
import { toFsError, type FsError } from '../base/errors';
import { allFinished } from '../base/semaphore';
import type { FileSystem } from '../vboxsf/file-system';
import { isReadable, isWritable, type Loss, type OpenFile } from '../vboxsf/open-file';
import { CloseChecks } from './close-checks';
import { HandleTable } from './handle-table';

const { O_APPEND, O_CREAT, O_DIRECT, O_SYNC, O_WRONLY } = constants;

export interface Opening {
  /** The kernel's node. */
  ino: number;
  flags: number;
}

export class Description {
  readonly #fs: FileSystem;
  /** The same file with O_APPEND the other way. */
  #twin: Promise<OpenFile> | undefined;
  /** Since it was opened, or since one of its descriptors was last closed. */
  writtenBytes = 0;

  constructor(
    fs: FileSystem,
    readonly file: OpenFile,
    readonly opening: Opening,
  ) {
    this.#fs = fs;
  }

  get appends(): boolean {
    return (this.opening.flags & O_APPEND) !== 0;
  }

  /** For writing. Only the open that makes a file reaches us with O_CREAT. */
  get hasMadeFile(): boolean {
    return (this.opening.flags & O_CREAT) !== 0 && isWritable(this.opening.flags);
  }

  /** Shells do not check `close`, so the first write waits for the host, and `echo text >file` can fail. */
  async write(data: Buffer, offset: number, appends: boolean): Promise<void> {
    const file = await this.#writer(appends);
    await (this.writtenBytes > 0 ? file.write(data, offset) : file.writeThrough(data, offset));
    this.writtenBytes += data.length;
  }

  async each(action: (file: OpenFile) => Promise<void>): Promise<void> {
    const twin = await this.#twin?.catch(() => undefined);
    await allFinished((twin ? [this.file, twin] : [this.file]).map(action));
  }

  /** `fcntl` can turn O_APPEND on or off, and the pages of a mapping go to their own offsets whatever it says. */
  #writer(appends: boolean): OpenFile | Promise<OpenFile> {
    if (appends === this.appends) return this.file;
    const flags = O_WRONLY | (this.opening.flags & (O_SYNC | O_DIRECT)) | (appends ? O_APPEND : 0);
    return (this.#twin ??= this.#fs.open({ ino: this.file.opened.ino }, flags).catch((error: unknown) => {
      this.#twin = undefined;
      throw error;
    }));
  }
}

/** Who hears of what no program does. */
export interface Witness {
  onProblem: (problem: FsError) => void;
  /** The file counts as closed only once this has finished. It must not reject. */
  onLoss: (loss: Loss) => void | Promise<void>;
}

export class OpenFiles {
  readonly #witness: Witness;
  readonly #table = new HandleTable<Description>();
  /** The descriptions of each node, with the number of handles that each has. */
  readonly #byIno = new Map<number, Map<Description, number>>();
  readonly #borrowed = new Set<number>();
  readonly #closing = new Set<Promise<void>>();
  readonly #checks = new CloseChecks(systemClock);

  constructor(witness: Witness) {
    this.#witness = witness;
  }

  add(description: Description): number {
    const { ino } = description.opening;
    const siblings = this.#byIno.get(ino) ?? new Map<Description, number>();
    this.#byIno.set(ino, siblings.set(description, (siblings.get(description) ?? 0) + 1));
    return this.#table.add(description);
  }

  /** A further handle for reading a file that can no longer be opened by name, if a program has it open for that. */
  borrow(ino: number): number | undefined {
    const lender = [...(this.#byIno.get(ino)?.keys() ?? [])].find(({ opening }) => isReadable(opening.flags));
    const handle = lender && this.add(lender);
    if (handle !== undefined) this.#borrowed.add(handle);
    return handle;
  }

  isBorrowed(handle: number): boolean {
    return this.#borrowed.has(handle);
  }

  get(handle: number): Description {
    return this.#table.get(handle);
  }

  anyOf(ino: number): Description | undefined {
    const [first] = this.#byIno.get(ino)?.keys() ?? [];
    return first;
  }

  inodes(): number[] {
    return [...this.#byIno.keys()];
  }

  /** For each `close` of a descriptor. It is the last answer that a program sees. */
  async flush(handle: number, thread: number): Promise<void> {
    const description = this.get(handle);
    const { writtenBytes } = description;
    description.writtenBytes = 0;
    await description.each((file) => file.flush());
    if (writtenBytes > 0 && this.#checks.admit(thread, writtenBytes))
      await description.each((file) => file.confirmWrites());
  }

  /** No program hears of a failure here, so the user is told. Never rejects. */
  async close(handle: number): Promise<void> {
    const description = this.#table.remove(handle);
    this.#borrowed.delete(handle);
    if (!description || this.#release(description) > 0) return;
    const closing = description.each((file) => this.#closeFile(file));
    this.#closing.add(closing);
    await closing;
    this.#closing.delete(closing);
  }

  async closeAll(): Promise<void> {
    await Promise.all([...this.#closing, ...this.#table.handles().map((handle) => this.close(handle))]);
  }

  /** Gives the number of handles that it has left. */
  #release(description: Description): number {
    const { ino } = description.opening;
    const siblings = this.#byIno.get(ino);
    const left = (siblings?.get(description) ?? 1) - 1;
    if (left > 0) siblings?.set(description, left);
    else if (siblings?.delete(description) && siblings.size === 0) this.#byIno.delete(ino);
    return left;
  }

  async #closeFile(file: OpenFile): Promise<void> {
    await file.close().catch((error: unknown) => {
      if (file.losses.length === 0) this.#witness.onProblem(toFsError(error, { operation: 'write' }));
    });
    if (file.losses.length > 0) this.#checks.noteLoss();
    for (const loss of file.losses) await this.#witness.onLoss(loss);
  }
}
