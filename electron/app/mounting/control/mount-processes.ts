// Every process of this user that serves mounts, whichever host it serves.
import { systemClock } from '../../../base/clock';
import { Mutex } from '../../../base/mutex';
import type { SocketFolder } from '../../../base/socket-folder';
import { MountProcess } from './mount-process';

/** For where the folder cannot be watched, or has been made anew. */
const POLL_MS = 2000;
/** A process that has been stopped says nothing, and must not hold up the search for the others. */
const GREETING_PATIENCE_MS = 3000;

export class MountProcesses {
  readonly #folder: SocketFolder;
  readonly #bySocket = new Map<string, MountProcess>();
  readonly #searches = new Mutex();
  readonly #onChange: () => void;
  readonly #onEnd: (process: MountProcess) => void;
  #stopWatching: (() => void)[] = [];
  #isClosed = false;

  constructor(folder: SocketFolder, listeners: { onChange: () => void; onEnd: (process: MountProcess) => void }) {
    this.#folder = folder;
    this.#onChange = listeners.onChange;
    this.#onEnd = listeners.onEnd;
  }

  all(): MountProcess[] {
    return [...this.#bySocket.values()];
  }

  /** Finds those that run now, and from then on each that starts. */
  async follow(): Promise<void> {
    // Without the folder nothing can listen, and whoever tries says why.
    await this.#folder.make().catch(() => undefined);
    if (this.#isClosed) return;
    const watcher = this.#folder.watch(() => void this.search());
    const timer = setInterval(() => void this.search(), POLL_MS).unref();
    this.#stopWatching = [() => watcher?.close(), () => clearInterval(timer)];
    await this.search();
  }

  search(): Promise<void> {
    return this.#searches.run(async () => {
      const unknown = (await this.#folder.names()).filter((name) => !this.#bySocket.has(name));
      await Promise.all(unknown.map((name) => this.#meet(name)));
    });
  }

  close(): void {
    this.#isClosed = true;
    for (const stop of this.#stopWatching) stop();
    for (const process of this.all()) process.hangUp();
  }

  async #meet(name: string): Promise<void> {
    const socket = await this.#folder.connect(name);
    if (!socket || this.#isClosed) return void socket?.destroy();
    const process: MountProcess = new MountProcess(socket, {
      onChange: this.#onChange,
      onEnd: () => {
        this.#bySocket.delete(name);
        if (!this.#isClosed) this.#onEnd(process);
      },
    });
    this.#bySocket.set(name, process);
    await Promise.race([process.introduced, new Promise<void>((end) => systemClock.after(GREETING_PATIENCE_MS, end))]);
  }
}
