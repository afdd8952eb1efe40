// Where one run keeps its staged copies. A lock marks the folder as in use, and the next start removes any without one.
import { randomUUID } from 'node:crypto';
import { chmod, mkdir, open, readdir, rm, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { toFsError } from '../base/errors';
import { tryLock } from '../base/file-lock';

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
  private lock: Promise<FileHandle> | undefined;
  private swept: Promise<unknown> = Promise.resolve();

  constructor(private readonly parent: string) {
    this.path = join(parent, randomUUID().slice(0, 8));
  }

  /** Removes what runs that crashed have left. */
  sweep(): Promise<void> {
    const sweeping = removeAbandoned(this.parent);
    this.swept = Promise.allSettled([sweeping]);
    return sweeping;
  }

  /** Makes the folder, the first time that it is needed. */
  async claim(): Promise<void> {
    await (this.lock ??= this.makeAndLock());
  }

  async remove(): Promise<void> {
    await this.swept;
    const lock = await this.lock?.catch(() => undefined);
    if (lock) await removeCopies(this.path).finally(() => lock.close());
  }

  private async makeAndLock(): Promise<FileHandle> {
    try {
      await this.swept;
      await mkdir(this.path, { recursive: true, mode: 0o700 });
      const lock = await open(this.path, 'r');
      tryLock(lock.fd, this.path);
      return lock;
    } catch (error) {
      this.lock = undefined;
      throw error;
    }
  }
}
