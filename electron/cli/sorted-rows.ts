/** No name holds it, and it sorts before every character that one may. */
const SEPARATOR = '\0';

/** Rows of text, in the order of their names. Each is kept as one string, since a folder may have millions. */
export class SortedRows implements Iterable<string[]> {
  private readonly packed: string[] = [];

  add(name: string, cells: string[]): void {
    this.packed.push([name, ...cells].join(SEPARATOR));
  }

  *[Symbol.iterator](): Generator<string[]> {
    for (const row of this.packed.sort()) yield row.split(SEPARATOR).slice(1);
  }

  /** For rows of one cell. */
  *onlyCells(): Generator<string> {
    for (const row of this.packed.sort()) yield row.slice(row.indexOf(SEPARATOR) + 1);
  }
}
