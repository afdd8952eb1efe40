// Inode numbers on the mount, as programs use them.
import { execFileSync, spawnSync } from 'node:child_process';
import { describe, expect, onTestFinished, test } from 'vitest';
import { fileCallsProgram, mountedShare, SOON } from '../support/fuse';
import { readTree } from '../support/host';

const calls = fileCallsProgram();
const TREE = { a: 'a', b: 'b', 'd/a': 'da', 'd/e/f': 'f' };

const numbersIn = (folder: string) => `cd ${folder}; find . -exec stat -c '%n %i' {} + | sort`;
const distinct = (listing: string) => new Set(listing.match(/\d+$/gm)).size;

describe.each([
  { host: 'Linux', windows: false },
  { host: 'Windows', windows: true },
])('on a $host host', ({ windows }) => {
  test('numbers differ, agree with readdir, and outlast a rename and the mount', async () => {
    const { sh, server, mount } = await mountedShare({ windows, tree: TREE });
    const before = await sh('cd $M; stat -c %i b d/e/f a');
    await sh('cd $M; mv a renamed; mv d moved; echo new > a; mkdir d; echo new > d/a');
    expect(await sh('cd $M; stat -c %i b moved/e/f renamed')).toBe(before);
    const numbers = await sh(numbersIn('$M'));
    expect(distinct(numbers)).toBe(10);
    expect(await sh(`${calls} entries $M/moved | sort`)).toBe(await sh(`cd $M/moved; stat -c '%n %i' . .. a e`));
    if (!windows) expect(numbers).toBe(await sh(numbersIn('$S')));

    await server.stop();
    await mount();
    await sh('stat $M/d/a $M/a $M/moved/e/f');
    expect(await sh(numbersIn('$M'))).toBe(numbers);
  });

  test('an open file keeps its number, and its successor has another', async () => {
    const { sh } = await mountedShare({ windows, options: 'ttl=0', tree: TREE });
    const output = await sh(`
      exec 3< $M/a; stat -c %i - <&3; mv $M/a $M/d/c; stat -c %i - <&3; rm $M/d/c
      echo new > $M/d/c; echo new > $M/a; stat -c %i - $M/d/c $M/a <&3`);
    const [first, moved, removed, ...successors] = output.trim().split('\n');
    expect([moved, removed]).toEqual([first, first]);
    expect(new Set([first, ...successors]).size).toBe(3);
  });

  test('Git reads no file again after a remount', async () => {
    const tree = Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`d/file${index}`, `${index}`]));
    const { sh, server, mount, host } = await mountedShare({ windows, tree });
    const git = 'git -c safe.directory=* -c user.name=n -c user.email=n@example.com';
    await sh(`touch -d 2020-01-01 $S/d/*; cd $M; ${git} init -q; ${git} add d; ${git} commit -qm first`);
    await server.stop();
    await mount();
    const opens = host.failCall(
      { name: 'CREATE', when: ({ paths }) => paths.some((path) => /file\d/.test(path)), times: Infinity },
      -38,
    );
    expect(await sh(`ls $M/d > /dev/null; cd $M; ${git} status --porcelain`)).toBe('');
    expect(opens.hits).toBe(0);
  });
});

test('two names of one file are one file to cp, which can still copy both', async () => {
  const { sh, refusal, directory } = await mountedShare({ tree: { 'd/a': 'precious' } });
  await sh('ln $S/d/a $S/d/b');
  expect(await refusal('cp $M/d/a $M/d/b')).toContain('are the same file');
  await sh('cp -a $M/d $M/e');
  expect(readTree(directory)).toEqual({ 'd/a': 'precious', 'd/b': 'precious', 'e/a': 'precious', 'e/b': 'precious' });
});

test('a folder that the host replaces gets a new number, but not while it is open', async () => {
  const { sh } = await mountedShare({ options: 'ttl=0', tree: { d: null } });
  const [before, whileOpen] = (
    await sh('exec 3< $M/d; stat -c %i $M/d; mv $S/d $S/old; mkdir $S/d; stat -c %i - <&3')
  ).split('\n');
  expect(whileOpen).toBe(before);
  await expect.poll(() => sh('stat -c %i $M/d $M/old'), SOON).toBe(await sh('stat -c %i $S/d $S/old'));
});

test.runIf(process.getuid!() === 0)('files with one number on two devices of the host are two files', async () => {
  const { sh, onDisk } = await mountedShare({ tree: { one: null, two: null } });
  for (const name of ['one', 'two']) {
    execFileSync('mount', ['-t', 'tmpfs', 'none', onDisk(name)]);
    onTestFinished(() => void spawnSync('umount', ['-l', onDisk(name)]));
  }
  await sh('echo 1 > $S/one/f; echo 2 > $S/two/f');
  expect(distinct(await sh('stat -c %i $S/one/f $S/two/f'))).toBe(1);
  expect(distinct(await sh(numbersIn('$M')))).toBe(5);
  expect(await sh('cp $M/one/f $M/two/f; cat $S/two/f')).toBe('1\n');
});
