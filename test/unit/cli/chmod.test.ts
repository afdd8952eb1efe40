import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { onShareInProcess } from '../../support/cli-in-process';
import { writeTree } from '../../support/host';
import { HOST_KINDS, makeJunction } from '../../support/host-kinds';
import { beforeGuestCalls, swapForLink, watchHostCalls } from '../../support/meddle';

const NOBODY = 65534;
const QUIETLY = { status: 0, stdout: '', stderr: '' };
const tree = { 'd/f': '', 'd/sub/g': '', 'out/g': '' };
const INSIDE = ['d', 'd/f', 'd/sub', 'd/sub/g'];

const modeAt = (top: string, path: string) => fs.lstatSync(join(top, path)).mode & 0o777;

describe.for(['', 'share:/'])('an ordinary user, on "%s"', (prefix) => {
  test('takes away the right to search a tree, and gives it back', async () => {
    const isRoot = process.geteuid() === 0;
    // While the checkout can still be read.
    await (await onShareInProcess({ tree, local: tree })).run('chmod', '-R', '700', `${prefix}d`);
    if (isRoot) process.seteuid(NOBODY);
    onTestFinished(() => void (isRoot && process.seteuid(0)));
    const { run, directory, cwd } = await onShareInProcess({ tree, local: tree });
    const top = prefix ? directory : cwd;
    for (const path of INSIDE) fs.chmodSync(join(top, path), 0o755);

    expect(await run('chmod', '-R', 'u=rw,go=', `${prefix}d`)).toEqual(QUIETLY);
    // A host leaves a folder's owner that right.
    expect(modeAt(top, 'd')).toBe(prefix ? 0o700 : 0o600);
    for (const path of prefix ? ['d/sub', 'd'] : []) fs.chmodSync(join(top, path), 0o600);
    expect(await run('chmod', '-R', 'u+X,g+r', `${prefix}d`)).toEqual(QUIETLY);
    expect(INSIDE.map((path) => modeAt(top, path))).toEqual([0o740, 0o640, 0o740, 0o640]);
  });
});

/** Each puts a link to something outside in the place of an entry. */
const SWAPS: Record<string, (top: string) => void> = {
  folder: (top) => swapForLink(join(top, 'd/sub'), '../out'),
  file: (top) => swapForLink(join(top, 'd/sub/g'), '../../out/g'),
  'named folder': (top) => swapForLink(join(top, 'd'), 'out'),
};

describe.for(Object.entries(SWAPS))('a %s that is swapped for a link leads nowhere', ([, swap]) => {
  const outside = { ...tree, 'out/f': '', 'out/sub/g': '' };
  const modesOutside = (top: string) =>
    ['out', 'out/f', 'out/g', 'out/sub', 'out/sub/g'].map((path) => modeAt(top, path));

  test.for(['', 'share:/'])('before any call, on "%s"', async (prefix) => {
    const { run, host, directory, cwd } = await onShareInProcess();
    let meddle = (): unknown => undefined;
    let callsOnFolder: string[] = [];
    if (prefix) watchHostCalls(host, (name, [path]) => (meddle(), path?.endsWith('/sub') && callsOnFolder.push(name)));
    else
      for (const call of ['open', 'lstat', 'fstat', 'readdir', 'chmod'] as const)
        beforeGuestCalls(call, () => meddle());
    let step = 0;
    for (let calls = Infinity; calls >= step; step++) {
      const top = join(prefix ? directory : cwd, `${step}`);
      writeTree(top, outside);
      const before = modesOutside(top);
      calls = 0;
      // A link that is named is followed, so the swaps begin once the named folder has been changed.
      meddle = () => modeAt(top, 'd') === 0o711 && calls++ === step && (swap(top), (callsOnFolder = []));
      await run('chmod', '-R', '711', `${prefix}${step}/d`);
      meddle = () => undefined;
      // The gap: a host sets the mode of a folder by its path, even once it has the folder open.
      if (callsOnFolder[0] === 'INFORMATION')
        expect(modesOutside(top).filter((mode) => mode === 0o711).length).toBeLessThan(2);
      else expect(modesOutside(top), `call ${step}`).toEqual(before);
    }
    expect(step).toBeGreaterThan(10);
  });
});

test('on Windows a junction is not entered, and only files can be made read-only', async () => {
  const { run, onDisk } = await onShareInProcess({ ...HOST_KINDS.Windows, tree });
  makeJunction(onDisk('d/junction'), '../out');
  const writable = async () =>
    JSON.parse((await run('stat', '--json', 'share:/d/sub/g', 'share:/out/g')).stdout).map(
      ({ mode }) => !!(mode & 0o200),
    );
  const { status, stderr } = await run('chmod', '-R', 'a-w', 'share:/d');
  expect([status, stderr]).toEqual([0, 'gangway: The folders in share:/d keep their modes: Windows stores none.\n']);
  expect(await run('chmod', 'a-w', 'share:/d')).toMatchObject({ status: 1 });
  expect(await run('chmod', '-R', 'o-w', 'share:/out')).toMatchObject({ status: 1 });
  expect(await writable()).toEqual([false, true]);
  expect(await run('chmod', '-R', 'u+w', 'share:/d')).toEqual(QUIETLY);
  expect(await writable()).toEqual([true, true]);
});

test('with follow_symlinks, where a link cannot be told, a tree is refused', async () => {
  const { run, directory } = await onShareInProcess({ tree: { ...tree, 'd/link': { link: '../out' } } });
  const before = modeAt(directory, 'out/g');
  const { status, stderr } = await run('-o', 'follow_symlinks', 'chmod', '-R', '711', 'share:/d');
  expect([status, stderr, modeAt(directory, 'out/g')]).toEqual([1, expect.stringContaining('follow_symlinks'), before]);
});

test('with metadata the guest keeps each mode whole', async () => {
  const { run } = await onShareInProcess({ ...HOST_KINDS.Windows, tree });
  expect(await run('-o', 'metadata', 'chmod', '-R', '2750', 'share:/d')).toEqual(QUIETLY);
  const { stdout } = await run('-o', 'metadata', 'stat', '--json', ...INSIDE.map((path) => `share:/${path}`));
  expect(JSON.parse(stdout).map(({ mode }) => mode & 0o7777)).toEqual(INSIDE.map(() => 0o2750));
});

test('a read-only share is refused once, and a mode that is right already costs no call', async () => {
  const files = Object.fromEntries(Array.from({ length: 100 }, (_, n) => [`d/${n}`, '']));
  const { run, host } = await onShareInProcess({ tree: files });
  expect((await run('-o', 'ro', 'chmod', '-R', '700', 'share:/d')).stderr).toMatch(/^[^\n]*\(EROFS\)\n$/);
  for (const budget of [450, 15]) {
    host.resetStatistics();
    expect(await run('chmod', '-R', '700', 'share:/d')).toEqual(QUIETLY);
    expect(host.statistics().fileCalls).toBeLessThanOrEqual(budget);
  }
});
