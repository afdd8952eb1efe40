// What programs do on a mount. Each run has files of its own, put in place behind the mount's back, so none is cached.
// They are removed through the mount, so that its memory is that of one tree at a time.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { KiB, MiB } from '../../../electron/base/units';
import type { Bench } from '../bench';
import { oneFile } from '../samples';
import type { Served } from './servers';

const FILES = 5000;
const FOLDERS = 400;
const TOP_FOLDERS = 20;
const LARGE_BYTES = 256 * MiB;
const NEEDLE = 'needle';

/** Runs the one program that counts, and gives its output. */
export type Measure = (program: string, ...words: string[]) => Promise<string>;

export interface Work {
  title: string;
  /** Gangway's time over bindfs's. */
  goal: number;
  /** What the costs are given for, and how many of those there are. */
  unit: [name: string, count: number];
  /** Makes the samples, and gives a function for one run. `name` is free in the served folder. */
  prepare(bench: Bench): Promise<(served: Served, name: string, measure: Measure) => Promise<void>>;
}

function pathOf(index: number): string {
  const folder = index % FOLDERS;
  return `part${folder % TOP_FOLDERS}/${folder < TOP_FOLDERS ? '' : `module${folder}/`}file${index}.txt`;
}

const hasNeedle = (index: number) => index % 97 === 0;

/** From 2 to 4 KiB, and no two alike. */
function textOf(index: number): string {
  const line = `${createHash('sha256').update(String(index)).digest('hex').slice(1)}\n`;
  return line.repeat(32 + (index % 33)) + (hasNeedle(index) ? `${NEEDLE}\n` : '');
}

const INDEXES = Array.from({ length: FILES }, (_, index) => index);
/** Git reads every file that is as new as its index. */
const LONG_AGO = new Date('2020-01-01');

function writeTree(root: string): string {
  for (const index of INDEXES) {
    const path = join(root, pathOf(index));
    if (index < FOLDERS) fs.mkdirSync(dirname(path), { recursive: true });
    fs.writeFileSync(path, textOf(index));
    fs.utimesSync(path, LONG_AGO, LONG_AGO);
  }
  return root;
}

function checkTree(root: string, withTimes: boolean): void {
  assert.equal(fs.readdirSync(root, { recursive: true }).length, FILES + FOLDERS);
  for (const index of INDEXES) {
    const path = join(root, pathOf(index));
    assert.equal(fs.readFileSync(path, 'latin1'), textOf(index), path);
    if (withTimes) assert.deepEqual(fs.statSync(path).mtime, LONG_AGO, path);
  }
}

const untar: Work = {
  title: 'untar',
  goal: 3,
  unit: ['file', FILES],
  async prepare(bench) {
    const [archive, local] = [bench.path('tree.tar'), bench.path('tree')];
    await bench.run('tar', ['-cf', archive, '-C', writeTree(local), '.']);
    await bench.remove(local);
    return async ({ folder, behind, keepsTimes }, name, measure) => {
      await bench.run('mkdir', [join(folder, name)]);
      await measure('tar', '-xf', archive, '-C', join(folder, name));
      await behind.moveOut(name, local);
      checkTree(local, keepsTimes);
      await behind.moveIn(local, name);
      await bench.remove(join(folder, name));
    };
  },
};

const gitStatus: Work = {
  title: '`git status`, warm',
  goal: 1.5,
  unit: ['file', FILES],
  async prepare(bench) {
    const [original, local] = [writeTree(bench.path('repository')), bench.path('tree')];
    const git = (...words: string[]) => bench.run('git', ['-C', original, ...words]);
    await git('init', '--quiet', '--initial-branch=main');
    await git('add', '.');
    await git('-c', 'user.name=bench', '-c', 'user.email=', '-c', 'gc.auto=0', 'commit', '--quiet', '-m', 'Add');
    await git('repack', '-adq');
    const [edited, added] = [pathOf(42), 'part7/new'];
    for (const name of [edited, added]) fs.appendFileSync(join(original, name), 'more');

    const repositories = new Map<Served, string>();
    return async (served, name, measure) => {
      if (!repositories.has(served)) {
        await bench.run('cp', ['-a', original, local]);
        await served.behind.moveIn(local, name);
        repositories.set(served, join(served.folder, name));
      }
      const status = ['-C', repositories.get(served)!, 'status', '--porcelain'];
      // The very first of these reads every file, and brings the index up to date.
      await bench.run('git', status);
      assert.equal(await measure('git', ...status), ` M ${edited}\n?? ${added}\n`);
    };
  },
};

const grep: Work = {
  title: '`grep -r`',
  goal: 2,
  unit: ['file', FILES],
  prepare: async (bench) => async (served, name, measure) => {
    await served.behind.moveIn(writeTree(bench.path('tree')), name);
    const root = join(served.folder, name);
    const expected = INDEXES.filter(hasNeedle).map((index) => `${join(root, pathOf(index))}:${NEEDLE}`);
    assert.deepEqual((await measure('grep', '-r', NEEDLE, root)).trimEnd().split('\n').sort(), expected.sort());
    await bench.remove(root);
  },
};

const read: Work = {
  title: 'reading 256 MiB in 128 KiB calls',
  goal: 1.5,
  unit: ['MiB', LARGE_BYTES / MiB],
  async prepare(bench) {
    const [original, local] = [bench.path('large'), bench.path('copy')];
    oneFile(LARGE_BYTES).write(original);
    return async ({ folder, behind }, name, measure) => {
      fs.copyFileSync(original, local);
      await behind.moveIn(local, name);
      await measure('dd', `if=${join(folder, name)}`, 'of=/dev/null', `bs=${128 * KiB}`, 'status=none');
      await bench.run('cmp', [original, join(folder, name)]);
      await bench.run('rm', [join(folder, name)]);
    };
  },
};

const remove: Work = {
  title: '`rm -rf`',
  goal: 2,
  unit: ['file', FILES],
  prepare: async (bench) => async (served, name, measure) => {
    const local = bench.path('outer');
    writeTree(join(local, 'tree'));
    await served.behind.moveIn(local, name);
    await measure('rm', '-rf', join(served.folder, name, 'tree'));
    await served.behind.moveOut(name, local);
    // This fails unless it is empty.
    fs.rmdirSync(local);
  },
};

export const WORKS = { untar, git: gitStatus, grep, read, rm: remove };
