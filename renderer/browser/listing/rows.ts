import type { LinkInfo } from '../../../electron/ipc/contract/browsing';
import { childOf, type Location } from '../../../electron/ipc/contract/location';
import type { Item } from '../../core/target';
import { extensionOf, kindOfName, nounOfKind } from '../../ui/file-kinds';

/** Never reactive: there may be a million. An entry that changes gets a new Row. */
export interface Row {
  readonly name: string;
  /** See names.ts. */
  readonly folded: string;
  readonly key: string;
  readonly type: Item['type'];
  readonly typeLabel: string;
  readonly isFolder: boolean;
  readonly mode: number;
  readonly uid: number;
  readonly sizeBytes: number;
  readonly mtimeMs: number;
  readonly link: LinkInfo | undefined;
  /** The last pass over the folder that saw it, or GONE. */
  seenInPass: number;
}

export const itemOf = (folder: Location, { name, type, isFolder, sizeBytes, mtimeMs }: Row): Item => ({
  location: childOf(folder, name),
  type,
  isFolder,
  sizeBytes,
  mtimeMs,
});

export const GONE = -1;

const TYPE_BITS = 0o170000;
const TYPES: Record<number, Item['type']> = { 0o100000: 'file', 0o040000: 'directory', 0o120000: 'symlink' };
export const typeOfMode = (mode: number): Item['type'] => TYPES[mode & TYPE_BITS] ?? 'other';

const MAX_TYPE_EXTENSION = 5;
const MAX_SHARED_LABELS = 1000;
/** So that a million rows share a few strings. */
const labels = new Map<string, string>();

export function typeLabelOf(name: string, type: Item['type'], mode = 0): string {
  if (type !== 'file') return { directory: 'Folder', symlink: 'Link', other: 'Special file' }[type];
  const extension = extensionOf(name);
  const kind = kindOfName(name, mode);
  const isTelling = extension !== '' && (kind !== 'file' || extension.length <= MAX_TYPE_EXTENSION);
  const key = isTelling ? extension : `.${kind}`;
  const known = labels.get(key);
  if (known !== undefined) return known;
  const noun = nounOfKind(kind);
  const label = isTelling ? `${extension.toUpperCase()} ${noun}` : noun.charAt(0).toUpperCase() + noun.slice(1);
  if (labels.size < MAX_SHARED_LABELS) labels.set(key, label);
  return label;
}

export const COLUMNS = { name: 'Name', size: 'Size', type: 'Type', modified: 'Modified', owner: 'Owner', mode: 'Mode' };
export type Column = keyof typeof COLUMNS;

export const ALL_COLUMNS = Object.keys(COLUMNS) as Column[];

export interface Order {
  column: Column;
  descending: boolean;
}

export type Compare = (a: Row, b: Row) => number;

const byText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** Folders come first either way. No two rows of a folder compare equal, so a row can be found by bisection. */
export function comparing({ column, descending }: Order, ownerName: (uid: number) => string): Compare {
  const byColumn: Record<Column, Compare> = {
    name: () => 0,
    size: (a, b) => (a.isFolder ? 0 : a.sizeBytes - b.sizeBytes),
    type: (a, b) => byText(a.typeLabel, b.typeLabel),
    modified: (a, b) => a.mtimeMs - b.mtimeMs,
    owner: (a, b) => (a.uid === b.uid ? 0 : byText(ownerName(a.uid), ownerName(b.uid))),
    mode: (a, b) => (a.mode & 0o7777) - (b.mode & 0o7777),
  };
  const [first, sign] = [byColumn[column], descending ? -1 : 1];
  return (a, b) =>
    Number(b.isFolder) - Number(a.isFolder) || sign * (first(a, b) || byText(a.key, b.key) || byText(a.name, b.name));
}
