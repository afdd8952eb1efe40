import * as z from 'zod/mini';
import type { TrashEntry } from '../../jobs/types';
import { call, defineContract } from './core/define';
import type { Explanation } from './core/wire';
import type { Location } from './location';
import { sourcesSchema } from './transfers';

export type { TrashEntry };

export interface TrashContents {
  entries: TrashEntry[];
  problems: Explanation[];
}

export const trashContract = defineContract('trash', {
  /** Tells apart the sources that no trash takes, and that could only be deleted for good. */
  sort: call(sourcesSchema).gives<{ accepted: Location[]; refused: Location[]; why: Explanation | undefined }>(),
  /** The guest's trashes and those of the connected shares, newest first. */
  list: call(z.void()).gives<TrashContents>(),
});
