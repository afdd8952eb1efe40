import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { Exclusions } from '../../../electron/base/exclusions';
import { objectionToPattern } from '../../../electron/base/pattern-lines';
import '../../support/seed';

const FOLDERS = ['a', 'ab', 'a/a', 'a/B', 'a/a/a', 'a/B/a', 'ab/a'];
const FILES = ['b', 'A', 'ba', 'a.c', '1', '-', ']', '[', '*', '!', '#', '^', 'b ', '\\'];
const ENTRIES = [
  ...FOLDERS.map((path) => ({ path, isFolder: true })),
  ...['', ...FOLDERS].flatMap((folder) => FILES.map((name) => ({ path: join(folder, name), isFolder: false }))),
];

const piecesOf = (pieces: string, maxLength: number) =>
  fc.array(fc.constantFrom(...pieces.split(',')), { minLength: 1, maxLength, size: 'max' }).map((all) => all.join(''));
const set = piecesOf('a,b,A,1,-,-,!,^,],[,/,\\],\\\\,a-c,[:alpha:],[:upper:],[:punct:]', 3).map((text) => `[${text}]`);
const wildName = piecesOf('a,a,b,B,*,*,?,.c, ,\\ ,\\*,\\!,\\#,\\[,\\\\,\\a,!,#,],[', 3);
const name = fc.oneof(fc.constantFrom('a', 'a', 'b', '*', '**', '**', '***'), wildName, set);
const pattern = fc
  .tuple(piecesOf(',,!', 1), piecesOf(',,/', 1), fc.array(name, { minLength: 1, maxLength: 3 }), piecesOf(',,/', 1))
  .map(([not, first, names, last]) => not + first + names.join('/') + last)
  // Against its own manual, git takes the stars in `a**/b` for any number of folders.
  .filter((text) => !objectionToPattern(text) && !/[^/*!]\*\*|.!\*\*/.test(text));

test('it leaves out what git ignores', () => {
  const top = fs.mkdtempSync(join(tmpdir(), 'gangway-exclusions-'));
  onTestFinished(() => fs.rmSync(top, { recursive: true }));
  const git = { cwd: top, env: { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: '1' }, encoding: 'utf8' } as const;
  execFileSync('git', ['init', '--quiet', '--template='], git);
  for (const folder of FOLDERS) fs.mkdirSync(join(top, folder));
  const input = ENTRIES.map(({ path }) => `${path}\0`).join('');
  let matchingCount = 0;
  fc.assert(
    fc.property(fc.array(pattern, { minLength: 1, maxLength: 4 }), (patterns) => {
      fs.writeFileSync(join(top, '.gitignore'), `${patterns.join('\n')}\n`);
      const { stdout, stderr } = spawnSync('git', ['check-ignore', '--no-index', '-z', '--stdin'], { ...git, input });
      expect(stderr).toBe('');
      const exclusions = new Exclusions(patterns);
      const ours = ENTRIES.filter(({ path, isFolder }) => exclusions.covers(path, isFolder)).map(({ path }) => path);
      expect(ours).toEqual(stdout.split('\0').slice(0, -1));
      if (ours.length > 0) matchingCount++;
    }),
    { numRuns: 150 },
  );
  expect(matchingCount).toBeGreaterThan(40);
});

test('letter case counts, the Unicode form does not, and ? is one character', () => {
  const exclusions = new Exclusions(['build', 'cafe\u0301', '?.txt']);
  const excluded = ['build', 'BUILD', 'caf\u00e9', 'cafe\u0301', 'e\u0301.txt', '😀.txt', 'ab.txt'].map((path) =>
    exclusions.excludes(path, false),
  );
  expect(excluded).toEqual([true, false, true, true, true, true, false]);
});

test('the top is never left out', () => {
  expect(new Exclusions(['*', '**']).excludes('/', true)).toBe(false);
});

test('patterns on which a backtracking matcher never ends', () => {
  const exclusions = new Exclusions([`${'**/a/'.repeat(100)}b`, `${'*a'.repeat(100)}b`]);
  expect(exclusions.excludes('a/'.repeat(400) + 'a'.repeat(255), false)).toBe(false);
  expect(objectionToPattern('[[:a:]'.repeat(150))).toMatch('has no ]');
});

test.each([
  ['a[b', 'has no ]'],
  ['[]', 'has no ]'],
  ['a\\', 'ends in a backslash'],
  ['[[:letter:]]', 'no class of characters [:letter:]'],
  ['[z-a]', 'z-a runs backwards'],
  ['./build', 'begin with /'],
  ['a//b', 'name is missing'],
  ['/', 'name is missing'],
  ['!', 'name is missing'],
])('%s is refused', (text, cause) => expect(() => new Exclusions([text])).toThrow(cause));
