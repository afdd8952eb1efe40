import { fstatSync, ftruncateSync, writeSync, type BigIntStats } from 'node:fs';
import { STATUS } from '../../shfl/status';
import type { Behaviour } from '../behaviour';
import { refuse } from '../refusal';

/** Node cannot address more, and few file systems can. */
const MAX_FILE_BYTES = Number.MAX_SAFE_INTEGER;

/** Everything that changes a file's length, charged to `freeBytes`. A hole costs as much as data. */
export class Disk {
  readonly #behaviour: Behaviour;

  constructor(behaviour: Behaviour) {
    this.#behaviour = behaviour;
  }

  get limited(): boolean {
    return this.#behaviour.freeBytes !== Infinity;
  }

  /** Like pwrite: writes what fits, and fails only if nothing does. */
  write(fd: number, data: Buffer, offset: number, append: boolean): number {
    if (offset + data.length > MAX_FILE_BYTES) refuse(STATUS.FILE_TOO_BIG);
    if (!this.limited) return writeSync(fd, data, 0, data.length, offset);
    const { size } = fstatSync(fd);
    const start = append ? size : offset;
    const room = size + this.#behaviour.freeBytes - start;
    if (room <= 0) refuse(STATUS.DISK_FULL);
    const written = writeSync(fd, data, 0, Math.min(data.length, room), start);
    this.charge(Math.max(0, start + written - size));
    return written;
  }

  resize(fd: number, size: number): void {
    if (size < 0) refuse(STATUS.INVALID_PARAMETER);
    if (size > MAX_FILE_BYTES) refuse(STATUS.FILE_TOO_BIG);
    const growthBytes = this.limited ? size - fstatSync(fd).size : 0;
    this.checkRoom(growthBytes);
    ftruncateSync(fd, size);
    this.charge(growthBytes);
  }

  checkRoom(sizeBytes: number): void {
    if (sizeBytes > this.#behaviour.freeBytes) refuse(STATUS.DISK_FULL);
  }

  charge(sizeBytes: number): void {
    this.#behaviour.freeBytes -= sizeBytes;
  }

  /** For a file that was removed, replaced or emptied. */
  refund(former: BigIntStats | undefined): void {
    if (former?.isFile()) this.charge(-Number(former.size));
  }
}
