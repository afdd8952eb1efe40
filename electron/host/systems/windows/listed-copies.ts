// NTFS lists a file from a copy of its size and times, which it need not renew while the file is open for writing.
// Here the copy is as old as it may be: it dates from the first such open, or from the last setting of attributes.
import { fstatSync, type BigIntStats } from 'node:fs';
import { identityKey } from '../sharing';

export class ListedCopies {
  readonly #byFile = new Map<string, { stats: BigIntStats; writers: number }>();

  /** For a file that was opened for writing. Returns what to call when it closes. */
  hold(fd: number): () => void {
    const stats = fstatSync(fd, { bigint: true });
    const key = identityKey(stats);
    const copy = this.#byFile.get(key) ?? { stats, writers: 0 };
    this.#byFile.set(key, copy);
    copy.writers++;
    return () => {
      if (--copy.writers === 0) this.#byFile.delete(key);
    };
  }

  renew(stats: BigIntStats): void {
    const copy = this.#byFile.get(identityKey(stats));
    if (copy) copy.stats = stats;
  }

  asListed(stats: BigIntStats): BigIntStats {
    return (this.#byFile.size > 0 && this.#byFile.get(identityKey(stats))?.stats) || stats;
  }
}
