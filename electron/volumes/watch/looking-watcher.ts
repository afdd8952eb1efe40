// Folders of the guest that inotify cannot serve, listed in turn.
import { systemClock } from '../../base/clock';
import { isSameFile, isUnchanged } from '../../base/identity';
import { Semaphore } from '../../base/semaphore';
import type { FileInfo, Volume } from '../volume';
import { LookedFolder, type FolderListener, type FolderWatcher } from './folder-watcher';

const MIN_REST_MS = 500;
/** So looking takes a tenth of the time at most. */
const REST_PER_WORK = 9;
const FIRST_LOOKS_AT_ONCE = 4;

type Listing = Map<string, FileInfo>;

interface Watched {
  path: string;
  listener: FolderListener;
  looked: LookedFolder;
  listing?: Listing | undefined;
}

function* changesBetween(before: Listing, now: Listing) {
  for (const [name, stat] of before) if (!now.has(name)) yield { name, stat, kind: 'removed' as const };
  for (const [name, stat] of now) {
    const was = before.get(name);
    if (!was || !isSameFile(was, stat)) yield { name, stat, kind: 'made' as const };
    else if (!isUnchanged(was, stat)) yield { name, stat, kind: 'changed' as const };
  }
}

export class LookingWatcher implements FolderWatcher {
  readonly #volume: Volume;
  readonly #wanted = new Set<Watched>();
  /** Those that have had their first look. */
  readonly #inTurn = new Set<Watched>();
  readonly #firstLooks = new Semaphore(FIRST_LOOKS_AT_ONCE);
  #isGoingRound = false;

  constructor(volume: Volume) {
    this.#volume = volume;
  }

  watch(path: string, listener: FolderListener): () => void {
    const folder: Watched = { path, listener, looked: new LookedFolder(listener) };
    this.#wanted.add(folder);
    void this.#firstLooks.run(1, async () => {
      await this.#look(folder);
      if (!this.#wanted.has(folder)) return;
      this.#inTurn.add(folder);
      this.#goRoundAfter(MIN_REST_MS);
    });
    return () => {
      this.#wanted.delete(folder);
      this.#inTurn.delete(folder);
    };
  }

  close(): void {
    // The rounds end with the last folder.
  }

  #goRoundAfter(restMs: number): void {
    if (this.#isGoingRound || this.#inTurn.size === 0) return;
    this.#isGoingRound = true;
    systemClock.after(restMs, () => void this.#goRound());
  }

  async #goRound(): Promise<void> {
    const startedMs = systemClock.nowMs();
    for (const folder of [...this.#inTurn]) await this.#look(folder);
    this.#isGoingRound = false;
    this.#goRoundAfter(Math.max(MIN_REST_MS, (systemClock.nowMs() - startedMs) * REST_PER_WORK));
  }

  async #look(folder: Watched): Promise<void> {
    if (!this.#wanted.has(folder)) return;
    const { listener, looked, listing: before } = folder;
    const now = await this.#list(folder.path).catch(() => undefined);
    if (!this.#wanted.has(folder)) return;
    folder.listing = now ?? before;
    if (before) looked.tell(now ? [...changesBetween(before, now)] : []);
    else if (!now) listener.failed();
    else listener.started([...now].filter(([, { type }]) => type === 'directory').map(([name]) => name));
  }

  async #list(path: string): Promise<Listing> {
    const listing: Listing = new Map();
    for await (const { entries } of this.#volume.list(path))
      for (const { name, stat } of entries) listing.set(name, stat);
    return listing;
  }
}
