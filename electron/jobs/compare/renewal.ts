// A folder that is cloned again, or restored from a backup, may keep its inode. Only its files show it: not one is as it
// was, though many have the size they had. A two-way sync would take the work that it lacks for undone on purpose.
import type { FileInfo } from '../../volumes/volume';
import { changeSince, type Stamp } from './agreed/stamp';
import { opposite, type Difference, type Side } from './types';

/** Fewer may well have been saved one by one. */
const MIN_FILES = 10;

/** What has become of one side's files since the last sync. */
export class Renewal {
  readonly #side: Side;
  #hasSurvivor = false;
  readonly #sameSizeCounts = { touched: 0, changed: 0 };

  constructor(side: Side) {
    this.#side = side;
  }

  /** For each entry that was agreed on. */
  meet(before: Stamp, now: FileInfo): void {
    if (this.#hasSurvivor || now.type !== 'file') return;
    const change = changeSince(before, now);
    if (change === 'none') this.#hasSurvivor = true;
    else if (before.sizeBytes === now.sizeBytes) this.#sameSizeCounts[change]++;
  }

  /** Files that are not looked at count as unchanged. */
  passOver(fileCount: number): void {
    this.#hasSurvivor ||= fileCount > 0;
  }

  /** Whether the side has been filled anew, and the other would lose something by that. */
  endangers(differences: readonly Difference[]): boolean {
    const { touched, changed } = this.#sameSizeCounts;
    if (this.#hasSurvivor || touched + changed < MIN_FILES) return false;
    const other = opposite(this.#side);
    return differences.some((difference) => {
      const [{ kind }, renewed, kept] = [difference, difference[this.#side], difference[other]];
      if (kept?.since !== 'unchanged' || kind === 'unknown') return false;
      // A backup keeps the times. So does chmod -R, but then no file goes back to an earlier one.
      if (kind === `${other}-newer`) return true;
      return changed >= MIN_FILES && renewed?.info.sizeBytes !== kept.info.sizeBytes;
    });
  }
}
