import * as z from 'zod/mini';
import type { LossRecord, LostWrite } from '../../app/lost-writes';
import { call, defineContract, event } from './core/define';
import { textSchema } from './schemas';

export type { LossRecord, LostWrite };

/** What programs wrote to a mount, of this process or any other, and the host did not get. */
export const lostWritesContract = defineContract('lostWrites', {
  /** At once, and at every change. */
  record: event(z.void()).gives<LossRecord>(),
  /** Gives what is left. */
  dismiss: call(z.object({ ids: z.array(textSchema), omitted: z.int().check(z.nonnegative()) })).gives<LossRecord>(),
});
