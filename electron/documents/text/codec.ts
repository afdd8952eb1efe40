// Invariant: for any bytes and any encoding, encoding what was decoded gives the same bytes.
// Each character has one spelling in a file, whatever stands around it, so an edit changes only its own bytes.
import iconv from 'iconv-lite';
import { isUnicode, RAW_BYTE, rawByte, valueOfRawByte, type Encoding, type TextFormat } from './encodings';

export interface DecodedText {
  /** With its line ends as they are, and without the byte-order mark. */
  text: string;
  format: TextFormat;
}

/** A character that cannot be written, at its first place in the text. */
export interface Misfit {
  character: string;
  line: number;
}

export type Encoded =
  | { kind: 'bytes'; bytes: Buffer }
  /** The encoding has no code for these. */
  | { kind: 'unencodable'; misfits: Misfit[]; count: number }
  /** Raw bytes would run into the character after them, and be read with it as another. */
  | { kind: 'swallowed'; line: number };

const MAX_LISTED_MISFITS = 8;
const PIECES_AT_ONCE = 4096;
const REPLACEMENT = '\ufffd';
const LONE_SURROGATE = /\p{Cs}/u;

const HIGH_BYTE = /[\x80-\xff]/g;
const DOUBLE_BYTE = /[\x81-\xfe][\x40-\xfe]|[\x80-\xff]/g;

/** Cuts bytes, given one to a character, into what may each be one code. What it passes over is ASCII. */
const CODE_SHAPES: Partial<Record<Encoding, RegExp>> = {
  'utf-8': /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g,
  'utf-16le': /.[\xd8-\xdb].[\xdc-\xdf]|..?/gs,
  'utf-16be': /[\xd8-\xdb].[\xdc-\xdf].|..?/gs,
  'utf-32le': /.{1,4}/gs,
  'utf-32be': /.{1,4}/gs,
  shift_jis: /[\x81-\x9f\xe0-\xfc][\x40-\xfc]|[\x80-\xff]/g,
  'euc-jp': /\x8f[\xa1-\xfe]{2}|[\x8e\xa1-\xfe][\xa1-\xfe]|[\x80-\xff]/g,
  gb18030: /[\x81-\xfe](?:\d[\x81-\xfe]\d|[\x40-\xfe])|[\x80-\xff]/g,
  gbk: DOUBLE_BYTE,
  big5: DOUBLE_BYTE,
  'euc-kr': DOUBLE_BYTE,
};

const read = (bytes: Buffer, encoding: Encoding): string => iconv.decode(bytes, encoding, { stripBOM: false });
const write = (text: string, encoding: Encoding): Buffer => iconv.encode(text, encoding, { addBOM: false });

const keepsAscii = (encoding: Encoding): boolean => write('a', encoding).length === 1;

const byteOrderMark = (encoding: Encoding): Buffer =>
  isUnicode(encoding) ? write('\ufeff', encoding) : Buffer.alloc(0);

export const startsWithMark = (bytes: Buffer, encoding: Encoding): boolean => {
  const mark = byteOrderMark(encoding);
  return mark.length > 0 && mark.equals(bytes.subarray(0, mark.length));
};

/** iconv-lite passes lone surrogates through, and takes U+FFFD for the name of a code page's unused bytes. */
const isWritable = (text: string, encoding: Encoding): boolean =>
  !LONE_SURROGATE.test(text) && (isUnicode(encoding) || encoding === 'gb18030' || !text.includes(REPLACEMENT));

/** The text, if the usual way to write it gives these very bytes. */
function readExactly(bytes: Buffer, encoding: Encoding): string | undefined {
  const text = read(bytes, encoding);
  return isWritable(text, encoding) && write(text, encoding).equals(bytes) ? text : undefined;
}

function writeExactly(text: string, encoding: Encoding): Buffer | undefined {
  const bytes = isWritable(text, encoding) ? write(text, encoding) : undefined;
  return bytes && read(bytes, encoding) === text ? bytes : undefined;
}

/** `replace`, but asking once for each different match, and without holding millions of matches at a time. */
function translate(text: string, pattern: RegExp, convert: (match: string, index: number) => string): string {
  const known = new Map<string, string>();
  const joined: string[] = [];
  const pieces: string[] = [];
  let end = 0;
  for (const { 0: match, index } of text.matchAll(pattern)) {
    let converted = known.get(match);
    if (converted === undefined) known.set(match, (converted = convert(match, index)));
    if (index > end) pieces.push(text.slice(end, index));
    if (pieces.push(converted) > PIECES_AT_ONCE) joined.push(pieces.splice(0).join(''));
    end = index + match.length;
  }
  return [...joined, ...pieces, text.slice(end)].join('');
}

