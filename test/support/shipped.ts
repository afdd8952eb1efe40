// An installed `gangway`, run far from the checkout, in folders of its own.
import { execFile, execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished } from 'vitest';
import { readTree, temporaryFolder } from './host';

export const isRoot = process.getuid?.() === 0;
const NOBODY = 65534;

export const CARGO = {
  'größe/日本語/🚢 cargo.bin': createHash('shake256', { outputLength: 5 * 2 ** 20 + 1 }).digest(),
  'größe/empty': '',
  'größe/bare': null,
  // Electron's fs would take this for a folder.
  'größe/app.asar': 'no archive',
};

/** A folder that every user can enter. The caller removes it. */
export function publicFolder(): string {
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'gangway-shipped-')));
  fs.chmodSync(folder, 0o755);
  return folder;
}

/** Runs npm as from a user's shell: the variables of the `npm test` above would point it back at the checkout. */
export function npm(cwd: string, words: string[], extra: NodeJS.ProcessEnv = {}) {
  const own = /^(npm_(package|lifecycle|command|config_local_prefix)|INIT_CWD$|NODE_ENV$|VITEST)/;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !own.test(name)));
  env.PATH = env.PATH?.replace(/[^:]*node_modules\/\.bin:/g, '');
  return promisify(execFile)('npm', words, { cwd, env: { ...env, ...extra } });
}

/** Call it inside a test. With `ordinary`, root runs `program` as nobody, and a `node` on the PATH fails. */
export function userOf(program: string, { ordinary = true, env = {} as NodeJS.ProcessEnv } = {}) {
  const home = temporaryFolder({ share: null, back: null, 'bin/node': '#!/bin/sh\nexit 99\n', ...CARGO });
  fs.chmodSync(join(home, 'bin/node'), 0o755);
  const identity = ordinary && isRoot ? { uid: NOBODY, gid: NOBODY } : {};
  if (identity.uid) execFileSync('chown', ['-R', `${NOBODY}:${NOBODY}`, home]);
  const environment = { PATH: `${home}/bin:/usr/bin:/bin`, HOME: home, LANG: 'C.UTF-8', ...env };

  function start(...words: string[]) {
    const child = spawn(program, words, { cwd: home, env: environment, ...identity });
    const seen = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'] as const)
      child[name].setEncoding('utf8').on('data', (text) => (seen[name] += text));
    const ended = once(child, 'close').then(([status]) => ({ status: status as number | null, ...seen }));
    onTestFinished(async () => void (child.kill('SIGKILL') && (await ended)));
    return { child, ended, seen };
  }
  const run = (...words: string[]) => start(...words).ended;

  const expectCargoIn = (folder: string) => {
    const digests = (top: string) =>
      Object.entries(readTree(join(home, top, 'größe'), 'latin1'))
        .map(([path, content]) => [path, createHash('sha256').update(JSON.stringify(content)).digest('hex')])
        .sort();
    expect(digests(folder)).toEqual(digests('.'));
  };

  /** The main job: a nested folder goes into a share and comes out again, without a word. */
  async function copyInAndOut(host = ['--share', 'work=share']): Promise<void> {
    const silent = { status: 0, stdout: '', stderr: '' };
    expect(await run(...host, 'cp', '-r', 'größe', 'work:/')).toEqual(silent);
    expect(await run(...host, 'cp', '-r', 'work:/größe', 'back')).toEqual(silent);
    expectCargoIn('share');
    expectCargoIn('back');
    // The character tables are a file of their own, which only this loads.
    const { stdout } = await run(...host, '-o', 'nls=cp437', 'ls', '--json', 'work:/');
    expect(JSON.parse(stdout)).toMatchObject([{ name: 'größe' }]);
  }

  return { home, start, run, expectCargoIn, copyInAndOut };
}
