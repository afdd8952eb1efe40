import * as z from 'zod/mini';
import { call, defineContract } from './core/define';
import type { Explanation } from './core/wire';
import type { Location } from './location';
import { operationSchema, sourcesSchema, type Operation } from './transfers';

/** Files on the clipboard. The operation is `move` if they were cut. */
export interface Clip {
  operation: Operation;
  sources: Location[];
  /** About entries that name no file on the guest's disk. */
  problems: Explanation[];
}

const clipRequestSchema = z.object({ operation: operationSchema, sources: sourcesSchema, onlyIfModest: z.boolean() });
export type ClipRequest = z.infer<typeof clipRequestSchema>;

/** Exchanging files with the other programs of the desktop. */
export const desktopContract = defineContract('desktop', {
  /** Takes the clipboard at once, and answers when other programs can paste too. EFBIG: they would need a large copy. */
  setClip: call(clipRequestSchema).gives<{ hasCopies: boolean }>(),
  clip: call(z.void()).gives<Clip | undefined>(),
  /** As `clip`, and it clears a cut, which can be pasted only once. */
  takeClip: call(z.void()).gives<Clip | undefined>(),

  /** Gives the paths that a drag of the sources will carry, once they exist. */
  prepareDrag: call(sourcesSchema).gives<string[]>(),
  /** Hands what was last prepared to the desktop. The mouse button must still be down. */
  startDrag: call(z.void()).gives(),
});
