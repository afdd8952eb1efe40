// What became of a removal or a rename that got no answer, judged by what its names show afterwards.
// Starting such a call again is safe only if it would still destroy the very file that it was first sent for.
import { isSameFile, isUnchanged, type Version } from '../../base/identity';

export type Fate = 'done' | 'look-again' | 'unknown';

export interface RenameSides {
  source: Version | undefined;
  target: Version | undefined;
}

const isSame = (a: Version | undefined, b: Version | undefined): boolean => !!a && !!b && isSameFile(a, b);

export function fateOfRemoval(before: Version | undefined, now: Version | undefined): Fate {
  if (!now) return 'done';
  if (!before || isUnchanged(before, now)) return 'look-again';
  // With the same number it is either the old file, changed, or a newcomer that was given the freed number.
  return isSameFile(before, now) ? 'unknown' : 'done';
}

export function fateOfRename(before: RenameSides | undefined, now: RenameSides, replaces: boolean): Fate {
  if (!now.source && now.target) return 'done';
  if (!before || !now.source) return 'look-again';
  if (!isSame(before.source, now.source)) return isSame(before.source, now.target) ? 'done' : 'unknown';
  const isTargetAsBefore = now.target ? !!before.target && isUnchanged(before.target, now.target) : true;
  return isTargetAsBefore || !replaces ? 'look-again' : 'unknown';
}
