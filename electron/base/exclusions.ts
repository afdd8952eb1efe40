// What is left out of a copy, a search or a sync, by the rules of .gitignore. The libraries for this make one regular
// expression of a whole path, which takes exponential time on a row of `**`.
//
// Letter case counts on every host, so that a pattern means the same at both ends. The Unicode form does not count.
import { FsError, stated } from './errors';
import { globToRegExp } from './glob';
import { MAX_PATTERNS, objectionToPattern, readLine, type Line } from './pattern-lines';

const ANY_FOLDERS = '**';

type NameTest = (name: string) => boolean;
type Part = NameTest | typeof ANY_FOLDERS;

interface Rule extends Omit<Line, 'names'> {
  parts: Part[];
}

function toNameTest(glob: string): NameTest {
  if (!/[*?[\\]/.test(glob)) return (name) => name === glob;
  const expression = globToRegExp(glob, true);
  return (name) => expression.test(name);
}

function toRule({ names, ...line }: Line): Rule {
  const parts = names
    .map((tokens) => tokens.join(''))
    .map((glob): Part => (/^\*{2,}$/.test(glob) ? ANY_FOLDERS : toNameTest(glob)));
  // At the end it stands for what is in a folder, and not for the folder too.
  if (parts.at(-1) === ANY_FOLDERS) parts.push(() => true);
  return { ...line, parts };
}

/** Only the latest `**` is ever tried at another length, so this takes at most parts × names steps. */
function fits(parts: Part[], names: string[]): boolean {
  let [partIndex, nameIndex] = [0, 0];
  let retry: { partIndex: number; nameIndex: number } | undefined;
  for (let name; (name = names[nameIndex]) !== undefined;) {
    const part = parts[partIndex++];
    if (part === ANY_FOLDERS) retry = { partIndex, nameIndex };
    else if (part?.(name)) nameIndex++;
    else if (retry) [partIndex, nameIndex] = [retry.partIndex, ++retry.nameIndex];
    else return false;
  }
  return partIndex === parts.length;
}

const namesOf = (path: string): string[] => path.normalize().split('/').filter(Boolean);

/**
 * Each pattern is a line of a .gitignore in the top folder. Paths are from there, with or without a first slash, and
 * the top itself is never left out. A link is no folder, wherever it leads.
 */
export class Exclusions {
  /** The last line comes first, since it decides. */
  readonly #rules: Rule[];

  constructor(readonly patterns: readonly string[] = []) {
    const refusal = (path: string, cause: string) =>
      new FsError('EINVAL', { operation: 'leave out', path, reason: stated(cause, 'Write it as in a .gitignore.') });
    if (patterns.length > MAX_PATTERNS) throw refusal('so much', `There are more than ${MAX_PATTERNS} patterns.`);
    for (const pattern of patterns) {
      const objection = objectionToPattern(pattern);
      if (objection) throw refusal(pattern, objection);
    }
    this.#rules = patterns
      .flatMap((pattern) => readLine(pattern) ?? [])
      .map(toRule)
      .reverse();
  }

  get isEmpty(): boolean {
    return this.#rules.length === 0;
  }

  /** For a walk, which has not entered any folder that is left out. */
  excludes(path: string, isFolder: boolean): boolean {
    return !this.isEmpty && decide(this.#rules, namesOf(path), isFolder);
  }

  /** For a path that comes from elsewhere, such as an event: whether it or a folder above it is left out. */
  covers(path: string, isFolder: boolean): boolean {
    const names = namesOf(path);
    return names.some((_, index) =>
      decide(this.#rules, names.slice(0, index + 1), isFolder || index < names.length - 1),
    );
  }
}

function decide(rules: Rule[], names: string[], isFolder: boolean): boolean {
  if (names.length === 0) return false;
  const lastName = names.slice(-1);
  const rule = rules.find(
    ({ isForFolders, isAnchored, parts }) => (isFolder || !isForFolders) && fits(parts, isAnchored ? names : lastName),
  );
  return rule !== undefined && !rule.takesBack;
}