/**
 * The first code met for a character becomes its spelling, and is noted in `spellings` if it is unusual.
 * A second code for the same character stays raw, unless no spellings are kept.
 */
function readCodeByCode(bytes: Buffer, encoding: Encoding, spellings?: TextFormat['spellings']): string {
  const firstRawByte = keepsAscii(encoding) ? 0x80 : 0;
  const spelt = new Set<string>();

  function textOf(code: Buffer): string {
    const usual = readExactly(code, encoding);
    const character = usual ?? read(code, encoding);
    if (usual === undefined && (isUnicode(encoding) || !/^[^\p{ASCII}\ufffd\p{Cs}]$/u.test(character))) {
      return Array.from(code, (byte) => (byte < firstRawByte ? String.fromCharCode(byte) : rawByte(byte))).join('');
    }
    if (!spellings) return character;
    if (spelt.has(character)) return Array.from(code, rawByte).join('');
    spelt.add(character);
    if (usual === undefined) spellings[character] = code.toString('hex');
    return character;
  }

  return translate(bytes.toString('latin1'), CODE_SHAPES[encoding] ?? HIGH_BYTE, (code) =>
    textOf(Buffer.from(code, 'latin1')),
  );
}

export function decodeText(bytes: Buffer, encoding: Encoding): DecodedText {
  const format: TextFormat = { encoding, byteOrderMark: startsWithMark(bytes, encoding), spellings: {} };
  const body = format.byteOrderMark ? bytes.subarray(byteOrderMark(encoding).length) : bytes;
  return { text: readExactly(body, encoding) ?? readCodeByCode(body, encoding, format.spellings), format };
}

const lineAt = (text: string, index: number): number => (text.slice(0, index).match(/\r\n?|\n/g)?.length ?? 0) + 1;

/** Code by code. A letter and its accent come together, because Big5 has codes for some pairs but not for the accent. */
function writeCodeByCode(text: string, { encoding, spellings }: TextFormat): Encoded {
  const misfits = new Map<string, number>();

  function codeOf(unit: string, index: number): string {
    const spelling = spellings[unit];
    if (spelling !== undefined) return Buffer.from(spelling, 'hex').toString('latin1');
    if (RAW_BYTE.test(unit)) return String.fromCharCode(valueOfRawByte(unit));
    const code = writeExactly(unit, encoding);
    if (!code) misfits.set(unit, index);
    return code?.toString('latin1') ?? '';
  }

  const units = keepsAscii(encoding) ? /[Êê][\u0304\u030c]|\P{ASCII}/gu : /./gsu;
  const written = translate(text, units, codeOf);
  if (misfits.size === 0) return { kind: 'bytes', bytes: Buffer.from(written, 'latin1') };
  const listed = [...misfits].slice(0, MAX_LISTED_MISFITS);
  return {
    kind: 'unencodable',
    misfits: listed.map(([character, index]) => ({ character, line: lineAt(text, index) })),
    count: misfits.size,
  };
}

/** Raw bytes may come together as a character, but every real character must still be there when read back. */
function lineOfSwallowed(text: string, bytes: Buffer, encoding: Encoding): number | undefined {
  const reread = readCodeByCode(bytes, encoding);
  let same = 0;
  while (same < text.length && text[same] === reread[same]) same++;
  let from = same;
  for (const character of text.slice(same)) {
    if (!RAW_BYTE.test(character)) from = reread.indexOf(character, from) + 1 || Infinity;
    if (from === Infinity) return lineAt(text, same);
  }
  return undefined;
}

/** Never puts one character in the place of another: it says what is in the way instead. */
export function encodeText(text: string, format: TextFormat): Encoded {
  const usual = Object.keys(format.spellings).length === 0 ? writeExactly(text, format.encoding) : undefined;
  const encoded: Encoded = usual ? { kind: 'bytes', bytes: usual } : writeCodeByCode(text, format);
  if (encoded.kind !== 'bytes') return encoded;
  const line = RAW_BYTE.test(text) ? lineOfSwallowed(text, encoded.bytes, format.encoding) : undefined;
  if (line !== undefined) return { kind: 'swallowed', line };
  if (!format.byteOrderMark) return encoded;
  return { kind: 'bytes', bytes: Buffer.concat([byteOrderMark(format.encoding), encoded.bytes]) };
}
