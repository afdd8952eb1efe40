// One open /dev/fuse. The event loop watches it, so waiting for a request takes no thread, from the pool or elsewhere.
import { closeSync, readSync, writev, writevSync } from 'node:fs';
import { promisify } from 'node:util';
import { native } from '../base/libc';
import { MAX_IO_BYTES, OUT_HEADER, PAGE_BYTES } from './protocol';
import { Vigil } from './vigil';

const writevInPool = promisify(writev);

function frame(unique: bigint, error: number, parts: Buffer[]): Buffer[] {
  const lengthBytes = parts.reduce((sum, part) => sum + part.length, OUT_HEADER.sizeBytes);
  return [OUT_HEADER.encode({ lengthBytes, error, unique }), ...parts];
}

/** The kernel's end of a mount. */
export interface Device {
  /** Resolves when the kernel has let go, or after `close`. */
  listen(onRequest: (message: Buffer) => void): Promise<void>;
  /** False if the kernel did not take it. */
  reply(unique: bigint, errno: number, parts: Buffer[]): boolean;
  /** The kernel may make this wait for a request in progress, so it runs on another thread. Never rejects. */
  notify(kind: number, parts: Buffer[]): Promise<void>;
  /** Only for a notice that takes no lock in the kernel. */
  notifyNow(kind: number, parts: Buffer[]): void;
  /** Whatever still uses the mount fails from then on. No `notify` may be in progress. */
  close(): void;
}

export class KernelDevice implements Device {
  readonly #fd: number;
  readonly #buffer = Buffer.allocUnsafeSlow(MAX_IO_BYTES + PAGE_BYTES);
  readonly #vigil = new Vigil();
  #stopListening: (() => void) | undefined;
  #closed = false;

  constructor(fd: number) {
    this.#fd = fd;
  }

  listen(onRequest: (message: Buffer) => void): Promise<void> {
    return new Promise((resolve) => {
      // koffi does not document `poll`, which is why package.json pins its version.
      // It calls back outside Node's own scope, where promises would not run on.
      const watch = native().koffi.node.poll(this.#fd, () => void setImmediate(() => this.#receive(onRequest)));
      this.#stopListening = () => {
        this.#stopListening = undefined;
        watch.close();
        resolve();
      };
    });
  }

  reply(unique: bigint, errno: number, parts: Buffer[]): boolean {
    const isTaken = this.#send(frame(unique, -errno, parts));
    this.#vigil.noteEvent();
    return isTaken;
  }

  async notify(kind: number, parts: Buffer[]): Promise<void> {
    // It fails when the kernel has forgotten the object, or the whole mount.
    if (!this.#closed) await writevInPool(this.#fd, frame(0n, kind, parts)).catch(() => undefined);
  }

  notifyNow(kind: number, parts: Buffer[]): void {
    this.#send(frame(0n, kind, parts));
  }

  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#stopListening?.();
    closeSync(this.#fd);
  }

  #send(parts: Buffer[]): boolean {
    try {
      return !this.#closed && writevSync(this.#fd, parts) > 0;
    } catch {
      return false;
    }
  }

  /** One for each turn of the event loop, so that a flood of requests cannot keep the host's answers waiting. */
  #receive(onRequest: (message: Buffer) => void): void {
    const message = this.#stopListening && this.#next();
    if (!message) return;
    this.#vigil.noteEvent();
    onRequest(message);
  }

  #next(): Buffer | undefined {
    try {
      return Buffer.from(this.#buffer.subarray(0, readSync(this.#fd, this.#buffer, 0, this.#buffer.length, null)));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // These three mean that the request was withdrawn before we came to it.
      if (code !== 'EAGAIN' && code !== 'EINTR' && code !== 'ENOENT') this.#stopListening?.();
      return undefined;
    }
  }
}
