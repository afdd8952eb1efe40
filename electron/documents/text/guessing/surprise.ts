// How surprising a text is as writing in some language. Costs are negative natural logarithms of rough probabilities,
// so they add up, and a reading that costs 2.3 more than another is ten times less likely.
import iconv from 'iconv-lite';
import type { Language, Script } from './languages';

type Kind = 'gap' | 'ascii' | 'letter' | 'sign' | 'box' | 'junk';

interface Traits {
  kind: Kind;
  letterCase: 'lower' | 'upper' | undefined;
  sound: 'vowel' | 'consonant' | undefined;
  /** Only ever the last of a word. */
  isFinal: boolean;
  /** Of a sign that stands on only one side of a word. */
  side: 'before' | 'after' | undefined;
  /** Of a sign: it may stand within a word. */
  joins: boolean;
  /** Of being this very character, given its kind. That of a letter depends on the language. */
  cost: number;
}

const KINDS: [Kind, RegExp][] = [
  ['ascii', /[a-z]/i],
  ['gap', /\p{ASCII}/u],
  ['junk', /[\p{C}\ufffd]/u],
  ['box', /[\u2500-\u25a0]/],
  ['sign', /[ªºµƒˆˇ]|[^\p{L}\p{M}]/u],
  ['letter', /./su],
];
const VOWEL = /[aeiouyæøœıаеиоуыэюяієъαεηιουω]/;
const COMMON_SIGN = /[’‘“”„–—…«»€£°©®§•×²³½µ±™´\xa0¿¡№º،؟、。，：？！（）「」]/;
const JOINING_SIGN = /[’´–—…·\xa0\u3000-\uffef]/;

const COSTS: Record<Exclude<Kind, 'letter'>, number> = { gap: 2, ascii: 3, junk: 20, box: 4, sign: 7 };
const COMMON_SIGN_COST = 3;
const FOREIGN_LETTER_COST: Record<Script, number> = { latin: 9, alphabet: 11, 'east-asian': 15 };
const OTHER_SCRIPT_COST = 16;
/** About how many share a language's `more`. */
const DAILY_LETTERS = 2500;

/** Of a letter outside ASCII coming after, or before, each kind of character. */
const BESIDE_LETTER: Record<
  Script,
  Record<'afterGap' | 'afterAscii' | 'afterLetter' | 'beforeGap' | 'beforeAscii', number>
> = {
  latin: { afterGap: 3.2, afterAscii: 2, afterLetter: 2.3, beforeGap: 1.4, beforeAscii: 0.2 },
  alphabet: { afterGap: 1.5, afterAscii: 8, afterLetter: 0.1, beforeGap: 2, beforeAscii: 8 },
  'east-asian': { afterGap: 1.5, afterAscii: 5.5, afterLetter: 0.2, beforeGap: 1.8, beforeAscii: 4.5 },
};
const ODDITY_COST = 6;
/** Of a word in another script beside one in ASCII. It tells the Italian è from the Russian и. */
const SCRIPT_CHANGE_COST = 2;

function memoized<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined) known.set(key, (value = compute(key)));
    return value;
  };
}

const traitsOf = memoized((character: string): Traits => {
  const kind = KINDS.find(([, pattern]) => pattern.test(character))?.[0] ?? 'junk';
  const isLetter = kind === 'ascii' || kind === 'letter';
  const letterCase = /\p{Ll}/u.test(character) ? 'lower' : /\p{Lu}/u.test(character) ? 'upper' : undefined;
  const sound = VOWEL.test(character.normalize('NFD').toLowerCase()) ? 'vowel' : 'consonant';
  return {
    kind,
    letterCase: isLetter && character !== 'ß' ? letterCase : undefined,
    sound: isLetter && letterCase ? sound : undefined,
    isFinal: /[ςךםןףץة]/.test(character),
    side: /[¿¡„§£]/.test(character) ? 'before' : /[”™®]/.test(character) ? 'after' : undefined,
    joins: JOINING_SIGN.test(character),
    cost: kind === 'letter' ? 0 : COMMON_SIGN.test(character) ? COMMON_SIGN_COST : COSTS[kind],
  };
});

const isInWord = ({ kind }: Traits): boolean => kind === 'ascii' || kind === 'letter';

