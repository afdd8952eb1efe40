// Other programs take only paths on the guest's disk. So what they are handed from a share that is not mounted for
// them is first copied to a private folder. Nothing tells when they have finished reading, so the copies stay until
// Gangway quits or needs the room.
import { mkdir, rename } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { FsError, stated, toFsError } from '../base/errors';
import { GiB, MiB } from '../base/units';
import { JobQueue } from '../jobs/job-queue';
import { treeSize } from '../jobs/search/measure';
import { formatLocation, nameOf, parentOf, type Location } from '../volumes/location';
import type { Resolve } from '../volumes/volume';
import { RemoteError } from './contract/core/wire';
import type { Offer } from './contract/staging';
import { removeCopies, StagingFolder } from './staging-folder';

/** A batch is about a second's work, which is as long as a hand waits on the mouse button. */
const STAGING_LIMITS = { batchBytes: 128 * MiB, batchEntries: 2000, totalBytes: GiB };

export interface StagingSetup {
  folder: string;
  resolve: Resolve;
  /** Where other programs can reach a share's entry as it is, if they can. */
  mountedPath: (location: Location) => string | undefined;
  limits?: typeof STAGING_LIMITS;
}

/** `path` is relative to the batch's folder. */
interface Copy {
  source: Location;
  path: string;
}

export class Staging {
  readonly #home: StagingFolder;
  /** Its own queue keeps staging out of the drawer, the undo history and the line of the user's transfers. */
  readonly #jobs: JobQueue;
  readonly #offered = new Map<number, Copy[]>();
  readonly #filled: { folder: string; sizeBytes: number }[] = [];
  readonly #filling = new Set<Promise<unknown>>();
  #batchCount = 0;
  readonly #setup: StagingSetup;

  constructor(setup: StagingSetup) {
    this.#setup = setup;
    this.#home = new StagingFolder(setup.folder);
    this.#jobs = new JobQueue({
      resolve: setup.resolve,
      journalFolder: join(this.#home.path, 'journal'),
      interactive: false,
    });
  }

  sweep(): Promise<void> {
    return this.#home.sweep();
  }

  offer(sources: Location[]): Offer {
    const batch = ++this.#batchCount;
    const copies: Copy[] = [];
    // Results of a search may share a name, but not within one folder.
    const folderNumbers = new Map<string, number>();
    const paths = sources.map((source) => {
      const direct = source.share === null ? source.path : this.#setup.mountedPath(source);
      if (direct !== undefined) return direct;
      const folder = formatLocation(parentOf(source));
      if (!folderNumbers.has(folder)) folderNumbers.set(folder, folderNumbers.size + 1);
      const path = join(String(folderNumbers.get(folder)), nameOf(source));
      copies.push({ source, path });
      return join(this.#folderOf(batch), path);
    });
    if (copies.length === 0) return { paths, batch: undefined };
    this.#offered.set(batch, copies);
    return { paths, batch };
  }

  async fill(batch: number, signal: AbortSignal): Promise<void> {
    const copies = this.#offered.get(batch) ?? [];
    this.#offered.delete(batch);
    const work = this.#stage(copies, this.#folderOf(batch), signal);
    this.#filling.add(work);
    try {
      await work;
    } catch (error) {
      throw error instanceof RemoteError
        ? error
        : toFsError(error, { operation: 'make copies in', path: this.#home.path });
    } finally {
      this.#filling.delete(work);
    }
  }

  async close(): Promise<void> {
    await this.#jobs.close();
    await Promise.allSettled(this.#filling);
    await this.#home.remove();
  }

  #folderOf(batch: number): string {
    return join(this.#home.path, String(batch));
  }

  /** The batch appears whole or not at all, so no program can take half a folder for all of it. */
  async #stage(copies: Copy[], folder: string, signal: AbortSignal): Promise<void> {
    const sizeBytes = await this.#measure(
      copies.map(({ source }) => source),
      signal,
    );
    await this.#home.claim();
    await this.#makeRoom(sizeBytes);
    const unfinished = `${folder}.partial`;
    try {
      await this.#copy(copies, unfinished, signal);
      await rename(unfinished, folder);
    } catch (error) {
      await removeCopies(unfinished);
      throw error;
    }
    this.#filled.push({ folder, sizeBytes });
  }

  /** Gives up at the limit, however much more there is. */
  async #measure(sources: Location[], signal: AbortSignal): Promise<number> {
    const { batchBytes, batchEntries } = this.#setup.limits ?? STAGING_LIMITS;
    const tooLarge = (): FsError => {
      const limit = `${batchBytes / MiB} MiB or ${batchEntries.toLocaleString('en')} items`;
      const reason = stated(
        `Other programs need a copy, and more than ${limit} cannot be ready in time.`,
        'Download it, or mount the share for other programs.',
      );
      return new FsError('EFBIG', { operation: 'hand it over', reason });
    };
    if (sources.length > batchEntries) throw tooLarge();
    let totalBytes = 0;
    for await (const size of treeSize(await Promise.all(sources.map(this.#setup.resolve)), signal)) {
      totalBytes = size.sizeBytes;
      if (totalBytes > batchBytes || size.files + size.folders + size.links > batchEntries) throw tooLarge();
    }
    return totalBytes;
  }

  async #copy(copies: Copy[], folder: string, signal: AbortSignal): Promise<void> {
    const items = copies.map(({ source, path }) => ({ source, target: { share: null, path: join(folder, path) } }));
    for (const parent of new Set(items.map(({ target }) => dirname(target.path))))
      await mkdir(parent, { recursive: true, mode: 0o700 });
    signal.throwIfAborted();
    const id = this.#jobs.add({ kind: 'copy', items, onConflict: 'fail' });
    signal.addEventListener('abort', () => this.#jobs.cancel(id), { once: true });
    const { state, summary } = await this.#jobs.finished(id);
    this.#jobs.dismiss(id);
    // Nobody will take a batch up again.
    for (const unfinished of await this.#jobs.interrupted()) await this.#jobs.discardInterrupted(unfinished.id);
    const failure = summary?.failures[0];
    if (failure) throw new RemoteError(failure);
    if (state !== 'done' || signal.aborted) throw new FsError('ECANCELED', { operation: 'hand it over' });
  }

  async #makeRoom(neededBytes: number): Promise<void> {
    const { totalBytes } = this.#setup.limits ?? STAGING_LIMITS;
    while (this.#filled.reduce((sum, { sizeBytes }) => sum + sizeBytes, neededBytes) > totalBytes) {
      const oldest = this.#filled.shift();
      if (!oldest) return;
      await removeCopies(oldest.folder);
    }
  }
}
