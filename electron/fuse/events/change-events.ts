// Changes on the host, brought to the inotify watchers of one mount.
//
//   watchers.ts     finds the nodes that programs watch.
//   this file       has the engine poll them: a watched folder whole, and every watched node as an entry of its folder.
//   telling.ts      chooses a system call for each change that is found.
//   replays.ts      has a second process make that call on the mount, for which the kernel sends the event.
//   pretence.ts     answers that process, and lets nothing of the call reach the engine.
//
// The kernel itself tells of what programs do through the mount, so the polling must know of that and pass it over.
import { systemClock } from '../../base/clock';
import type { FsError } from '../../base/errors';
import { ROOT_INO } from '../../vboxsf/tree/inode';
import type { Change, DirBatch } from '../../vboxsf/types';
import type { Baseline } from '../../vboxsf/watch/baseline';
import type { FolderWatch } from '../../vboxsf/watch/folder-watch';
import type { Context } from '../operations/context';
import type { Handler, Handlers, Request } from '../request';
import { Baselines } from './baselines';
import { Replays, type MountSite } from './replays';
import { Telling } from './telling';
import { watchers, type Watcher } from './watchers';

/** Lets a burst of renames end, and the server note where each node has gone. */
const AFTER_MOVE_MS = 20;

/** What is watched in one folder. */
interface Wanted {
  whole: Watcher | undefined;
  /** Inodes, by name. */
  entries: Map<string, number>;
}

export class ChangeEvents {
  readonly #context: Context;
  readonly #minor: number;
  readonly #baselines = new Baselines();
  readonly #replays: Replays;
  readonly #telling: Telling;
  readonly #folders = new Map<number, { watch: FolderWatch; stop: () => void }>();
  /** Those that have told all their entries as made, or are about to. */
  readonly #toldAsNew = new WeakSet<FolderWatch>();
  #watched = new Map<number, Watcher>();
  #stopListening: (() => void) | undefined;
  #cancelRearranging: (() => void) | undefined;
  #hasEnded = false;

