import { expect, test } from 'vitest';
import type { FolderRules } from '../../../electron/base/new-names';
import { previewer, type Preview } from '../../../renderer/browser/rename-several/preview';
import { plainRecipe, type Recipe } from '../../../renderer/browser/rename-several/recipe';

const LINUX: FolderRules = { nameRule: 'exact', naming: 'posix' };
const WINDOWS: FolderRules = { nameRule: 'ignore-case', naming: 'windows' };
const MACOS: FolderRules = { nameRule: 'ignore-case-and-form', naming: 'posix' };

/** A name that ends in a slash is a folder's. */
function preview(names: string[], recipe: Partial<Recipe>, rules = LINUX, others: string[] = []) {
  const subjects = names.map((name) => ({ name: name.replace(/\/$/, ''), isFolder: name.endsWith('/') }));
  const survey = { rules, names: [...subjects.map(({ name }) => name), ...others].join('/') };
  return previewer(subjects, survey)({ ...plainRecipe(names.length), ...recipe }) as Preview;
}

test.each<[string, Partial<Recipe>, string]>([
  ['a.b.txt', { find: '.', replacement: '$&' }, 'a$&b.txt'],
  ['Text.txt', { find: 't', replacement: '_' }, '_ex_.txt'],
  ['Text.txt', { find: 't', replacement: '_', matchCase: true, includesExtension: true }, 'Tex_._x_'],
  ['v1.x/', { find: 'x', replacement: 'y' }, 'v1.y'],
  ['.profile', { letterCase: 'upper' }, '.PROFILE'],
  ['data.tar.gz', { pattern: '{n}-{name}', firstNumber: '007' }, '007-data.tar.gz'],
  ['{n}.c', { pattern: '{name} {n}' }, '{n} 1.c'],
  ['12-ab.c', { find: '(\\d+)\\-(\\w+)', replacement: '$2-$1', isExpression: true }, 'ab-12.c'],
  ['ab.c', { find: '.*', replacement: 'x$&', isExpression: true }, 'xab.c'],
  ['😀b', { find: '^.', replacement: 'a', isExpression: true }, 'ab'],
  ['cafe\u0301 x', { find: 'caf\u00e9', replacement: 'tea' }, 'tea x'],
  ['cafe\u0301', { find: 'z' }, 'cafe\u0301'],
  ["iT'S an élan_2nd.JPG", { letterCase: 'title' }, "It's An Élan_2nd.JPG"],
  ['01 ONE TWO.JPG', { letterCase: 'sentence', includesExtension: true }, '01 One two.jpg'],
])('%s with %j is %s', (name, recipe, newName) => expect(preview([name], recipe).newNames).toEqual([newName]));

test('numbers are as wide as the count', () => {
  const { newNames } = preview([...'abcdefghij'], { pattern: '{n}' });
  expect([newNames[0], newNames[9]]).toEqual(['01', '10']);
});

test.each<[string, string[], Partial<Recipe>, FolderRules, string[], (string | undefined)[]]>([
  ['a swap', ['2', '1'], { pattern: '{n}' }, WINDOWS, [], [undefined, undefined]],
  ['each other', ['a', 'b'], { pattern: 'x' }, LINUX, [], ['“b” would get that name too', '“a” would get']],
  ['one that stays', ['a', 'b'], { find: 'a', replacement: 'b' }, LINUX, [], ['there already', undefined]],
  ['case on Linux', ['a'], { pattern: 'X' }, LINUX, ['x'], [undefined]],
  ['case on Windows', ['a'], { pattern: 'X' }, WINDOWS, ['x'], ['“x” is there']],
  ['its own name in another case', ['a'], { letterCase: 'upper' }, MACOS, [], [undefined]],
  ['form on Windows', ['a'], { pattern: '\u00e9' }, WINDOWS, ['e\u0301'], [undefined]],
  ['form on macOS', ['a'], { pattern: '\u00c9' }, MACOS, ['e\u0301'], ['counts as the same']],
  ['a final dot on macOS', ['a'], { pattern: 'x.' }, MACOS, ['x'], [undefined]],
  ['a device', ['a.c'], { pattern: 'aux' }, WINDOWS, [], ['device']],
  ['nothing left', ['a.c'], { find: 'a' }, LINUX, [], ['empty']],
  ['a slash', ['a'], { pattern: 'x/y' }, LINUX, [], ['slash']],
  ['a flood', ['a'.repeat(99)], { find: 'a', replacement: 'b'.repeat(99) }, LINUX, [], ['far too long']],
])('faults: %s', (_, names, recipe, rules, others, causes) => {
  const { faults } = preview(names, recipe, rules, others);
  expect(names.map((__, index) => faults.get(index)?.cause)).toEqual(
    causes.map((cause) => cause && expect.stringContaining(cause)),
  );
});

test('a recipe that will not do says which field is at fault', () => {
  expect(preview(['a'], { find: '(', isExpression: true })).toEqual({
    field: 'find',
    cause: 'That is no regular expression: unterminated group.',
  });
  expect(preview(['a'], { pattern: '{n}', firstNumber: '-1' })).toMatchObject({ field: 'firstNumber' });
});
