import { closest, distance } from 'fastest-levenshtein';

const MAX_EDITS = 3;

/** The candidate that a mistyped word was probably meant to be, if any is close. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  if (candidates.length === 0) return undefined;
  const lower = word.toLowerCase();
  const best = closest(lower, candidates);
  return distance(lower, best) <= Math.min(MAX_EDITS, Math.ceil(word.length / 3)) ? best : undefined;
}
