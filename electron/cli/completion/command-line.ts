// Splits a line that is still being typed into words, as bash and zsh will. Nothing in it is ever run.

/** Stands for text that only the shell can know, such as the output of `$(...)`. No real word holds it. */
export const UNKNOWN = '\0';

export type OpenQuote = '' | "'" | '"';

export interface Word {
  /** Without its quotes, and with `~` and the environment's variables put in. */
  text: string;
  /** It follows `<` or `>`, so the command never sees it. */
  isRedirected: boolean;
  /** The quote that is still open at its end. */
  openQuote: OpenQuote;
  /** It ends in a backslash that has yet to be given its character. */
  endsInEscape: boolean;
}

/** One piece of a word, or what parts two words. A closing quote may be missing. */
const PIECE = new RegExp(
  [
    /(?<gap>[ \t\n]+)/,
    /(?<redirection>(?:(?<=^|\s)\d+|&)?[<>][<>&|]*)/,
    /'(?<single>[^']*)(?<singleEnd>'?)/,
    /"(?<double>(?:[^"\\]|\\.)*)(?<doubleEnd>["\\]?)/,
    /\$'(?<ansi>(?:[^'\\]|\\.)*)'/,
    /\\(?<escaped>.?)/,
    /(?<home>(?<=^|\s|\s\w+=)~(?=[/\s]))/,
    /(?<expansion>\$\((?:[^()]|\([^()]*\))*\)?|`[^`]*`?|\$\{[^}]*\}?|\$\w*|(?<=^|\s)~)/,
    /(?<plain>.)/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gsu',
);
/** zsh also takes the backslash from `\!`. */
const IN_DOUBLE_QUOTES = /\\([$`"\\\n!])|\$\{\w+\}|\$\w+|\$[({]|`/g;
const ANSI_ESCAPE = /\\(?:x([\da-f]{1,2})|u([\da-f]{1,4})|([0-7]{1,3})|(.))/gis;
const ANSI_LETTERS: Record<string, string> = {
  a: '\x07',
  b: '\b',
  e: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};

const variable = (expansion: string): string =>
  process.env[/^\$(?:\{(\w+)\}|(\w+))$/.exec(expansion)?.slice(1).join('') ?? ''] ?? UNKNOWN;

const joinedLine = (escaped: string) => (escaped === '\n' ? '' : escaped);

const readDouble = (text: string) =>
  text.replace(IN_DOUBLE_QUOTES, (match, escaped?: string) => (escaped ? joinedLine(escaped) : variable(match)));

const readAnsi = (text: string) =>
  text.replace(ANSI_ESCAPE, (_, byte?: string, unit?: string, octal?: string, letter: string = '') => {
    if (letter) return ANSI_LETTERS[letter] ?? letter;
    return String.fromCharCode(octal ? parseInt(octal, 8) : parseInt(byte ?? unit ?? '', 16));
  });

/** The last word is the one at the line's end, which is empty after a space. */
export function splitLine(line: string): Word[] {
  const begin = (isRedirected: boolean): Word => ({ text: '', isRedirected, openQuote: '', endsInEscape: false });
  const words: Word[] = [];
  let [word, hasBegun] = [begin(false), false];
  for (const { groups = {}, index, 0: piece } of line.matchAll(PIECE)) {
    const { gap, redirection, single, singleEnd, double, doubleEnd, ansi, escaped, home, expansion, plain } = groups;
    if (gap ?? redirection) {
      if (hasBegun) words.push(word);
      word = begin(redirection !== undefined || (!hasBegun && word.isRedirected));
      hasBegun = false;
      continue;
    }
    hasBegun ||= escaped !== '\n';
    if (single !== undefined) word.text += single;
    else if (double !== undefined) word.text += readDouble(double);
    else if (ansi !== undefined) word.text += readAnsi(ansi);
    else if (escaped !== undefined) word.text += joinedLine(escaped);
    else if (home) word.text += variable('$HOME');
    // At the line's end it is the variable's own name that is being typed.
    else if (expansion) word.text += index + piece.length < line.length ? variable(expansion) : UNKNOWN;
    else word.text += plain ?? '';
    if (singleEnd === '') word.openQuote = "'";
    if (doubleEnd === '' || doubleEnd === '\\') word.openQuote = '"';
    word.endsInEscape = escaped === '' || doubleEnd === '\\';
  }
  return [...words, word];
}
