// The character sets that the option `nls` may name.
const numbered = (prefix: string, numbers: number[]) => numbers.map((number) => `${prefix}${number}`);

/** In the kernel's spelling. */
export const CHARSETS: readonly string[] = [
  'utf8',
  'ascii',
  ...numbered('iso8859-', [1, 2, 3, 4, 5, 6, 7, 8, 9, 13, 14, 15]),
  ...numbered('cp', [437, 737, 775, 850, 852, 855, 857, 860, 861, 862, 863, 864, 865, 866, 869, 874]),
  ...numbered('cp', [932, 936, 949, 950, 1250, 1251, 1252, 1255]),
  ...['koi8-r', 'koi8-u', 'koi8-ru', 'tis-620', 'euc-jp', 'euc-kr', 'sjis', 'gb2312', 'big5'],
  ...['macroman', 'maccenteuro', 'maccroatian', 'maccyrillic', 'macgreek', 'maciceland', 'macturkish'],
];

const squeeze = (name: string) => name.toLowerCase().replaceAll(/[-_]/g, '');

const BY_SPELLING = new Map([
  ...CHARSETS.map((name) => [squeeze(name), name] as const),
  ['default', 'utf8'],
  ['usascii', 'ascii'],
  ['latin1', 'iso8859-1'],
  ['shiftjis', 'sjis'],
]);

/** Forgives letter case and hyphens: `UTF-8` is `utf8`. */
export const canonicalCharset = (name: string): string | undefined =>
  BY_SPELLING.get(squeeze(name).replace(/^windows/, 'cp'));