/** Within a word, capitals do not follow small letters, and vowels and consonants tend to take turns. */
function spellingCost(before: Traits, after: Traits): number {
  if (before.isFinal || (before.letterCase === 'lower' && after.letterCase === 'upper')) return ODDITY_COST;
  const capitals = after.letterCase === 'upper' ? 1 : 0;
  if (!before.sound || !after.sound) return capitals;
  return capitals + (before.sound !== after.sound ? -0.3 : before.sound === 'vowel' ? 1.2 : 0.5);
}

function junctionCost(before: Traits, after: Traits, script: Script): number {
  const beside = BESIDE_LETTER[script];
  if (before.kind === 'box' || after.kind === 'box') return isInWord(before) || isInWord(after) ? ODDITY_COST : 2;
  if ((after.side === 'before' && isInWord(before)) || (before.side === 'after' && after.kind === 'ascii'))
    return ODDITY_COST;
  if (after.kind === 'sign') return before.kind === 'sign' ? 3 : 2.5;
  if (before.kind === 'sign') return after.kind === 'gap' ? 0.5 : after.kind === 'letter' ? beside.afterGap : 1;
  if (after.kind === 'letter') {
    if (!isInWord(before)) return beside.afterGap + (after.letterCase === 'upper' ? 1 : 0);
    return (before.kind === 'ascii' ? beside.afterAscii : beside.afterLetter) + spellingCost(before, after);
  }
  if (before.kind !== 'letter') return 0;
  if (after.kind === 'ascii') return beside.beforeAscii + spellingCost(before, after);
  return before.isFinal ? 0 : beside.beforeGap;
}

/** Each letter in the list is rarer than the one before by the same factor. */
const letterCostsOf = memoized(({ letters, script, more, pages }: Language) => {
  const listed = [...new Set(letters)];
  const weights = listed.map((_, rank) => Math.exp((-Math.min(3.5, listed.length / 4) * rank) / listed.length));
  const total = weights.reduce((sum, weight) => sum + weight) / (1 - (more?.share ?? 0));
  const costs = new Map(listed.map((letter, rank) => [letter, Math.log(total / (weights[rank] ?? 1))]));
  return memoized((letter: string): number => {
    const cost = costs.get(letter) ?? costs.get(letter.toLowerCase());
    if (cost !== undefined) return cost;
    if (/\p{sc=Latin}/u.test(letter) !== (script === 'latin')) return OTHER_SCRIPT_COST;
    const code = more ? parseInt(iconv.encode(letter, pages.windows).toString('hex'), 16) : 0;
    return more && code >= more.first && code <= more.last
      ? Math.log(DAILY_LETTERS / more.share)
      : FOREIGN_LETTER_COST[script];
  });
});

/** What its ASCII characters alone cost. Readings differ in this, since a longer code may end in such a byte. */
export const asciiCost = (text: string): number =>
  Array.from(text.replace(/\P{ASCII}/gu, '')).reduce((sum, character) => sum + traitsOf(character).cost, 0);

/** Gives the text's cost in any language of the script. Most of the work is shared between them. */
export function surpriseOf(text: string, script: Script): (language: Language) => number {
  const letterCounts = new Map<string, number>();
  let shared = 0;
  let [earlier, before, previous] = [traitsOf(' '), traitsOf(' '), ' '];
  for (const character of `${text} `) {
    const traits = traitsOf(character);
    if (traits.kind === 'letter') letterCounts.set(character, (letterCounts.get(character) ?? 0) + 1);
    // Frames and rules are drawn by repeating a character.
    const isRule = character === previous && (traits.kind === 'box' || traits.kind === 'sign');
    shared += isRule ? 1 : traits.cost + junctionCost(before, traits, script);
    if (before.kind === 'sign' && !before.joins && isInWord(earlier) && isInWord(traits)) shared += ODDITY_COST;
    const kinds = [earlier.kind, traits.kind];
    if (script !== 'latin' && previous === ' ' && kinds.includes('ascii') && kinds.includes('letter'))
      shared += SCRIPT_CHANGE_COST;
    earlier = before;
    before = traits;
    previous = character;
  }
  return (language) => {
    const costOf = letterCostsOf(language);
    let cost = shared;
    for (const [letter, count] of letterCounts) cost += count * costOf(letter);
    return cost;
  };
}
