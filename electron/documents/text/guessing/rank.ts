// Orders the readings of bytes that do not say what they are. The text decides where it can; a few words often cannot,
// and then it matters who the user is and what kind of file this is.
import iconv from 'iconv-lite';
import type { Encoding } from '../encodings';
import { LANGUAGES, type Language } from './languages';
import { asciiCost, surpriseOf } from './surprise';

/** What is known of a file besides its bytes. */
export interface Clues {
  name: string;
  /** The user's, as `allLocales` gives them. */
  locales: string[];
}

type Origin = 'windows' | 'dos' | 'others';

/** By the kind of file, the cost of each origin of a code page. */
const ORIGIN_COSTS: [name: RegExp, costs: Record<Origin, number>][] = [
  // The Windows console reads these in its DOS page, though Notepad does not write them so.
  [/\.(bat|cmd|nfo|diz|ans|asc|prg|bas|pas)$/i, { windows: 2, dos: 0, others: 6 }],
  [/\.(csv|tsv|srt|sub|ssa|ass|smi|ini|inf|reg|cue|m3u|vbs|ps1|rc)$/i, { windows: 0, dos: 4, others: 5 }],
  [/^/, { windows: 0, dos: 2.5, others: 3 }],
];
/** Only this page has all of the characters that such files draw with. */
const DRAWN = /\.(nfo|diz|ans)$/i;
const FOREIGN_LANGUAGE_COST = 4;
const ENGLISH_COST = 3;
/** A reading that costs this much more than the best is not worth offering. */
const CONCEIVABLE_COST = 14;
const MAX_READINGS = 5;
/** A file in UTF-8 with a stray byte, or cut short. */
const DAMAGED_UTF8 = { prior: 6, strayByte: 13, character: 7 };

/** Many use an English desktop whatever they write, so English counts for little. */
function expectedLanguages({ name, locales }: Clues): Set<Language> {
  const inName = /[._-]([a-z]{2})(?:[_-]([A-Z]{2}))?\.\w+$/.exec(name)?.slice(1).filter(Boolean) ?? [];
  const withTag = (tag = ''): Language | undefined => LANGUAGES.find(({ tags }) => tags.includes(tag));
  const found = [...locales, inName.join('_')].map((tag) => withTag(tag) ?? withTag(tag.split(/[_@]/)[0]));
  return new Set(found.filter((language) => language !== undefined));
}

function pagesOf({ pages: { windows, dos, others = [] } }: Language, name: string): [Encoding, number][] {
  const costs = ORIGIN_COSTS.find(([pattern]) => pattern.test(name))?.[1] ?? { windows: 0, dos: 0, others: 0 };
  const costOf = (other: Encoding, index: number): number =>
    other === 'cp437' ? costs.dos + (DRAWN.test(name) ? -2 : 0.5) : costs.others + index / 2;
  return [
    [windows, dos ? costs.windows : 0],
    ...(dos ? [[dos, costs.dos] satisfies [Encoding, number]] : []),
    ...others.map((other, index): [Encoding, number] => [other, costOf(other, index)]),
  ];
}

/** A code page seldom makes a well-formed sequence by chance, so any character will do. */
function costAsUtf8(sample: Buffer): number {
  const { prior, strayByte, character } = DAMAGED_UTF8;
  const text = sample.toString();
  const strays = text.split('\ufffd').length - 1;
  const characters = text.replace(/\p{ASCII}/gu, '').length - strays;
  if (characters === 0) return Infinity;
  return prior + asciiCost(text) + strays * strayByte + characters * character;
}

/** The likeliest first. Of encodings that read the sample alike, only the likeliest is given. */
export function likelyEncodings(sample: Buffer, clues: Clues): Encoding[] {
  const expected = expectedLanguages(clues);
  const readings = new Map<Encoding, { text: string; costIn: (language: Language) => number }>();
  const all = [{ encoding: 'utf-8' as Encoding, text: sample.toString(), cost: costAsUtf8(sample) }];
  for (const language of LANGUAGES) {
    const isExpected = expected.has(language);
    const languageCost = !isExpected
      ? FOREIGN_LANGUAGE_COST + language.rarity
      : language.tags[0] === 'en'
        ? ENGLISH_COST
        : 0;
    for (const [encoding, pageCost] of pagesOf(language, clues.name)) {
      let reading = readings.get(encoding);
      if (!reading) {
        const text = iconv.decode(sample, encoding);
        readings.set(encoding, (reading = { text, costIn: surpriseOf(text, language.script) }));
      }
      all.push({ encoding, text: reading.text, cost: languageCost + pageCost + reading.costIn(language) });
    }
  }
  all.sort((a, b) => a.cost - b.cost);
  const limit = (all[0]?.cost ?? 0) + CONCEIVABLE_COST;
  const likely = all.filter(({ cost }) => cost < limit);
  return likely
    .filter(({ text }, index) => likely.findIndex((other) => other.text === text) === index)
    .slice(0, MAX_READINGS)
    .map(({ encoding }) => encoding);
}
