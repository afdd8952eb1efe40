// A log of edits that several processes add to at once. It takes no lock, so a process that is stopped holds up no other.
//
// Each line is one write with O_APPEND, which puts all lines in one order. A process applies even its own edits only as
// it reads them back, so all come to the same state. A line outlasts a kill at once, and a power cut after `flush`.
//
// The folder holds generations, `1.log`, `2.log` and so on, of which the highest counts. Each begins with a header and a
// snapshot. To compact, a process adds a seal: lines after it are void, and their writers add them again to the next
// generation. Whoever reads a seal writes that generation unless it exists, and `link` lets only one of them win.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { FsError, hasCode, ignoring, stated, toFsError } from '../../../base/errors';
import { Mutex } from '../../../base/mutex';
import { tooNew } from '../../../base/versioned-file';
import { frame, unframe } from './lines';

/** The state that the edits build up. */
export interface Replica<Edit> {
  readonly size: number;
  reset(): void;
  apply(edit: Edit): void;
  /** Edits that build the same state from nothing. After damage, some of what it rests on is missing. */
  snapshot(isAfterDamage: boolean): Iterable<Edit>;
}

const { O_APPEND, O_RDWR } = fs.constants;
const SEAL = '"sealed"';
const NEWLINE = 0x0a;
const EDITS_PER_SNAPSHOT_LINE = 500;
/** How many needless edits a log may hold, beyond one for each that is needed. */
const SLACK_EDITS = 1000;
const MAX_TRIES = 20;

interface Generation {
  number: number;
  fd: number;
  readBytes: number;
  edits: number;
  /** Undefined until the header has been read. */
  snapshotLinesLeft: number | undefined;
  isDamaged: boolean;
  hasEnded: boolean;
}

export class SharedLog<Edit> {
  /** Hears of each edit that another process has added. */
  onForeignEdit: ((edit: Edit) => void) | undefined;
  /** Logs that were set aside as damaged, and that the user has yet to delete. */
  setAside: string[] = [];
  readonly #version: number;
  readonly #replica: Replica<Edit>;
  readonly #flushes = new Mutex();
  #current: Generation | undefined;
  /** Our own line, until it has been read back. */
  #awaited: string | undefined;
  #isFlushed = true;

  constructor(
    readonly folder: string,
    version: number,
    replica: Replica<Edit>,
  ) {
    this.#version = version;
    this.#replica = replica;
  }

