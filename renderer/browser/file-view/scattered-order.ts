// The order of entries from many folders. They may arrive by the thousand while they are shown, so each is keyed once,
// and new ones are merged in.
import { formatLocation, nameOf, parentOf, type Location } from '../../../electron/ipc/contract/location';
import type { Item } from '../../core/target';
import { fold, sortKey } from '../listing/names';

export interface Description extends Pick<Item, 'type' | 'isFolder' | 'sizeBytes'> {
  location: Location;
  timeMs: number;
}

export interface ScatteredOrder {
  column: 'name' | 'folder' | 'size' | 'time';
  descending: boolean;
}

export interface Line<T> extends Description {
  item: T;
  nameKey: string;
  folderKey: string;
}

export type Compare = (a: Line<unknown>, b: Line<unknown>) => number;

export const lineOf = <T>(item: T, description: Description): Line<T> => ({
  ...description,
  item,
  nameKey: sortKey(fold(nameOf(description.location))),
  // What lies in a folder comes before that folder's longer-named neighbour.
  folderKey: sortKey(fold(formatLocation(parentOf(description.location)))).replaceAll('/', '\0'),
});

const byText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);
const sizeOf = ({ type, sizeBytes }: Description): number => (type === 'file' ? sizeBytes : -1);

const BY_COLUMN: Record<ScatteredOrder['column'], Compare> = {
  name: (a, b) => byText(a.nameKey, b.nameKey),
  folder: (a, b) => byText(a.folderKey, b.folderKey),
  size: (a, b) => sizeOf(a) - sizeOf(b),
  time: (a, b) => (a.timeMs || 0) - (b.timeMs || 0),
};

export function comparing({ column, descending }: ScatteredOrder): Compare {
  const { name, folder, time, [column]: first } = BY_COLUMN;
  return (a, b) =>
    (descending ? -1 : 1) * first(a, b) ||
    name(a, b) ||
    folder(a, b) ||
    byText(a.location.path, b.location.path) ||
    time(a, b);
}

/** Where the line is among the first `end`, or else where it would be. */
export function placeOf<T>(lines: readonly Line<T>[], line: Line<T>, compare: Compare, end = lines.length): number {
  let [low, high] = [0, end];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (compare(lines[middle] ?? line, line) < 0) low = middle + 1;
    else high = middle;
  }
  // The trash can hold two entries that are alike in everything shown.
  for (let index = low; index < end && compare(lines[index] ?? line, line) === 0; index++) {
    if (lines[index]?.item === line.item) return index;
  }
  return low;
}

/** From the back, so that each line moves once. */
export function mergeInto<T>(lines: Line<T>[], added: Line<T>[], compare: Compare): void {
  let unmoved = lines.length;
  for (const line of added.sort(compare)) lines.push(line);
  let free = lines.length;
  for (const line of added.reverse()) {
    const place = placeOf(lines, line, compare, unmoved);
    while (unmoved > place) lines[--free] = lines[--unmoved] ?? line;
    lines[--free] = line;
  }
}
