import * as z from 'zod/mini';
import type { Barrier } from '../../app/mounting/other-accounts';
import type { Explanation } from '../../base/explain';
import { call, defineContract, event } from './core/define';
import { textSchema } from './schemas';

export interface SwitchState {
  /** `when-connected` is a setting of earlier releases. The switch is then off. */
  mounts: 'at-login' | 'when-connected' | 'on-demand';
  /** Where it is or will be. */
  mountPoint: string;
  /** What to install or mend, if FUSE cannot be used or the share is not mounted as it should be. */
  problem: Explanation | undefined;
  /** What keeps other accounts out. */
  barrier: Barrier | undefined;
}

export interface LiveMount {
  share: string;
  point: string;
  readOnly: boolean;
}

export interface MountsStatus {
  mounts: LiveMount[];
  /** The shares whose switch is on. */
  atLogin: string[];
}

const shareSchema = z.object({ share: textSchema });

/** Shares as other programs see them. */
export const mountingContract = defineContract('mounting', {
  state: call(shareSchema).gives<SwitchState>(),
  /** Without a folder, at the one that `state` gives. */
  turnOn: call(z.extend(shareSchema, { mountPoint: z.optional(textSchema) })).gives(),
  /** Also takes away a mount that was made on demand. */
  turnOff: call(shareSchema).gives(),
  /** At once, and at every change. */
  status: event(z.void()).gives<MountsStatus>(),
});
