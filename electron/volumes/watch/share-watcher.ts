// The folders of a share, through its one poller.
import { systemClock } from '../../base/clock';
import type { Mount } from '../../vboxsf/mount';
import type { DirEntry } from '../../vboxsf/types';
import type { FolderEvent } from '../../vboxsf/watch/differences';
import type { FolderWatch } from '../../vboxsf/watch/folder-watch';
import type { Follower, Look } from '../../vboxsf/watch/looker';
import { LookedFolder, type EntryChange, type FolderListener, type FolderWatcher } from './folder-watcher';

const FIND_AGAIN_MS = 2000;

function changesOf(event: FolderEvent): (DirEntry & Pick<EntryChange, 'kind'>)[] {
  const { name, stat } = event;
  if (event.kind === 'moved-in')
    return [...(event.from ? [{ ...event.from, kind: 'removed' as const }] : []), { name, stat, kind: 'made' }];
  return [{ name, stat, kind: event.kind === 'created' ? 'made' : event.kind === 'removed' ? 'removed' : 'changed' }];
}

/** It counts this engine's own changes too, since the window may make them. */
class SharedFolder implements Follower {
  readonly names = undefined;
  readonly #watch: FolderWatch;
  readonly #listener: FolderListener;
  readonly #looked: LookedFolder;
  readonly #onGone: () => void;
  #events: FolderEvent[] = [];
  #hasStarted = false;

  constructor(mount: Mount, ino: number, listener: FolderListener, onGone: () => void) {
    this.#watch = mount.watchFolder(ino, (events) => Promise.resolve(void (this.#events = events)));
    this.#listener = listener;
    this.#looked = new LookedFolder(listener);
    this.#onGone = onGone;
  }

  doubts(name: string): boolean {
    return this.#watch.doubts(name);
  }

  begin(): Look | undefined {
    const look = this.#hasStarted ? this.#laterLook() : this.#firstLook();
    if (!look) return undefined;
    return {
      take: (entries) => look.take(entries),
      end: (outcome) => {
        if (outcome.kind === 'gone') this.#onGone();
        else if (outcome.kind !== 'failed') return look.end(outcome);
        else if (!this.#hasStarted) this.#listener.failed();
        return false;
      },
    };
  }

  #firstLook(): Look {
    const batches: DirEntry[][] = [];
    return {
      take: (entries) => void batches.push(entries),
      end: () => {
        const entries = batches.flat();
        this.#hasStarted = true;
        this.#watch.watchAll({ kind: 'seen', entries, changedSince: [] });
        this.#listener.started(entries.filter(({ stat }) => stat.type === 'directory').map(({ name }) => name));
        return false;
      },
    };
  }

  #laterLook(): Look | undefined {
    const look = this.#watch.begin();
    if (!look) return undefined;
    return {
      take: (entries) => look.take(entries),
      end: (outcome) => {
        look.end(outcome);
        return this.#looked.tell(this.#events.splice(0).flatMap(changesOf));
      },
    };
  }
}

export class ShareWatcher implements FolderWatcher {
  readonly #mount: Mount;

  constructor(mount: Mount) {
    this.#mount = mount;
  }

  /** The poller follows an inode. Whenever that loses its name, the path is looked up again. */
  watch(path: string, listener: FolderListener): () => void {
    const mount = this.#mount;
    let isWanted = true;
    let stop: (() => void) | undefined;
    const findLater = () => {
      stop?.();
      stop = systemClock.after(FIND_AGAIN_MS, () => void find());
      listener.failed();
    };
    const find = async () => {
      const stat = await mount.fs.lstat(path).catch(() => undefined);
      if (!isWanted) return;
      if (stat?.type !== 'directory') findLater();
      else stop = mount.poller.follow(stat.ino, new SharedFolder(mount, stat.ino, listener, findLater));
    };
    void find();
    return () => {
      isWanted = false;
      stop?.();
    };
  }

  close(): void {
    // The poller stops with its last follower.
  }
}
