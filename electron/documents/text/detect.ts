import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { allLocales } from '../../base/locale';
import { baseName } from '../../base/paths';
import { KiB } from '../../base/units';
import { decodeText, startsWithMark } from './codec';
import { RAW_BYTE, type Encoding } from './encodings';
import { declaredCodePage } from './guessing/declared';
import { likelyEncodings, type Clues } from './guessing/rank';

export interface Detection {
  encoding: Encoding;
  /** Nothing in the file proves it. */
  guessed: boolean;
  /** What else a guess might have been, the likeliest first. Each reads the file differently. */
  others: Encoding[];
}

const SAMPLE_BYTES = 32 * KiB;
const TELLING_BYTES = 4 * KiB;
const CONTEXT_BYTES = 3;
/** Exports and logs have a stray NUL now and then. In noise, a tenth of the bytes are controls. */
const MAX_CONTROL_SHARE = 0.05;
/** Even Chinese has this much of punctuation and line ends. */
const MIN_COMMON_SHARE = 0.03;
/** Noise read as UTF-16 has twice as many raw bytes in a sample. */
const MAX_RAW_BYTES_AFTER_MARK = 512;

/** The mark of UTF-32 LE begins with that of UTF-16 LE. */
const MARKED: Encoding[] = ['utf-8', 'utf-32le', 'utf-32be', 'utf-16le', 'utf-16be'];

/** Control characters other than those of layout, of terminals, and the one that ends a DOS file. */
const ODD_CONTROLS = /[^\P{Cc}\b-\r\x1a\x1b\x80-\x9f]/gu; // eslint-disable-line no-control-regex -- they are the subject
const RAW_BYTES = new RegExp(RAW_BYTE, 'gu');

const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

/** In the wrong byte order, spaces, line ends and alphabets all turn into characters from further up. */
function unmarkedUtf16(sample: Buffer): Encoding | undefined {
  const [best] = (['utf-16le', 'utf-16be'] as const)
    .map((encoding) => {
      // The sample may end in the middle of a character.
      const text = iconv.decode(sample, encoding).replace(/[\ud800-\udbff]$/, '');
      const isText = text.search(ODD_CONTROLS) < 0 && !/[\p{Cs}\p{Cn}]/u.test(text);
      return { encoding, score: isText ? count(text, /[\t-\u06ff\u3001-\u30ff]/g) / Math.max(1, text.length) : 0 };
    })
    .sort((a, b) => b.score - a.score);
  return best && best.score >= MIN_COMMON_SHARE ? best.encoding : undefined;
}

/** The bytes that tell code pages apart, with a little around them. In source code or a log they may be few, and far down. */
function tellingParts(bytes: Buffer, enoughBytes: number): Buffer {
  const all = bytes.toString('latin1');
  const run = /[\x80-\xff](?:\p{ASCII}{0,8}[\x80-\xff]){0,128}\p{ASCII}{0,3}/gu;
  let parts = '';
  for (let found, end = 0; parts.length < enoughBytes && (found = run.exec(all)); end = run.lastIndex) {
    const from = found.index - CONTEXT_BYTES;
    parts += from > end ? `\n${all.slice(from, run.lastIndex)}` : all.slice(end, run.lastIndex);
  }
  return Buffer.from(parts, 'latin1');
}

function guess(sample: Buffer, clues: Clues): Detection {
  const [encoding = 'utf-8', ...others] = likelyEncodings(sample, clues);
  return { encoding, guessed: true, others };
}

export const cluesFor = (path: string): Clues => ({ name: baseName(path), locales: allLocales(process.env) });

export const settled = (encoding: Encoding): Detection => ({ encoding, guessed: false, others: [] });

/** Binary data may begin like a mark, and decoding megabytes of it would hold up the engine for many seconds. */
const isNoiseIn = (marked: Encoding, sample: Buffer): boolean =>
  marked !== 'utf-8' && count(decodeText(sample, marked).text, RAW_BYTES) > MAX_RAW_BYTES_AFTER_MARK;

/** Undefined for a file that is not text. A guess takes time in proportion to `tellingBytes`. */
export function detectEncoding(
  bytes: Buffer,
  clues: Clues = { name: '', locales: [] },
  tellingBytes = TELLING_BYTES,
): Detection | undefined {
  const marked = MARKED.find((encoding) => startsWithMark(bytes, encoding));
  const head = bytes.subarray(0, SAMPLE_BYTES);
  if (marked) return isNoiseIn(marked, head) ? undefined : settled(marked);
  const controls = count(head.toString('latin1'), ODD_CONTROLS);
  const looksBinary = controls > head.length * MAX_CONTROL_SHARE;
  const wide = looksBinary || (controls > 0 && !isUtf8(bytes)) ? unmarkedUtf16(head) : undefined;
  if (wide) return { ...settled(wide), guessed: true };
  if (looksBinary) return undefined;
  if (isUtf8(bytes)) return settled('utf-8');
  const [likeliest, declared] = [guess(tellingParts(bytes, tellingBytes), clues), declaredCodePage(bytes)];
  // Files get converted to UTF-8 with their old declaration left in.
  return declared && likeliest.encoding !== 'utf-8' ? settled(declared) : likeliest;
}
