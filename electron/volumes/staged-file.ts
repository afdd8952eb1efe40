// A copy or a save is written under a short temporary name and renamed into place. So a partial file never
// carries the final name, and the old file stays whole until the new one is.
import { randomBytes } from 'node:crypto';
import { FsError, hasCode } from '../base/errors';
import { retryBriefly } from './busy';
import { baseName } from './location';
import { childPlace, formatPlace, parentPlace, type Place, type VolumeFile } from './volume';

/** Temporary names that share a tag belong to one job, which lets a later start find what a crash left. */
export const newTag = (): string => randomBytes(5).toString('hex');

export const temporaryName = (tag: string, serial = 0): string => `.gw-${tag}-${serial.toString(36)}`;

export const tagOfTemporary = (name: string): string | undefined => /^\.gw-([0-9a-f]{10})-[0-9a-z]+$/.exec(name)?.[1];

export class StagedFile {
  private closing: Promise<void> | undefined;

  private constructor(
    readonly file: VolumeFile,
    readonly temporary: Place,
    readonly target: Place,
  ) {}

  static async create(target: Place, mode: number, name = temporaryName(newTag())): Promise<StagedFile> {
    const temporary = childPlace(parentPlace(target), name);
    try {
      return new StagedFile(await target.volume.create(temporary.path, mode), temporary, target);
    } catch (error) {
      throw blamingTarget(error, temporary, target);
    }
  }

  /** Takes up a temporary file that an earlier run left. */
  static async reopen(target: Place, name: string): Promise<StagedFile> {
    const temporary = childPlace(parentPlace(target), name);
    return new StagedFile(await target.volume.open(temporary.path, { write: true, follow: false }), temporary, target);
  }

  get name(): string {
    return baseName(this.temporary.path);
  }

  /** A Windows host renames nothing that is open. */
  close(): Promise<void> {
    return (this.closing ??= this.file.close());
  }

  /** Gives the file its final name, or another in the same folder. After a failure it may be called again. */
  async commit({ replace }: { replace: boolean }, { volume, path } = this.target): Promise<void> {
    await this.close();
    try {
      await retryBriefly(() => volume.rename(this.temporary.path, path, { replace }));
    } catch (error) {
      throw error instanceof FsError ? error.with({ operation: 'write', path: formatPlace({ volume, path }) }) : error;
    }
  }

  /** Never fails, so it cannot hide the error that led here. Says whether the temporary file is gone. */
  async discard(): Promise<boolean> {
    await this.close().catch(() => undefined);
    return retryBriefly(() => this.temporary.volume.unlink(this.temporary.path)).then(
      () => true,
      (error: unknown) => hasCode(error, 'ENOENT'),
    );
  }

  /** The error as the user should see it: they have never heard of the temporary name. */
  blame(error: unknown): unknown {
    return blamingTarget(error, this.temporary, this.target);
  }
}

const blamingTarget = (error: unknown, temporary: Place, target: Place): unknown =>
  error instanceof FsError && error.path === formatPlace(temporary) ? error.with({ path: formatPlace(target) }) : error;

export interface AtomicWrite {
  /** For the new file, less the umask. `fill` can set an exact one. */
  mode: number;
  replace: boolean;
  /** Of the temporary file. */
  name?: string | undefined;
  /** Runs when the new file is whole, on the disk and closed. If it throws, the target is left as it is. */
  beforeRename?: () => Promise<void>;
}

/** Writes a whole file durably, or changes nothing. A link at `target` is replaced, not followed. */
export async function writeAtomically(
  target: Place,
  { mode, replace, name, beforeRename }: AtomicWrite,
  fill: (file: VolumeFile) => Promise<void>,
): Promise<void> {
  const staged = await StagedFile.create(target, mode, name);
  try {
    await fill(staged.file);
    await staged.file.fsync();
    await staged.close();
    await beforeRename?.();
    await staged.commit({ replace });
  } catch (error) {
    await staged.discard();
    throw staged.blame(error);
  }
  await target.volume.syncName(target.path);
}
