// Lines that are only ever added to, in a file if there is one and in memory until then. The file stays readable through
// its descriptor after its journal is removed, so a large job can be undone without keeping its steps in memory.
import fs from 'node:fs';
import { promisify } from 'node:util';
import { Mutex } from '../../base/mutex';
import { KiB, MiB } from '../../base/units';

/** Where a line starts in the file, or the line itself. */
export type LineRef = number | string;

const MAX_MEMORY_BYTES = 32 * MiB;
const MAX_RESTING_BYTES = 128 * KiB;
const CHUNK_BYTES = 256 * KiB;
const USUAL_LINE_BYTES = KiB;
const NEWLINE = 0x0a;

const fdatasync = promisify(fs.fdatasync);
const read = promisify(fs.read);

export class LineStore {
  readonly #flushes = new Mutex();
  #fd: number | undefined;
  /** The whole file, once its descriptor has been given up. */
  #contents: Buffer | undefined;
  #sizeBytes = 0;
  #flushedBytes = 0;
  #memoryBytes = 0;
  #isWritable = false;

  /** Opens or makes the file, and hands over each line that is whole. A crash may have cut the last one short. */
  async open(path: string, take: (line: string, ref: LineRef) => void): Promise<void> {
    const fd = (this.#fd = fs.openSync(path, fs.constants.O_RDWR | fs.constants.O_CREAT, 0o600));
    for (let buffer = Buffer.allocUnsafe(CHUNK_BYTES); ;) {
      const { bytesRead } = await read(fd, buffer, 0, buffer.length, this.#sizeBytes);
      const chunk = buffer.subarray(0, bytesRead);
      let start = 0;
      for (let end; (end = chunk.indexOf(NEWLINE, start)) >= 0; start = end + 1)
        take(chunk.toString('utf8', start, end), this.#sizeBytes + start);
      this.#sizeBytes += start;
      if (bytesRead < buffer.length) break;
      if (start === 0) buffer = Buffer.allocUnsafe(2 * buffer.length);
    }
    fs.ftruncateSync(fd, this.#sizeBytes);
    this.#isWritable = true;
  }

  /**
   * Written before it returns, so that it outlasts a kill. `onFailure` hears if the file takes no more; later lines
   * are then kept in memory. Undefined once there is no room there either.
   */
  add(line: string, onFailure: (error: unknown) => void): LineRef | undefined {
    if (this.#fd !== undefined && this.#isWritable) {
      const [bytes, offset] = [Buffer.from(`${line}\n`), this.#sizeBytes];
      try {
        for (let at = 0; at < bytes.length;) at += fs.writeSync(this.#fd, bytes, at, bytes.length - at, offset + at);
        this.#sizeBytes += bytes.length;
        return offset;
      } catch (error) {
        this.#isWritable = false;
        onFailure(error);
      }
    }
    return (this.#memoryBytes += line.length) <= MAX_MEMORY_BYTES ? line : undefined;
  }

  get(ref: LineRef): string {
    if (typeof ref === 'string') return ref;
    if (this.#contents) return this.#contents.toString('utf8', ref, this.#contents.indexOf(NEWLINE, ref));
    for (let sizeBytes = USUAL_LINE_BYTES; ; sizeBytes *= 4) {
      const buffer = Buffer.allocUnsafe(sizeBytes);
      const readBytes = fs.readSync(this.#fd ?? -1, buffer, 0, sizeBytes, ref);
      const end = buffer.subarray(0, readBytes).indexOf(NEWLINE);
      if (end >= 0 || readBytes < sizeBytes) return buffer.toString('utf8', 0, Math.max(end, 0));
    }
  }

  /** Makes all lines so far outlast a power cut. Those who ask together share one flush. */
  flush(): Promise<void> {
    const wantedBytes = this.#sizeBytes;
    return this.#flushes.run(async () => {
      if (this.#fd === undefined || this.#flushedBytes >= wantedBytes) return;
      const sizeBytes = this.#sizeBytes;
      await fdatasync(this.#fd);
      this.#flushedBytes = sizeBytes;
    });
  }

  /** For when no more will be added for now. A short file is not worth a descriptor. */
  rest(): void {
    if (this.#fd === undefined || this.#sizeBytes > MAX_RESTING_BYTES) return;
    const contents = Buffer.alloc(this.#sizeBytes);
    try {
      if (fs.readSync(this.#fd, contents, 0, contents.length, 0) < contents.length) return;
    } catch {
      return;
    }
    this.close();
    this.#contents = contents;
  }

  close(): void {
    if (this.#fd !== undefined) fs.closeSync(this.#fd);
    this.#fd = undefined;
  }
}