  constructor(context: Context, site: MountSite, onProblem: (problem: FsError) => void) {
    this.#context = context;
    this.#minor = site.minor;
    this.#replays = new Replays(context, site, onProblem);
    this.#telling = new Telling(context, site, this.#replays, {
      watchOn: (folder) => this.#folders.get(folder)?.watch,
      isWatched: (ino) => this.#watched.has(ino),
      foldersAbove: (ino) => this.#foldersAbove(ino),
      onNewFolder: (ino) => this.#noteNewFolder(ino),
    });
    this.followOptions();
  }

  followOptions(): void {
    if (this.#context.mount.options.watch && !this.#hasEnded) {
      this.#stopListening ??= watchers.listen(this.#minor, (nodes) => this.#arrange(nodes));
      return;
    }
    this.#stopListening?.();
    this.#stopListening = undefined;
    this.#arrange(new Map());
    this.#replays.stop();
  }

  end(): void {
    this.#hasEnded = true;
    this.followOptions();
  }

  whileIdle<T>(work: () => Promise<T>): Promise<T> {
    return this.#replays.whileIdle(work);
  }

  /** Takes every request of the replayer's out of the hands of the other handlers. */
  around(handlers: Handlers): Handlers {
    const guarded = (handler: Handler) => (request: Request) => {
      if (this.#replays.isReplay(request)) return this.#replays.answer(request);
      if (!this.#stopListening) return handler(request);
      watchers.noteRequest(request.caller.thread);
      return request.operation === 'RELEASE' ? this.#release(request, handler) : handler(request);
    };
    return Object.fromEntries(Object.entries(handlers).map(([name, handler]) => [name, guarded(handler)]));
  }

  noteListing({ ino, caller }: Request, listing: AsyncIterable<DirBatch>): AsyncIterable<DirBatch> {
    return this.#stopListening ? this.#baselines.noteListing(ino, caller.thread, listing) : listing;
  }

  /** For a change that came through the kernel. */
  noteOwnChange(change: Change): void {
    if (!this.#stopListening) return;
    const { mount } = this.#context;
    const place = change.kind === 'name' ? change : mount.placeOf(change.ino);
    if (!place) return;
    this.#baselines.noteGuestChange(place.parentIno, place.name);
    const watch = this.#folders.get(place.parentIno)?.watch;
    if (!watch || watch.names?.has(place.name) === false) return;
    // A watch goes with its inode, to a folder that may not be polled yet.
    if (change.kind === 'name' && this.#watched.has(watch.inoOf(place.name) ?? 0))
      this.#cancelRearranging ??= systemClock.after(AFTER_MOVE_MS, () => this.#arrange(this.#watched));
    watch.noteOwnChange(place.name, change.kind);
    mount.poller.heat(place.parentIno);
  }

  /** For any other change that the engine learns of. */
  noteOtherChange(change: Change): void {
    const place = change.kind === 'data' && this.#folders.size > 0 && this.#context.mount.placeOf(change.ino);
    if (place) this.#folders.get(place.parentIno)?.watch.noteOtherEdit(place.name);
  }

  async #release(request: Request, handler: Handler) {
    const reply = await handler(request);
    const place = this.#folders.size > 0 ? this.#context.mount.placeOf(request.ino) : undefined;
    if (place) this.#folders.get(place.parentIno)?.watch.noteOwnClose(place.name);
    return reply;
  }

  #arrange(watched: Map<number, Watcher>): void {
    this.#cancelRearranging?.();
    this.#cancelRearranging = undefined;
    const wanted = this.#wantedFor(watched);
    this.#watched = watched;
    for (const [ino, { stop }] of this.#folders) if (!wanted.has(ino) && this.#folders.delete(ino)) stop();
    for (const [ino, { whole, entries }] of wanted) {
      const watch = this.#folders.get(ino)?.watch ?? this.#startWatch(ino);
      if (!whole) watch.watchOnly(entries);
      else if (watch.names) this.#watchAll(watch, this.#baselines.of(ino, whole, this.#foldersAbove(ino)));
    }
    this.#replays.setWanted(wanted.size > 0);
  }

  #watchAll(watch: FolderWatch, baseline: Baseline): void {
    if (baseline.kind === 'new') this.#toldAsNew.add(watch);
    watch.watchAll(baseline);
  }

  /** One program may have found the tree by itself, and watch it already. The others have yet to hear what is there. */
  #noteNewFolder(top: number): void {
    this.#baselines.noteAnnounced(top);
    if (!this.#folders.has(top)) return;
    for (const [ino, { watch }] of this.#folders) {
      if (watch.names || this.#toldAsNew.has(watch)) continue;
      if (ino === top || this.#foldersAbove(ino).includes(top)) this.#watchAll(watch, this.#baselines.ofNew(ino));
    }
  }

  #wantedFor(watched: Map<number, Watcher>): Map<number, Wanted> {
    const { mount, nodes } = this.#context;
    const wanted = new Map<number, Wanted>();
    const wantedIn = (folder: number) => {
      const one = wanted.get(folder) ?? { whole: undefined, entries: new Map<string, number>() };
      wanted.set(folder, one);
      return one;
    };
    for (const [ino, watcher] of watched) {
      const { told, place } = nodes.known.get(ino) ?? {};
      if (ino === ROOT_INO || told?.type === 'directory') wantedIn(ino).whole = watcher;
      if (!place) continue;
      // One that has lost its name is looked for only until its watchers have been told.
      const isLookedFor =
        !this.#watched.has(ino) || this.#folders.get(place.parentIno)?.watch.inoOf(place.name) === ino;
      if (isLookedFor || mount.placeOf(ino)) wantedIn(place.parentIno).entries.set(place.name, ino);
    }
    return wanted;
  }

  #startWatch(ino: number): FolderWatch {
    const { mount } = this.#context;
    const watch: FolderWatch = mount.watchFolder(ino, (events) => this.#telling.tell(watch, events));
    this.#folders.set(ino, { watch, stop: mount.poller.follow(ino, watch) });
    return watch;
  }

  #foldersAbove(ino: number): number[] {
    const parent = this.#context.mount.placeOf(ino)?.parentIno;
    return parent === undefined ? [] : [parent, ...this.#foldersAbove(parent)];
  }
}
