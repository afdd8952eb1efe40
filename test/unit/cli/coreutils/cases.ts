// Commands that must do what those of coreutils and findutils do. scene.ts has the tree that they start from.
//
// A word in quotes is no location, and `␣` is a space. `A ~ B` gives their words where those are not ours.
// `umask N; ` may come first.

const each = (start: string, ends: string) => ends.split(/\s*[|\n]\s*/).map((end) => `${start} ${end}`.trim());

/** Every kind of operand, by itself. */
const SPELLINGS = `f | f/ | f/. | f/.. | f/x | f/../g | d | d/ | d// | d/. | d/./x | d/../f | empty | . | ..
  lf | lf/ | ld | ld/ | ld/. | ld/.. | ld/../y | dangling | dangling/ | loop | loop/x
  missing | missing/ | missing/. | missing/../f | missing/x | '' | a␣b | -- -dash | ./-dash | .hidden`;

const without = (cases: string[], others: string) => cases.filter((line) => !others.split(' | ').includes(line));

/** These take in a folder with the set-group-ID bit, which a host drops. */
const WHOLE_TREE = ['.', '..'];

const OVERWRITING = `f g | lf f | f f | f ./f | g lf | d/x e/sub/../y | f e/y/`;
const overwriting = (name: string, ends: string) =>
  each('', ends).map((end) => `${name} --on-conflict=overwrite ${end} ~ ${name} ${end}`);

