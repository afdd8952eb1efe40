// Looks for a text in a file that comes chunk by chunk. Each chunk is decoded together with the end of the one before,
// and in each encoding that is likely for it, so a log that is ASCII for a gigabyte and then is not is read right.
import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { comparable } from '../../base/fold';
import { KiB } from '../../base/units';
import { cluesFor, detectEncoding } from './detect';
import { isUnicode, type Encoding } from './encodings';

/** The first line that holds the text, with long ends cut off. */
export interface MatchingLine {
  number: number;
  before: string;
  match: string;
  after: string;
}

/** A binary file has no lines. */
export interface Finding {
  line: MatchingLine | undefined;
}

const [BEFORE_CHARACTERS, AFTER_CHARACTERS] = [40, 200];
const MAX_READINGS = 3;
/** Less than the editor looks at: there are many files, and more than one reading is tried. */
const TELLING_BYTES = 512;
/** For each character that is sought: decomposed, and in UTF-32. */
const MAX_BYTES_PER_CHARACTER = 16;
const SPARE_BYTES = KiB;
const MAX_CARRIED_BYTES = 256 * KiB;
/** No longer code has a byte below this in it. */
const FIRST_TRAIL_BYTE = 0x30;

const isWide = (encoding: Encoding): boolean => isUnicode(encoding) && encoding !== 'utf-8';

/** Node itself is many times faster at the usual case. */
const decode = (bytes: Buffer, encoding: Encoding): string =>
  encoding === 'utf-8' ? bytes.toString() : iconv.decode(bytes, encoding, { stripBOM: false });

/** As the editor counts them: LF, CRLF and CR. */
function countLineEnds(text: string): number {
  let count = 0;
  for (let at = -1; (at = text.indexOf('\n', at + 1)) >= 0;) count++;
  for (let at = -1; (at = text.indexOf('\r', at + 1)) >= 0;) if (text[at + 1] !== '\n') count++;
  return count;
}

/** A chunk may end in the middle of a character. */
const isUtf8SoFar = (bytes: Buffer): boolean =>
  isUtf8(bytes) || [1, 2, 3].some((cut) => (bytes.at(-cut) ?? 0) >= 0xc2 && isUtf8(bytes.subarray(0, -cut)));

export class TextFinder {
  readonly #path: string;
  readonly #comparable: (text: string) => string;
  readonly #wanted: string;
  readonly #matchCase: boolean;
  readonly #isAscii: boolean;
  /** As the file's first chunk showed it. */
  #kind: Encoding | 'narrow' | 'binary' | undefined;
  #carried: Buffer = Buffer.alloc(0);
  #linesBefore = 0;
  /** Its line ends are counted only if another chunk follows. */
  #previous: Buffer | undefined;

  constructor(path: string, text: string, matchCase: boolean) {
    this.#path = path;
    this.#comparable = comparable(matchCase);
    this.#wanted = this.#comparable(text);
    this.#matchCase = matchCase;
    this.#isAscii = !/\P{ASCII}/u.test(text);
  }

  /** Takes the next chunk. In UTF-16 and UTF-32, it must end where a code unit does. */
  look(chunk: Buffer): Finding | undefined {
    if (this.#previous) this.#moveOn(this.#previous);
    const bytes = (this.#previous = Buffer.concat([this.#carried, chunk]));
    const readings = this.#readingsOf(bytes);
    if (this.#kind === 'binary') return this.#isInBinary(bytes) ? { line: undefined } : undefined;
    for (const encoding of readings) {
      const text = decode(bytes, encoding);
      const compared = this.#comparable(text);
      const at = compared.indexOf(this.#wanted);
      if (at >= 0) return { line: this.#lineOf(text, compared.slice(0, at)) };
    }
    return undefined;
  }

  /** Films and disk images are most of what is read, and ASCII is found in them without decoding. */
  #isInBinary(bytes: Buffer): boolean {
    if (!this.#isAscii) return this.#comparable(bytes.toString()).includes(this.#wanted);
    const text = bytes.toString('latin1');
    return (this.#matchCase ? text : text.toLowerCase()).includes(this.#wanted);
  }

  #readingsOf(bytes: Buffer): Encoding[] {
    if (this.#kind === 'binary' || (this.#kind === 'narrow' && isUtf8SoFar(bytes))) return ['utf-8'];
    if (this.#kind && this.#kind !== 'narrow') return [this.#kind];
    const detection = detectEncoding(bytes, cluesFor(this.#path), TELLING_BYTES);
    this.#kind ??= !detection ? 'binary' : isWide(detection.encoding) ? detection.encoding : 'narrow';
    if (!detection) return ['utf-8'];
    if (isWide(detection.encoding)) return [detection.encoding];
    // Several programs may have written to one log, each in its own encoding.
    const likely = [detection.encoding, ...detection.others].slice(0, MAX_READINGS);
    return [...new Set<Encoding>([...likely, 'utf-8'])];
  }

  /** Keeps enough of the end for a match to begin in, from a place where a character does. */
  #moveOn(bytes: Buffer): void {
    let start = Math.max(0, bytes.length - SPARE_BYTES - this.#wanted.length * MAX_BYTES_PER_CHARACTER);
    const wide = this.#kind === 'narrow' || this.#kind === 'binary' ? undefined : this.#kind;
    if (!wide) start = bytes.subarray(0, start).findLastIndex((byte) => byte < FIRST_TRAIL_BYTE) + 1;
    // A line with no space or stop in it must not be carried along without end.
    if (bytes.length - start > MAX_CARRIED_BYTES) start = bytes.length - MAX_CARRIED_BYTES;
    this.#carried = bytes.subarray(start);
    if (this.#kind === 'binary') return;
    const linesIn = (part: Buffer): number => countLineEnds(wide ? decode(part, wide) : part.toString('latin1'));
    this.#linesBefore += linesIn(bytes) - linesIn(this.#carried);
  }

  /** Folding changes lengths but keeps line ends, so the line is found by number and the match in it by bisection. */
  #lineOf(text: string, comparedBefore: string): MatchingLine {
    const index = countLineEnds(comparedBefore);
    const line = text.split(/\r\n?|\n/, index + 1)[index] ?? '';
    const column = comparedBefore.length - 1 - Math.max(...['\n', '\r'].map((end) => comparedBefore.lastIndexOf(end)));
    const placeOf = (comparedLength: number): number => {
      let [low, high] = [0, line.length];
      while (low < high) {
        const middle = Math.ceil((low + high) / 2);
        if (this.#comparable(line.slice(0, middle)).length <= comparedLength) low = middle;
        else high = middle - 1;
      }
      return low;
    };
    const [start, end] = [placeOf(column), placeOf(column + this.#wanted.length)];
    const lead = line.slice(0, start).trimStart();
    const kept = lead.slice(-BEFORE_CHARACTERS).replace(/^\p{Cs}/u, '');
    return {
      number: this.#linesBefore + index + 1,
      before: kept === lead ? lead : `…${kept}`,
      match: line.slice(start, end),
      after: line.slice(end, end + AFTER_CHARACTERS).replace(/\p{Cs}$/u, ''),
    };
  }
}
