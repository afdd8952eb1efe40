import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { MiB } from '../../electron/base/units';
import { commandLineOnShare } from '../support/cli-share';
import { readTree } from '../support/host';
import { digestOf, manyFiles, patternedBytes } from '../support/jobs';

const PIECES = 12;

function journalsIn(home: string) {
  const folder = join(home, '.local/state/gangway/transfers');
  const paths = fs.existsSync(folder) ? fs.readdirSync(folder).map((tag) => join(folder, tag, 'journal.json')) : [];
  return paths.filter((path) => fs.existsSync(path)).map((path) => JSON.parse(fs.readFileSync(path, 'utf8')));
}

test.each([
  ['cp', 'WRITE', 'big', 'share:/big'],
  ['mv', 'READ', 'share:/big', 'big'],
] as const)('after kill -9, %s of a large file has damaged nothing, and resumes', async (command, call, from, to) => {
  const [source, old] = [{ big: patternedBytes(PIECES * 4 * MiB) }, { big: 'old' }];
  const files = call === 'WRITE' ? { local: source, tree: old } : { local: old, tree: source };
  const { start, ok, host, home, cwd, directory } = await commandLineOnShare(files);
  const [sourceFolder, targetFolder] = call === 'WRITE' ? [cwd, directory] : [directory, cwd];
  const digest = digestOf(join(sourceFolder, 'big'));
  const words = [command, '--on-conflict', 'overwrite', from, to];

  const held = host.holdCall({ name: call, nth: 8, times: Infinity });
  const { child, ended } = start(...words);
  await held.reached;
  await expect.poll(() => journalsIn(home)[0]?.partials[0]?.doneBytes ?? 0, { timeout: 60_000 }).toBeGreaterThan(0);
  child.kill('SIGKILL');
  await ended;
  host.dropConnections();
  held.release();
  expect(fs.readFileSync(join(targetFolder, 'big'), 'utf8')).toBe('old');
  expect(digestOf(join(sourceFolder, 'big'))).toBe(digest);

  const keptPieces = journalsIn(home)[0].partials[0].doneBytes / (4 * MiB);
  const [partial] = fs.readdirSync(targetFolder);
  const { ino } = fs.statSync(join(targetFolder, partial));
  host.resetStatistics();
  await ok(...words);
  expect([fs.readdirSync(targetFolder), journalsIn(home)]).toEqual([['big'], []]);
  expect([digestOf(join(targetFolder, 'big')), fs.statSync(join(targetFolder, 'big')).ino]).toEqual([digest, ino]);
  expect(fs.existsSync(join(sourceFolder, 'big'))).toBe(command === 'cp');
  // The last piece that was kept is compared first, in two halves.
  expect(host.statistics().calls[call]).toBe(PIECES - keptPieces + (call === 'READ' ? 2 : 0));
});

test.each([['cp', '-r'], ['mv']])(
  'after kill -9, %s of a tree has lost nothing, and finishes it',
  async (...command) => {
    const tree = manyFiles('tree', 4, 50, 'whole');
    const { start, ok, host, home, cwd, directory } = await commandLineOnShare({ local: tree });
    const held = host.holdCall({ name: 'WRITE', nth: 100, times: Infinity });
    const { child, ended } = start(...command, 'tree', 'share:/');
    await held.reached;
    child.kill('SIGKILL');
    await ended;
    host.dropConnections();
    held.release();

    const [source, target] = [readTree(cwd), readTree(directory)];
    expect(Object.keys(target)).toContainEqual(expect.stringContaining('.gw-'));
    for (const path of Object.keys(tree)) expect(target[path] ?? source[path]).toBe('whole');

    await ok(...command, 'tree', 'share:/');
    expect([readTree(directory), readTree(cwd), journalsIn(home)]).toEqual([tree, command[0] === 'cp' ? tree : {}, []]);
  },
);
