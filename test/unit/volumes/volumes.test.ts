import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { LocalVolume } from '../../../electron/volumes/guest/local-volume';
import { formatLocation, parseLocation } from '../../../electron/volumes/location';
import { writeAtomically } from '../../../electron/volumes/staged-file';
import { outcomeOf } from '../../support/engine';
import { readTree, writeTree } from '../../support/host';
import { startJobs } from '../../support/jobs';

test.each([
  ['demo:/a/b', 'demo:/a/b'],
  ['demo:', 'demo:/'],
  ['my share:a//b/./c/../', 'my share:/a/b'],
  ['demo:/../../etc', 'demo:/etc'],
  ['demo:/a:b', 'demo:/a:b'],
  ['./a:b', '/work/a:b'],
  [':a', '/work/:a'],
  ['/x/../y', '/y'],
])('the location %s is %s', (text, expected) => {
  expect(formatLocation(parseLocation(text, '/work'))).toBe(expected);
});

describe.each([
  ['a share', 'share:/top'],
  ["the guest's disk", 'top'],
])('%s', (_, top) => {
  async function prepare() {
    const { place, disk } = await startJobs();
    writeTree(disk(top), { a: 'aaa', b: 'bbb', 'dir/x': 'x', empty: null, link: { link: 'a' } });
    const { volume, path } = await place(top);
    const folder = await volume.enter(path);
    onTestFinished(() => folder.close());
    const rename = async (name: string, newName: string, replacing?) =>
      folder.rename(name, (await folder.look(name))!, { folder, name: newName }, replacing);
    return { volume, path, folder, rename, onDisk: disk(top) };
  }

  test('takes no name that is taken', async () => {
    const { volume, path, rename, onDisk } = await prepare();
    const before = readTree(onDisk);
    for (const [from, to] of [
      ['a', 'b'],
      ['a', 'link'],
      ['dir', 'empty'],
    ]) {
      expect(await outcomeOf(rename(from, to))).toBe('EEXIST');
      expect(await outcomeOf(volume.create(`${path}/${to}`, 0o644))).toBe('EEXIST');
    }
    expect(readTree(onDisk)).toEqual(before);
  });

  test('renames files, folders and links', async () => {
    const { folder, rename, onDisk } = await prepare();
    await rename('a', 'b', await folder.look('b'));
    for (const name of ['b', 'dir', 'link']) await rename(name, `${name}2`);
    expect(readTree(onDisk)).toEqual({ b2: 'aaa', 'dir2/x': 'x', empty: null, link2: { link: 'a' } });
  });

  test('opens only regular files, and none after close', async () => {
    const { volume, path, folder, onDisk } = await prepare();
    execFileSync('mkfifo', [`${onDisk}/pipe`]);
    const outcomes = ['dir', 'pipe', 'link', 'none'].map((name) => outcomeOf(folder.open(name)));
    expect(await Promise.all(outcomes)).toEqual(['EISDIR', 'ENXIO', 'ELOOP', 'ENOENT']);
    const file = await volume.open(`${path}/link`);
    expect(await file.read(Buffer.alloc(10), 1)).toBe(2);
    await file.close();
    expect(await outcomeOf(file.read(Buffer.alloc(1), 0))).toBe('EBADF');
  });

  test('keeps a time before 1970', async () => {
    const { volume, path, folder } = await prepare();
    await folder.setattr({ mtimeNs: -86_400_000_000_000n });
    expect((await volume.fresh.stat(path)).mtimeNs).toBe(-86_400_000_000_000n);
  });

  test('writes a file whole or not at all', async () => {
    const { volume, path, folder, onDisk } = await prepare();
    const before = readTree(onDisk);
    const target = { volume, path: `${path}/a` };
    const fill = (file) => file.write(Buffer.from('new'), 0);
    const refusing = () => Promise.reject(new Error('It changed meanwhile.'));
    await expect(writeAtomically(target, { mode: 0o644, replacing: refusing }, fill)).rejects.toThrow('meanwhile');
    await expect(writeAtomically(target, { mode: 0o644 }, fill)).rejects.toThrow(/EEXIST.*top\/a$/);
    expect(readTree(onDisk)).toEqual(before);
    await writeAtomically(target, { mode: 0o644, replacing: () => folder.look('a') }, fill);
    expect(readTree(onDisk)).toEqual({ ...before, a: 'new' });
  });
});

test("the guest's disk never looks into our own mount", async () => {
  const { place, disk, folders } = await startJobs({ guest: { mnt: null } });
  const { volume: share } = await place('share:/');
  const local = new LocalVolume(() => new Map([[disk('mnt'), share]]));
  const entries = [];
  for await (const batch of local.list(folders.guest)) entries.push(...batch.entries);
  expect(entries).toEqual([{ name: 'mnt', stat: await share.stat('/') }]);
  expect(await outcomeOf(local.create(disk('mnt/x'), 0o644))).toBe('EXDEV');
  expect(fs.readdirSync(disk('mnt'))).toEqual([]);
});
