import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { PROJECT } from '../../build/paths';
import { removeTree, writeTree } from '../support/host-folders';
import { npm, publicFolder, userOf } from '../support/shipped';

// An install from git brings every build tool, which on a busy machine takes minutes.
vi.setConfig({ testTimeout: 600_000 });

const root = publicFolder();
const source = join(root, 'source');
const QUIETLY = ['--prefer-offline', '--no-audit', '--no-fund'];

// A repository of the working tree as it is, so that nothing here touches the checkout's dist/.
beforeAll(() => {
  const git = (cwd: string, ...words: string[]) => execFileSync('git', words, { cwd, encoding: 'utf8' });
  for (const file of git(PROJECT, 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0')) {
    if (file && fs.existsSync(join(PROJECT, file))) fs.cpSync(join(PROJECT, file), join(source, file));
  }
  git(source, 'init', '--quiet');
  git(source, 'add', '.');
  const identity = ['user.name=Test', 'user.email=test@example.org', 'commit.gpgsign=false'];
  git(source, ...identity.flatMap((setting) => ['-c', setting]), 'commit', '--quiet', '--message', 'All');
});
afterAll(() => removeTree(root));

async function expectToWork(program: string, advice: string) {
  const user = userOf(program, { ordinary: false, env: { PATH: process.env.PATH, DISPLAY: ':none' } });
  await user.copyInAndOut();
  expect(await user.run('open')).toEqual({ status: 1, stdout: '', stderr: expect.stringContaining(`\n  ${advice}\n`) });
}

test('the tarball of npm pack installs into a project, and holds the window too', async () => {
  fs.symlinkSync(join(PROJECT, 'node_modules'), join(source, 'node_modules'));
  await npm(source, ['pack', '--pack-destination', root]);
  const tarball = fs.readdirSync(root).find((name) => name.endsWith('.tgz'));
  const project = join(root, 'project');
  writeTree(project, { 'package.json': '{}' });
  await npm(project, ['install', ...QUIETLY, `../${tarball}`]);

  const installed = join(project, 'node_modules/gangway');
  expect(fs.readdirSync(installed).sort()).toEqual(['LICENSE', 'README.md', 'dist', 'package.json']);
  expect(fs.readdirSync(join(installed, 'dist'), { recursive: true })).toEqual(
    expect.arrayContaining(['main.cjs', 'worker.cjs', 'preload.cjs', 'renderer/index.html']),
  );
  await expectToWork(
    join(project, 'node_modules/.bin/gangway'),
    `cd ${project} && npm install electron@45 && npx install-electron`,
  );
});

test('a git URL installs for the whole machine', async () => {
  const prefix = join(root, 'prefix');
  await npm(root, ['install', '--global', '--prefix', prefix, ...QUIETLY, `git+file://${source}`]);
  await expectToWork(join(prefix, 'bin/gangway'), 'npm install --global electron@45 && install-electron');
});
