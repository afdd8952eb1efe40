// Whether two ways lead to one thing, with inode numbers and without.
import fs from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { NamedFolders } from '../../../electron/jobs/work/named-folders';
import { STATUS } from '../../../electron/shfl/status';
import { isFolderGone } from '../../../electron/volumes/folder';
import { formatLocation } from '../../../electron/volumes/location';
import { isSameByAttributes, SamePlace } from '../../../electron/volumes/same-place';
import { temporaryName } from '../../../electron/volumes/temporary-names';
import { outcomeOf } from '../../support/engine';
import { readTree } from '../../support/host';
import { startJobs } from '../../support/jobs';
import { age, swapForCopy, swapForLink } from '../../support/meddle';

const side = (remote: boolean, inode: number | undefined, more = {}) => ({
  capabilities: { remote },
  info: {
    type: 'file',
    hostId: inode && { device: 1, inode: BigInt(inode) },
    mtimeNs: 1n,
    ctimeNs: 2n,
    ...more,
  } as never,
});

test.each([
  ['one number on one system', side(true, 1), side(true, 1, { ctimeNs: 3n }), true],
  ['two numbers', side(true, 1), side(true, 2), false],
  ['one number and ctime on two systems', side(true, 1), side(false, 1), true],
  ['one number alone on two systems', side(true, 1), side(false, 1, { ctimeNs: 3n }), undefined],
  ['two kinds', side(true, undefined), side(false, 1, { type: 'symlink' }), false],
  ['one number only', side(true, undefined), side(true, 1), undefined],
  [
    'no numbers and one birth',
    side(true, undefined, { btimeNs: 7n }),
    side(true, undefined, { btimeNs: 7n }),
    undefined,
  ],
  ['no numbers and two births', side(true, undefined, { btimeNs: 7n }), side(true, undefined, { btimeNs: 8n }), false],
  ['births by two systems', side(true, undefined, { btimeNs: 7n }), side(false, 1, { btimeNs: 8n }), undefined],
])('what attributes say, given %s', (_, a, b, expected) => {
  expect([isSameByAttributes(a, b), isSameByAttributes(b, a)]).toEqual([expected, expected]);
});

describe.each([
  ['a Linux host', false],
  ['a Windows host', true],
])("a share of %s, and its folder on the guest's disk", (_, windows) => {
  async function prepare() {
    const tree = { 'd/f': 'same', 'd/twin': 'same', 'd/linked': 'hard', 'e/f': 'same' };
    const jobs = await startJobs({ windows, tree });
    fs.linkSync(jobs.disk('share:/d/linked'), jobs.disk('share:/d/second'));
    fs.linkSync(jobs.disk('share:/d/linked'), jobs.disk('share:/e/linked'));
    age(...Object.keys(tree).map((path) => jobs.disk(`share:/${path}`)));
    const sight = async (top: string, path: string) => {
      const [parent, name] = path.split('/');
      const place = await jobs.place(`${top}/${parent}`);
      const folder = await place.volume.enter(place.path);
      onTestFinished(() => folder.close());
      return { folder, name, seen: (await folder.look(name))! };
    };
    const both = async (a: string, b: string) => [await sight(jobs.directory, a), await sight('share:', b)] as const;
    return { ...jobs, both, samePlace: new SamePlace(async () => temporaryName()) };
  }

  test.each([
    ['d/f', 'd/f', true],
    ['d/f', 'e/f', false],
    ['d/f', 'd/twin', false],
    ['d/linked', 'd/linked', true],
    ['d/linked', 'd/second', false],
    ['d/linked', 'e/linked', false],
    ['d/linked', 'd/f', false],
  ])('whether %s and %s are one entry, and one file', async (a, b, isOneEntry) => {
    const { both, samePlace, directory } = await prepare();
    const [before, sides] = [readTree(directory), await both(a, b)];
    // Windows tells no hard links, and cuts the times that might show them.
    const isOneFile = isOneEntry || (a === 'd/linked' && b !== 'd/f' && !windows);
    expect([await samePlace.areOneEntry(...sides), await samePlace.areOneFile(...sides)]).toEqual([
      isOneEntry,
      isOneFile,
    ]);
    expect(readTree(directory)).toEqual(before);
  });

  test.runIf(windows)('a marker that fails gives no answer, and is tried again', async () => {
    const { both, samePlace, host } = await prepare();
    const sides = await both('d/f', 'd/f');
    host.failCall({ name: 'CREATE', path: /\.gw-/ }, STATUS.DEV_IO_ERROR);
    expect(await outcomeOf(samePlace.areOneEntry(...sides))).toBe('EIO');
    expect(await samePlace.areOneEntry(...sides)).toBe(true);
  });
});

describe.each(['share:/', ''])('a folder at "%s" that a job was told to work in', (top) => {
  async function prepare() {
    const { at, place, disk, clock } = await startJobs();
    for (let index = 0; index < 66; index++) fs.mkdirSync(disk(`${top}d${index}`));
    const named = new NamedFolders((location) => place(formatLocation(location)));
    onTestFinished(() => named.close());
    const lookIn = (name: string) => named.with(at(`${top}${name}/f`), ({ folder }) => folder.look('f'));
    return { named, lookIn, at, clock, onDisk: (name: string) => disk(`${top}${name}`) };
  }

  test.each([
    ['a link to where it went', (path) => swapForLink(path)],
    ['a copy', swapForCopy],
  ])('is not taken for %s, whether it was kept open or not', async (_, swap) => {
    const { lookIn, onDisk, clock } = await prepare();
    for (let index = 0; index < 66; index++) await lookIn(`d${index}`);
    for (const name of ['d0', 'd65']) {
      swap(onDisk(name));
      clock.advance(1000);
      await expect(lookIn(name)).rejects.toSatisfy(isFolderGone);
    }
    await Promise.all([lookIn('d64'), lookIn('d64')]);
  });

  test('may be named through a link, but not in the journal', async () => {
    const { named, lookIn, at, onDisk } = await prepare();
    swapForLink(onDisk('d0'));
    await lookIn('d0');
    await expect(named.withReal(at(`${top}d0/f`), async () => undefined)).rejects.toSatisfy(isFolderGone);
  });
});
