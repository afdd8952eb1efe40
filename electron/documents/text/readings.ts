// The likely readings of a file, each with a few words by which a person can tell whether it is the right one.
import iconv from 'iconv-lite';
import { KiB } from '../../base/units';
import type { Detection } from './detect';
import type { Encoding } from './encodings';

export interface Reading {
  encoding: Encoding;
  sample: string;
}

const REGION_BYTES = 32 * KiB;
const [LEAD_CHARACTERS, SAMPLE_CHARACTERS] = [12, 24];

/** From the start of the word in which it first differs from its rival, or else first leaves ASCII. */
function sampleOf(text: string, rival: string): string {
  let at = 0;
  while (at < text.length && text[at] === rival[at]) at++;
  if (at === text.length) at = text.search(/\P{ASCII}/u);
  const lead = /\S*$/.exec(text.slice(Math.max(0, at - LEAD_CHARACTERS), at))?.[0] ?? '';
  const [line = ''] = text.slice(at - lead.length).split(/[\r\n]/, 1);
  return Array.from(line.slice(0, 2 * SAMPLE_CHARACTERS))
    .slice(0, SAMPLE_CHARACTERS)
    .join('');
}

/** None if there is only one. */
export function readingsOf(bytes: Buffer, { encoding: guess, others }: Detection): Reading[] {
  if (others.length === 0) return [];
  const start = Math.max(0, bytes.findIndex((byte) => byte >= 0x80) - LEAD_CHARACTERS);
  const encodings = [guess, ...others];
  const texts = encodings.map((encoding) => iconv.decode(bytes.subarray(start, start + REGION_BYTES), encoding));
  return encodings.map((encoding, index) => ({
    encoding,
    sample: sampleOf(texts[index] ?? '', texts[index === 0 ? 1 : 0] ?? ''),
  }));
}
