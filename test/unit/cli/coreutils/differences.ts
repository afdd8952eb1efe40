// What differs on purpose, by the example that docs/command-line.md gives for it. Each case says what ours does.
import { expect } from 'vitest';
import type { Outcome, Way } from './outcomes';

export type Difference = Partial<Outcome> & { way?: Way };

const FAILS = { status: 1, complains: true };
const WRONG_USAGE = { status: 2, complains: true };
const gone = (...paths: string[]) => ({ changes: Object.fromEntries(paths.map((path) => [path, null])) });
const E_GONE = gone('e', 'e/out', 'e/sub', 'e/sub/z', 'e/y');

/** What is left unsaid is success, silence and no change. */
export const DIFFERENCES: Record<string, Record<string, Difference>> = {
  'ls missing': {
    'ls missing': FAILS,
    'rm -q f': WRONG_USAGE,
    "chmod 'u+q' f": WRONG_USAGE,
  },
  'cp -v a b': {
    'cp -v f new': WRONG_USAGE,
    'ls -R d': WRONG_USAGE,
    'mkdir --par a/b': WRONG_USAGE,
    "find d -type 'f'": WRONG_USAGE,
  },
  ls: { ls: WRONG_USAGE, find: WRONG_USAGE, cat: WRONG_USAGE, 'cat -': FAILS, "ln -s 'd/x'": WRONG_USAGE },
  'ls -a dir': { 'ls -a d': { output: 'x\n' } },
  'ls -l dir': {
    'ls -l d': { output: expect.stringMatching(/^-rw-r--r-- 1 \S+ \S+ 1 \d{4}-\d\d-\d\d \d\d:\d\d x\n$/) },
    'stat f': { output: expect.stringMatching(/^Name: +f\nType: +file\n/) },
  },
  'ls loop': { 'ls loop': { output: 'loop\n' } },
  'find link': { 'find ld': { output: 'ld\nld/z\n' } },
  'cp a taken': {
    'cp f g': FAILS,
    'mv f g': FAILS,
    'cp -r twin/. .': { ...FAILS, changes: { 'd/w': '644 w' } },
  },
  'cp a b': {
    'umask 077; cp run new': { changes: { new: '755 ' } },
    'cp --on-conflict=overwrite run f ~ cp run f': { changes: { f: '755 ' } },
  },
  'cp -r dir dir/sub': { 'cp -r d d': FAILS, 'cp -r empty empty': FAILS },
  'cp -r dir/. .': { 'cp -r nest/. .': FAILS },
  'mv --on-conflict overwrite dir place': {
    'mv --on-conflict=overwrite twin/d . ~ mv twin/d .': {
      changes: { 'd/w': '644 w', 'twin/d': null, 'twin/d/w': null },
    },
  },
  'mv a link-to-a': { 'mv --on-conflict=overwrite f lf ~ mv f lf': FAILS },
  'rm -r link/': { 'rm -r ld/': FAILS, 'rm -rf ld/': FAILS },
  'rm -r dir dir/a': { 'rm -r e e/sub': E_GONE, 'rm f f': gone('f') },
  'ln a b': { "ln 'f' new": WRONG_USAGE, "ln -s 'x' 'y' d": WRONG_USAGE },
  'chmod -o a': { 'chmod -o open': WRONG_USAGE },
  'chmod g+s work:/dir': {
    "chmod 'g+s,o-r' d": { way: 'share', changes: { d: '751 folder' } },
    "chmod '750' grouped": { way: 'share', changes: { grouped: '750 folder' } },
    "chmod '200' f": { way: 'share', changes: { f: '600 f' } },
  },
};
