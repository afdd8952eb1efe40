// What a name says of a file's type: the `globs2` files of shared-mime-info.
import { globToRegExp } from '../../../base/glob';

export interface Glob {
  weight: number;
  type: string;
  pattern: string;
  matchCase: boolean;
}

const DISCARD_OTHERS = '__NOGLOBS__';
const WILDCARD = /[*?[]/;

/** The files come in order of precedence, and one may discard what later ones say of a type. */
export function parseGlobs(files: string[]): Glob[] {
  const globs = new Map<string, Glob>();
  const discarded = new Set<string>();
  for (const text of files) {
    const lines = [...text.matchAll(/^(\d+):([^:\n]+):([^:\n]+)(?::([^:\n]*))?/gm)];
    for (const [, weight, type = '', pattern = '', flags = ''] of lines) {
      // A pattern that heeds case is written a second time without its flag, for old readers.
      const key = `${type}:${pattern}`;
      if (pattern === DISCARD_OTHERS || discarded.has(type) || globs.has(key)) continue;
      globs.set(key, { weight: Number(weight), type, pattern, matchCase: flags.split(',').includes('cs') });
    }
    for (const [, , type = '', pattern] of lines) if (pattern === DISCARD_OTHERS) discarded.add(type);
  }
  return [...globs.values()];
}

/** The weightiest first. A whole name beats an ending, and a longer ending a shorter: `.tar.gz` is not `.gz`. */
export function typesByName(globs: Glob[], name: string): string[] {
  const [whole, endings, others]: [Glob[], Glob[], Glob[]] = [[], [], []];
  for (const glob of globs) {
    const { pattern, matchCase } = glob;
    const [subject, wanted] = matchCase ? [name, pattern] : [name.toLowerCase(), pattern.toLowerCase()];
    if (!WILDCARD.test(pattern)) {
      if (subject === wanted) whole.push(glob);
    } else if (pattern.startsWith('*') && !WILDCARD.test(pattern.slice(1))) {
      if (subject.endsWith(wanted.slice(1))) endings.push(glob);
    } else if (globToRegExp(pattern, matchCase).test(name)) others.push(glob);
  }
  const longest = Math.max(...endings.map(({ pattern }) => pattern.length));
  const byEnding = endings.filter(({ pattern }) => pattern.length === longest);
  const matches = whole.length > 0 ? whole : [...byEnding, ...(byEnding.length > 1 ? [] : others)];
  return [...new Set(matches.sort((a, b) => b.weight - a.weight).map(({ type }) => type))];
}
