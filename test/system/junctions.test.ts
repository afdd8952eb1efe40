import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { commandLineOnShare } from '../support/cli-share';
import { mountedShare } from '../support/fuse';
import { readTree } from '../support/host';
import { HOST_KINDS } from '../support/host-kinds';
import { makeProject } from '../support/junctions';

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
});
