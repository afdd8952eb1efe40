// A copy or a save is written under a short temporary name and renamed into place. So a partial file never
// carries the final name, and the old file stays whole until the new one is.
import { FsError } from '../base/errors';
import type { Version } from '../base/identity';
import { formatSlot, type Slot } from './folder';
import { baseName } from './location';
import { temporaryName } from './temporary-names';
import { parentPlace, withFolder, type Place, type WritableFile } from './volume';

export class StagedFile {
  #closing: Promise<void> | undefined;

  private constructor(
    readonly file: WritableFile,
    /** The temporary one, beside the target. */
    readonly name: string,
    readonly target: Slot,
  ) {}

  static async create(target: Slot, mode: number, name: string): Promise<StagedFile> {
    try {
      return new StagedFile(await target.folder.create(name, mode), name, target);
    } catch (error) {
      throw blamingTarget(error, name, target);
    }
  }

  /** Takes up a temporary file that an earlier run left. */
  static async reopen(target: Slot, name: string): Promise<StagedFile> {
    return new StagedFile(await target.folder.reopen(name), name, target);
  }

  /** A Windows host renames nothing that is open. A failure to close is a failure to write. */
  close(): Promise<void> {
    return (this.#closing ??= this.file.close());
  }

  /**
   * Gives the file its final name, or another in the same folder. Fails with EEXIST if anything has that name but what
   * it is `replacing`. After a failure it may be called again.
   */
  async commit(replacing: Version | undefined, name = this.target.name): Promise<void> {
    const { folder } = this.target;
    try {
      await this.close();
      await folder.publish(this.name, name, replacing);
    } catch (error) {
      throw error instanceof FsError ? error.with({ operation: 'write', path: formatSlot({ folder, name }) }) : error;
    }
  }

  /** Never fails, so it cannot hide the error that led here. Says whether the temporary file is gone. */
  async discard(): Promise<boolean> {
    await this.close().catch(() => undefined);
    return this.target.folder.discard(this.name).then(
      () => true,
      () => false,
    );
  }

  /** The error as the user should see it: they have never heard of the temporary name. */
  blame(error: unknown): unknown {
    return blamingTarget(error, this.name, this.target);
  }
}

export const blamingTarget = (error: unknown, name: string, target: Slot): unknown =>
  error instanceof FsError && error.path === formatSlot({ ...target, name })
    ? error.with({ path: formatSlot(target) })
    : error;

export interface AtomicWrite {
  /** For the new file, less the umask. `fill` can set an exact one. */
  mode: number;
  /** Of the temporary file. */
  name?: string | undefined;
  /** Asked when the new file is whole, on the disk and closed: what may it replace? Without it, nothing. */
  replacing?: () => Promise<Version | undefined>;
}

/** Writes a whole file durably, or changes nothing. A link at `target` is not followed. */
export function writeAtomically(
  target: Place,
  { mode, name = temporaryName(), replacing }: AtomicWrite,
  fill: (file: WritableFile) => Promise<void>,
): Promise<void> {
  return withFolder(parentPlace(target), async (folder) => {
    const staged = await StagedFile.create({ folder, name: baseName(target.path) }, mode, name);
    try {
      await fill(staged.file);
      await staged.file.fsync();
      await staged.close();
      await staged.commit(await replacing?.());
    } catch (error) {
      await staged.discard();
      throw staged.blame(error);
    }
    await folder.flushName(staged.target.name, name);
  });
}
