// A project as npm and pnpm leave it on Windows, with every kind of junction, and folders that only carry the same bit.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { readTree, temporaryFolder, writeTree } from './host';
import { makeCloudFolder, makeJunction } from './host-kinds';

const SOURCES = { 'index.js': 'module.exports = "inside";', 'lib/deep.js': 'deep' };
const OUTSIDE = { 'index.js': 'module.exports = "outside";' };

export function makeProject(shareFolder: string) {
  const outside = temporaryFolder(OUTSIDE);
  const at = (path: string) => join(shareFolder, path);
  writeTree(shareFolder, {
    ...Object.fromEntries(Object.entries(SOURCES).map(([path, text]) => [`packages/pkg/${path}`, text])),
    'node_modules/plain/index.js': 'plain',
    'cloud/a.txt': 'a',
    'cloud/nested/b.txt': 'b',
  });
  for (const path of ['cloud', 'cloud/nested', 'cloud/empty']) makeCloudFolder(at(path));
  makeJunction(at('node_modules/pkg'), '../packages/pkg');
  makeJunction(at('node_modules/@scope/out'), outside);
  makeJunction(at('node_modules/dangling'), '../nowhere');
  makeJunction(at('node_modules/self'), 'self');
  makeJunction(at('node_modules/@scope/up'), '..');
  const targets = () => [readTree(at('packages/pkg')), readTree(outside)];
  const before = targets();
  return { outside, sources: before[0], expectTargetsWhole: () => expect(targets()).toEqual(before) };
}

/** Moves a folder, in a later tick of the disk's clock than its last change, and puts a junction to it in its place. */
export async function leaveJunctionFor(folder: string, newPlace: string) {
  fs.renameSync(folder, newPlace);
  const isLater = () => {
    fs.chmodSync(newPlace, fs.statSync(newPlace).mode);
    const { ctimeNs, mtimeNs } = fs.statSync(newPlace, { bigint: true });
    return ctimeNs > mtimeNs + 100n;
  };
  await expect.poll(isLater).toBe(true);
  makeJunction(folder, newPlace);
}

/** The files `a/f` and `b/f`, which differ only in their bytes. So do their folders. */
export async function unpackTwinsInOneTick(folder: string) {
  const timesOf = (path: string) => {
    const { birthtimeNs, mtimeNs, ctimeNs } = fs.statSync(join(folder, path), { bigint: true });
    return [birthtimeNs, mtimeNs, ctimeNs].join();
  };
  const unpack = () => {
    for (const name of ['a', 'b']) fs.rmSync(join(folder, name), { recursive: true, force: true });
    writeTree(folder, { 'a/f': 'a', 'b/f': 'b' });
    return timesOf('a') === timesOf('b') && timesOf('a/f') === timesOf('b/f');
  };
  await expect.poll(unpack, { interval: 1, timeout: 30_000 }).toBe(true);
}
