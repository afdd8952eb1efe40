// Where one run keeps its staged copies. A lock marks the folder as in use, and the next start removes any without one.
import { randomUUID } from 'node:crypto';
import { chmod, mkdir, open, readdir, rm, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { toFsError } from '../base/errors';
import { tryLock } from '../base/file-lock';
import { Mutex } from '../base/mutex';

/** Copies keep their modes, and a folder that is read-only cannot be emptied. */
export async function removeCopies(folder: string): Promise<void> {
  await openUp(folder);
  await rm(folder, { recursive: true, force: true });
}

async function openUp(folder: string): Promise<void> {
  // What cannot be opened up is reported by the removal.
  const entries = await chmod(folder, 0o700)
    .then(() => readdir(folder, { withFileTypes: true }))
    .catch(() => []);
  for (const entry of entries) if (entry.isDirectory()) await openUp(join(folder, entry.name));
}

async function removeAbandoned(parent: string): Promise<void> {
  const entries = await readdir(parent, { withFileTypes: true }).catch(() => []);
  for (const { name } of entries.filter((entry) => entry.isDirectory())) {
    const path = join(parent, name);
    try {
      const lock = await open(path, 'r');
      await Promise.resolve(tryLock(lock.fd, path) && removeCopies(path)).finally(() => lock.close());
    } catch (error) {
      throw toFsError(error, { operation: 'remove', path });
    }
  }
}

export class StagingFolder {
  readonly path: string;
  readonly #parent: string;
  /** A sweep must not find the folder between its making and its locking. */
  readonly #turns = new Mutex();
  #lock: FileHandle | undefined;

  constructor(parent: string) {
    this.#parent = parent;
    this.path = join(parent, randomUUID().slice(0, 8));
  }

  /** Removes what runs that crashed have left. */
  sweep(): Promise<void> {
    return this.#turns.run(() => removeAbandoned(this.#parent));
  }

  /** Makes the folder, the first time that it is needed. */
  claim(): Promise<void> {
    return this.#turns.run(async () => {
      if (this.#lock) return;
      await mkdir(this.path, { recursive: true, mode: 0o700 });
      this.#lock = await open(this.path, 'r');
      tryLock(this.#lock.fd, this.path);
    });
  }

  remove(): Promise<void> {
    return this.#turns.run(async () => {
      const lock = this.#lock;
      if (lock) await removeCopies(this.path).finally(() => lock.close());
    });
  }
}
