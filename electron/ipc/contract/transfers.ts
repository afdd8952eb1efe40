import * as z from 'zod/mini';
import type { InterruptedJob, JobSnapshot } from '../../jobs/types';
import { call, defineContract, event } from './core/define';
import { excludeSchema } from './exclusions';
import type { Location } from './location';
import { locationSchema, textSchema } from './schemas';

export type * from '../../jobs/types';

export const operationSchema = z.enum(['copy', 'move']);
export type Operation = z.infer<typeof operationSchema>;

export const sourcesSchema = z.array(locationSchema).check(z.minLength(1));

export const preferencesSchema = z.object({ verify: z.boolean() });
export type TransferPreferences = z.infer<typeof preferencesSchema>;

const job = z.object({ id: textSchema });
const intoFolder = z.object({ sources: sourcesSchema, folder: locationSchema });

export const transfersContract = defineContract('transfers', {
  /** The calls that start a job give its id at once. */
  transfer: call(
    z.extend(intoFolder, { operation: operationSchema, exclude: z.optional(excludeSchema) }),
  ).gives<string>(),
  apply: call(
    z.object({ kind: z.enum(['delete', 'trash', 'restore', 'purge']), sources: sourcesSchema }),
  ).gives<string>(),
  undo: call(job).gives<string>(),
  /** Takes the id of the undo. */
  redo: call(job).gives<string>(),
  retry: call(job).gives<string>(),

  /** First every job there is, oldest first, then each one as it changes. */
  jobs: event(z.void()).gives<{ snapshots: JobSnapshot[]; cleared?: string[] }>(),
  control: call(z.extend(job, { action: z.enum(['pause', 'resume', 'cancel']) })).gives(),
  answer: call(
    z.extend(job, {
      questionId: z.number(),
      choice: z.enum([
        'overwrite',
        'skip',
        'rename',
        'newer',
        'merge',
        'copy-target',
        'store-links',
        'retry',
        'use-name',
        'replace-characters',
      ]),
      name: z.optional(textSchema),
      applyToAll: z.boolean(),
    }),
  ).gives(),
  /** Why a name will not do as the answer to a job's question, if it will not. */
  vetName: call(z.extend(job, { questionId: z.number(), name: textSchema })).gives<string | undefined>(),
  /** Takes ended jobs out of the drawer, also for a reloaded page. They can still be undone. */
  clear: call(z.array(textSchema)).gives(),

  interrupted: call(z.void()).gives<InterruptedJob[]>(),
  resumeInterrupted: call(job).gives<string>(),
  discardInterrupted: call(job).gives(),

  preferences: call(z.void()).gives<TransferPreferences>(),
  setPreferences: call(preferencesSchema).gives(),

  /** Makes links to the sources in the folder, and gives them. */
  link: call(intoFolder).gives<Location[]>(),
  /** Whether two folders are in one share, or on one file system of the guest. */
  onSameDisk: call(z.tuple([locationSchema, locationSchema])).gives<boolean>(),
});
