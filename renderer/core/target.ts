import type { Location } from '../../electron/ipc/contract/location';

export interface Item {
  location: Location;
  /** Of the entry itself. */
  type: 'file' | 'directory' | 'symlink' | 'other';
  /** A folder, or a link that leads to one. */
  isFolder: boolean;
  sizeBytes: number;
  mtimeMs: number;
}

/** What a command acts on: the active pane and its selection, or the thing whose context menu is open. */
export interface Target {
  /** The folder that is shown. In the context menu of a sidebar entry or a path segment, that place. */
  folder: Location | undefined;
  /** False if the folder is on a read-only share, or could not be listed. */
  writable: boolean;
  /** The folder in the other pane, if there are two. */
  otherFolder: Location | undefined;
  count: number;
  first: Item | undefined;
  /** The whole selection, in the order shown. It may be huge: call this in `run`, not in `enabled`. */
  items: () => Item[];
}

export const targetOf = (items: Item[], folder?: Location, writable = true): Target => ({
  folder,
  writable,
  otherFolder: undefined,
  count: items.length,
  first: items[0],
  items: () => items,
});

export const NO_TARGET = targetOf([], undefined, false);