export const CASES = [
  ...each('cat', SPELLINGS),
  ...each('cat', 'f g | g f g | f missing g | d f | f -- -dash | lf ld/z | missing dangling | -q f'),

  ...without(each('ls', SPELLINGS), 'ls loop'),
  ...each('ls', `g f | e d | e f d g | d d | f f | d missing | missing e f | missing other | empty d | ld lf dangling`),
  ...each('ls', `d empty | f/ d/ | -- -dash d | --bogus d | -A . | -A d e | -1 d | d -A | --almost-all d`),
  ...['-l f', '-l lf', '-l ld', '-l dangling', '-l g f lf', 'f --long'].map(
    (end) => `ls ${end} ~ ls --time-style=long-iso ${end.replace('--long', '-l')}`,
  ),
  'ls -a . ~ ls -A .',
  'ls --all d e ~ ls -A d e',

  ...each('stat', SPELLINGS),
  ...each('stat', 'f d lf | f missing g | missing dangling | f f | --bogus f'),
  'stat',

  ...without(each('find', SPELLINGS), 'find ld | find -- -dash'),
  ...['*', 'x', '?', '[xy]', '[!x]', '[a-f]', '.*', '*h*', 'a␣b', 'e', 'X', '\\x', 'sub/z', ''].map(
    (glob) => `find . --name '${glob}' ~ find . -name '${glob}'`,
  ),
  ...each('find', `e -name 'e' | e/ -name 'e' | e/. -name 'e' | e/. -name '.' | ld/ -name 'ld'`),
  ...each('find', `d/.. -name '..' | d e | d missing f | e d -name '[xz]'`),

  ...each('mkdir', SPELLINGS),
  ...each('mkdir -p', SPELLINGS),
  ...each('mkdir', `a b | a a/b | a/b a | a d b | a a | a/b/c -p | --parents a/b/ c/d | -p a/./b/../c | ld/new`),
  ...each('mkdir', `-p f/x a | -p ld/a/b | -p dangling/a | -- -new | -q a`),
  'mkdir',
  ...['000', '027', '077'].flatMap((umask) => each(`umask ${umask}; mkdir`, 'a | -p a/b')),

  ...each(`chmod '700'`, SPELLINGS),
  ...without(each(`chmod -R 'o-r'`, SPELLINGS), WHOLE_TREE.map((end) => `chmod -R 'o-r' ${end}`).join(' | ')),
  ...each('chmod', `'600' f g | '600' f missing g | 'u+x' f f | 'a+X' f d run | 'g=u' f d | '=' d/x/ | '0640' f`),
  ...each('chmod', `-x run | run -x | -x -w run | -x,o-r run | -wx run | -044 f | '+111' f | '=700' f | -- '-x' run`),
  ...each('chmod', `-x -- -dash run | -R -x d/x run | 'o=' e -R | --recursive 'go=' twin | -R 'a+rwX' e d | -X run`),
  ...each('chmod', `-w open | -- '-w' open | -R -w open f`),
  ...each('chmod', `'644' | -x | 'u+q' f | '8' f | '' f | -Rx f | -q '644' f`),
  'chmod',
  ...['000', '027', '077'].flatMap((umask) => each(`umask ${umask}; chmod`, `'+x' f | '=rw' run | -x run`)),

  ...each('rm', SPELLINGS),
  ...each('rm -f', SPELLINGS),
  ...without(each('rm -r', SPELLINGS), 'rm -r ld/'),
  ...without(each('rm -rf', SPELLINGS), 'rm -rf ld/'),
  ...each('rm', `f g | f missing g | f d g | d -r | -R d | --recursive --force d missing | -fr d e | -f | -r`),
  ...each('rm', `-f f f | -f missing other f | -f d f | -rf e/sub/z ld/z e | -r e/sub e | -rf e e/sub | -q f | f -f`),
  'rm',

  ...each(`ln -s 'target'`, SPELLINGS),
  ...each('ln', `-s '../f' d | -s '/no/where' new | -s 'e/sub/' d | -s 'x' d | -s '' new | 'f' new -s`),
  ...each('ln', `--symbolic 'a␣b' new | -s -- '-t' new | -s '.' d | -s '..' new`),

  ...each('cp', SPELLINGS).map((line) => `${line} new`),
  ...without(each('cp -r', SPELLINGS), 'cp -r . | cp -r .. | cp -r empty').map((line) => `${line} empty`),
  ...each('cp f', `d | d/ | d/. | ld | ld/ | ld/.. | .. | missing/ | missing/. | missing/x | g/ | g/x | f | '' | loop`),
  ...each('cp', `f g d | f g missing | f g lf | f missing g d | f d g e | f | -q f new | -- f -new | lf d`),
  ...each('cp', `-r d new | -r d/ new | -r d new/ | -r d/. new | -r d f | -r d e | d e -R | --recursive d e f empty`),
  ...each('cp -r', `d/. . | d/. ./ | e/. . | e/sub/. . | e/sub/. e | ld/. . | empty/. . | d/. e/. . | d/. .. | d/. d`),
  ...each('cp -r', `d . | d d/.. | d missing/x | d dangling | d ld | lf new | dangling new`),
  ...overwriting('cp', `${OVERWRITING} | f lf | -r d f | -r twin/. . | -r twin/d . | twin/f . | -r twin/e .`),
  ...['twin/f .', 'f twin'].map((end) => `cp --on-conflict=newer ${end} ~ cp -u ${end}`),
  'cp',

  ...each('mv', SPELLINGS).map((line) => `${line} new`),
  ...each('mv f', `d | d/ | d/. | ld | ld/ | .. | missing/ | missing/. | missing/x | g/ | f | . | '' | ./f`),
  ...each('mv', `d e | d/ e/ | d new/ | d f | d d | d . | e e/sub | e ld | d missing/x | lf d | ld d | d empty`),
  ...each('mv', `f g d | f g missing | f g lf | f missing g d | f d e | f | -q f new | -- -dash -new | f f d`),
  ...overwriting('mv', `${OVERWRITING} | d f | f dangling | twin/f . | twin/e .`),
  'mv',
];

/** A host stores no set-ID or sticky bits. */
export const LOCAL_CASES = [
  ...WHOLE_TREE.map((end) => `chmod -R 'o-r' ${end}`),
  ...['750', '0750', '00750', '=750', 'g=r', 'g-s', 'go=', '+t', 'u+s', '4755'].map(
    (mode) => `chmod '${mode}' grouped`,
  ),
  ...each('chmod', `'4755' f | 'g+s,+t' f`),
  'mkdir grouped/new',
];
