import * as z from 'zod/mini';
import { call, defineContract, event, stream } from './core/define';
import type { Explanation } from './core/wire';
import type { Location } from './location';
import { locationSchema, nameSchema, textSchema } from './schemas';

/** One string and a few arrays cross two process boundaries far faster than thousands of objects. */
export interface ListingPage {
  /** Joined by slashes, which no name holds. */
  names: string;
  modes: Uint32Array;
  uids: Uint32Array;
  sizesBytes: Float64Array;
  mtimesMs: Float64Array;
  /** Those of all pages add up to the folder's, modulo 2^32. */
  digest: number;
  /** Names that had to be left out. */
  problems: Explanation[];
}

export interface LinkInfo {
  target: string;
  /** `outside` is out of the share, where it is never followed. */
  leadsTo: 'file' | 'folder' | 'outside' | 'nothing';
}

const newEntry = z.object({ folder: locationSchema, name: nameSchema });

/** `oldName` is given for an entry that is being renamed, which does not stand in its own way. */
const nameQuestion = z.extend(newEntry, { isFolder: z.optional(z.boolean()), oldName: z.optional(nameSchema) });
export type NameQuestion = z.infer<typeof nameQuestion>;

export const browsingContract = defineContract('browsing', {
  list: stream(locationSchema).gives<ListingPage>(),
  /** Answers when the folder may no longer list as it did. */
  untilOutdated: call(z.object({ folder: locationSchema, entryCount: z.uint32(), digest: z.uint32() })).gives(),
  /** Undefined for a name that is no longer a link. */
  links: call(z.object({ folder: locationSchema, names: z.array(nameSchema).check(z.maxLength(1000)) })).gives<
    (LinkInfo | undefined)[]
  >(),
  /** Follows links, and fails if they lead nowhere. */
  isFolder: call(locationSchema).gives<boolean>(),
  /** Some of the subfolders whose names begin so, whatever the case. */
  complete: call(z.object({ folder: locationSchema, prefix: textSchema })).gives<string[]>(),
  userNames: call(z.void()).gives<[uid: number, name: string][]>(),
  /** A job has ended, so folders may have changed. */
  touched: event(z.void()).gives(),

  /** Why the folder cannot hold the name or has it already, if so, and a free name that it can hold. */
  vetName: call(nameQuestion).gives<{ cause: string; proposal: string } | undefined>(),
  rename: call(z.object({ source: locationSchema, name: nameSchema })).gives<Location>(),
  makeFolder: call(newEntry).gives<Location>(),
  makeFile: call(newEntry).gives<Location>(),
  makeLink: call(z.extend(newEntry, { target: textSchema.check(z.minLength(1)) })).gives<Location>(),
});
