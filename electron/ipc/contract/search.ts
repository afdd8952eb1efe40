import * as z from 'zod/mini';
import type { MatchingLine } from '../../documents/text/text-finder';
import type { FileType } from '../../volumes/volume';
import { call, defineContract, stream } from './core/define';
import type { Explanation } from './core/wire';
import { excludeSchema } from './exclusions';
import type { Location } from './location';
import { locationSchema, textSchema } from './schemas';

export interface Hit {
  location: Location;
  type: FileType;
  /** A folder, or a link that leads to one. */
  isFolder: boolean;
  sizeBytes: number;
  mtimeMs: number;
  /** If it was found by its text. */
  line: MatchingLine | undefined;
}

export interface HitPage {
  hits: Hit[];
  /** What could not be looked through. */
  problems: Explanation[];
}

export const searchContract = defineContract('search', {
  /** `name` is part of a name, or a pattern for all of it if it has `*` or `?`. What is found matches both texts. */
  find: stream(
    z.object({
      folder: locationSchema,
      name: textSchema,
      content: textSchema,
      matchCase: z.boolean(),
      exclude: z.optional(excludeSchema),
    }),
  ).gives<HitPage>(),
  /** Whether each is sure to be gone. */
  areGone: call(z.array(locationSchema)).gives<boolean[]>(),
});
