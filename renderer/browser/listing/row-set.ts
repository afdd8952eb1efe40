import { shallowRef } from 'vue';
import type { LinkInfo, ListingPage } from '../../../electron/ipc/contract/browsing';
import { Mutex } from '../../../electron/ipc/contract/mutex';
import { fold, sortKey } from './names';
import { GONE, typeLabelOf, typeOfMode, type Compare, type Row } from './rows';
import { bisect, filtering, merging, runSliced, sorting, type Steps } from './sliced';

export interface Arrangement {
  compare: Compare;
  shows: (row: Row) => boolean;
}

export interface Shown {
  rows: readonly Row[];
  arrangement: Arrangement;
  /** With those that the arrangement hides. */
  totalCount: number;
}

/**
 * The entries of one folder. Each pass over the folder is compared with the last, so that only what changed is made
 * anew. Changes collect unseen, and `arrange` shows them all at once.
 */
export class RowSet {
  readonly shown;
  readonly #byName = new Map<string, Row>();
  #sorted: readonly Row[] = [];
  readonly #unsorted: Row[] = [];
  #changeCount = 0;
  #shownChangeCount = 0;
  #pass = 0;
  readonly #arranging = new Mutex();
  #wanted: Arrangement;

  constructor(wanted: Arrangement) {
    this.#wanted = wanted;
    this.shown = shallowRef<Shown>({ rows: [], arrangement: wanted, totalCount: 0 });
  }

  get size(): number {
    return this.#byName.size;
  }

  /** Arranging costs as much as there are rows, so while they pour in it is done only as their number grows. */
  get isWorthArranging(): boolean {
    return this.#unsorted.length > this.#sorted.length / 2;
  }

  get hasUnseenChanges(): boolean {
    return this.#changeCount !== this.#shownChangeCount;
  }

  has(name: string): boolean {
    return this.#byName.has(name);
  }

  /** Among the rows shown, or -1. */
  indexOf(name: string | undefined): number {
    const { rows, arrangement } = this.shown.value;
    const row = name === undefined ? undefined : this.#byName.get(name);
    const index = row ? bisect(rows, row, arrangement.compare) : -1;
    if (rows[index]?.name === name) return index;
    // A row that has just changed or gone is still shown where it was.
    return this.hasUnseenChanges ? rows.findIndex((shown) => shown.name === name) : -1;
  }

  beginPass(): void {
    this.#pass++;
  }

  take({ names, modes, uids, sizesBytes, mtimesMs }: ListingPage): void {
    if (names === '') return;
    names.split('/').forEach((name, index) => {
      const mode = modes[index] ?? 0;
      const uid = uids[index] ?? 0;
      const sizeBytes = sizesBytes[index] ?? 0;
      const mtimeMs = mtimesMs[index] ?? 0;
      const old = this.#byName.get(name);
      if (old?.mtimeMs === mtimeMs && old.sizeBytes === sizeBytes && old.mode === mode && old.uid === uid) {
        old.seenInPass = this.#pass;
        return;
      }
      const type = typeOfMode(mode);
      const folded = fold(name);
      this.#put({
        name,
        folded,
        key: sortKey(folded),
        type,
        typeLabel: typeLabelOf(name, type, mode),
        isFolder: type === 'directory',
        mode,
        uid,
        sizeBytes,
        mtimeMs,
        link: undefined,
        seenInPass: this.#pass,
      });
    });
  }

  /** Drops what the pass did not see, and gives the names. Only for a pass that reached the end of the folder. */
  endPass(): string[] {
    const gone: string[] = [];
    for (const row of this.#byName.values()) {
      if (row.seenInPass === this.#pass) continue;
      row.seenInPass = GONE;
      this.#byName.delete(row.name);
      this.#changeCount++;
      gone.push(row.name);
    }
    return gone;
  }

  links(): Row[] {
    return this.#sorted.filter(({ type }) => type === 'symlink');
  }

  setLink(row: Row, link: LinkInfo): void {
    if (row.seenInPass === GONE || (row.link?.target === link.target && row.link.leadsTo === link.leadsTo)) return;
    this.#put({ ...row, link, isFolder: link.leadsTo === 'folder' });
  }

  /** Settles once `shown` has every change so far, unless a later arrangement has overtaken this one. */
  arrange(arrangement = this.#wanted): Promise<void> {
    this.#wanted = arrangement;
    return this.#arranging.run(async () => {
      if (!this.hasUnseenChanges && arrangement === this.shown.value.arrangement) return;
      await runSliced(this.#arrangingSteps(arrangement), () => arrangement === this.#wanted);
    });
  }

  #put(row: Row): void {
    const old = this.#byName.get(row.name);
    if (old) old.seenInPass = GONE;
    this.#byName.set(row.name, row);
    this.#unsorted.push(row);
    this.#changeCount++;
  }

  /** It may be abandoned at any yield, so it changes nothing before the last. */
  *#arrangingSteps(arrangement: Arrangement): Steps<void> {
    const { compare, shows } = arrangement;
    const changeCount = this.#changeCount;
    const added = [...this.#unsorted];
    let sorted = this.#sorted;
    if (this.hasUnseenChanges) sorted = yield* filtering(sorted, isPresent);
    if (compare !== this.shown.value.arrangement.compare) sorted = yield* sorting(sorted, compare);
    if (added.length > 0) sorted = yield* merging(sorted, yield* sorting(added.filter(isPresent), compare), compare);
    const rows = yield* filtering(sorted, shows);

    this.#sorted = sorted;
    this.#unsorted.splice(0, added.length);
    this.#shownChangeCount = changeCount;
    this.shown.value = { rows, arrangement, totalCount: sorted.length };
  }
}

const isPresent = ({ seenInPass }: Row): boolean => seenInPass !== GONE;
