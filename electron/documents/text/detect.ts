import { isUtf8 } from 'node:buffer';
import { analyse } from 'chardet';
import { KiB } from '../../base/units';
import { decodeText, startsWithMark } from './codec';
import { isEncoding, isUnicode, RAW_BYTE, type Encoding } from './encodings';

export interface Detection {
  encoding: Encoding;
  /** Nothing in the file proves it. */
  guessed: boolean;
}

const SAMPLE_BYTES = 32 * KiB;
const DECLARATION_BYTES = KiB;
/** Exports and logs have a stray NUL now and then. In noise, a tenth of the bytes are controls. */
const MAX_CONTROL_SHARE = 0.05;
/** Even Chinese has this much of punctuation and line ends. */
const MIN_COMMON_SHARE = 0.03;
/** Noise read as UTF-16 has twice as many raw bytes in a sample. */
const MAX_RAW_BYTES_AFTER_MARK = 512;
const USUAL_CODE_PAGE = 'windows-1252';
const MIN_TELLING_BYTES = 7;
/** Sound text has some of what looks like nonsense: `10µm`, or a name in another script. */
const TOLERATED_NONSENSE = 0.05;

/** The mark of UTF-32 LE begins with that of UTF-16 LE. */
const MARKED: Encoding[] = ['utf-8', 'utf-32le', 'utf-32be', 'utf-16le', 'utf-16be'];

/** Control characters other than those of layout, of terminals, and the one that ends a DOS file. */
const ODD_CONTROLS = /[^\P{Cc}\b-\r\x1a\x1b\x80-\x9f]/gu; // eslint-disable-line no-control-regex -- they are the subject
const RAW_BYTES = new RegExp(RAW_BYTE, 'gu');

/** What the wrong code page makes of words. */
const NONSENSE = new RegExp(
  [
    /[\p{Cs}\p{Co}\x80-\x9f]/u,
    // A sign, or a capital, in the middle of a word.
    /(?<=\p{LC})[^\p{ASCII}\p{L}\p{M}\p{Z}’´–—…·\u3000-\uffef](?=\p{L})/u,
    /(?<=\p{Ll})(?!\p{ASCII})\p{Lu}/u,
    // Two alphabets in one word, or a word of nothing but accented letters.
    /(?<=[a-z])[\u0370-\u0e7f\uff66-\uff9f]|[\u0370-\u0e7f\uff66-\uff9f](?=[a-z])/u,
    /(?<=[A-Za-z])\p{sc=Han}(?=[a-z])/u,
    /[\xc0-\u017f]{5}/u,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gu',
);

const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

function nonsenseShare(text: string): number {
  const share = count(text, NONSENSE) / count(text, /\P{ASCII}/gu);
  return share > TOLERATED_NONSENSE ? share : 0;
}

/** In the wrong byte order, spaces, line ends and alphabets all turn into characters from further up. */
function unmarkedUtf16(sample: Buffer): Encoding | undefined {
  const [best] = (['utf-16le', 'utf-16be'] as const)
    .map((encoding) => {
      // The sample may end in the middle of a character.
      const text = decodeText(sample, encoding).text.replace(/\p{Cs}{1,3}$/u, '');
      const isText = count(text, ODD_CONTROLS) === 0 && !/[\p{Cs}\p{Cn}]/u.test(text);
      return { encoding, score: isText ? count(text, /[\t-\u06ff\u3001-\u30ff]/g) / Math.max(1, text.length) : 0 };
    })
    .sort((a, b) => b.score - a.score);
  return best && best.score >= MIN_COMMON_SHARE ? best.encoding : undefined;
}

/** The lines that tell code pages apart. In source code or a log they may be few, and far down. */
function tellingLines(bytes: Buffer): Buffer {
  const all = bytes.toString('latin1');
  const highByte = /[\x80-\xff][^\n]{0,4096}/g;
  let lines = '';
  for (let found, end = 0; lines.length < SAMPLE_BYTES && (found = highByte.exec(all)); end = highByte.lastIndex) {
    const before = all.slice(Math.max(end, found.index - 80), found.index);
    lines += before.slice(Math.max(0, before.lastIndexOf('\n'))) + found[0];
  }
  return Buffer.from(lines, 'latin1');
}

/** A code page seldom makes a well-formed sequence by chance. */
function isDamagedUtf8(sample: Buffer): boolean {
  const { text } = decodeText(sample, 'utf-8');
  return count(text, /[^\p{ASCII}\p{Cs}]/gu) >= count(text, RAW_BYTES);
}

/** As browsers do, this takes Latin-1 to mean Windows-1252, which differs only where Latin-1 has no letters. */
function codePageNamed(label: string): Encoding | undefined {
  try {
    const { encoding } = new TextDecoder(label.replace(/^latin[-_]/i, 'latin').replace(/^cp932$/i, 'sjis'));
    return isEncoding(encoding) && !isUnicode(encoding) ? encoding : undefined;
  } catch {
    return undefined;
  }
}

/** As XML, HTML, CSS, Python, Ruby and Emacs write it. */
function declaredCodePage(bytes: Buffer): Encoding | undefined {
  const head = bytes.toString('latin1', 0, DECLARATION_BYTES);
  const label = /(?:@charset|(?:charset|coding)\s*[=:])\s*["']?([\w-]+)/i.exec(head)?.[1];
  return label === undefined ? undefined : codePageNamed(label);
}

/** chardet's ranking, less whatever would make nonsense of the text. From a few letters it ranks at random. */
function likeliestCodePage(sample: Buffer): Encoding {
  const ranked = analyse(sample).flatMap(({ name }) => codePageNamed(name) ?? []);
  const isTelling = sample.filter((byte) => byte >= 0x80).length >= MIN_TELLING_BYTES;
  const [best] = [...new Set<Encoding>(isTelling ? [...ranked, USUAL_CODE_PAGE] : [USUAL_CODE_PAGE, ...ranked])]
    .map((encoding, rank) => ({ encoding, rank, nonsense: nonsenseShare(decodeText(sample, encoding).text) }))
    .sort((a, b) => a.nonsense - b.nonsense || a.rank - b.rank);
  return best?.encoding ?? USUAL_CODE_PAGE;
}

/** Binary data may begin like a mark, and decoding megabytes of it would hold up the engine for many seconds. */
const isNoiseIn = (marked: Encoding, sample: Buffer): boolean =>
  marked !== 'utf-8' && count(decodeText(sample, marked).text, RAW_BYTES) > MAX_RAW_BYTES_AFTER_MARK;

/** Undefined for a file that is not text. */
export function detectEncoding(bytes: Buffer): Detection | undefined {
  const marked = MARKED.find((encoding) => startsWithMark(bytes, encoding));
  const head = bytes.subarray(0, SAMPLE_BYTES);
  if (marked) return isNoiseIn(marked, head) ? undefined : { encoding: marked, guessed: false };
  const controls = count(head.toString('latin1'), ODD_CONTROLS);
  const looksBinary = controls > head.length * MAX_CONTROL_SHARE;
  const wide = looksBinary || (controls > 0 && !isUtf8(bytes)) ? unmarkedUtf16(head) : undefined;
  if (wide) return { encoding: wide, guessed: true };
  if (looksBinary) return undefined;
  if (isUtf8(bytes)) return { encoding: 'utf-8', guessed: false };
  const sample = tellingLines(bytes);
  if (isDamagedUtf8(sample)) return { encoding: 'utf-8', guessed: true };
  const declared = declaredCodePage(bytes);
  return { encoding: declared ?? likeliestCodePage(sample), guessed: !declared };
}
