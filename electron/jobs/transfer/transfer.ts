// What the parts of a transfer hand to each other.
import type { Mutex } from '../../base/mutex';
import type { Semaphore } from '../../base/semaphore';
import type { Folder, Sighting, Slot } from '../../volumes/folder';
import type { Location } from '../../volumes/location';
import type { SamePlace } from '../../volumes/same-place';
import type { FileInfo } from '../../volumes/volume';
import type { Journal } from '../journal/journal';
import type { Redone } from '../journal/redone';
import type { Step } from '../journal/step';
import type { StepIndex, StepLog } from '../journal/step-log';
import type { PlanEntry } from '../plan/plan-entries';
import type { TransferRequest } from '../types';
import type { Job } from '../work/job';
import type { LeftOut } from './left-out';

/** For a move that takes back another: the step of that one which put an entry where it is now. */
export type Reversal = (source: Slot) => Step | undefined;

/** Keeps what is replaced. `reserve` and `take` fail with EEXIST if the conflict has to be decided anew. */
export interface ReplacedFiles {
  canKeep(slot: Slot): Promise<boolean>;
  reserve(slot: Slot): Promise<Location>;
  /** Only if it is unchanged. */
  take(old: Sighting, at: Location): Promise<void>;
  /** Gives the step's old file its name again if it was taken, replacing nothing, and gives up its place. */
  bringBack(step: Step, slot: Slot): Promise<void>;
  /** Takes back each replacement that a run left between its two renames. */
  mend(steps: StepLog): Promise<void>;
}

/** One run of a copy or a move. */
export interface Transfer {
  job: Job;
  request: TransferRequest;
  journal: Journal;
  reversal: Reversal | undefined;
  redone: Redone | undefined;
  replaced: ReplacedFiles;
  leftOut: LeftOut;
  samePlace: SamePlace;
  largeFiles: Semaphore;
  /** What a link will mean depends on the other links that replace something. */
  linkReplacements: Mutex;
  /** Two of its entries went for one name. Without its steps, a second run would let one replace the other. */
  hasClashed: boolean;
  /** Whether new folders may be filled under a temporary name. Not after that has failed once. */
  stagesTrees: boolean;
}

/** For an entry whose fate a sync has planned. The conflict policy has no say in it. */
export interface Planned {
  /** Decides where it goes and has `put` put it there, as `claim` in conflicts.ts does. */
  claim: (put: (destination: Destination) => Promise<boolean>) => Promise<Destination | undefined>;
  mustFlush: boolean;
  /** Of the file that it replaces, which is a better guess than a mode that the host has made up. */
  replacedMode: number | undefined;
  /** Brings the entries of a folder. Says whether all have arrived. */
  fill: ((ends: { from: Folder; into: Folder }) => Promise<boolean>) | undefined;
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
  /** As the patterns of what is left out see it. Only a copy keeps track of it. */
  pathFromTop?: string | undefined;
  /** The real paths of the links whose targets are being copied in their stead. */
  followedLinks?: readonly string[] | undefined;
  planned?: Planned | undefined;
}

/** Where an entry goes, and what was seen of both ends in deciding that. */
export type Destination =
  | { action: 'create'; slot: Slot }
  /** `keep`: an earlier run has put this very entry there. */
  | {
      action: 'replace' | 'merge' | 'keep';
      slot: Slot;
      existing: FileInfo;
      source: FileInfo;
      /** What the user was told would become of a file that they chose to replace. */
      goesTo?: 'trash' | 'nowhere' | undefined;
    };
