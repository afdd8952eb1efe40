// How names are compared for a filter, a search or a list. The renderer runs this too, so it imports nothing from Node.

const NOT_ASCII = /[^\0-\x7f]/;
const ACCENTS = /[\u0300-\u036f]/g;

/**
 * The same for texts that differ only in case, in accents, or in being composed or decomposed. Lower case alone would
 * depend on where in a word a sigma stands, and Korean and Japanese syllables are put together again.
 */
export const fold = (text: string): string =>
  NOT_ASCII.test(text)
    ? text.normalize('NFD').replace(ACCENTS, '').toLowerCase().replaceAll('ς', 'σ').normalize()
    : text.toLowerCase();

/** With Match case, only the Unicode form is of no account. */
export const comparable = (matchCase: boolean): ((text: string) => string) =>
  matchCase ? (text) => text.normalize() : fold;

/**
 * Keys in plain string order put names in natural order: `2` before `10`, and `a.txt` before `a (2).txt`.
 * A number is led by its length, so that a longer one is greater.
 */
export const sortKey = (folded: string): string =>
  folded.replace(/\.|0*(\d+)/g, (_, digits?: string) =>
    digits === undefined ? '\x01' : `0${String.fromCharCode(digits.length)}${digits}`,
  );
