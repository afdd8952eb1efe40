// Reading the lines of a .gitignore. The renderer runs this too, so it imports nothing of Node's.
import { isClassName } from './glob';

export const MAX_PATTERNS = 1000;
const MAX_PATTERN_CHARACTERS = 1000;

/** A set in brackets, an escaped character or a plain one. */
const TOKEN = /\[(?:[!^]|(?![!^]))(?:\]|(?!\]))(?:\[:\w*:\]|\\.|(?!\[:\w*:\])[^\]\\])*\]|\\?./gsu;
const SET_MEMBER = /\[:(\w*):\]|\\?(.)(?:-\\?(\[:\w*:\]|.))?/gsu;

export interface Line {
  /** It began with `!`. */
  takesBack: boolean;
  isForFolders: boolean;
  /** It holds a slash before its end, so it is a path from the top. Otherwise it is a name at any depth. */
  isAnchored: boolean;
  /** The tokens of each name. */
  names: string[][];
}

/** Of one line or a whole file, also as Windows saves it. A single line is meant, so it is never taken for a comment. */
export function patternsIn(text: string): string[] {
  const lines = text.replace(/^\uFEFF/, '').split(/\r?\n|\r$/);
  return lines.filter((line) => line.trim() !== '' && !(line.startsWith('#') && text.includes('\n')));
}

/** Undefined for a blank line. */
export function readLine(pattern: string): Line | undefined {
  const tokens: string[] = pattern.normalize().match(TOKEN) ?? [];
  while (tokens.at(-1) === ' ') tokens.pop();
  if (tokens.length === 0) return undefined;
  const takesBack = tokens[0] === '!';
  const names: string[][] = [[]];
  for (const token of tokens.slice(takesBack ? 1 : 0)) {
    if (token === '/' || token === '\\/') names.push([]);
    else names.at(-1)?.push(token);
  }
  const isForFolders = names.length > 1 && names.at(-1)?.length === 0;
  if (isForFolders) names.pop();
  const isAnchored = names.length > 1 || names.flat().some((token) => token.includes('/'));
  if (isAnchored && names[0]?.length === 0) names.shift();
  return { takesBack, isForFolders, isAnchored, names };
}

function objectionToToken(token: string): string | undefined {
  if (token === '[') return 'A [ has no ] to close it. For the character itself, write \\[.';
  if (token === '\\') return 'It ends in a backslash. For the character itself, write \\\\.';
  if (!token.startsWith('[')) return undefined;
  for (const [member, className, first = '', last] of token.replace(/^\[[!^]?|\]$/g, '').matchAll(SET_MEMBER)) {
    if (className !== undefined && !isClassName(className)) return `There is no class of characters ${member}.`;
    if (last?.startsWith('[:')) return `The range ${member} ends in a class of characters.`;
    if (last !== undefined && Number(first.codePointAt(0)) > Number(last.codePointAt(0)))
      return `The range ${member} runs backwards.`;
  }
  return undefined;
}

/** Why a pattern will not do. Git takes these without a word and matches nothing, which here could cost files. */
export function objectionToPattern(pattern: string): string | undefined {
  if (pattern.length > MAX_PATTERN_CHARACTERS) return `It is longer than ${MAX_PATTERN_CHARACTERS} characters.`;
  if (pattern.startsWith('#')) return 'A # begins a comment. For the character itself, write \\#.';
  if (/\r[^\]]/.test(pattern)) return 'Its lines end in a carriage return alone. Save them with line feeds.';
  for (const tokens of readLine(pattern)?.names ?? []) {
    if (tokens.length === 0) return 'A name is missing in it.';
    if (/^\.\.?$/.test(tokens.join(''))) return 'It cannot hold . or .. as a name. For the top folder, begin with /.';
    const objection = tokens.map(objectionToToken).find(Boolean);
    if (objection) return objection;
  }
  return undefined;
}
