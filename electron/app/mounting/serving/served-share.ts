// One share as this process serves it to other programs, and what the window's engine needs to work beside it.
import { systemClock } from '../../../base/clock';
import type { FuseMount } from '../../../fuse/fuse-mount';
import { lookAgain } from '../../../vboxsf/look-again';
import type { Mount } from '../../../vboxsf/mount';
import type { Flushed } from '../../../vboxsf/neighbours';
import type { MountFacts } from '../control/protocol';

/** How often a mount that is being written looks whether anything is still cached. */
const WRITING_CHECK_MS = 1000;

export interface Placement {
  /** As it was asked for. */
  directory: string;
  /** Mount options on top of the stored ones and those of this process. */
  options: string[];
  /** A folder that this process is to make if it is missing. */
  makesFolder: boolean;
}

export class ServedShare {
  /** It had been carried off, and serves only the programs that were in it then. */
  isRecalled = false;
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

  /** What the engine learns reaches the kernel by itself. */
  look(paths: string[]): Promise<void> {
    return lookAgain(this.#mount, paths);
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
