import fc from 'fast-check';
import { expect, test } from 'vitest';
import { acceptableName, objectionTo } from '../../../electron/base/name-limits';

test.each([
  ['a:b?.txt', 'character', 'a_b_.txt'],
  ['tab\t', 'character', 'tab_'],
  ['Inc.', 'ending', 'Inc_'],
  ['a. ', 'ending', 'a__'],
  ['nul', 'device', 'nul_'],
  ['Aux.tar.gz', 'device', 'Aux_.tar.gz'],
  ['com1 .c', 'device', 'com1_ .c'],
  [`${'語'.repeat(252)}.txt`, 'length', `${'語'.repeat(251)}.txt`],
  ['null', undefined, 'null'],
  ['.nul', undefined, '.nul'],
  ['com10', undefined, 'com10'],
])('on Windows, %j', (name, kind, proposed) => {
  expect([objectionTo(name, 'windows')?.kind, acceptableName(name, 'windows')]).toEqual([kind, proposed]);
});

test('elsewhere only the length counts, in bytes', () => {
  expect(objectionTo('nul:.', 'posix')).toBeUndefined();
  expect(objectionTo('語'.repeat(86), 'posix')?.cause).toBe('The name is 258 bytes long, and the limit is 255.');
});

test.each(['windows', 'posix'] as const)('no name that is proposed for %s meets an objection', (naming) => {
  const parts = fc.constantFrom('nul', '.', ' ', ':', '😀', '.txt', ' '.repeat(250), 'x'.repeat(250));
  fc.assert(
    fc.property(
      fc.array(parts, { minLength: 1 }),
      (name) => !objectionTo(acceptableName(name.join(''), naming), naming),
    ),
    { numRuns: 500 },
  );
});
