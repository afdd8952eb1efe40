// One listing in place of a lookup each, for the names of a folder that are asked about in the same turn.
import { setImmediate } from 'node:timers/promises';
import type { Entry, FileInfo } from '../types';

/** A listing takes three calls. */
const MIN_NAMES = 4;

export class Glances {
  readonly #listStart: () => Promise<Entry[]>;
  #next: { names: Set<string>; seen: Promise<Map<string, FileInfo>> } | undefined;
  /** Only the start of the folder is listed. That serves one that is being emptied, but not a large one being read. */
  #isWorthwhile = true;

  constructor(listStart: () => Promise<Entry[]>) {
    this.#listStart = listStart;
  }

  /** Undefined if too few ask, or if the listing does not show the name. */
  async at(name: string): Promise<FileInfo | undefined> {
    if (!this.#isWorthwhile) return undefined;
    if (!this.#next) {
      const names = new Set<string>();
      this.#next = { names, seen: setImmediate().then(() => this.#list(names)) };
    }
    this.#next.names.add(name);
    return (await this.#next.seen).get(name);
  }

  async #list(names: Set<string>): Promise<Map<string, FileInfo>> {
    this.#next = undefined;
    if (names.size < MIN_NAMES) return new Map();
    // Whatever fails here, the lookups will report.
    const wanted = (await this.#listStart().catch(() => [])).filter(({ name }) => names.has(name));
    this.#isWorthwhile = wanted.length >= MIN_NAMES;
    return new Map(wanted.map(({ name, stat }) => [name, stat]));
  }
}
