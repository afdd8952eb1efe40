// Shared with the renderer, so free of Node imports.

/** By a name that iconv-lite knows: the name that people know, and what it is used for. */
export const ENCODINGS = {
  'utf-8': ['UTF-8', 'Unicode'],
  'utf-16le': ['UTF-16 LE', 'Unicode'],
  'utf-16be': ['UTF-16 BE', 'Unicode'],
  'utf-32le': ['UTF-32 LE', 'Unicode'],
  'utf-32be': ['UTF-32 BE', 'Unicode'],
  'windows-1252': ['Windows-1252', 'Western European'],
  'iso-8859-1': ['ISO 8859-1', 'Western European'],
  'iso-8859-15': ['ISO 8859-15', 'Western European'],
  macintosh: ['Mac Roman', 'Western European'],
  cp437: ['DOS 437', 'Western European'],
  cp850: ['DOS 850', 'Western European'],
  'windows-1250': ['Windows-1250', 'Central European'],
  'iso-8859-2': ['ISO 8859-2', 'Central European'],
  cp852: ['DOS 852', 'Central European'],
  'windows-1257': ['Windows-1257', 'Baltic'],
  'iso-8859-13': ['ISO 8859-13', 'Baltic'],
  cp775: ['DOS 775', 'Baltic'],
  'windows-1251': ['Windows-1251', 'Cyrillic'],
  'iso-8859-5': ['ISO 8859-5', 'Cyrillic'],
  'koi8-r': ['KOI8-R', 'Cyrillic'],
  'koi8-u': ['KOI8-U', 'Cyrillic'],
  ibm866: ['DOS 866', 'Cyrillic'],
  'windows-1253': ['Windows-1253', 'Greek'],
  'iso-8859-7': ['ISO 8859-7', 'Greek'],
  cp737: ['DOS 737', 'Greek'],
  'windows-1254': ['Windows-1254', 'Turkish'],
  cp857: ['DOS 857', 'Turkish'],
  'windows-1255': ['Windows-1255', 'Hebrew'],
  'iso-8859-8': ['ISO 8859-8', 'Hebrew'],
  cp862: ['DOS 862', 'Hebrew'],
  'windows-1256': ['Windows-1256', 'Arabic'],
  'iso-8859-6': ['ISO 8859-6', 'Arabic'],
  'windows-1258': ['Windows-1258', 'Vietnamese'],
  'windows-874': ['Windows-874', 'Thai'],
  shift_jis: ['Shift JIS', 'Japanese'],
  'euc-jp': ['EUC-JP', 'Japanese'],
  gbk: ['GBK', 'Chinese'],
  gb18030: ['GB 18030', 'Chinese'],
  big5: ['Big5', 'Chinese'],
  'euc-kr': ['EUC-KR', 'Korean'],
} as const satisfies Record<string, [label: string, use: string]>;

export type Encoding = keyof typeof ENCODINGS;

export const ENCODING_NAMES = Object.keys(ENCODINGS) as Encoding[];

export const isEncoding = (name: unknown): name is Encoding => ENCODING_NAMES.includes(name as Encoding);

export const isUnicode = (encoding: Encoding): boolean => encoding.startsWith('utf-');

/** All that is needed, besides its text, to write a file's bytes again. */
export interface TextFormat {
  encoding: Encoding;
  byteOrderMark: boolean;
  /** Some code pages have two codes for one character. These are the file's own, in hexadecimal, where unusual. */
  spellings: Record<string, string>;
}

export const plainFormat = (encoding: Encoding, byteOrderMark = false): TextFormat => ({
  encoding,
  byteOrderMark,
  spellings: {},
});

/** A byte that is part of no character stands in the text as the lone surrogate U+DC00 + byte, which no text holds. */
export const RAW_BYTE = /[\udc00-\udcff]/u;

const RAW_BYTE_BASE = 0xdc00;

export const rawByte = (byte: number): string => String.fromCharCode(RAW_BYTE_BASE + byte);

export const valueOfRawByte = (character: string): number => character.charCodeAt(0) - RAW_BYTE_BASE;
