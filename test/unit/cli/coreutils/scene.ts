// The tree that each case starts from. There are hundreds of cases, so one tree serves all, and is put back after each.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { quoteForShell } from '../../../../electron/base/text';
import { removeTree, writeTree, type Tree } from '../../../support/host-folders';

const TREE: Tree = {
  ...{ f: 'f', g: 'gg', run: '', open: '', 'a b': 'space', '-dash': 'dash', '.hidden': 'hidden' },
  ...{ d: null, 'd/x': 'x', e: null, 'e/y': 'y', 'e/sub': null, 'e/sub/z': 'z', 'e/out': { link: '../g' } },
  ...{ lf: { link: 'f' }, ld: { link: 'e/sub' }, dangling: { link: 'nowhere' }, loop: { link: 'loop' } },
  ...{ twin: null, 'twin/f': 'newer', 'twin/d': null, 'twin/d/w': 'w', 'twin/e': 'no folder' },
  ...{ empty: null, grouped: null, nest: null, 'nest/nest': null, 'nest/nest/n': 'n' },
};
const MODES: Record<string, number> = { run: 0o755, open: 0o666, grouped: 0o2755 };
const OLD = ['f', 'g', 'lf', 'ld', 'dangling'];

/** By path from the working folder: the mode and content of what is new or changed, and null for what is gone. */
export type Changes = Record<string, string | null>;

function snapshot(folder: string, path: string, found: Record<string, string> = {}) {
  const stats = fs.lstatSync(join(folder, path));
  const mode = (stats.mode & 0o7777).toString(8);
  if (stats.isSymbolicLink()) found[path] = `-> ${fs.readlinkSync(join(folder, path))}`;
  else found[path] = `${mode} ${stats.isFile() ? fs.readFileSync(join(folder, path), 'utf8') : 'folder'}`;
  if (stats.isDirectory())
    for (const name of fs.readdirSync(join(folder, path)))
      snapshot(folder, path === '..' && name === 'here' ? '.' : join(path, name), found);
  return found;
}

export class Scene {
  /** In memory where that can be had: the cases would spend most of their time flushing. */
  readonly #root = fs.realpathSync(fs.mkdtempSync(join(fs.existsSync('/dev/shm') ? '/dev/shm' : tmpdir(), 'gangway-')));
  readonly home = join(this.#root, 'home');
  /** What the share serves. */
  readonly top = join(this.#root, 'top');
  readonly cwd = join(this.top, 'here');
  /** A shell starts a program much faster than this large process can. */
  readonly #shell = spawn('sh', { cwd: this.#root, env: { PATH: process.env.PATH, TZ: process.env.TZ, LC_ALL: 'C' } });
  readonly #statuses = createInterface(this.#shell.stdout);
  readonly #planted: Record<string, string>;

  constructor() {
    writeTree(this.#root, { home: null, 'top/here': null, typed: 'typed' });
    this.#plant(['..', '.', ...Object.keys(TREE)]);
    this.#planted = snapshot(this.cwd, '..');
  }

  /** Runs one of the system's programs, with the word `typed` as its input. */
  async run(words: string[], umask: number) {
    const command = `cd top/here; umask ${umask.toString(8)}; exec ${words.map(quoteForShell).join(' ')}`;
    this.#shell.stdin.write(`(${command}) <typed >stdout 2>stderr; echo $?\n`);
    const [status] = await once(this.#statuses, 'line');
    const [stdout, stderr] = ['stdout', 'stderr'].map((name) => fs.readFileSync(join(this.#root, name), 'utf8'));
    return { status: Number(status), stdout, stderr };
  }

  /** Says what has changed, and puts it back. */
  reset(): Changes {
    const now = snapshot(this.cwd, '..');
    const changed = Object.keys({ ...this.#planted, ...now }).filter((path) => this.#planted[path] !== now[path]);
    const isKept = (path: string) => [now[path], this.#planted[path]].every((each) => each?.endsWith(' folder'));
    for (const path of [...changed].reverse()) if (now[path] && !isKept(path)) removeTree(join(this.cwd, path));
    this.#plant(changed.filter((path) => path in this.#planted));
    return Object.fromEntries(changed.map((path) => [path, now[path] ?? null]));
  }

  async close(): Promise<void> {
    this.#shell.stdin.end();
    await once(this.#shell, 'close');
    removeTree(this.#root);
  }

  #plant(paths: string[]): void {
    for (const path of paths) {
      const content = TREE[path] ?? null;
      if (path in TREE) writeTree(this.cwd, { [path]: content });
      if (content === null || typeof content === 'string')
        fs.chmodSync(join(this.cwd, path), MODES[path] ?? (content === null ? 0o755 : 0o644));
      if (OLD.includes(path)) fs.lutimesSync(join(this.cwd, path), 1e9, 1e9);
    }
  }
}
