// The inode numbers that one mount of a share leaves for the next. Only a host that tells no numbers needs any.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod/mini';
import { toFsError, type FsError } from '../base/errors';
import { VersionedFile } from '../base/versioned-file';
import { NumbersByName, type KeptNumber } from '../fuse/inode-numbers';
import { shareKey } from '../settings/share-names';

const numberSchema = z.int().check(z.positive());
const schema = z.object({ kept: z.array(z.object({ folder: numberSchema, name: z.string(), number: numberSchema })) });

export class KeptNumbers {
  readonly #file: VersionedFile<z.infer<typeof schema>>;
  readonly #onNotice: (notice: FsError) => void;
  #loaded: KeptNumber[] = [];

  constructor(stateFolder: string, share: string, onNotice: (notice: FsError) => void) {
    // A share's name may be no fit name for a file.
    const name = `${createHash('sha256').update(shareKey(share)).digest('hex').slice(0, 32)}.json`;
    const format = { version: 1, parse: (stored: unknown) => schema.parse(stored) };
    this.#file = new VersionedFile(join(stateFolder, 'inode-numbers', name), format, onNotice);
    this.#onNotice = onNotice;
  }

  async load(): Promise<NumbersByName> {
    this.#loaded = (await this.#file.read())?.kept ?? [];
    return new NumbersByName(this.#loaded);
  }

  /** Never rejects: at worst some renamed files get new numbers. */
  async save({ kept }: NumbersByName): Promise<void> {
    if (isDeepStrictEqual(kept, this.#loaded)) return;
    await this.#file
      .update(() => ({ kept }))
      .catch((error: unknown) => this.#onNotice(toFsError(error, { operation: 'save', path: this.#file.path })));
  }
}
