// One listing in place of a lookup each, for the names of a folder that are asked about together.
import { setImmediate } from 'node:timers/promises';
import type { Entry, FileInfo } from '../types';

/** A listing takes three calls. */
const MIN_NAMES = 4;

export class Glances {
  readonly #listStart: () => Promise<Entry[]>;
  #next: { names: Set<string>; seen: Promise<Map<string, FileInfo>> } | undefined;
  #underWay: Promise<Map<string, FileInfo>> | undefined;
  #namesToRead = 0;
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

  /**
   * For a reader, to whom any recent answer will do, and who will go on to the other names. It joins a listing that is
   * under way, and once a few have asked, one name is enough to start one. Says whether the listing shows the name.
   */
  async shows(name: string): Promise<boolean> {
    if (!this.#isWorthwhile) return false;
    if (this.#namesToRead++ < MIN_NAMES) await setImmediate();
    if (this.#namesToRead < MIN_NAMES) return false;
    this.#underWay ??= this.#listAll().finally(() => (this.#underWay = undefined));
    const isShown = (await this.#underWay).has(name);
    this.#isWorthwhile &&= isShown;
    return isShown;
  }

  /** Whatever fails here, the lookups will report. */
  async #listAll(): Promise<Map<string, FileInfo>> {
    return new Map((await this.#listStart().catch(() => [])).map(({ name, stat }) => [name, stat]));
  }

  async #list(names: Set<string>): Promise<Map<string, FileInfo>> {
    this.#next = undefined;
    if (names.size < MIN_NAMES) return new Map();
    const listed = await this.#listAll();
    this.#isWorthwhile = [...names].filter((name) => listed.has(name)).length >= MIN_NAMES;
    return listed;
  }
}
