import * as z from 'zod/mini';
import type { Explanation } from '../../base/explain';
import { call, defineContract, event } from './core/define';
import { locationSchema, textSchema } from './schemas';

export interface SwitchState {
  on: boolean;
  /** The stored one, or a suggestion. */
  mountPoint: string;
  /** What to install or mend, if FUSE cannot be used. */
  unavailable: Explanation | undefined;
}

export interface LiveMount {
  share: string;
  point: string;
}

const shareSchema = z.object({ share: textSchema });

/** Shares as other programs see them. */
export const mountingContract = defineContract('mounting', {
  state: call(shareSchema).gives<SwitchState>(),
  turnOn: call(z.extend(shareSchema, { mountPoint: textSchema })).gives(),
  turnOff: call(shareSchema).gives(),
  /** At once, and at every change. */
  mounts: event(z.void()).gives<LiveMount[]>(),
  /** The mounts that programs are using, with those programs in words. */
  inUse: call(z.void()).gives<{ point: string; users: string }[]>(),
  openTerminal: call(locationSchema).gives(),
});
