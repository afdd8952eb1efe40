// Finds the frames in a stream, wherever it is cut into chunks.
import { measureTable, type FrameFormat } from './frames';

export class FrameReader<Frame> {
  readonly #format: FrameFormat<Frame>;
  readonly #onFrame: (frame: Frame) => void;
  /** The start of a table whose end has not come yet. */
  #partialTable: Buffer | undefined;
  /** The frame whose bodies are coming, and what is still to be filled of them. */
  #frame: Frame | undefined;
  readonly #unfilled: Buffer[] = [];

  constructor(format: FrameFormat<Frame>, onFrame: (frame: Frame) => void) {
    this.#format = format;
    this.#onFrame = onFrame;
  }

  get isInsideFrame(): boolean {
    return this.#frame !== undefined || this.#partialTable !== undefined;
  }

  /** Where the next bytes of the stream belong, if they are a body's. Whoever puts them there calls `filled`. */
  get room(): Buffer | undefined {
    return this.#unfilled[0];
  }

  /** It copies what it needs, and throws Malformed for a bad frame. */
  feed(chunk: Buffer): void {
    const bytes = this.#partialTable ? Buffer.concat([this.#partialTable, chunk]) : chunk;
    this.#partialTable = undefined;
    for (let at = 0; at < bytes.length;) {
      const { room } = this;
      const count = room ? bytes.copy(room, 0, at) : this.#begin(bytes, at);
      at += count;
      this.filled(room ? count : 0);
    }
  }

  filled(countBytes: number): void {
    let leftBytes = countBytes;
    for (let room; (room = this.room) && room.length <= leftBytes; this.#unfilled.shift()) leftBytes -= room.length;
    const [room, frame] = [this.room, this.#frame];
    if (room) {
      if (leftBytes > 0) this.#unfilled[0] = room.subarray(leftBytes);
    } else if (frame !== undefined) {
      this.#frame = undefined;
      this.#onFrame(frame);
    }
  }

  /** Gives the number of bytes that it has used. */
  #begin(bytes: Buffer, at: number): number {
    const tableBytes = measureTable(this.#format, bytes, at);
    if (tableBytes === undefined) return (this.#partialTable = Buffer.from(bytes.subarray(at))).length;
    this.#frame = this.#format.parse(bytes, at, this.#unfilled);
    return tableBytes;
  }
}
