// A save that a crash or a lost host cuts short leaves its temporary file among the user's own. So each is written down
// before it is made. Only one window runs at a time: whatever this one is not writing, nobody is.
import * as z from 'zod/mini';
import { ignoring, toFsError, type FsError } from '../../base/errors';
import { VersionedFile } from '../../base/versioned-file';
import type { Folder } from '../../volumes/folder';
import { baseName, childOf, parentOf, sameLocation, type Location } from '../../volumes/location';
import { tagOfTemporary, temporaryName } from '../../volumes/temporary-names';
import { withFolder, type Resolve } from '../../volumes/volume';
import { ignoringAbsence } from '../contents';
import { storedLocationSchema } from '../stored';

const schema = z.object({
  temporaryFiles: z.array(storedLocationSchema.check(z.refine(({ path }) => tagOfTemporary(baseName(path))))),
});

export class UnfinishedSaves {
  readonly #file: VersionedFile<z.infer<typeof schema>>;
  readonly #resolve: Resolve;
  readonly #onNotice: (notice: FsError) => void;
  readonly #namesInUse = new Set<string>();

  constructor(path: string, resolve: Resolve, onNotice: (notice: FsError) => void) {
    this.#file = new VersionedFile(path, { version: 1, parse: (stored) => schema.parse(stored) }, onNotice);
    this.#resolve = resolve;
    this.#onNotice = onNotice;
  }

  /** `save` gets the name for its temporary file in `folder`. Only one that was `saved` has surely left nothing. */
  async during<T extends { kind: string }>(folder: Location, save: (temporaryName: string) => Promise<T>): Promise<T> {
    const name = temporaryName();
    const location = childOf(folder, name);
    this.#namesInUse.add(name);
    try {
      await this.#change((files) => [...files, location]);
      const outcome = await save(name);
      if (outcome.kind === 'saved') await this.#forget(location);
      return outcome;
    } finally {
      this.#namesInUse.delete(name);
      await this.clearAway();
    }
  }

  /** Never rejects. A file that cannot be reached now is tried again next time. */
  async clearAway(): Promise<void> {
    for (const location of (await this.#file.read())?.temporaryFiles ?? []) {
      if (!this.#namesInUse.has(baseName(location.path))) await this.#remove(location).catch(() => undefined);
    }
  }

  async #remove(location: Location): Promise<void> {
    const clear = (folder: Folder) => folder.discard(baseName(location.path)).then(() => folder.clearLeftovers());
    await withFolder(await this.#resolve(parentOf(location)), clear)
      .catch(ignoringAbsence)
      .catch(ignoring('ENOTDIR'));
    await this.#forget(location);
  }

  #forget(location: Location): Promise<void> {
    return this.#change((files) => files.filter((other) => !sameLocation(other, location)));
  }

  /** A full disk in the guest must not keep the user from saving to a share. */
  async #change(edit: (files: Location[]) => Location[]): Promise<void> {
    await this.#file
      .update((stored) => ({ temporaryFiles: edit(stored?.temporaryFiles ?? []) }))
      .catch((error: unknown) => this.#onNotice(toFsError(error, { operation: 'save', path: this.#file.path })));
  }
}