  /** Applies what has been added since the last time. If there is nothing, that costs one `fstat`. */
  catchUp(): void {
    try {
      this.#follow();
    } catch (error) {
      // A full disk keeps the next generation from being written, but all that is known still holds.
      if (this.#current?.hasEnded && hasCode(this.#named(error), 'ENOSPC', 'EDQUOT', 'EFBIG')) return;
      throw this.#named(error);
    }
  }

  /** All of the edits take effect, or none. */
  add(edits: Edit[]): void {
    const json = JSON.stringify(edits);
    try {
      for (let tries = 0, isAdded = false; !isAdded; tries++) {
        if (tries === MAX_TRIES) throw this.#restless();
        const generation = this.#follow();
        this.#awaited = json;
        append(generation, json);
        this.#read(generation);
        isAdded = (this.#awaited as string | undefined) === undefined;
      }
    } catch (error) {
      throw this.#named(error);
    } finally {
      this.#awaited = undefined;
    }
    this.#isFlushed = false;
    this.#compactIfDue();
  }

  /** Makes our edits so far outlast a power cut. Those who ask together share one flush. */
  flush(): Promise<void> {
    return this.#flushes.run(async () => {
      if (this.#isFlushed || !this.#current) return;
      this.#isFlushed = true;
      try {
        const file = await open(this.#pathOf(this.#current.number), 'r');
        await file.datasync().finally(() => file.close());
      } catch (error) {
        // A generation goes only once its successor is on the disk.
        if (hasCode(this.#named(error), 'ENOENT')) return;
        this.#isFlushed = false;
        throw this.#named(error);
      }
    });
  }

  close(): void {
    if (this.#current) fs.closeSync(this.#current.fd);
    this.#current = undefined;
  }

  /** Reads to the end of the newest generation. */
  #follow(): Generation {
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      const generation = (this.#current ??= this.#openNewest());
      if (!generation) continue;
      this.#read(generation);
      if (generation.isDamaged && !generation.hasEnded) append(generation, SEAL);
      else if (generation.hasEnded) this.#succeed(generation);
      else return generation;
    }
    throw this.#restless();
  }

  #read(generation: Generation): void {
    if (generation.hasEnded) return;
    const { size, nlink } = fs.fstatSync(generation.fd);
    if (size > generation.readBytes) {
      const buffer = Buffer.allocUnsafe(size - generation.readBytes);
      const bytes = buffer.subarray(0, fs.readSync(generation.fd, buffer, 0, buffer.length, generation.readBytes));
      const isNews = generation.readBytes > 0;
      for (let start = 0, end; (end = bytes.indexOf(NEWLINE, start)) >= 0; start = end + 1) {
        const isSeal = this.#take(generation, bytes.subarray(start, end), isNews);
        generation.readBytes += end + 1 - start;
        if (isSeal) return void (generation.hasEnded = true);
      }
    }
    // The snapshot was flushed before the file got its name, so no crash can have cut it short.
    if (generation.snapshotLinesLeft !== 0) generation.isDamaged = true;
    // Somebody has deleted it or cut it, and we still know what it held.
    if (nlink === 0 || size < generation.readBytes) generation.hasEnded = true;
  }

  /** Says whether the line is a seal. */
  #take(generation: Generation, line: Buffer, isNews: boolean): boolean {
    if (generation.snapshotLinesLeft === undefined) {
      const lines = this.#snapshotLinesIn(generation, line);
      generation.snapshotLinesLeft = lines ?? 0;
      generation.isDamaged ||= lines === undefined;
      return false;
    }
    const content = unframe(line);
    if (content === 'damaged' || (generation.snapshotLinesLeft > 0 && (content === 'torn' || content.json === SEAL)))
      generation.isDamaged = true;
    if (generation.snapshotLinesLeft > 0) generation.snapshotLinesLeft--;
    if (typeof content === 'string') return false;
    if (content.json === SEAL) return true;
    const isOwn = content.json === this.#awaited;
    if (isOwn) this.#awaited = undefined;
    for (const edit of JSON.parse(content.json) as Edit[]) {
      if (isNews && !isOwn) this.onForeignEdit?.(edit);
      this.#replica.apply(edit);
      generation.edits++;
    }
    return false;
  }

  /** Undefined if the header is damaged. */
  #snapshotLinesIn({ number }: Generation, header: Buffer): number | undefined {
    const text = header.toString('latin1');
    const version = Number(/^\{"version":(\d+)[,}]/.exec(text)?.[1]);
    if (version > this.#version) throw tooNew(this.#pathOf(number), version, this.#version);
    const lines = /^\{"version":[1-9]\d*,"snapshotLines":(\d+)\}$/.exec(text)?.[1];
    return lines === undefined ? undefined : Number(lines);
  }

  #compactIfDue(): void {
    const generation = this.#current;
    if (!generation || generation.edits <= 2 * this.#replica.size + SLACK_EDITS) return;
    try {
      append(generation, SEAL);
      this.#follow();
    } catch {
      // The edit is in the log all the same. The next one tries again, and reports the failure.
    }
  }

  #succeed({ number, isDamaged }: Generation): void {
    if (this.#newestNumber() <= number) {
      if (isDamaged) linkUnlessDone(this.#pathOf(number), join(this.folder, `${number}.damaged`));
      this.#publish(number + 1, [...this.#replica.snapshot(isDamaged)]);
    }
    this.close();
  }

  #publish(number: number, edits: Edit[]): void {
    const lines = [];
    for (let at = 0; at < edits.length; at += EDITS_PER_SNAPSHOT_LINE)
      lines.push(frame(JSON.stringify(edits.slice(at, at + EDITS_PER_SNAPSHOT_LINE))));
    const header = JSON.stringify({ version: this.#version, snapshotLines: lines.length });
    const temporary = join(this.folder, `${number}.new-${randomBytes(6).toString('hex')}`);
    try {
      synced(temporary, 'wx', [header, ...lines, ''].join('\n'));
      linkUnlessDone(temporary, this.#pathOf(number));
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  }

  /** Undefined if it has to be looked for again. */
  #openNewest(): Generation | undefined {
    const number = this.#newestNumber();
    if (number === 0) {
      this.#publish(1, []);
      return undefined;
    }
    let fd;
    try {
      fd = fs.openSync(this.#pathOf(number), O_RDWR | O_APPEND);
    } catch (error) {
      return ignoring('ENOENT')(this.#named(error));
    }
    this.#replica.reset();
    const generation = { number, fd, readBytes: 0, edits: 0, isDamaged: false, hasEnded: false };
    const opened = { ...generation, snapshotLinesLeft: undefined };
    let isNewest = false;
    try {
      this.#read(opened);
      this.#tidyUp(number);
      // A slow process may have published this number a second time, after the log had moved on.
      isNewest = this.#newestNumber() === number;
    } finally {
      if (!isNewest) fs.closeSync(fd);
    }
    return isNewest ? opened : undefined;
  }

  #tidyUp(newest: number): void {
    const names = fs.readdirSync(this.folder);
    this.setAside = names.filter((name) => name.endsWith('.damaged')).map((name) => join(this.folder, name));
    const isOutdated = (name: string) =>
      (/^\d+\.log$/.test(name) && parseInt(name) < newest) || (/^\d+\.new-/.test(name) && parseInt(name) <= newest);
    const outdated = names.filter(isOutdated);
    if (outdated.length > 0) synced(this.folder, 'r');
    for (const name of outdated) fs.rmSync(join(this.folder, name), { force: true });
  }

  #newestNumber(): number {
    fs.mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    return Math.max(0, ...fs.readdirSync(this.folder).map((name) => Number(/^(\d+)\.log$/.exec(name)?.[1] ?? 0)));
  }

  #pathOf(number: number): string {
    return join(this.folder, `${number}.log`);
  }

  #named(error: unknown): FsError {
    return toFsError(error, { operation: 'use', path: this.folder });
  }

  #restless(): FsError {
    const reason = stated(
      'It keeps changing, or takes nothing that is written to it.',
      'Check the disk that it is on.',
    );
    return new FsError('EIO', { operation: 'use', path: this.folder, reason });
  }
}

/** The first newline ends whatever a torn write has left. A short write is such a one, and is not read back. */
function append({ fd }: Generation, json: string): void {
  fs.writeSync(fd, `\n${frame(json)}\n`);
}

/** Another process may have done the same, and may have cleared up afterwards. */
function linkUnlessDone(existing: string, path: string): void {
  try {
    fs.linkSync(existing, path);
  } catch (error) {
    ignoring('EEXIST', 'ENOENT')(toFsError(error, { operation: 'save', path }));
  }
}

function synced(path: string, flags: 'r' | 'wx', text?: string): void {
  const fd = fs.openSync(path, flags, 0o600);
  try {
    if (text !== undefined) fs.writeFileSync(fd, text);
    fs.fsyncSync(fd);
  } finally {
    fs.closeSync(fd);
  }
}
