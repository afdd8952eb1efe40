// Tells of changes anywhere below a folder, on any volume, for as long as it is open. It never follows a link.
//
// Invariant: every change after `ready` is told, as itself or as a doubt about a folder that holds it. A folder is
// doubted once its watch has begun, since it may have changed just before.
//
// The top is looked up every second. So a host that is lost or back, a share that has gone or been opened anew, and a
// folder that was moved, replaced or unmounted all come to the same thing: the watches are set again.
import { systemClock } from '../../base/clock';
import { isSameFile } from '../../base/identity';
import { joinPath, normalizePath, type Location } from '../location';
import { ShareVolume } from '../share/share-volume';
import { withFolder, type FileInfo, type Resolve, type Volume } from '../volume';
import type { EntryChange, FolderWatcher } from './folder-watcher';
import { GuestWatcher } from './guest-watcher';
import { ShareWatcher } from './share-watcher';

const CHECK_TOP_MS = 1000;

export type TreeChange = Omit<EntryChange, 'name'> & { path: string };

/** Paths are from the top, as `/a/b`. */
export interface TreeListener {
  /** Such a folder is not watched. */
  ignores(path: string, isFolder: boolean): boolean;
  changed(change: TreeChange): void;
  /** Its entries may have changed untold. */
  doubtFolder(path: string): void;
  /** So may anything, and the files that were unfinished will not be told of again. */
  doubtAll(): void;
}

interface Top {
  volume: Volume;
  /** Its real path. */
  path: string;
  info: FileInfo;
}

interface WatchedFolder {
  subfolders: Map<string, WatchedFolder>;
  stop: () => void;
}

function unwatch({ subfolders, stop }: WatchedFolder): void {
  stop();
  subfolders.forEach(unwatch);
}

/** The watches below one top, for as long as that is the same folder. */
class Watches {
  /** Resolves once each folder has its watch or has proved unreadable, or they are closed. */
  readonly ready: Promise<void>;
  readonly #listener: TreeListener;
  readonly #watcher: FolderWatcher;
  readonly #root: WatchedFolder;
  readonly #starting = new Set<WatchedFolder>();
  #onReady: (() => void) | undefined;
  #isClosed = false;

  constructor(
    readonly top: Top,
    listener: TreeListener,
    onEventsLost: () => void,
  ) {
    const { volume } = top;
    this.ready = new Promise((resolve) => (this.#onReady = resolve));
    this.#listener = listener;
    this.#watcher =
      volume instanceof ShareVolume ? new ShareWatcher(volume.mount) : new GuestWatcher(volume, onEventsLost);
    this.#root = this.#watch('/');
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    unwatch(this.#root);
    this.#watcher.close();
  }

  #watch(path: string): WatchedFolder {
    const listener = this.#listener;
    const subfolders = new Map<string, WatchedFolder>();
    const ignores = (name: string, isFolder: boolean) => listener.ignores(joinPath(path, name), isFolder);
    const drop = (name: string) => {
      const subfolder = subfolders.get(name);
      if (subfolder && subfolders.delete(name)) unwatch(subfolder);
    };
    const add = (name: string) => {
      if (!subfolders.has(name) && !ignores(name, true)) subfolders.set(name, this.#watch(joinPath(path, name)));
    };
    const stop = this.#watcher.watch(normalizePath(this.top.path + path), {
      ignores,
      started: (names) => {
        const listed = new Set(names);
        names.forEach(add);
        // At the first start, a name that the listing lacks has been told as made since that began.
        if (!this.#starting.has(folder)) for (const name of subfolders.keys()) if (!listed.has(name)) drop(name);
        if (!this.#onReady) listener.doubtFolder(path);
        this.#noteStart(folder);
      },
      failed: () => this.#noteStart(folder),
      changed({ name, ...change }) {
        if (change.kind !== 'changed') drop(name);
        if (change.kind !== 'removed' && change.isFolder) add(name);
        listener.changed({ ...change, path: joinPath(path, name) });
      },
    });
    const folder: WatchedFolder = {
      subfolders,
      stop: () => {
        stop();
        this.#noteStart(folder);
      },
    };
    this.#starting.add(folder);
    return folder;
  }

  #noteStart(folder: WatchedFolder): void {
    this.#starting.delete(folder);
    if (this.#starting.size > 0) return;
    this.#onReady?.();
    this.#onReady = undefined;
  }
}

const isSameTop = (a: Top | undefined, b: Top | undefined): boolean =>
  a && b ? a.volume === b.volume && a.path === b.path && isSameFile(a.info, b.info) : a === b;

export class TreeWatch {
  /** It never rejects: a top that cannot be reached is watched for. */
  readonly ready: Promise<void>;
  readonly #find: () => Promise<Top>;
  readonly #listener: TreeListener;
  readonly #reach: 'tree' | 'top';
  #top: Top | undefined;
  #watches: Watches | undefined;
  #hasLostEvents = false;
  #isClosed = false;

  /** With the reach `top`, it tells only when the folder itself goes, comes or is replaced. */
  constructor(resolve: Resolve, location: Location, reach: 'tree' | 'top', listener: TreeListener) {
    this.#find = async () => {
      const { volume, path } = await resolve(location);
      const real = await withFolder({ volume, path }, (folder) => Promise.resolve(folder.location));
      return { ...(await resolve(real)), info: await volume.fresh.stat(path) };
    };
    this.#listener = listener;
    this.#reach = reach;
    this.ready = this.#checkTop().then(() => this.#checkSoon());
  }

  /** Where the top really is, if it can be reached. */
  get location(): Location | undefined {
    return this.#top && { share: this.#top.volume.share, path: this.#top.path };
  }

  close(): void {
    this.#isClosed = true;
    this.#watches?.close();
  }

  #checkSoon(): void {
    const check = async () => {
      if (this.#isClosed) return;
      if (await this.#checkTop()) this.#listener.doubtAll();
      this.#checkSoon();
    };
    systemClock.after(CHECK_TOP_MS, () => void check());
  }

  /** Says whether it has begun anew. */
  async #checkTop(): Promise<boolean> {
    const top = await this.#find().catch(() => undefined);
    if (this.#isClosed) return false;
    const isSame = isSameTop(this.#top, top) && !this.#hasLostEvents;
    this.#top = top;
    if (isSame) return false;
    this.#watches?.close();
    this.#hasLostEvents = false;
    // Where links look like folders, they could lead round in circles.
    const goesDown = this.#reach === 'tree' && top?.volume.capabilities.showsLinks;
    this.#watches = goesDown ? new Watches(top, this.#listener, this.#onEventsLost) : undefined;
    await this.#watches?.ready;
    return true;
  }

  readonly #onEventsLost = (): void => {
    this.#hasLostEvents = true;
    this.#watches?.close();
  };
}
