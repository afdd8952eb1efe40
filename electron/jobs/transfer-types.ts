import type { Semaphore } from '../base/semaphore';
import type { FileInfo, Place } from '../volumes/volume';
import type { Job } from './job';
import type { Journal } from './journal';
import type { PlanEntry } from './plan-entries';
import type { TransferRequest } from './types';

/** One run of a copy or a move. */
export interface Transfer {
  job: Job;
  request: TransferRequest;
  journal: Journal;
  /** An earlier run may have done part of the work. */
  continues: boolean;
  largeFiles: Semaphore;
  /** A volume that refuses times and modes refuses all of them, which is worth saying once. */
  hasLostAttributes: boolean;
  /** What probing has shown of two folders, by both their names. */
  areOneFolder: Map<string, Promise<boolean>>;
}

/** An entry on its way. */
export interface Pair {
  entry: PlanEntry;
  source: Place;
  target: Place;
  /** The source goes once it has arrived. */
  moves: boolean;
  /** How the folder of `target` came to be. In one that this job made, no name is taken. */
  parent: 'named' | 'merged' | 'made';
  /** Another target of this job that the volume may take for the same name. */
  twinPath?: string | undefined;
  /** An earlier run made this folder, or had leave to merge with it. */
  wasEntered?: boolean | undefined;
  /** The real paths of the links whose targets are being copied in their stead. */
  followedLinks?: readonly string[] | undefined;
}

export type Destination =
  | { action: 'create'; place: Place }
  /** `keep`: an earlier run has put this very entry there. */
  | { action: 'replace' | 'merge' | 'keep'; place: Place; existing: FileInfo };
