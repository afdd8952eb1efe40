import { expect, test } from 'vitest';
import type { Version } from '../../../electron/base/identity';
import { fateOfRemoval, fateOfRename } from '../../../electron/vboxsf/remote/fate';

const file = (inode: bigint, mtimeNs = 1n): Version => ({
  type: 'file',
  hostId: { device: 0, inode },
  sizeBytes: 1,
  mtimeNs,
  ctimeNs: mtimeNs,
  btimeNs: undefined,
});
const FILES = { ours: file(1n), old: file(2n), edited: file(2n, 2n), stranger: file(3n), nothing: undefined };

test.each([
  ['old', 'nothing', 'done'],
  ['old', 'stranger', 'done'],
  ['old', 'old', 'look-again'],
  ['nothing', 'old', 'look-again'],
  ['old', 'edited', 'unknown'],
])('an unanswered removal that saw %s, and finds %s: %s', (before, now, fate) => {
  expect(fateOfRemoval(FILES[before], FILES[now])).toBe(fate);
});

test.each([
  ['old', 'nothing', 'ours', 'done'],
  ['old', 'stranger', 'ours', 'done'],
  ['old', 'ours', 'old', 'look-again'],
  ['old', 'ours', 'nothing', 'look-again'],
  ['old', 'nothing', 'nothing', 'look-again'],
  ['old', 'ours', 'edited', 'unknown'],
  ['old', 'ours', 'stranger', 'unknown'],
  ['nothing', 'ours', 'stranger', 'unknown'],
  ['old', 'stranger', 'old', 'unknown'],
  ['old', 'stranger', 'nothing', 'unknown'],
])('an unanswered rename over %s that finds %s at its source and %s at its target: %s', (was, source, target, fate) => {
  const before = { source: FILES.ours, target: FILES[was] };
  expect(fateOfRename(before, { source: FILES[source], target: FILES[target] }, true)).toBe(fate);
});

test('an unanswered rename that replaces nothing, or saw nothing, is left to its caller', () => {
  const now = { source: FILES.ours, target: FILES.stranger };
  expect(fateOfRename({ source: FILES.ours, target: undefined }, now, false)).toBe('look-again');
  expect(fateOfRename(undefined, now, true)).toBe('look-again');
});
