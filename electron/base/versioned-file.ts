// A JSON file of our own, `{ "version": N, … }`, that several processes may share.
// It is replaced whole or not at all. One that is damaged is set aside, and one from a newer release is left alone.
import { mkdir, open, readFile, realpath, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { FsError, hasCode, stated, toFsError } from './errors';
import { withFileLock } from './file-lock';
import { Mutex } from './mutex';

export interface Format<T extends object> {
  /** What this release writes. */
  version: number;
  /** Checks the stored object, less its `version`, and upgrades an older one. Throws if it is damaged. */
  parse(stored: unknown, version: number): T;
}

type Contents<T> = { state: 'sound'; value: T } | { state: 'absent' } | { state: 'damaged' };

export class VersionedFile<T extends object> {
  readonly #changes = new Mutex();
  readonly #format: Format<T>;
  readonly #onNotice: (notice: FsError) => void;

  /** `onNotice` hears of a file that was set aside or could not be used. Show it to the user. */
  constructor(
    readonly path: string,
    format: Format<T>,
    onNotice: (notice: FsError) => void,
  ) {
    this.#format = format;
    this.#onNotice = onNotice;
  }

  /** Undefined if there is no usable file. It never rejects: any reason but absence goes to `onNotice`. */
  async read(): Promise<T | undefined> {
    try {
      await this.idle();
      const contents = await this.#load();
      if (contents.state === 'damaged') return await this.#exclusively(() => this.#loadOrSetAside());
      return contents.state === 'sound' ? contents.value : undefined;
    } catch (error) {
      this.#onNotice(toFsError(error, { operation: 'read', path: this.path }));
      return undefined;
    }
  }

  /** Rejects if the file cannot be used. Unlike `read`, it leaves a damaged one where it is. */
  async check(): Promise<void> {
    if ((await this.#load()).state !== 'damaged') return;
    const reason = stated('It is damaged.', 'Repair it, or it will be set aside when it is next needed.');
    throw new FsError('EINVAL', { operation: 'read', path: this.path, reason });
  }

  /** Changes what is on disk now, so that no other process's change is lost. Changes apply in the order asked. */
  update(change: (current: T | undefined) => T): Promise<T> {
    return this.#exclusively(async () => {
      const next = change(await this.#loadOrSetAside());
      await this.#store(next);
      return next;
    });
  }

  remove(): Promise<void> {
    return this.#exclusively(async () => {
      if (await this.#loadOrSetAside()) await rm(this.path);
    });
  }

  /** Resolves once every change asked for so far has ended. */
  idle(): Promise<void> {
    return this.#changes.idle();
  }

  #exclusively<R>(work: () => Promise<R>): Promise<R> {
    return this.#changes.run(async () => {
      try {
        await mkdir(dirname(this.path), { recursive: true, mode: 0o700 });
        return await withFileLock(join(dirname(this.path), '.lock'), work);
      } catch (error) {
        throw toFsError(error, { operation: 'save', path: this.path });
      }
    });
  }

  async #load(): Promise<Contents<T>> {
    let bytes: Buffer;
    try {
      bytes = await readFile(this.path);
    } catch (thrown) {
      const error = toFsError(thrown, { operation: 'read', path: this.path });
      if (error.code === 'ENOENT' || error.code === 'ENOTDIR') return { state: 'absent' };
      throw error;
    }
    try {
      const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes);
      const { version, ...stored } = JSON.parse(text) as Record<string, unknown>;
      if (typeof version !== 'number' || !Number.isInteger(version) || version < 1) return { state: 'damaged' };
      if (version > this.#format.version) throw this.#tooNew(version);
      return { state: 'sound', value: this.#format.parse(stored, version) };
    } catch (error) {
      if (hasCode(error, 'ENOTSUP')) throw error;
      return { state: 'damaged' };
    }
  }

  #tooNew(version: number): FsError {
    const reason = stated(
      `A newer Gangway wrote it, in version ${version} of its format; this one knows version ${this.#format.version}.`,
      'It is left as it is. Update Gangway, or move the file away.',
    );
    return new FsError('ENOTSUP', { operation: 'use', path: this.path, reason });
  }

  /** Only under the lock: otherwise it could set aside the sound file that another process has just written. */
  async #loadOrSetAside(): Promise<T | undefined> {
    const contents = await this.#load();
    if (contents.state !== 'damaged') return contents.state === 'sound' ? contents.value : undefined;
    const aside = `${this.path}.damaged-${new Date().toISOString().replaceAll(':', '')}`;
    await rename(this.path, aside);
    const reason = stated(`It is damaged, and has been set aside as ${aside}.`, 'Gangway goes on without it.');
    this.#onNotice(new FsError('EINVAL', { operation: 'read', path: this.path, reason }));
    return undefined;
  }

  async #store(value: T): Promise<void> {
    // People keep their configuration in a repository and link to it. The link stays.
    const target = await realpath(this.path).catch(() => this.path);
    const temporary = join(dirname(target), `.${basename(target)}.new`);
    const text = `${JSON.stringify({ version: this.#format.version, ...value }, undefined, 2)}\n`;
    try {
      await synced(temporary, 'w', text);
      await rename(temporary, target);
    } catch (error) {
      await rm(temporary, { force: true });
      throw error;
    }
    await synced(dirname(target), 'r');
  }
}

async function synced(path: string, flags: 'r' | 'w', text?: string): Promise<void> {
  const file = await open(path, flags, 0o600);
  try {
    if (text !== undefined) await file.writeFile(text);
    await file.sync();
  } finally {
    await file.close();
  }
}
