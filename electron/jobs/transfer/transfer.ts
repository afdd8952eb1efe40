// What the parts of a transfer hand to each other.
import { withoutCtime, type Version } from '../../base/identity';
import type { Mutex } from '../../base/mutex';
import type { Semaphore } from '../../base/semaphore';
import type { Folder, Slot } from '../../volumes/folder';
import type { SamePlace } from '../../volumes/same-place';
import type { FileInfo } from '../../volumes/volume';
import type { Journal } from '../journal/journal';
import type { Step } from '../journal/step';
import type { StepIndex } from '../journal/step-log';
import type { PlanEntry } from '../plan/plan-entries';
import type { TransferRequest } from '../types';
import type { Job } from '../work/job';

/** For a move that takes back another: the step of that one which put an entry where it is now. */
export type Reversal = (source: Slot) => Step | undefined;

/** One run of a copy or a move. */
export interface Transfer {
  job: Job;
  request: TransferRequest;
  journal: Journal;
  reversal: Reversal | undefined;
  samePlace: SamePlace;
  largeFiles: Semaphore;
  /** What a link will mean depends on the other links that replace something. */
  linkReplacements: Mutex;
  /** Two of its entries went for one name. Without its steps, a second run would let one replace the other. */
  hasClashed: boolean;
}

/** An entry on its way. */
export interface Pair {
  entry: PlanEntry;
  source: Slot;
  target: Slot;
  /** The source goes once it has arrived. */
  moves: boolean;
  /** How the folder of `target` came to be. In one that this run made, no name is taken. */
  parent: 'named' | 'merged' | 'made' | 'made-earlier';
  /** The steps into that folder. */
  steps: StepIndex;
  /** The source folder that was named, for what lies in it. */
  top?: Folder | undefined;
  /** The real paths of the links whose targets are being copied in their stead. */
  followedLinks?: readonly string[] | undefined;
}

/** Where an entry goes, and what was seen of both ends in deciding that. */
export type Destination =
  | { action: 'create'; slot: Slot }
  /** `keep`: an earlier run has put this very entry there. */
  | { action: 'replace' | 'merge' | 'keep'; slot: Slot; existing: FileInfo; source: FileInfo };

/** What may be replaced. Replacing one name of a file moves the ctime that its other names show. */
export function replacedAt(destination: Destination): Version | undefined {
  if (destination.action !== 'replace') return undefined;
  return (destination.existing.hostLinks ?? 1) > 1 ? withoutCtime(destination.existing) : destination.existing;
}
