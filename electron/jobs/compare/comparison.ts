// What a comparison has found. It stays with the engine, since a sync of it needs more than the differences.
import type { FsError } from '../../base/errors';
import { joinPath, type Location } from '../../volumes/location';
import type { AgreedFolder } from './agreed/agreed-folder';
import type { AgreedState } from './agreed/agreed-state';
import type { Top } from './tops';
import { onBoth, type Both, type Difference, type Found, type Side } from './types';

/** A difference, or a folder that both sides have and in which there is one. */
export interface Node extends Both<Found | undefined> {
  difference: Difference | undefined;
  inner: Branch | undefined;
}

/** What differs in one folder. */
export interface Branch {
  nodes: Node[];
  agreed: AgreedFolder;
  /** Nothing is in it but its nodes, and each could be examined. */
  isComplete: boolean;
}

export interface Findings {
  equalCount: number;
  /** Files and links. */
  fileCounts: Both<number>;
  /** Whether a top holds nothing, but for what is left out. */
  isEmpty: Both<boolean>;
  /** Names that could not be listed. */
  problems: FsError[];
  /** Folders on which a disk has been mounted, or unmounted, since the sides last agreed. */
  remounted: { side: Side; location: Location }[];
  /** One top lies in the other. Such two can be compared, but not synchronised. */
  overlaps: boolean;
  /** Folders that may be the other side's top. */
  lookalikes: { side: Side; location: Location }[];
}

export interface Comparison extends Findings {
  /** Real paths. */
  tops: Both<Location>;
  /** In the order of their paths, a folder before what is in it. */
  differences: Difference[];
  /** Tops that have gone, or are other folders, since the last sync. Nothing that was agreed has been used then. */
  lost: { side: Side; how: 'missing' | 'replaced' }[];
  /** Whether the last sync left anything in the two. */
  hadEntries: boolean;
  /** For the sync that follows. */
  basis: { tops: Both<Top>; state: AgreedState; root: Branch; startedAtMs: number };
}

export const locationsOf = ({ tops, differences }: Comparison, index: number): Both<Location> =>
  onBoth((side) => {
    const path = differences[index]?.paths[side] ?? '/';
    return path === '/' ? tops[side] : { ...tops[side], path: joinPath(tops[side].path, path.slice(1)) };
  });
