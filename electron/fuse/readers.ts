// Threads that are part of the way through a folder.
//
// `ls -l` examines each entry as it reads it, by its whole path. On a slow machine the ttl would run out again and
// again meanwhile, and send every name back to the host. So for the folder, its entries and the way to it, time stands
// still while it is being read.
import { systemClock } from '../base/clock';
import type { Mount } from '../vboxsf/mount';
import type { Request } from './request';

const MAX_GRACE_MS = 10_000;

export interface Reading {
  ino: number;
  sinceMs: number;
}

export class Readers {
  readonly #mount: Mount;
  readonly #byThread = new Map<number, Reading>();

  constructor(mount: Mount) {
    this.#mount = mount;
  }

  note({ caller }: Request, reading: Reading): void {
    this.#byThread.set(caller.thread, reading);
  }

  end(ended: Reading): void {
    for (const [thread, reading] of this.#byThread) if (reading === ended) this.#byThread.delete(thread);
  }

  /** The age that does not count for this request, and so the most that an answer may have. */
  graceFor({ caller, ino }: Request): { graceMs: number; maxAgeMs: number } | undefined {
    const reading = this.#byThread.get(caller.thread);
    const ttlMs = Math.min(this.#mount.options.dcacheTtlMs, this.#mount.options.inodeTtlMs);
    if (!reading || ttlMs === 0 || !this.#concerns(reading, ino)) return undefined;
    const graceMs = systemClock.nowMs() - reading.sinceMs;
    return graceMs < MAX_GRACE_MS ? { graceMs, maxAgeMs: graceMs + ttlMs } : undefined;
  }

  #concerns(reading: Reading, ino: number): boolean {
    const parentOf = (child: number) => this.#mount.placeOf(child)?.parentIno;
    for (let above: number | undefined = reading.ino; above !== undefined; above = parentOf(above))
      if (above === ino) return true;
    return parentOf(ino) === reading.ino;
  }
}
