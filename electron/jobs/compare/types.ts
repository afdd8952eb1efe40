// What a comparison is asked, and what it finds.
import type { FsError } from '../../base/errors';
import type { Location } from '../../volumes/location';
import type { FileInfo } from '../../volumes/types';

export type Side = 'left' | 'right';
export type Both<T> = Record<Side, T>;

export const SIDES: readonly Side[] = ['left', 'right'];
export const opposite = (side: Side): Side => (side === 'left' ? 'right' : 'left');

export const onBoth = <T>(make: (side: Side) => T): Both<T> => ({ left: make('left'), right: make('right') });

export type Direction = 'to-right' | 'to-left' | 'both';

export interface CompareRequest extends Both<Location> {
  /** Read the bytes of all files of equal size, and go by nothing else. */
  checksum?: boolean | undefined;
  /** Lines of a .gitignore in the two top folders. */
  exclude?: readonly string[] | undefined;
  /**
   * Look only at the entries of these folders and of those above them, given as `/` or `/a/b`. A folder among those
   * entries is entered only if it is new, replaced or on one side alone.
   */
  changedFolders?: readonly string[] | undefined;
  /** Paths of files that a program is still writing. They are passed over, and what was agreed about them stands. */
  heldBack?: readonly string[] | undefined;
  /** Of the sync that is to follow. It makes the comparison read bytes where times leave a doubt that matters to it. */
  direction?: Direction | undefined;
}

/**
 * `different`: the times do not say which is newer. `respelt`: only the spelling of the name has changed.
 * `unknown`: it could not be examined, and no sync touches it or anything below it.
 */
export type DifferenceKind =
  'only-left' | 'only-right' | 'left-newer' | 'right-newer' | 'different' | 'other-type' | 'respelt' | 'unknown';

/** An entry as one side had it. */
export interface Found {
  /** The two sides may spell it differently. */
  name: string;
  info: FileInfo;
  /** Since the two sides last agreed on it. A folder's entries are not part of it. */
  since: 'new' | 'changed' | 'unchanged';
  isRespelt?: boolean | undefined;
  /** Why it cannot be copied to the other side. */
  obstacle?: FsError | undefined;
}

export interface Difference extends Both<Found | undefined> {
  /** From the top folders, as `/a/b`. */
  path: string;
  /** The same, as each side spells it. */
  paths: Both<string>;
  kind: DifferenceKind;
  /** How many of the differences that follow lie in it. Only a folder that the other side lacks has any. */
  innerCount: number;
  /** It is a folder that holds what was left out or could not be listed, and so is never removed. */
  holdsMore?: boolean | undefined;
  /** Why it is `unknown`. */
  problem?: FsError | undefined;
}

/** Why a sync does nothing until the user agrees. Plain data. */
export interface SafetyStop {
  kind: 'missing' | 'replaced' | 'emptied' | 'most-removed';
  /** The side that is missing, replaced or emptied, or that would lose most of its files. */
  side: Side;
  /** That side's top folder, or a folder in it whose disk has come or gone. */
  location: Location;
  /** Files and links that the sync would remove: of this side for `most-removed`, otherwise of the other. */
  removedCount: number;
  /** Out of how many. */
  fileCount: number;
  /** For `most-removed`: how many more the side had before the last runs. */
  goneCount?: number | undefined;
}

export interface CompareProgress {
  entryCount: number;
  current: string | undefined;
}
