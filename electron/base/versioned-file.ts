// A JSON file of our own, `{ "version": N, … }`, that several processes may share.
// It is replaced whole or not at all. One that is damaged is set aside, and one from a newer release is left alone.
// Where going on without the file would do harm, the strict methods reject instead, and leave it where it is.
import { lstat, mkdir, open, readFile, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { FsError, hasCode, stated, toFsError } from './errors';
import { realPath } from './exact-paths';
import { withFileLock } from './file-lock';
import { Mutex } from './mutex';

export interface Format<T extends object> {
  /** What this release writes. */
  version: number;
  /** Checks the stored object, less its `version`, and upgrades an older one. Throws if it is damaged. */
  parse(stored: unknown, version: number): T;
}

type Contents<T> = { state: 'sound'; value: T } | { state: 'absent' } | { state: 'damaged' };

export function tooNew(path: string, version: number, knownVersion: number): FsError {
  const reason = stated(
    `A newer Gangway wrote it, in version ${version} of its format; this one knows version ${knownVersion}.`,
    'Update Gangway to use it.',
  );
  return new FsError('ENOTSUP', { operation: 'use', path, reason });
}

export class VersionedFile<T extends object> {
  readonly #changes = new Mutex();
  readonly #format: Format<T>;
  readonly #onNotice: (notice: FsError) => void;

  /** `onNotice` hears of a file that was set aside or could not be used. Show it to the user. */
  constructor(
    readonly path: string,
    format: Format<T>,
    onNotice: (notice: FsError) => void = () => undefined,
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

  /** Undefined only if there is no file. */
  async readStrictly(): Promise<T | undefined> {
    await this.idle();
    return this.#loadStrictly();
  }

  /** Changes what is on disk now, so that no other process's change is lost. Changes apply in the order asked. */
  update(change: (current: T | undefined) => T): Promise<T> {
    return this.#exclusively(async () => this.#store(change(await this.#loadOrSetAside())));
  }

  updateStrictly(change: (current: T | undefined) => T): Promise<T> {
    return this.#exclusively(async () => this.#store(change(await this.#loadStrictly())));
  }

  /** Renames a file that cannot be used, and gives its new path. One that can is left alone. */
  setAside(): Promise<string | undefined> {
    return this.#exclusively(() =>
      this.#loadStrictly().then(
        () => undefined,
        () => this.#moveAside('unusable'),
      ),
    );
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
      if (version > this.#format.version) throw tooNew(this.path, version, this.#format.version);
      return { state: 'sound', value: this.#format.parse(stored, version) };
    } catch (error) {
      if (hasCode(error, 'ENOTSUP')) throw error;
      return { state: 'damaged' };
    }
  }

  /** Only under the lock: otherwise it could set aside the sound file that another process has just written. */
  async #loadOrSetAside(): Promise<T | undefined> {
    const contents = await this.#load();
    if (contents.state !== 'damaged') return contents.state === 'sound' ? contents.value : undefined;
    const aside = await this.#moveAside('damaged');
    const reason = stated(`It is damaged, and has been set aside as ${aside}.`, 'Gangway goes on without it.');
    this.#onNotice(new FsError('EINVAL', { operation: 'read', path: this.path, reason }));
    return undefined;
  }

  async #loadStrictly(): Promise<T | undefined> {
    const contents = await this.#load();
    if (contents.state === 'sound') return contents.value;
    const site = { operation: 'read', path: this.path };
    if (contents.state === 'damaged')
      throw new FsError('EINVAL', { ...site, reason: stated('It is damaged.', 'Repair it.') });
    const link = await brokenLinkOnWayTo(this.path);
    if (link === undefined) return undefined;
    const reason = stated(`${link} is a link that leads nowhere.`, 'Bring back what it points to, or remove it.');
    throw new FsError('ENOENT', { ...site, reason });
  }

  async #moveAside(label: string): Promise<string> {
    const aside = `${this.path}.${label}-${new Date().toISOString().replaceAll(':', '')}`;
    await rename(this.path, aside);
    return aside;
  }

  async #store(value: T): Promise<T> {
    const target = await fileToReplace(this.path);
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
    return value;
  }
}

/** A file behind such a link is not absent: it may be on a disk that is not mounted. */
async function brokenLinkOnWayTo(path: string): Promise<string | undefined> {
  const entry = await lstat(path).catch(() => undefined);
  if (!entry) return path === dirname(path) ? undefined : brokenLinkOnWayTo(dirname(path));
  return entry.isSymbolicLink() && !(await stat(path).catch(() => undefined)) ? path : undefined;
}

/** People keep their configuration in a repository and link to it. The link stays, unless it leads nowhere. */
async function fileToReplace(path: string): Promise<string> {
  const isLink = (await lstat(path).catch(() => undefined))?.isSymbolicLink();
  return isLink && !(await brokenLinkOnWayTo(path)) ? realPath(path, 'the file') : path;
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
