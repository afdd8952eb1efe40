import * as z from 'zod/mini';
import type { Application } from '../../documents/applications/applications';
import type { CopySummary } from '../../documents/working-copies/working-copies';
import { call, defineContract, event, stream } from './core/define';
import type { Location } from './location';
import { locationSchema, textSchema } from './schemas';

export type { Application, CopySummary };

const id = z.string();
const file = z.object({ id, name: z.string() });

export const openWithContract = defineContract('openWith', {
  applications: call(locationSchema).gives<Application[]>(),
  /** Starts the command on the file. Where that takes a working copy, it tells how much of it has been made, up to 1. */
  open: stream(z.object({ location: locationSchema, command: textSchema })).gives<number>(),

  /** The working copies, at once and at each change. */
  copies: event(z.void()).gives<CopySummary[]>(),
  /** Sends what has been saved, and gives the copies as they are then. */
  flush: call(z.void()).gives<CopySummary[]>(),
  retry: call(id).gives(),
  /** `found` is the fingerprint of the share's file as the user saw it. */
  overwrite: call(z.extend(file, { found: z.optional(z.string()) })).gives(),
  keepBoth: call(file).gives<Location>(),
  /** Removes one file from a copy, if it still has the fingerprint that the user has seen and rejected. */
  giveUp: call(z.extend(file, { rejected: z.string() })).gives(),
  /**
   * False if the copy holds work that has not reached the share, and was kept. `discard` takes the work that the last
   * refusal found, and none saved since. `givingUp` is the fingerprint of a version that the user has seen and rejected.
   */
  remove: call(z.object({ id, discard: z.boolean(), givingUp: z.optional(z.string()) })).gives<boolean>(),
});
