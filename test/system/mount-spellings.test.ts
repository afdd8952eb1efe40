// Real programs on the mount, with names that the host takes for others.
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { mountedShare } from '../support/fuse';
import { readTree } from '../support/host';
import { HOST_KINDS, makeBrokenName } from '../support/host-kinds';

const { Windows, macOS } = HOST_KINDS;
/** Long enough that the kernel still has every name. */
const options = 'ttl=60000';
const RENAME = `rename() { perl -e 'rename $ARGV[0], $ARGV[1] or die "$!\\n"' "$@"; }`;

describe.each([
  ['Windows', Windows, 'conf', 'CONF'],
  ['macOS', macOS, 'conf', 'CONF'],
  ['macOS', macOS, 'caf\u00e9', 'cafe\u0301'],
])('on %s, two spellings (%#)', (_, host, a, b) => {
  test('are one file to cp, and to a reader and a writer', async () => {
    const { sh, refusal, directory } = await mountedShare({ ...host, options, tree: { [a]: 'text\n' } });
    for (const command of [`cp ${a} ${b}`, `cp ${b} ${a}`, `install ${a} ${b}`])
      expect(await refusal(`cd $M; ${command}`)).toContain('are the same file');
    expect(await sh(`cd $M; cat ${a}; echo more >>${b}; cat ${a}; truncate -s 2 ${b}; cat ${a}`)).toBe(
      'text\ntext\nmore\nte',
    );
    expect(readTree(directory)).toEqual({ [a]: 'te' });
  });

  test('both go when one is renamed or removed', async () => {
    const { sh, directory } = await mountedShare({ ...host, options });
    await sh(`cd $M; mkdir moved removed folder inner; mkdir folder/${a} inner/${a}
      echo old >moved/${a}; mv moved/${b} moved/bak; echo new >moved/${a}
      echo old >removed/${a}; exec 7<removed/${a}; rm removed/${b}; echo new >removed/${a}; exec 7<&-
      echo old >folder/${a}/f; mv folder/${b} folder/bak; (echo new >folder/${a}/f) 2>/dev/null || true
      echo old >inner/${a}/f; mv inner/${b}/f inner/${b}/bak; echo new >inner/${a}/f`);
    await expect
      .poll(() => readTree(directory))
      .toEqual({
        'moved/bak': 'old\n',
        [`moved/${a}`]: 'new\n',
        [`removed/${a}`]: 'new\n',
        'folder/bak/f': 'old\n',
        [`inner/${a}/bak`]: 'old\n',
        [`inner/${a}/f`]: 'new\n',
      });
  });

  test.each(['mv', 'rename'])('are changed into each other by %s', async (program) => {
    const tree = { [`file/${a}`]: 'text', [`folder/${a}/f`]: 'inner' };
    const { sh, directory } = await mountedShare({ ...host, options, tree });
    const both = (from: string, to: string) =>
      sh(
        `${RENAME}; cd $M; for d in file folder; do ${program} $d/${from} $d/${to}; done; cat file/${to} folder/${to}/f`,
      );
    expect(await both(a, b)).toBe('textinner');
    expect(readTree(directory)).toEqual({ [`file/${b}`]: 'text', [`folder/${b}/f`]: 'inner' });
    expect(await both(b, a)).toBe('textinner');
    expect(readTree(directory)).toEqual(tree);
  });
});

test.each(Object.entries(HOST_KINDS))('on %s, git mv changes the case of a name', async (_, host) => {
  const { sh, directory } = await mountedShare({ ...host, tree: { notes: 'text' } });
  expect(await sh('cd $M; git init -q; git add notes; git mv notes Notes; git status --short')).toBe('A  Notes\n');
  expect(fs.readdirSync(directory).sort()).toEqual(['.git', 'Notes']);
});

test('on Windows, names that it would alter reach nothing else', async () => {
  const tree = { foo: 'foo', 'd/x': 'x', 'd/x.': 'dotted' };
  const { sh, refusal, directory } = await mountedShare({ ...Windows, tree });
  await sh('echo text >nul');
  for (const command of ['rm $M/foo.', 'echo new >$M/foo.', 'mv nul $M', 'mkdir $M/Inc.', 'rm $M/d/x.'])
    await refusal(command);
  expect([await sh('cat nul'), readTree(directory)]).toEqual(['text\n', tree]);
});

test('on Windows, a long name works, and a broken one ends a listing with an error after the rest', async () => {
  const long = '語'.repeat(255);
  const { sh, refusal, directory } = await mountedShare({
    ...Windows,
    tree: { [`long/${long}`]: 'text', 'd/a': '', 'd/zebra': '' },
  });
  expect(await sh('ls $M/long; cat $M/long/*')).toBe(`${long}\ntext`);
  makeBrokenName(join(directory, 'd/m'));
  expect(await refusal('ls $M/d')).toMatch(/Invalid or incomplete.*\na\nzebra\n$/);
});

test('on Windows, an impossible name is absent, and a rename blames the name', async () => {
  const { refusal } = await mountedShare({ ...Windows, tree: { f: '' } });
  expect(await refusal('stat $M/HEAD:f')).toContain('No such file');
  expect(await refusal('mkdir $M/a:b')).toContain('Invalid argument');
  for (const name of ['nul', 'a:b']) expect(await refusal(`mv $M/f $M/${name}`)).toContain('Invalid or incomplete');
});

test.each([Windows, macOS])('mv lets no twin replace the other (%#)', async (host) => {
  const { sh, refusal, directory } = await mountedShare(host);
  await sh('mkdir d; echo one >d/makefile; echo two >d/Makefile; cp d/* .');
  for (const command of ['mv d $M/', 'mv makefile Makefile $M/']) await refusal(command);
  expect([await sh('cat d/makefile d/Makefile Makefile'), readTree(directory).makefile]).toEqual([
    'one\ntwo\ntwo\n',
    'one\n',
  ]);
});

test('a working folder stays usable when it is reached or renamed under another spelling', async () => {
  const { sh } = await mountedShare({ ...macOS, options: 'ttl=0', tree: { Src: null, d: null, f: '' } });
  await sh('cd $M/d; mv ../D ../e; mkdir made; ln -s made link; cd ..; mv f $PWD/F -v');
  // The first spelling gives up the folder's own node after five seconds.
  expect(await sh('ls $M/Src; cd $M/src; sleep 6; ls $M/src; /bin/pwd')).toMatch(/src\n$/i);
});
