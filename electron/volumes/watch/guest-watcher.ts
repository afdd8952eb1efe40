// The folders of the guest, through inotify. One that cannot have a watch is looked at instead, and so is one on a file
// system with a server, of whose changes the kernel knows nothing.
import { isUtf8 } from 'node:buffer';
import { lstatSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { systemClock } from '../../base/clock';
import { IN, Inotify, type InotifyEvent } from '../../base/inotify';
import { Semaphore } from '../../base/semaphore';
import { isLocalDisk } from '../../base/local-disks';
import { mountHolding } from '../../base/mount-table';
import { guestMounts } from '../guest/mounts';
import { joinPath } from '../location';
import type { Volume } from '../volume';
import type { EntryChange, FolderListener, FolderWatcher } from './folder-watcher';
import { LookingWatcher } from './looking-watcher';

const WRITES = IN.MODIFY | IN.ATTRIB | IN.CLOSE_WRITE;
const NAMES = IN.CREATE | IN.DELETE | IN.MOVED_FROM | IN.MOVED_TO;
const MASK = WRITES | NAMES | IN.ONLYDIR | IN.DONT_FOLLOW | IN.EXCL_UNLINK;

/** Node cannot wait on a descriptor of this kind, except by giving it a thread. */
const READ_EVERY_MS = 50;
/** Enough for a full queue of the usual size. A program that fills it as fast must not keep the thread. */
const MAX_READS_AT_ONCE = 16;
/** A file that is not closed, such as a log, counts as finished after so long without a write. */
const STILL_MS = 500;
const LISTINGS_AT_ONCE = 8;

interface Watched {
  path: string;
  listener: FolderListener;
  /** When each file that is open for writing was last written. */
  writtenAtMs: Map<string, number>;
  /** Undefined once it is no longer wanted. */
  stop: (() => void) | undefined;
}

async function subfoldersOf(path: string): Promise<string[]> {
  const entries = await readdir(path, { withFileTypes: true, encoding: 'latin1' });
  const names = entries.filter((entry) => entry.isDirectory()).map(({ name }) => Buffer.from(name, 'latin1'));
  return names.filter((name) => isUtf8(name)).map(String);
}

/** When two names are exchanged, each is told as moved away, though both stay. */
function changeAfterMove(folder: string, name: string, wasFolder: boolean): EntryChange {
  try {
    return { name, kind: 'made', isFolder: lstatSync(joinPath(folder, name)).isDirectory() };
  } catch {
    return { name, kind: 'removed', isFolder: wasFolder };
  }
}

export class GuestWatcher implements FolderWatcher {
  readonly #looking: LookingWatcher;
  readonly #onEventsLost: () => void;
  /** Two paths have one watch while a rename has yet to be read, and under a bind mount. */
  readonly #byNumber = new Map<number, Set<Watched>>();
  readonly #beingWritten = new Set<Watched>();
  readonly #listings = new Semaphore(LISTINGS_AT_ONCE);
  #inotify: Inotify | undefined;

  /** After `onEventsLost` the watches no longer match the tree, and must be set anew. */
  constructor(volume: Volume, onEventsLost: () => void) {
    this.#looking = new LookingWatcher(volume);
    this.#onEventsLost = onEventsLost;
  }

  watch(path: string, listener: FolderListener): () => void {
    const folder: Watched = { path, listener, writtenAtMs: new Map(), stop: () => undefined };
    const end = () => {
      folder.stop?.();
      folder.stop = undefined;
      this.#beingWritten.delete(folder);
    };
    void this.#listings.run(1, async () => {
      const subfolders = await this.#start(folder).catch(() => undefined);
      if (!folder.stop) return;
      if (subfolders) return listener.started(subfolders);
      end();
      folder.stop = this.#looking.watch(path, listener);
    });
    return end;
  }

  close(): void {
    this.#inotify?.close();
    this.#inotify = undefined;
  }

  /** The watch comes before the listing, so that no subfolder slips between them. */
  async #start(folder: Watched): Promise<string[] | undefined> {
    if (!isLocalDisk(mountHolding(await guestMounts(), folder.path)) || !folder.stop) return undefined;
    const inotify = this.#inotify ?? this.#open();
    const wd = inotify.add(folder.path, MASK);
    const sharers = this.#byNumber.get(wd) ?? new Set();
    this.#byNumber.set(wd, sharers.add(folder));
    folder.stop = () => {
      if (sharers.delete(folder) && sharers.size === 0 && this.#byNumber.delete(wd)) inotify.remove(wd);
    };
    return subfoldersOf(folder.path);
  }

  #open(): Inotify {
    const inotify = (this.#inotify = new Inotify());
    const readSoon = () =>
      systemClock.after(READ_EVERY_MS, () => {
        if (this.#inotify !== inotify) return;
        readSoon();
        this.#read(inotify);
      });
    readSoon();
    return inotify;
  }

  #read(inotify: Inotify): void {
    for (let reads = 0, events; reads < MAX_READS_AT_ONCE && (events = inotify.read()).length > 0; reads++) {
      if (events.some(({ mask }) => mask & (IN.Q_OVERFLOW | IN.UNMOUNT))) return this.#onEventsLost();
      for (const event of events) for (const folder of this.#byNumber.get(event.wd) ?? []) this.#tell(folder, event);
    }
    this.#finishStillFiles();
  }

  #tell(folder: Watched, { mask, name }: InotifyEvent): void {
    const { path, listener, writtenAtMs } = folder;
    const isFolder = (mask & IN.ISDIR) !== 0;
    if (name === '' || listener.ignores(name, isFolder)) return;
    if (!isFolder && mask & (IN.CREATE | IN.MODIFY)) {
      writtenAtMs.set(name, systemClock.nowMs());
      this.#beingWritten.add(folder);
    } else if (!(mask & IN.ATTRIB)) writtenAtMs.delete(name);
    if (mask & IN.MOVED_FROM) return listener.changed(changeAfterMove(path, name, isFolder));
    const kind = mask & IN.DELETE ? 'removed' : mask & NAMES ? 'made' : 'changed';
    listener.changed({ name, kind, isFolder, isUnfinished: writtenAtMs.has(name) });
  }

  #finishStillFiles(): void {
    for (const folder of this.#beingWritten) {
      const { listener, writtenAtMs } = folder;
      for (const [name, atMs] of writtenAtMs) {
        if (systemClock.nowMs() - atMs < STILL_MS) continue;
        writtenAtMs.delete(name);
        listener.changed({ name, kind: 'changed', isFolder: false });
      }
      if (writtenAtMs.size === 0) this.#beingWritten.delete(folder);
    }
  }
}
