// What the syncs so far have failed to do, and when to try that again.
import type { Explanation } from '../../base/explain';
import { isWithin, normalizePath, parentPath } from '../../base/paths';
import type { Summary } from '../../jobs/types';
import { formatLocation, type Location } from '../../volumes/location';

const FIRST_RETRY_MS = 500;
const MAX_RETRY_MS = 300_000;
/** An entry that changed under the sync is no news until it has done so this often. */
const SILENT_TRIES = 3;

interface Failure {
  problem: Explanation;
  /** The folder to sync again, from the top. Undefined for all. */
  folder: string | undefined;
}

function folderOf({ path = '' }: Explanation, tops: Location[]): string | undefined {
  const top = tops.map(formatLocation).find((text) => path.startsWith(text.endsWith('/') ? text : `${text}/`));
  return top && parentPath(normalizePath(path.slice(top.length)));
}

export class Shortfall {
  retryAtMs = Infinity;
  #failures: Failure[] = [];
  #unlistedCount = 0;
  #retries = 0;

  get problems(): Explanation[] {
    const problems = this.#failures.map(({ problem }) => problem);
    return this.#retries < SILENT_TRIES ? problems.filter(({ code }) => code !== 'ESTALE') : problems;
  }

  get problemCount(): number {
    return this.problems.length + this.#unlistedCount;
  }

  /** A sync of some folders says nothing of the failures in others. It looks at those above them too. */
  note(
    { failures, failedCount }: Pick<Summary, 'failures' | 'failedCount'>,
    synced: string[] | undefined,
    tops: Location[],
    nowMs: number,
  ): void {
    const again = new Set(failures.map(({ summary }) => summary));
    const isOpen = ({ folder, problem }: Failure) =>
      synced && !again.has(problem.summary) && !(folder && synced.some((path) => isWithin(folder, path)));
    const found = failures.map((problem) => ({ problem, folder: folderOf(problem, tops) }));
    this.#failures = [...this.#failures.filter(isOpen), ...found];
    this.#unlistedCount = Math.max(failedCount - failures.length, synced ? this.#unlistedCount : 0);
    if (this.#failures.length + this.#unlistedCount === 0) [this.retryAtMs, this.#retries] = [Infinity, 0];
    else this.retryAtMs = Math.min(this.retryAtMs, nowMs + Math.min(FIRST_RETRY_MS * 2 ** this.#retries, MAX_RETRY_MS));
  }

  /** Gives the folders to sync again, or undefined for all. */
  retry(): string[] | undefined {
    this.retryAtMs = Infinity;
    this.#retries++;
    const folders = this.#failures.flatMap(({ folder }) => folder ?? []);
    return folders.length < this.#failures.length + this.#unlistedCount ? undefined : folders;
  }
}
