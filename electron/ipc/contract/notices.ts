import * as z from 'zod/mini';
import { defineContract, event } from './core/define';
import type { Explanation } from './core/wire';

export const noticesContract = defineContract('notices', {
  /** Failures that belong to no request, those from before the page was up included. */
  raised: event(z.void()).gives<Explanation>(),
});
