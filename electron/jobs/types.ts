// Plain data only, but for the plan in a sync's request: all else crosses to the renderer as it is.
import type { Explanation } from '../base/explain';
import type { Rename } from '../base/new-names';
import type { Location } from '../volumes/location';
import type { FileType } from '../volumes/volume';
import type { SyncOutcome, SyncRequest } from './sync/types';

/** `target` is the whole new path, name included. */
export interface TransferItem {
  source: Location;
  target: Location;
  /** The patterns of `exclude` start in this folder itself. Otherwise they start in the one that holds it. */
  isTop?: boolean | undefined;
}

/** What to do when a name is taken. Except with `ask`, a folder merges with a folder and the policy applies inside. */
export type ConflictPolicy = 'ask' | 'fail' | 'skip' | 'overwrite' | 'rename' | 'newer';

export interface TransferRequest {
  kind: 'copy' | 'move';
  items: TransferItem[];
  onConflict: ConflictPolicy;
  /** Read each copy back and compare it before it gets its name. */
  verify?: boolean | undefined;
  /** Gives each name that the target cannot hold one that it can. Otherwise `ask` asks, and the rest refuse the job. */
  replaceNames?: boolean | undefined;
  /** What a copy leaves out, as the lines of a .gitignore. */
  exclude?: string[] | undefined;
}

/** New names for entries of one folder, given all at once, so that they may be swapped. */
export interface RenameSeveralRequest {
  kind: 'rename-several';
  folder: Location;
  renames: Rename[];
}

export type JobRequest =
  | TransferRequest
  | SyncRequest
  | RenameSeveralRequest
  | { kind: 'rename'; source: Location; name: string }
  | { kind: 'mkdir'; target: Location }
  /** For good, and with everything below. */
  | { kind: 'delete'; sources: Location[] }
  | { kind: 'trash'; sources: Location[] }
  /** `sources` are the `location`s of trash entries. */
  | { kind: 'restore'; sources: Location[]; onConflict: ConflictPolicy }
  | { kind: 'purge'; sources: Location[] }
  | { kind: 'undo'; jobId: string };

export type JobKind = JobRequest['kind'];

/** `failed` means that the job ran to its end or had to stop, and that some entry was not done. */
export type JobState = 'queued' | 'running' | 'paused' | 'asking' | 'disconnected' | 'done' | 'failed' | 'cancelled';

export interface Progress {
  /** While true the totals still grow. */
  counting: boolean;
  totalBytes: number;
  doneBytes: number;
  /** Files, folders and links. An entry that was skipped or failed counts as done. */
  totalEntries: number;
  doneEntries: number;
  bytesPerSecond: number;
  remainingMs: number | undefined;
  /** The entry begun last, as the user would type it. */
  current: string | undefined;
}

export interface ConflictSide {
  location: Location;
  type: FileType;
  sizeBytes: number;
  mtimeMs: number;
}

export type ConflictChoice = 'overwrite' | 'skip' | 'rename' | 'newer' | 'merge' | 'use-name';
/** Whoever answers `store-links` has first turned on the option mfsymlinks for the question's `targetShare`. */
export type LinkChoice = 'skip' | 'copy-target' | 'store-links';
export type BusyChoice = 'retry' | 'skip';
export type NameChoice = 'use-name' | 'replace-characters' | 'skip';

/** An entry whose name the target would refuse or alter. */
export interface UnfitName {
  source: Location;
  /** As it was asked for. */
  target: Location;
  type: FileType;
  cause: string;
  /** A name that the target can hold, and that nothing else there or in the job has. */
  proposal: string;
}

/** `choices` are those that make sense here. `rename` keeps both. */
export type QuestionBody =
  | {
      kind: 'conflict';
      source: ConflictSide;
      target: ConflictSide;
      /** Whether a replaced file would go to the trash, from where undo brings it back. */
      keepsReplaced: boolean;
      choices: ConflictChoice[];
    }
  | {
      kind: 'link';
      source: Location;
      linkTarget: string;
      targetShare: string | null;
      problem: Explanation;
      choices: LinkChoice[];
    }
  | { kind: 'busy'; location: Location; problem: Explanation; choices: BusyChoice[] }
  | ({
      kind: 'name';
      /** How many more are known to follow. */ othersCount: number;
      choices: NameChoice[];
    } & UnfitName);

export type Question = QuestionBody & { id: number };

export interface Answer {
  questionId: number;
  choice: ConflictChoice | LinkChoice | BusyChoice | NameChoice;
  /** For `use-name`. */
  name?: string | undefined;
  /** Give the same answer to this job's later questions of the same kind. */
  applyToAll?: boolean | undefined;
}

export interface Summary {
  /** What was copied, moved or removed. A folder moved by one rename counts once. */
  files: number;
  folders: number;
  links: number;
  bytes: number;
  /** Left alone by choice, or as a pipe, socket or device. */
  skippedCount: number;
  failedCount: number;
  /** Matched by `exclude`. A folder counts once. */
  excludedCount: number;
  /** Each names its entry and the cause. Only the first MAX_LISTED_PROBLEMS are listed. */
  skipped: Explanation[];
  failures: Explanation[];
  /** About entries that were done, but not quite as asked. */
  warnings: Explanation[];
  /** Entries that arrived under another name, since the target cannot hold theirs. Listed as far as failures are. */
  renamedCount: number;
  renamed: { source: Location; name: string }[];
  /** The first few of the names for which the whole job was refused. */
  unfitNames: UnfitName[];
  /** Where the items that were named ended up, which "keep both" may have changed. */
  results: Location[];
  sync?: SyncOutcome;
  /** Entries that have another name in the same folder now, for whatever has them open. */
  newPlaces: TransferItem[];
}

export interface JobSnapshot {
  id: string;
  kind: JobKind;
  /** The first of the items named, how many there are, and the folder that they go to. */
  subject: { first: Location | undefined; count: number; destination: Location | undefined };
  state: JobState;
  progress: Progress;
  /** Set while the job waits for an answer. */
  question: Question | undefined;
  /** Set once the job has ended. */
  summary: Summary | undefined;
  canRetry: boolean;
  canUndo: boolean;
  /** Of an undo that can be taken back: the kind of job that this would do again. */
  redoKind: JobKind | undefined;
  isRedo: boolean;
}

/** A transfer or a renaming that a crash or a lost connection cut short, found in the journal. */
export interface InterruptedJob {
  id: string;
  request: TransferRequest | RenameSeveralRequest;
  startedAtMs: number;
  /** Bytes of unfinished large files that need not be copied again. */
  keptBytes: number;
}

export interface TrashEntry {
  /** Where it lies now, inside the trash. */
  location: Location;
  original: Location;
  deletedAtMs: number | undefined;
  type: FileType;
  sizeBytes: number;
}

export interface SearchQuery {
  /** A pattern for the whole name, as for `find -name`. */
  glob?: string | undefined;
  /** Text anywhere in the name. */
  name?: string | undefined;
  /** Text anywhere in the contents, in whichever encoding they seem to be. */
  content?: string | undefined;
  /** Default: true for `glob`, false for the others. */
  matchCase?: boolean | undefined;
  /** What is not looked at, as the lines of a .gitignore in the folder that is searched. */
  exclude?: string[] | undefined;
}

export interface TreeSize {
  files: number;
  /** Not counting the top one. */
  folders: number;
  links: number;
  others: number;
  sizeBytes: number;
  /** Folders and names that could not be read. */
  unreadable: number;
}
