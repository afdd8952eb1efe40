import * as z from 'zod/mini';
import { call, defineContract } from './core/define';
import { sourcesSchema } from './transfers';

export interface Offer {
  /** Where other programs will find each source. */
  paths: string[];
  /** Set if some of the paths are of copies, which exist only once this batch has been filled. */
  batch: number | undefined;
}

export const stagingContract = defineContract(
  'staging',
  {
    /** Touches neither the host nor the sources. */
    offer: call(sourcesSchema).gives<Offer>(),
    /** Fails with EFBIG, having copied nothing, if the sources are more than can be ready in time. */
    fill: call(z.object({ batch: z.int() })).gives(),
  },
  'shell',
);
