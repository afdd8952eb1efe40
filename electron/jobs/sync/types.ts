// What a sync is asked, and what comes of it.
import type { FileType } from '../../base/identity';
import type { Comparison } from '../compare/comparison';
import type { CompareRequest, Direction, SafetyStop, Side } from '../compare/types';

/** The side in a name is the one that changes. `keep-both` gives one version another name, and copies both across. */
export type Action = 'skip' | 'copy-to-left' | 'copy-to-right' | 'remove-left' | 'remove-right' | 'keep-both';

export interface SyncRules {
  direction: Direction;
  /** One way only: remove what the source lacks. */
  deletesExtras?: boolean | undefined;
}

export interface Plan {
  comparison: Comparison;
  /** One for each of its differences. */
  actions: readonly Action[];
}

export type FileCounts = Partial<Record<Side, number>>;

export interface SyncRequest extends Omit<CompareRequest, 'direction'>, SyncRules {
  kind: 'sync';
  /** One that the user has seen. Without it the job compares, and plans by the rules. */
  plan?: Plan | undefined;
  /** The user was told that the trash would keep what these sides lose. What it cannot take then stays. */
  trashPromisedOn?: readonly Side[] | undefined;
  /** The stops that the user has agreed to. One that has grown since stops the sync again. */
  confirmed?: readonly SafetyStop[] | 'all' | undefined;
  /** What the sides had before recent runs removed from them. A stop counts what has gone since, too. */
  earlierFileCounts?: FileCounts | undefined;
  /** Change nothing, and give the plan as the outcome. */
  isDryRun?: boolean | undefined;
}

/** With the attributes of what was copied or removed. */
export interface Change {
  path: string;
  action: Exclude<Action, 'skip'>;
  type: FileType;
  sizeBytes: number;
  mode: number;
  uid: number;
  gid: number;
  mtimeMs: number;
}

/** Both sides had changed the entry. Both now have both versions. */
export interface SyncConflict {
  path: string;
  /** The path of the version that gave way, and the side that it came from. */
  keptAs: string;
  keptFrom: Side;
}

/** Plain data, in the summary of the job. */
export interface SyncOutcome {
  /** Those that were not confirmed. If there are any, nothing was changed and the job has failed. */
  stops: SafetyStop[];
  conflicts: SyncConflict[];
  /** What was done. The window gets only the first MAX_LISTED_PROBLEMS. */
  changes: Change[];
  copiedCount: number;
  removedCount: number;
  /** Of the sides from which the plan removes something, as they were compared. */
  fileCountsBeforeRemovals?: FileCounts;
}
