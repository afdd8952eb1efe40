// What a working copy was made of, and what it last had in common with the share.
import * as z from 'zod/mini';
import type { FsError } from '../../base/errors';
import { Mutex } from '../../base/mutex';
import { VersionedFile } from '../../base/versioned-file';
import { isPlainName } from '../../volumes/location';
import { childPlace, type Place } from '../../volumes/volume';
import { storedLocationSchema } from '../stored';
import { RECORD_NAME } from './copy-folder';

/** A path below `file/`. It stays when a file's saves are sent to another location. */
const name = z.string().check(z.refine((path) => path.split('/').every(isPlainName)));

const fileSchema = z.object({
  name,
  location: storedLocationSchema,
  /** Undefined for a file that was made in the copy, until it has been sent. */
  base: z.optional(z.string()),
  /** What the share held when the copy was made. */
  fetched: z.optional(z.string()),
  /** A send that failed or was cut short may have got as far as the rename, and then the share no longer holds the base. */
  isInDoubt: z.optional(z.boolean()),
});

const contentsSchema = z.object({
  files: z.array(fileSchema),
  folders: z.array(z.object({ name, location: storedLocationSchema })),
  links: z.array(z.object({ name, target: z.string() })),
  /** When it was last handed out or sent, by the guest's clock. */
  usedAtMs: z.number(),
});

export type FileRecord = z.infer<typeof fileSchema>;
export type RecordContents = z.infer<typeof contentsSchema>;

/** Version 1 told of a single file. */
function parse(stored: unknown, version: number): RecordContents {
  if (version > 1) return contentsSchema.parse(stored);
  const { usedAtMs, ...file } = z.extend(fileSchema, { usedAtMs: z.number() }).parse(stored);
  return { files: [file], folders: [], links: [], usedAtMs };
}

const fileIn = (home: Place, onNotice: (notice: FsError) => void): VersionedFile<RecordContents> =>
  new VersionedFile(childPlace(home, RECORD_NAME).path, { version: 2, parse }, onNotice);

export class CopyRecord {
  readonly #file: VersionedFile<RecordContents>;
  readonly #writes = new Mutex();
  #isStored = true;

  constructor(
    home: Place,
    readonly contents: RecordContents,
    onNotice: (notice: FsError) => void,
  ) {
    this.#file = fileIn(home, onNotice);
  }

  /** Undefined if the folder holds no record that this release can use. */
  static async load(home: Place, onNotice: (notice: FsError) => void): Promise<CopyRecord | undefined> {
    const contents = await fileIn(home, onNotice).read();
    return contents && new CopyRecord(home, contents, onNotice);
  }

  /** Resolves once `contents` is on the disk as it is now. Callers that wait together share one write. */
  store(): Promise<void> {
    this.contents.usedAtMs = Date.now();
    this.#isStored = false;
    return this.#writes.run(async () => {
      if (this.#isStored) return;
      this.#isStored = true;
      await this.#file
        .update(() => this.contents)
        .catch((error: unknown) => {
          this.#isStored = false;
          throw error;
        });
    });
  }
}
