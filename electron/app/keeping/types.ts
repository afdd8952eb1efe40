// Plain data only: all of it crosses to the renderer as it is.
import type { Explanation } from '../../base/explain';
import type { SafetyStop } from '../../jobs/compare/types';
import type { Change, SyncConflict, SyncRequest } from '../../jobs/sync/types';
import type { Progress } from '../../jobs/types';
import type { Location } from '../../volumes/location';

export type PairSettings = Pick<SyncRequest, 'left' | 'right' | 'direction' | 'deletesExtras' | 'checksum' | 'exclude'>;

export type Activity =
  | { kind: 'starting' | 'idle' | 'kept-elsewhere' }
  | { kind: 'syncing'; progress: Progress }
  /** Nothing is changed until the user agrees, or the cause has gone. */
  | { kind: 'asking'; stops: SafetyStop[] }
  | { kind: 'cut-off'; problem: Explanation };

export interface KeeperStatus {
  activity: Activity;
  /** What could not be synced, and is tried again. Only the first are listed. */
  problems: Explanation[];
  problemCount: number;
}

/** A sync that changed something. */
export interface Run {
  id: string;
  endedAtMs: number;
  copiedCount: number;
  removedCount: number;
  /** The first few. */
  changes: Change[];
  changeCount: number;
  /** The first few, such as that an edit in the destination was replaced. Conflicts have their own list. */
  warnings: Explanation[];
  undo: 'possible' | 'impossible' | 'done';
}

export type KeptConflict = SyncConflict & { atMs: number };

export interface PairView {
  id: string;
  settings: PairSettings;
  /** Undefined while it is paused. */
  status: KeeperStatus | undefined;
  /** When a run last changed something, or found that nothing needed it. */
  syncedAtMs: number | undefined;
  /** Newest first, since the window was opened. */
  runs: Run[];
  conflicts: (KeptConflict & Record<'current' | 'other', Location>)[];
}

/** `other` is the version that gave way, and got another name. */
export type ConflictChoice = 'current' | 'other' | 'both';
