// Unsaved text, one file to a document. A draft holds the whole text, so it opens even if its document has gone.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import * as z from 'zod/mini';
import type { FsError } from '../../base/errors';
import { VersionedFile } from '../../base/versioned-file';
import type { Location } from '../../volumes/location';
import { ENCODING_NAMES } from './encodings';
import { namesIn, storedLocationSchema } from '../stored';

export const textFormatSchema = z.object({
  encoding: z.enum(ENCODING_NAMES),
  byteOrderMark: z.boolean(),
  spellings: z.record(z.string(), z.hex()),
});

export const draftSchema = z.object({
  location: storedLocationSchema,
  /** The fingerprint of the document that the edits began from. */
  base: z.string(),
  format: textFormatSchema,
  text: z.string(),
});

export type Draft = z.infer<typeof draftSchema>;

const fileNameOf = ({ share, path }: Location): string =>
  `${createHash('sha256')
    .update(JSON.stringify([share, path]))
    .digest('hex')
    .slice(0, 32)}.json`;

export class Drafts {
  /** One object to a file, because that is what keeps its changes in order. */
  readonly #files = new Map<string, VersionedFile<Draft>>();
  readonly #folder: string;
  readonly #onNotice: (notice: FsError) => void;

  constructor(folder: string, onNotice: (notice: FsError) => void) {
    this.#folder = folder;
    this.#onNotice = onNotice;
  }

  read(location: Location): Promise<Draft | undefined> {
    return this.#file(fileNameOf(location)).read();
  }

  async keep(draft: Draft): Promise<void> {
    await this.#file(fileNameOf(draft.location)).update(() => draft);
  }

  discard(location: Location): Promise<void> {
    return this.#file(fileNameOf(location)).remove();
  }

  /** The documents that have a draft. */
  async locations(): Promise<Location[]> {
    const locations = [];
    for (const name of await namesIn(this.#folder)) {
      const draft = /^[0-9a-f]+\.json$/.test(name) ? await this.#file(name).read() : undefined;
      if (draft) locations.push(draft.location);
    }
    return locations;
  }

  #file(name: string): VersionedFile<Draft> {
    const format = { version: 1, parse: (stored: unknown) => draftSchema.parse(stored) };
    const file = this.#files.get(name) ?? new VersionedFile(join(this.#folder, name), format, this.#onNotice);
    this.#files.set(name, file);
    return file;
  }
}
