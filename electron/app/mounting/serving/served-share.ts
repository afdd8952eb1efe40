// One share as this process serves it to other programs, and what the window's engine needs to work beside it.
import { systemClock } from '../../../base/clock';
import { hasCode } from '../../../base/errors';
import { parentPath } from '../../../base/paths';
import type { FuseMount } from '../../../fuse/fuse-mount';
import type { Mount } from '../../../vboxsf/mount';
import type { Flushed } from '../../../vboxsf/neighbours';
import type { MountFacts } from '../control/protocol';

/** How often a mount that is being written looks whether anything is still cached. */
const WRITING_CHECK_MS = 1000;
const ROOT_INO = 1;
const AS_ROOT = { uid: 0, gids: [] };

export interface Placement {
  /** As it was asked for. */
  directory: string;
  /** Mount options on top of the stored ones and those of this process. */
  options: string[];
  /** A folder that this process is to make if it is missing. */
  makesFolder: boolean;
}

export class ServedShare {
  readonly #mount: Mount;
  readonly #onChange: () => void;
  #isBeingWritten = false;

  constructor(
    mount: Mount,
    readonly fuse: FuseMount,
    public placement: Placement,
    onChange: () => void,
  ) {
    this.#mount = mount;
    this.#onChange = onChange;
    const stop = mount.onChange(({ kind, origin }) => kind === 'data' && origin && this.#noteWrite());
    void fuse.ended.then(stop);
  }

  get facts(): Omit<MountFacts, 'source'> {
    const { share, point, flags } = this.fuse;
    const { nls, followSymlinks } = this.#mount.options;
    const readOnly = flags.readOnly || this.#mount.readOnly;
    const { isOpenToOthers } = flags;
    return { share, point, readOnly, nls, followSymlinks, isOpenToOthers, isBeingWritten: this.#isBeingWritten };
  }

  /** A failure is still reported to the program that wrote. */
  flush(): Promise<Flushed> {
    return this.#mount.flushEach();
  }

  /** Asks the host about those of the paths that are cached. What the engine learns reaches the kernel by itself. */
  async look(paths: string[]): Promise<void> {
    const fresh = this.#mount.as({ credentials: AS_ROOT, maxAgeMs: 0, confirmsStart: true });
    for (const path of new Set([...paths, ...paths.map(parentPath)])) {
      const place = await this.#cachedPlace(path);
      // Whatever the answer is, it has replaced what was cached. With no answer there is nothing better to know.
      if (place && hasCode(await fresh.lstat(place).catch((error: unknown) => error), 'ENOTCONN')) return;
    }
  }

  async #cachedPlace(path: string): Promise<{ ino: number; path?: string } | undefined> {
    const cached = this.#mount.as({ credentials: AS_ROOT, maxAgeMs: Infinity, once: true, confirmsStart: true });
    let place: { ino: number; path?: string } = { ino: ROOT_INO };
    for (const name of path.split('/').filter(Boolean)) {
      const ino: number | undefined = (await cached.lstat(place).catch(() => undefined))?.ino;
      if (ino === undefined || !cached.remembers(ino, name)) return undefined;
      place = { ino, path: name };
    }
    return place;
  }

  /** The window hears of it before the program hears that its write has succeeded. */
  #noteWrite(): void {
    if (this.#isBeingWritten) return;
    this.#isBeingWritten = true;
    this.#onChange();
    this.#awaitEndOfWriting();
  }

  #awaitEndOfWriting(): void {
    systemClock.after(WRITING_CHECK_MS, () => {
      if (this.#mount.statistics().dirtyBytes > 0) return this.#awaitEndOfWriting();
      this.#isBeingWritten = false;
      this.#onChange();
    });
  }
}
