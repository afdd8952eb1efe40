import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { commandLineOnShare } from '../support/cli-share';
import { mountedShare } from '../support/fuse';
import { readTree } from '../support/host';
import { HOST_KINDS, makeJunction } from '../support/host-kinds';
import { makeProject, unpackTwinsInOneTick } from '../support/junctions';

test('the command line browses and copies through a junction, and moves and removes only the junction', async () => {
  const { run, directory, cwd } = await commandLineOnShare(HOST_KINDS.Windows);
  const { sources, expectTargetsWhole } = makeProject(directory);
  const pkg = 'share:/node_modules/pkg';
  expect((await run('ls', pkg)).stdout).toBe('index.js\nlib\n');
  expect((await run('ls', '-l', 'share:/node_modules')).stdout).toMatch(/^l.* pkg$/m);
  expect((await run('cat', `${pkg}/lib/deep.js`)).stdout).toBe('deep');
  expect(await run('cp', '-r', pkg, 'copy')).toMatchObject({ status: 0, stderr: expect.stringContaining('junction') });
  expect(readTree(join(cwd, 'copy'))).toEqual(sources);
  expect(await run('mv', pkg, 'moved')).toMatchObject({ status: 1, stderr: expect.stringContaining('junction') });
  expect(await run('rm', '-r', `${pkg}/`, 'share:/node_modules/self', 'share:/cloud')).toMatchObject({ status: 1 });
  expect(await run('rm', '-r', 'share:/node_modules')).toMatchObject({ status: 0, stderr: '' });
  expect(fs.readdirSync(directory)).toEqual(['packages']);
  expectTargetsWhole();
});

describe('on the mount', () => {
  async function start(options = '') {
    const mounted = await mountedShare({ ...HOST_KINDS.Windows, options });
    return { ...mounted, ...makeProject(mounted.directory) };
  }

  test.each([
    'rm -r node_modules cloud',
    'rm -r node_modules/{pkg,@scope/out,@scope/up,self,dangling}; rm -r node_modules cloud',
    'find node_modules cloud -delete',
    'mv node_modules cloud ~',
    'git init -q ~/repo; git --git-dir ~/repo/.git --work-tree . clean -qfdx node_modules cloud',
    `'${process.execPath}' -e 'for (const name of ["node_modules", "cloud"]) fs.rmSync(name, { recursive: true })'`,
  ])('%s stays out of junctions', async (script) => {
    const { sh, directory, expectTargetsWhole } = await start();
    await sh(`cd $M; ${script}`);
    expectTargetsWhole();
    expect(fs.readdirSync(directory)).toEqual(['packages']);
  });

  test.each(['', 'ttl=0'])('programs get through a junction, with the options "%s"', async (options) => {
    const { sh, refusal, scratch, sources, expectTargetsWhole } = await start(options);
    const output = await sh(`cd $M
      '${process.execPath}' -p 'require("pkg") + " " + require("@scope/out")'
      (cd node_modules/pkg; cat lib/deep.js; echo; ls; cd -P ..; ls -A | xargs)
      test -L node_modules/dangling; test ! -e node_modules/dangling; test ! -L cloud/empty
      cp -rL node_modules/pkg ~/copy
      mv node_modules/pkg renamed; cat renamed/lib/deep.js`);
    expect(output).toBe('inside outside\ndeep\nindex.js\nlib\n@scope dangling pkg plain self\ndeep');
    expect(readTree(join(scratch, 'copy'))).toEqual(sources);
    expect(await refusal('cd $M; cp -r renamed cloud/')).toContain('Operation not permitted');
    expectTargetsWhole();
  });

  test.each([
    ['packages/pkg', 'node_modules/pkg'],
    ['node_modules/pkg', 'packages/pkg'],
  ])('a file in %s is not copied onto itself in %s', async (from, to) => {
    const { sh, directory } = await start('ttl=60000');
    const folder = join(directory, 'packages/pkg/lib');
    const names = ['cp', 'install', 'listed', 'open', 'saved', 'saved-there', 'saved-on-host'];
    for (const name of names) fs.writeFileSync(join(folder, name), name);
    await sh(`cd $M; A=${from}/lib B=${to}/lib
      copy() { install $A/$1 $B/ || true; }
      cp $A/cp $B/ || true
      copy install
      exec 3<$B/open; copy open
      test $A/saved -ef $B/saved; sed -i s/x/y/ $A/saved; copy saved
      test $A/saved-there -ef $B/saved-there; sed -i s/x/y/ $B/saved-there; copy saved-there
      test -f $A/saved-on-host; sed -i s/x/y/ '${folder}/saved-on-host'; copy saved-on-host
      ls -l $A $B; copy listed`);
    expect(names.map((name) => fs.readFileSync(join(folder, name), 'utf8'))).toEqual(names);
  });

  test('files that only look alike keep their own numbers, which a junction does not change', async () => {
    const { sh, directory, server, mount } = await start();
    await unpackTwinsInOneTick(directory);
    makeJunction(join(directory, 'to-b'), 'b');
    const numbersOf = async (paths: string) => (await sh(`cd $M; stat -c %i ${paths}`)).trim().split('\n');
    const [a, b] = await numbersOf('a/f b/f');
    expect(a).not.toBe(b);
    expect(await numbersOf('to-b/f')).toEqual([b]);
    await server.stop();
    await mount();
    const [throughJunction, ...direct] = await numbersOf('to-b/f a/f b/f');
    expect(direct).toEqual([a, throughJunction]);
    expect(throughJunction).not.toBe(a);
  });

  test('rm -r stays out of a folder that has become a junction within the ttl', async () => {
    const { sh, directory, outside, expectTargetsWhole } = await start('ttl=60000');
    await sh('ls $M/node_modules/plain');
    fs.rmSync(join(directory, 'node_modules/plain'), { recursive: true });
    makeJunction(join(directory, 'node_modules/plain'), outside);
    await sh('cd $M; rm -r node_modules/plain || rm -r node_modules/plain');
    expectTargetsWhole();
    expect(fs.readdirSync(join(directory, 'node_modules'))).not.toContain('plain');
  });

  test('rm -r stays out of a new junction to a folder with the very same times', async () => {
    const { sh, directory } = await start('ttl=60000');
    await unpackTwinsInOneTick(directory);
    await sh('ls $M/a');
    fs.rmSync(join(directory, 'a'), { recursive: true });
    makeJunction(join(directory, 'a'), 'b');
    await sh('cd $M; sleep 1; rm -r a || rm -r a');
    expect(readTree(join(directory, 'b'))).toEqual({ f: 'b' });
  });

  test('a file stays open when the junction that led to it is removed', async () => {
    const { sh, directory } = await start();
    await sh('cd $M; exec 3>node_modules/pkg/log; echo 1 >&3; rm -r node_modules; echo 2 >&3; exec 3>&-');
    expect(fs.readFileSync(join(directory, 'packages/pkg/log'), 'utf8')).toBe('1\n2\n');
  });
});
