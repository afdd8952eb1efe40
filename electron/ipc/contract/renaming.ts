import * as z from 'zod/mini';
import type { FolderRules } from '../../base/new-names';
import { call, defineContract } from './core/define';
import { locationSchema, nameSchema } from './schemas';

export interface FolderSurvey {
  rules: FolderRules;
  /** Of all its entries, hidden ones too. Joined by slashes, which no name holds. */
  names: string;
}

export const renamingContract = defineContract('renaming', {
  survey: call(locationSchema).gives<FolderSurvey>(),
  /** Runs as a job, which reports for itself. Gives the new names of the entries that got them, once it has ended. */
  rename: call(
    z.object({
      folder: locationSchema,
      renames: z.array(z.object({ name: nameSchema, newName: nameSchema })).check(z.minLength(1)),
    }),
  ).gives<string[]>(),
});
