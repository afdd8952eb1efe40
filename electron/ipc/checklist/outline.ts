// Which differences pass a filter, and which of those have a row. A folder that one side lacks is one row until opened.
import { fold, sortKey } from '../../base/fold';
import { globToRegExp } from '../../base/glob';
import { baseName, parentPath } from '../../base/paths';
import type { Difference } from '../../jobs/compare/types';
import type { Filter } from '../contract/compare';

const NONE = -1;

/** For each difference, the index of the one that it lies directly in. */
function parentsOf(differences: readonly Difference[]): Int32Array {
  const parents = new Int32Array(differences.length).fill(NONE);
  differences.forEach(({ innerCount }, index) => parents.fill(index, index + 1, index + 1 + innerCount));
  return parents;
}

/** The indexes by path, with names in the order of the panes. All that lies in a folder still follows it. */
function naturalOrderOf(differences: readonly Difference[]): number[] {
  const folderKeys = new Map<string, string>([['/', '']]);
  const keyOf = (path: string): string => {
    const [folder, name] = [parentPath(path), baseName(path)];
    if (!folderKeys.has(folder)) folderKeys.set(folder, keyOf(folder));
    return `${folderKeys.get(folder) ?? ''}${sortKey(fold(name))}\0${name}\0`;
  };
  const keyed = differences.map(({ path }, index) => ({ key: keyOf(path), index }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ index }) => index);
}

function pathTest(text: string): (path: string) => boolean {
  if (text === '') return () => true;
  const sought = fold(text);
  if (!/[*?]/.test(text)) return (path) => fold(path).includes(sought);
  const pattern = globToRegExp(sought, false);
  return (path) => pattern.test(fold(baseName(path)));
}

export class Outline {
  /** The index of each row's difference. */
  rows: number[] = [];
  readonly #differences: readonly Difference[];
  readonly #parents: Int32Array;
  readonly #order: number[];
  readonly #passing: Uint8Array;
  readonly #open = new Set<number>();

  constructor(differences: readonly Difference[], filter: Filter) {
    this.#differences = differences;
    this.#parents = parentsOf(differences);
    this.#order = naturalOrderOf(differences);
    this.#passing = new Uint8Array(differences.length);
    this.setFilter(filter);
  }

  /** What lies in a folder that passes does so too. The folders above a difference that passes are shown open. */
  setFilter({ kinds, text }: Filter): void {
    this.#passing.fill(0);
    this.#open.clear();
    const hasText = pathTest(text);
    for (let index = 0, next; (next = this.#differences[index]); index++) {
      if ((kinds.length > 0 && !kinds.includes(next.kind)) || !hasText(next.path)) continue;
      this.#passing.fill(1, index, index + 1 + next.innerCount);
      for (const above of this.foldersAbove(index)) {
        this.#passing[above] = 1;
        this.#open.add(above);
      }
      index += next.innerCount;
    }
    this.#layOut();
  }

  passes(index: number): boolean {
    return this.#passing[index] === 1;
  }

  isOpen(index: number): boolean {
    return this.#open.has(index);
  }

  setOpen(index: number, isOpen: boolean): void {
    if (isOpen) this.#open.add(index);
    else this.#open.delete(index);
    this.#layOut();
  }

  /** The nearest first. */
  foldersAbove(index: number): number[] {
    const found = [];
    for (let at = this.#parents[index] ?? NONE; at !== NONE; at = this.#parents[at] ?? NONE) found.push(at);
    return found;
  }

  #layOut(): void {
    this.rows = [];
    for (let at = 0, index; (index = this.#order[at]) !== undefined; at++) {
      if (this.passes(index)) this.rows.push(index);
      if (!this.isOpen(index)) at += this.#differences[index]?.innerCount ?? 0;
    }
  }
}
