import * as z from 'zod/mini';
import { call, defineContract } from './core/define';
import type { Location } from './location';
import { locationSchema, textSchema } from './schemas';
import { sourcesSchema } from './transfers';

export interface Handed {
  /** Where other programs find each source. */
  paths: string[];
  /** Some are of working copies, since there can be no mount. */
  hasCopies: boolean;
}

/** If set, a large working copy is not made, and the call fails with EFBIG. A mount has no limit. */
const onlyIfModest = z.boolean();

/** Paths for other programs, and from them. */
export const handoutContract = defineContract('handout', {
  /** Starts the process that would mount the share. Nothing shows of it, so it may be asked on a mere chance. */
  warm: call(textSchema).gives(),
  /** Answers once the paths can be read. */
  paths: call(z.object({ sources: sourcesSchema, onlyIfModest })).gives<Handed>(),
  locate: call(z.array(textSchema)).gives<Location[]>(),
  openTerminal: call(z.object({ folder: locationSchema, onlyIfModest })).gives<{ isCopy: boolean }>(),
});
