// What the parts of a running sync hand to each other.
import type { FsError } from '../../base/errors';
import { locationOfSlot, type Folder, type Slot } from '../../volumes/folder';
import type { Location } from '../../volumes/location';
import type { Agreements } from '../compare/agreed/agreed-folder';
import type { Both, Difference, Side } from '../compare/types';
import type { Node } from '../compare/comparison';
import type { StepIndex } from '../journal/step-log';
import type { Transfer } from '../transfer/transfer';
import { refusal } from '../work/failures';
import type { Action, SyncOutcome } from './types';

export interface Work {
  transfer: Transfer;
  /** Has the nodes at or below which something is to be done. */
  actions: Map<Node, Action>;
  /** A two-way sync would take a copy that a power cut has torn for an edit, and one that it has lost for a deletion. */
  mustFlush: boolean;
  /** False if the user has seen the plan. */
  isByRules: boolean;
  trashPromisedOn: readonly Side[];
  /** What was removed or replaced where no trash could take it. A folder counts once. */
  goneForGood?: { first: Location; count: number };
  startedAtMs: number;
  outcome: SyncOutcome;
  note: (difference: Difference, action: Exclude<Action, 'skip'>) => void;
}

/** One folder while it is brought level. A side lacks it only where entries are removed from the other. */
export interface Site {
  folders: Both<Folder | undefined>;
  steps: Both<StepIndex | undefined>;
  agreements: Agreements;
  /** A name that has been given on each side, if any has. */
  given: Partial<Both<string>>;
}

export const slotOf = ({ folders }: Site, side: Side, name: string): Slot => ({
  folder: folders[side] as Folder,
  name,
});

export const changedSincePlan = (operation: string, slot: Slot): FsError =>
  refusal(
    'ESTALE',
    operation,
    locationOfSlot(slot),
    'It has changed since the folders were compared, and was left as it is.',
    'Synchronise again.',
  );
