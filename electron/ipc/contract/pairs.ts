import * as z from 'zod/mini';
import type { PairView } from '../../app/keeping/types';
import type { Explanation } from '../../base/explain';
import { call, defineContract, event } from './core/define';
import { excludeSchema } from './exclusions';
import { locationSchema, textSchema } from './schemas';

export type * from '../../app/keeping/types';
export type { SafetyStop } from '../../jobs/compare/types';

const pair = z.object({ id: textSchema });

const settingsSchema = z.object({
  left: locationSchema,
  right: locationSchema,
  direction: z.enum(['to-right', 'to-left', 'both']),
  deletesExtras: z.optional(z.boolean()),
  checksum: z.optional(z.boolean()),
  exclude: z.optional(z.readonly(excludeSchema)),
});

const stopSchema = z.object({
  kind: z.enum(['missing', 'replaced', 'emptied', 'most-removed']),
  side: z.enum(['left', 'right']),
  location: locationSchema,
  removedCount: z.number(),
  fileCount: z.number(),
});

/** The folders that are kept in sync while the window is open. They start with the first request. */
export const pairsContract = defineContract('pairs', {
  /** At once, and at every change. */
  pairs: event(z.void()).gives<PairView[]>(),
  /** Without an id it adds a pair. Gives the id. */
  save: call(z.object({ id: z.optional(textSchema), settings: settingsSchema })).gives<string>(),
  remove: call(pair).gives(),
  setPaused: call(z.extend(pair, { isPaused: z.boolean() })).gives(),
  syncNow: call(pair).gives(),
  /** Agrees to the stops as the user saw them. */
  confirm: call(z.extend(pair, { stops: z.array(stopSchema) })).gives(),
  /** Pauses the pair too. Gives what could not be taken back. */
  undo: call(z.extend(pair, { runId: textSchema })).gives<Explanation[]>(),
  /** Conflicts go by the path of the version that gave way. Gives the failure at which it stopped, if any. */
  settle: call(z.extend(pair, { keptAs: z.array(textSchema), choice: z.enum(['current', 'other', 'both']) })).gives<
    Explanation | undefined
  >(),
});
