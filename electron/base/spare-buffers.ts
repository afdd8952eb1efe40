import { KiB } from './units';

const MIN_SPARE_BYTES = 64 * KiB;

/** Large buffers that have been used, for the next use. Fresh memory costs more than the copy that fills it. */
export class SpareBuffers {
  readonly #maxKeptBytes: number;
  readonly #allocate: (sizeBytes: number) => Buffer;
  readonly #spares: Buffer[] = [];
  #keptBytes = 0;

  constructor(maxKeptBytes: number, allocate: (sizeBytes: number) => Buffer) {
    this.#maxKeptBytes = maxKeptBytes;
    this.#allocate = allocate;
  }

  /** It holds whatever it last did. */
  readonly take = (sizeBytes: number): Buffer => {
    const index = sizeBytes < MIN_SPARE_BYTES ? -1 : this.#spares.findLastIndex(({ length }) => length === sizeBytes);
    return index < 0 ? this.#allocate(sizeBytes) : this.#remove(index);
  };

  /** Nothing may use it afterwards. */
  give(buffer: Buffer): void {
    if (buffer.length < MIN_SPARE_BYTES) return;
    this.#spares.push(buffer);
    this.#keptBytes += buffer.length;
    while (this.#keptBytes > this.#maxKeptBytes) this.#remove(0);
  }

  #remove(index: number): Buffer {
    const [buffer] = this.#spares.splice(index, 1) as [Buffer];
    this.#keptBytes -= buffer.length;
    return buffer;
  }
}
