import { KiB, MiB } from '../../base/units';

const MIN_SPARE_BYTES = 64 * KiB;
const MAX_KEPT_BYTES = 32 * MiB;

/** The large buffers of answered calls, for the next ones. Fresh memory costs more than the copy that fills it. */
export class SpareBuffers {
  readonly #spares: Buffer[] = [];
  #keptBytes = 0;

  /** It holds whatever it last did. */
  readonly take = (sizeBytes: number): Buffer => {
    const index = this.#spares.findIndex(({ length }) => length === sizeBytes);
    return index < 0 ? Buffer.allocUnsafe(sizeBytes) : this.#remove(index);
  };

  give(buffer: Buffer): void {
    if (buffer.length < MIN_SPARE_BYTES) return;
    this.#spares.push(buffer);
    this.#keptBytes += buffer.length;
    while (this.#keptBytes > MAX_KEPT_BYTES) this.#remove(0);
  }

  #remove(index: number): Buffer {
    const [buffer] = this.#spares.splice(index, 1) as [Buffer];
    this.#keptBytes -= buffer.length;
    return buffer;
  }
}
