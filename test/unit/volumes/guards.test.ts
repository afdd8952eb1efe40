// A Folder destroys only what its caller has seen, on every kind of volume.
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { STATUS } from '../../../electron/shfl/status';
import { Folder, isFolderGone } from '../../../electron/volumes/folder';
import { Descriptor } from '../../../electron/volumes/guest/descriptor';
import { LocalDirectory } from '../../../electron/volumes/guest/local-directory';
import { LocalVolume } from '../../../electron/volumes/guest/local-volume';
import { pooledCalls } from '../../../electron/volumes/guest/system-calls';
import { ShareVolume } from '../../../electron/volumes/share/share-volume';
import { StagedFile, writeAtomically } from '../../../electron/volumes/staged-file';
import { mountShare, outcomeOf, type MountSetup } from '../../support/engine';
import { readTree, temporaryFolder, writeTree, type Tree } from '../../support/host';
import { startJobs } from '../../support/jobs';
import {
  age,
  atHostCall,
  beforeGuestCall,
  beforeGuestCalls,
  editUnseen,
  failWith,
  replaceFile,
  swapForCopy,
  swapForLink,
  watchHostCalls,
} from '../../support/meddle';

const TEMPORARY = '.gw-0123456789-1';
const TREE: Tree = { a: 'aaa', b: 'bbb', [TEMPORARY]: 'new', 'dir/x': 'x', empty: null, link: { link: 'a' } };

/** Enters `up/top`, and looks at all that it holds. */
async function enterTop(root: string, outer: Folder, tree = TREE) {
  const enter = async (from: Folder, name: string) => {
    const entered = await from.enter(name, (await from.look(name))!);
    onTestFinished(() => entered.close());
    return entered;
  };
  const onDisk = (name = '') => join(root, 'up/top', name);
  writeTree(onDisk(), tree);
  const names = fs.readdirSync(onDisk());
  age(...names.map(onDisk));
  const folder = await enter(await enter(outer, 'up'), 'top');
  const seen = Object.fromEntries(await Promise.all(names.map(async (name) => [name, await folder.look(name)])));
  /** The errno of work that must leave everything as it is. */
  const refusalOf = async (work: () => Promise<unknown>) => {
    const before = readTree(root);
    const outcome = await outcomeOf(work());
    expect(readTree(root)).toEqual(before);
    return outcome;
  };
  const slot = (name: string) => ({ folder, name });
  return { root, outer, folder, enter, seen, onDisk, refusalOf, slot, tree: () => readTree(onDisk()) };
}

async function onShare(setup: MountSetup = {}, tree = TREE) {
  const mounted = await mountShare({ options: 'ttl=60000', ...setup });
  const volume = new ShareVolume(mounted.mount);
  return { ...mounted, volume, ...(await enterTop(mounted.directory, await volume.enter('/'), tree)) };
}

/** The traits are set here, so that it does not matter on what file system the tests run. */
async function onGuest(traits: Partial<Descriptor> = { keepsIdentity: true }) {
  const root = temporaryFolder();
  const withTraits = (held: Descriptor) => {
    const enter = held.enter.bind(held);
    return Object.assign(held, traits, { enter: (name: string) => enter(name).then(withTraits) });
  };
  const outer = new Folder(new LocalDirectory(withTraits(await Descriptor.open(root, () => new Map()))));
  onTestFinished(() => outer.close());
  return enterTop(root, outer);
}

const onForeignDisk = () => onGuest({ keepsIdentity: false, calls: pooledCalls });

const CHANGES: [string, (path: string) => void][] = [
  ['appended to', (path) => (fs.appendFileSync(path, '+'), age(path))],
  ['edited with its size and time put back', (path) => editUnseen(path, 'NEW')],
  ['replaced by one of its size and time', (path) => replaceFile(path, 'NEW')],
  ['replaced by a link', (path) => (fs.rmSync(path), fs.symlinkSync('dir', path))],
  ['replaced by a folder', (path) => (fs.rmSync(path), fs.mkdirSync(path))],
];

describe.each([
  ['a share', () => onShare()],
  ["the guest's disk", () => onGuest()],
  ['a disk with no lasting inode numbers', onForeignDisk],
])('on %s', (_, prepare) => {
  test('what is as it was seen is removed, renamed and replaced', async () => {
    const { folder, seen, slot, tree } = await prepare();
    await folder.remove('link', seen.link);
    await folder.remove('empty', seen.empty);
    await folder.rename('dir', seen.dir, slot('moved'));
    await folder.rename('a', seen.a, slot('b'), seen.b);
    expect(tree()).toEqual({ b: 'aaa', [TEMPORARY]: 'new', 'moved/x': 'x' });
    await folder.publish(TEMPORARY, 'b', await folder.look('b'));
    expect(tree()).toEqual({ b: 'new', 'moved/x': 'x' });
  });

  test.each(CHANGES)('a file that was %s is neither destroyed nor relied on', async (_, change) => {
    const { folder, seen, slot, onDisk, refusalOf } = await prepare();
    change(onDisk('a'));
    expect(await refusalOf(() => folder.remove('a', seen.a))).toBe('ESTALE');
    expect(await refusalOf(() => folder.remove('b', seen.b, { ...slot('a'), seen: seen.a }))).toBe('ESTALE');
    expect(await refusalOf(() => folder.rename('a', seen.a, slot('b'), seen.b))).toBe('ESTALE');
    expect(await refusalOf(() => folder.rename('b', seen.b, slot('a'), seen.a))).toBe('EEXIST');
    expect(await refusalOf(() => folder.publish(TEMPORARY, 'a', seen.a))).toBe('EEXIST');
  });

  test('a file that is gone is neither found nor relied on, and its name is free', async () => {
    const { folder, seen, slot, onDisk, refusalOf, tree } = await prepare();
    fs.rmSync(onDisk('a'));
    expect(await refusalOf(() => folder.remove('a', seen.a))).toBe('ENOENT');
    expect(await refusalOf(() => folder.rename('a', seen.a, slot('b'), seen.b))).toBe('ENOENT');
    expect(await refusalOf(() => folder.remove('b', seen.b, { ...slot('a'), seen: seen.a }))).toBe('ESTALE');
    await folder.publish(TEMPORARY, 'a', seen.a);
    expect(tree().a).toBe('new');
  });

  test('an edit does not stop a rename that replaces nothing, but another kind of entry does', async () => {
    const { folder, seen, slot, onDisk, refusalOf, tree } = await prepare();
    fs.appendFileSync(onDisk('a'), '+');
    await folder.rename('a', seen.a, slot('c'));
    expect(tree().c).toBe('aaa+');
    fs.renameSync(onDisk('link'), onDisk('b'));
    expect(await refusalOf(() => folder.rename('b', seen.b, slot('d')))).toBe('ESTALE');
  });

  test('no folder is replaced, none is removed with something in it, and no taken name is taken', async () => {
    const { folder, seen, slot, refusalOf } = await prepare();
    expect(await refusalOf(() => folder.rename('dir', seen.dir, slot('empty'), seen.empty))).toBe('EEXIST');
    expect(await refusalOf(() => folder.publish(TEMPORARY, 'empty', seen.empty))).toBe('EEXIST');
    expect(await refusalOf(() => folder.remove('dir', seen.dir))).toBe('ENOTEMPTY');
    expect(await refusalOf(() => folder.publish(TEMPORARY, 'a'))).toBe('EEXIST');
    expect(await refusalOf(() => folder.create('link', 0o644))).toBe('EEXIST');
  });

  test('only a temporary name is taken on trust, and no name leads out of the folder', async () => {
    const { folder, seen, slot, refusalOf } = await prepare();
    const attempts = [
      () => folder.discard('a'),
      () => folder.reopen('a'),
      () => folder.publish('a', 'c'),
      () => folder.publish(TEMPORARY, '../c'),
      () => folder.rename('a', seen.a, slot('dir/c')),
      () => folder.create('../c', 0o644),
      () => folder.mkdir('../c'),
      () => folder.symlink('a', '../c'),
    ];
    for (const attempt of attempts) expect(await refusalOf(attempt)).toBe('EINVAL');
    expect(await refusalOf(() => folder.discard('.gw-0123456789-2'))).toBe('ok');
  });

  test('no link is opened, written through or entered', async () => {
    const { folder, seen, onDisk } = await prepare();
    fs.rmSync(onDisk(TEMPORARY));
    fs.symlinkSync('a', onDisk(TEMPORARY));
    swapForLink(onDisk('dir'));
    await Promise.all([folder.look(TEMPORARY), folder.look('dir')]);
    expect(await outcomeOf(folder.open('link'))).toBe('ELOOP');
    expect(await outcomeOf(folder.reopen(TEMPORARY))).toBe('ELOOP');
    await expect(folder.enter('dir', seen.dir)).rejects.toSatisfy(isFolderGone);
  });

  test.each([
    ['it is swapped for a link', (top) => swapForLink(top)],
    ['its parent is swapped for a link to elsewhere', (top) => swapForLink(join(top, '..'), 'nowhere')],
    ['its parent is swapped for a file', (top) => (swapForLink(join(top, '..')), replaceFile(join(top, '..'), ''))],
    ['it is moved away', (top) => fs.renameSync(top, `${top}.moved`)],
  ])('nothing is done in a folder once %s', async (_, swap) => {
    const { outer, folder, seen, slot, onDisk, root, refusalOf } = await prepare();
    writeTree(root, { outside: 'aaa' });
    const outside = (await outer.look('outside'))!;
    swap(onDisk());
    const attempts = [
      () => folder.confirm(),
      () => folder.look('a'),
      () => folder.remove('a', seen.a),
      () => folder.remove('empty', seen.empty),
      () => folder.rename('a', seen.a, { folder: outer, name: 'c' }),
      () => outer.rename('outside', outside, slot('c')),
      () => outer.remove('outside', outside, { ...slot('a'), seen: seen.a }),
      () => folder.publish(TEMPORARY, 'c'),
      () => folder.publish(TEMPORARY, 'a', seen.a),
      () => folder.reopen(TEMPORARY),
      () => folder.create('c', 0o644),
      () => folder.mkdir('c'),
      () => folder.symlink('a', 'c'),
      () => folder.setattr({ mode: 0o700 }),
    ];
    for (const attempt of attempts) expect(await refusalOf(attempt)).toBe('ESTALE');
  });

  test('a folder takes a mode without a time, and a time without a mode', async () => {
    const { folder, onDisk } = await prepare();
    await folder.setattr({ mtimeNs: 5_000_000_000n });
    await folder.setattr({ mode: 0o750 });
    expect(fs.statSync(onDisk())).toMatchObject({ mode: 0o40750, mtimeMs: 5000 });
    await folder.setattr({ mtimeNs: 6_000_000_000n });
    expect(fs.statSync(onDisk())).toMatchObject({ mode: 0o40750, mtimeMs: 6000 });
  });

  test('a listing leaves out no entry and gives none twice', async () => {
    const { folder, onDisk } = await prepare();
    for (let index = 0; index < 140; index++) fs.writeFileSync(onDisk(`f${index}`), '');
    const names = [];
    for await (const { entries } of folder.list()) names.push(...entries.map(({ name }) => name));
    expect(names.sort()).toEqual(fs.readdirSync(onDisk()).sort());
  });
});

describe.each([
  ['a share', () => onShare()],
  ["the guest's disk", () => onGuest()],
])('with the inode numbers of %s', (_, prepare) => {
  test('a folder that has taken the place of another is not entered, renamed or removed', async () => {
    const { folder, seen, slot, onDisk, refusalOf } = await prepare();
    for (const name of ['dir', 'empty']) swapForCopy(onDisk(name));
    expect(await refusalOf(() => folder.remove('empty', seen.empty))).toBe('ESTALE');
    expect(await refusalOf(() => folder.rename('dir', seen.dir, slot('c')))).toBe('ESTALE');
    await expect(folder.enter('dir', seen.dir)).rejects.toSatisfy(isFolderGone);
  });

  test.each([
    ['a copy', swapForCopy],
    ['a link to where it went', (path) => swapForLink(path)],
  ])('nothing is done below a folder that was swapped for %s', async (_, swap) => {
    const { folder, seen, onDisk, refusalOf } = await prepare();
    swap(onDisk('..'));
    expect(await refusalOf(() => folder.publish(TEMPORARY, 'c'))).toBe('ESTALE');
    expect(await refusalOf(() => folder.create('c', 0o644))).toBe('ESTALE');
    expect(await refusalOf(() => folder.remove('a', seen.a))).toBe('ESTALE');
  });
});

describe('on a share', () => {
  const MANY = Object.fromEntries([...'abcdefgh'].map((name) => [name, name.repeat(3)]));

  test('files that are removed together share one listing, which spares those that changed', async () => {
    const { folder, seen, onDisk, tree, callsDuring } = await onShare({}, MANY);
    const removeAll = (names: string) =>
      Promise.all([...names].map((name) => outcomeOf(folder.remove(name, seen[name]))));
    const calls = await callsDuring(() => removeAll('abcd'));
    expect([calls.CREATE_LOOKUP, calls.REMOVE]).toEqual([2, 4]);
    editUnseen(onDisk('e'), 'NEW');
    replaceFile(onDisk('f'), 'NEW');
    expect(await removeAll('efgh')).toEqual(['ESTALE', 'ESTALE', 'ok', 'ok']);
    expect(tree()).toEqual({ e: 'NEW', f: 'NEW' });
  });

  test('a listing that fails excuses no look', async () => {
    const { folder, seen, onDisk, tree, host } = await onShare({}, MANY);
    editUnseen(onDisk('a'), 'NEW');
    host.failCall('LIST', STATUS.DEV_IO_ERROR);
    await Promise.allSettled(Object.keys(MANY).map((name) => folder.remove(name, seen[name])));
    expect(tree()).toEqual({ a: 'NEW' });
  });

  test('files that are removed together are each kept if their duplicate has changed', async () => {
    const { folder, seen, slot, onDisk, refusalOf } = await onShare({}, MANY);
    editUnseen(onDisk('h'), 'NEW');
    const remove = (name: string) => folder.remove(name, seen[name], { ...slot('h'), seen: seen.h });
    expect(await refusalOf(() => Promise.allSettled([...'abcde'].map(remove)))).toBe('ok');
  });

  test('files that are removed together stay if a link to their folder has taken its place', async () => {
    const { folder, seen, onDisk, refusalOf } = await onShare({}, MANY);
    swapForLink(onDisk('..'));
    expect(await refusalOf(() => Promise.all([...'abcde'].map((name) => folder.remove(name, seen[name]))))).toBe(
      'ESTALE',
    );
  });

  const ACTS = [
    ['REMOVE', ({ folder, seen }) => folder.remove('a', seen.a)],
    ['RENAME', ({ folder, seen }) => folder.publish(TEMPORARY, 'a', seen.a)],
  ] as const;

  test.each(ACTS)('a %s whose answer is lost is not repeated on a file that has come since', async (name, act) => {
    const prepared = await onShare();
    const { host, onDisk, tree } = prepared;
    atHostCall(host, { name }, () => (replaceFile(onDisk('a'), 'NEWER'), host.dropConnections()), 'after');
    await outcomeOf(act(prepared));
    expect(tree().a).toBe('NEWER');
  });

  test.each(ACTS)('a %s that never arrived is not sent again without another look', async (name, act) => {
    const prepared = await onShare();
    const { host, onDisk, tree } = prepared;
    atHostCall(host, { name }, () => (editUnseen(onDisk('a'), 'NEW'), host.dropConnections()));
    expect(await outcomeOf(act(prepared))).not.toBe('ok');
    expect(tree().a).toBe('NEW');
  });

  test.each(ACTS)('a %s that never arrived is done after another look', async (name, act) => {
    const prepared = await onShare();
    atHostCall(prepared.host, { name }, () => prepared.host.dropConnections());
    await act(prepared);
    expect(prepared.tree().a).toBe(name === 'REMOVE' ? undefined : 'new');
  });

  test('what a program has written to the mount counts as a change before it is written back', async () => {
    const { folder, fs: engine, tree } = await onShare();
    const file = await engine.open('/up/top/a', fs.constants.O_RDWR);
    await file.write(Buffer.from('N'), 0);
    const looked = (await folder.look('a'))!;
    await file.write(Buffer.from('EW'), 1);
    expect(await outcomeOf(folder.remove('a', looked))).toBe('ESTALE');
    await file.close();
    expect(tree().a).toBe('NEW');
  });

  test("another folder's file is not read through a link that has taken the place of this folder", async () => {
    const { folder, onDisk, session } = await onShare();
    writeTree(onDisk('../private'), { a: 'secret', link: { link: 'secret' } });
    swapForLink(onDisk(), 'private');
    expect(await outcomeOf(folder.open('a'))).toBe('ESTALE');
    expect(await outcomeOf(folder.readlink('link'))).toBe('ESTALE');
    expect(session.openHandles).toBe(0);
  });

  test('a folder is not entered on old knowledge, whatever the ttl', async () => {
    const { folder, seen, onDisk, clock } = await onShare();
    swapForLink(onDisk('dir'));
    clock.advance(1000);
    await expect(folder.enter('dir', seen.dir)).rejects.toSatisfy(isFolderGone);
  });

  test('a folder that the engine has forgotten is found again, but not another in its place', async () => {
    const { folder, outer, onDisk, refusalOf, tree, clock } = await onShare();
    const forget = async (change: () => void) => {
      fs.renameSync(onDisk('..'), onDisk('../../away'));
      await outer.look('up');
      fs.renameSync(onDisk('../../away'), onDisk('..'));
      change();
      clock.advance(1000);
    };
    await forget(() => undefined);
    await folder.publish(TEMPORARY, 'c');
    expect(tree().c).toBe('new');
    await forget(() => (writeTree(onDisk(), { [TEMPORARY]: 'ours' }), swapForCopy(onDisk())));
    expect(await refusalOf(() => folder.discard(TEMPORARY))).toBe('ESTALE');
  });

  test('a temporary file is discarded whatever the cache thinks of its name', async () => {
    const { folder, onDisk, tree } = await onShare({}, { a: 'a' });
    await folder.look(TEMPORARY);
    writeTree(onDisk(), { [TEMPORARY]: 'left' });
    await folder.discard(TEMPORARY);
    expect(tree()).toEqual({ a: 'a' });
  });

  test.each(['a', 'dir', 'link'])('the name %s is flushed, by a spare file if need be', async (name) => {
    const { folder, host, refusalOf, session } = await onShare();
    const flushed = [];
    watchHostCalls(host, (call, paths) => call === 'FLUSH' && flushed.push(...paths));
    const spare = '.gw-0123456789-2';
    expect(await refusalOf(() => folder.flushName(name, spare))).toBe('ok');
    expect(flushed).toEqual([`up/top/${name === 'a' ? name : spare}`]);
    host.failCall('FLUSH', STATUS.DEV_IO_ERROR);
    expect(await refusalOf(() => folder.flushName(name, spare))).toBe('EIO');
    expect(session.openHandles).toBe(0);
  });
});

describe('between volumes', () => {
  async function prepare() {
    const jobs = await startJobs({ tree: { f: 'same' }, guest: { f: 'same' } });
    writeTree(jobs.folders.other, { f: 'same' });
    const sight = async (top: string) => {
      age(jobs.disk(`${top}/f`));
      const { volume, path } = await jobs.place(top);
      const folder = await volume.enter(path);
      onTestFinished(() => folder.close());
      return { folder, name: 'f', seen: (await folder.look('f'))! };
    };
    return { ...jobs, share: await sight('share:'), other: await sight('other:'), guest: await sight('.') };
  }

  test("the guest's disk is looked at after the host has answered", async () => {
    const { share, guest, host, disk } = await prepare();
    atHostCall(host, { name: 'CREATE_LOOKUP' }, () => new Promise(setImmediate).then(() => fs.rmSync(disk('f'))));
    expect(await outcomeOf(share.folder.remove('f', share.seen, guest))).toBe('ESTALE');
  });

  test('nothing is renamed from one to another', async () => {
    const { share, other, guest, folders } = await prepare();
    for (const [from, { folder }] of [
      [share, other],
      [share, guest],
      [guest, share],
    ]) {
      expect(from.folder.canRenameInto(folder)).toBe(false);
      expect(await outcomeOf(from.folder.rename('f', from.seen, { folder, name: 'g' }))).toBe('EXDEV');
    }
    expect(Object.values(folders).map((top) => readTree(top))).toEqual(Array(3).fill({ f: 'same' }));
  });
});

describe("on the guest's disk, after the last look", () => {
  const ASIDE = /\/\.gw-old-/;
  const except = (tree: Tree, ...names: string[]) =>
    Object.fromEntries(Object.entries(tree).filter(([name]) => !names.includes(name)));
  const keptAside = (tree: Tree) => Object.keys(tree).flatMap((name) => (ASIDE.test(`/${name}`) ? [tree[name]] : []));

  const LATE_CHANGES = CHANGES.filter(([how]) => !how.includes('put back'));

  test.each(LATE_CHANGES)('a file that is %s is not removed', async (_, change) => {
    const { folder, seen, onDisk, tree } = await onGuest();
    let changed;
    beforeGuestCall('rename', /\/a$/, () => (change(onDisk('a')), (changed = tree())));
    expect(await outcomeOf(folder.remove('a', seen.a))).toBe('ESTALE');
    expect(tree()).toEqual(changed);
  });

  test.each(LATE_CHANGES)('a file that is %s is not replaced', async (_, change) => {
    const { folder, seen, onDisk, tree } = await onGuest();
    let changed;
    beforeGuestCall('link', /./, () => (change(onDisk('a')), (changed = tree())));
    expect(await outcomeOf(folder.publish(TEMPORARY, 'a', seen.a))).toBe('EEXIST');
    expect(tree()).toEqual(changed);
  });

  test('a file that takes the name of one that is being removed stays', async () => {
    const { folder, seen, onDisk, tree } = await onGuest();
    beforeGuestCall('lstat', ASIDE, () => fs.writeFileSync(onDisk('a'), 'next'));
    await folder.remove('a', seen.a);
    expect(tree()).toEqual({ ...TREE, a: 'next' });
  });

  test('a changed file that cannot go back is kept under a name that the error gives', async () => {
    const { folder, seen, onDisk, tree } = await onGuest();
    let aside;
    beforeGuestCall('lstat', ASIDE, (path) => {
      fs.appendFileSync((aside = path), '+');
      fs.writeFileSync(onDisk('a'), 'next');
    });
    const error = await folder.remove('a', seen.a).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'EIO', path: onDisk('a'), message: expect.stringContaining(aside) });
    await folder.clearLeftovers();
    expect([tree().a, keptAside(tree())]).toEqual(['next', ['aaa+']]);
  });

  test('a file that lies aside is not cleared away for having the size and time of the one that was meant', async () => {
    const { folder, seen, onDisk, tree } = await onGuest();
    beforeGuestCall('rename', /\/a$/, () => replaceFile(onDisk('a'), 'NEW'));
    beforeGuestCall('rename', ASIDE, failWith('EIO'));
    await outcomeOf(folder.remove('a', seen.a));
    await folder.clearLeftovers();
    expect(keptAside(tree())).toEqual(['NEW']);
  });

  test.each([1, 2])('a replacement that folder %i of the two forbids is left to a plain rename', async (nth) => {
    const { folder, outer, seen, root, refusalOf } = await onGuest();
    writeTree(root, { outside: 'old' });
    const occupant = await outer.look('outside');
    beforeGuestCall('access', /./, failWith('EACCES'), nth);
    beforeGuestCalls('rename', (path) => !ASIDE.test(path) && failWith('EACCES')());
    expect(await refusalOf(() => folder.rename('a', seen.a, { folder: outer, name: 'outside' }, occupant))).toBe(
      'EACCES',
    );
  });

  test('of two saves during a replacement, both are kept', async () => {
    const { folder, seen, onDisk, tree } = await onGuest();
    beforeGuestCall('rename', ASIDE, () => replaceFile(onDisk('a'), 'first'));
    beforeGuestCall('rename', ASIDE, () => replaceFile(onDisk('a'), 'second'), 2);
    await expect(folder.publish(TEMPORARY, 'a', seen.a)).rejects.toThrow(/EIO.*is kept as/);
    await folder.clearLeftovers();
    expect([tree().a, keptAside(tree())]).toEqual(['first', ['second']]);
  });

  test('a changed file that cannot be exchanged back is kept, and reported', async () => {
    const { folder, seen, onDisk, tree } = await onGuest();
    beforeGuestCall('rename', ASIDE, () => replaceFile(onDisk('a'), 'saved'));
    beforeGuestCall('rename', ASIDE, failWith('EIO'), 2);
    await expect(folder.publish(TEMPORARY, 'a', seen.a)).rejects.toThrow(/EIO.*is kept as/);
    expect(keptAside(tree())).toEqual(['saved']);
  });

  test("a file that takes the source's name during a replacement stays", async () => {
    const { folder, seen, slot, onDisk, tree } = await onGuest();
    beforeGuestCall('rename', /\/a$/, () => replaceFile(onDisk('a'), 'NEW'));
    await folder.rename('a', seen.a, slot('b'), seen.b);
    expect(tree()).toEqual({ ...TREE, a: 'NEW', b: 'aaa' });
  });

  test('a source that is replaced just before it is linked moves whole', async () => {
    const { folder, seen, slot, onDisk, tree } = await onGuest();
    beforeGuestCall('link', /./, () => replaceFile(onDisk('a'), 'NEW'));
    await folder.rename('a', seen.a, slot('b'), seen.b);
    expect(tree()).toEqual({ ...except(TREE, 'a'), b: 'NEW' });
  });

  test('a source that vanishes replaces nothing', async () => {
    const { folder, seen, slot, onDisk, tree } = await onGuest();
    beforeGuestCall('lstat', /\/a$/, () => fs.rmSync(onDisk('a')), 2);
    expect(await outcomeOf(folder.rename('a', seen.a, slot('b'), seen.b))).toBe('ENOENT');
    expect(tree()).toEqual(except(TREE, 'a'));
  });

  test('a target that vanishes leaves its name free, but not for a file that comes next', async () => {
    const { folder, seen, onDisk, tree } = await onGuest();
    beforeGuestCall('rename', ASIDE, () => fs.rmSync(onDisk('a')));
    beforeGuestCall('unlink', ASIDE, () => fs.writeFileSync(onDisk('a'), 'next'));
    expect(await outcomeOf(folder.publish(TEMPORARY, 'a', seen.a))).toBe('EEXIST');
    expect(tree()).toEqual({ ...TREE, a: 'next' });
    beforeGuestCall('rename', ASIDE, () => fs.rmSync(onDisk('b')));
    await folder.publish(TEMPORARY, 'b', seen.b);
    expect(tree()).toEqual({ ...except(TREE, TEMPORARY), a: 'next', b: 'new' });
  });

  test.each(['remove', 'publish'])('a folder that is moved away keeps the file that %s was for', async (act) => {
    const { folder, seen, onDisk } = await onGuest();
    beforeGuestCall('rename', /./, () => swapForLink(onDisk()));
    const work = act === 'remove' ? folder.remove('a', seen.a) : folder.publish(TEMPORARY, 'a', seen.a);
    await expect(work).rejects.toSatisfy(isFolderGone);
    expect(readTree(onDisk('../top.moved'))).toEqual(TREE);
  });

  test.each([
    ['rename', /./],
    ['lstat', ASIDE],
    ['unlink', ASIDE],
  ] as const)('a failure of %s is reported under the real name, with all as it was', async (call, path) => {
    const { folder, seen, slot, onDisk, tree } = await onGuest();
    beforeGuestCall(call, path, failWith('EIO'));
    await expect(folder.remove('a', seen.a)).rejects.toMatchObject({ code: 'EIO', path: onDisk('a') });
    const b = (await folder.look('b'))!;
    beforeGuestCall(call, path, failWith('EIO'), call === 'lstat' ? 2 : 1);
    await expect(folder.rename('b', b, slot('link'), seen.link)).rejects.toMatchObject({ path: onDisk('b') });
    expect(tree()).toEqual(TREE);
  });

  test('a file that never stops changing is given up on, and stays', async () => {
    const { folder, seen, tree } = await onGuest();
    beforeGuestCalls('rename', failWith('ESTALE'));
    expect(await outcomeOf(folder.publish(TEMPORARY, 'a', seen.a))).toBe('ESTALE');
    expect(tree()).toEqual(TREE);
  });

  test('a replacement whose source cannot be removed is a failure', async () => {
    const { folder, seen, slot, tree } = await onGuest();
    beforeGuestCall('rename', /\/a$/, failWith('EIO'));
    expect(await outcomeOf(folder.rename('a', seen.a, slot('b'), seen.b))).toBe('EIO');
    expect(tree()).toEqual({ ...TREE, b: 'aaa' });
  });

  test.each([
    ['remove', 1, {}],
    ['replace', 2, { a: 'aaa', b: 'aaa' }],
    ['replace', 1, { a: 'aaa', b: 'bbb' }],
  ])('what a crash leaves of a %s at its look %i is cleared away, and nothing else', async (act, nth, left) => {
    const { folder, seen, slot, onDisk, tree } = await onGuest();
    await new Promise<void>((crash) => {
      beforeGuestCall('lstat', ASIDE, () => (crash(), void folder.close(), failWith('EIO')()), nth);
      void (act === 'remove' ? folder.remove('a', seen.a) : folder.rename('a', seen.a, slot('b'), seen.b)).catch(
        () => undefined,
      );
    });
    const [aside] = fs.readdirSync(onDisk()).filter((name) => name.startsWith('.gw-old-'));
    // The user's own file, under a name that happens to end as that of a leftover does.
    const lookalike = `mine${aside.slice(aside.indexOf('_'))}`;
    fs.linkSync(onDisk(aside), onDisk(lookalike));
    await (await new LocalVolume().enter(onDisk())).during((again) => again.clearLeftovers());
    expect(tree()).toEqual({ ...except(TREE, 'a'), ...left, [lookalike]: expect.any(String) });
  });

  test.each([
    ['takes no flags for a rename', 'rename', 'EINVAL'],
    ['has no renameat2', 'rename', 'ENOSYS'],
    ['has no hard links', 'link', 'EPERM'],
    ['is full', 'link', 'ENOSPC'],
  ] as const)('a disk that %s still removes and replaces, and takes no name that is taken', async (_, call, code) => {
    const { folder, seen, slot, refusalOf, tree } = await onGuest();
    beforeGuestCalls(call, (_from, _to, flags) => flags !== 0 && failWith(code)());
    expect(await refusalOf(() => folder.publish(TEMPORARY, 'link'))).toBe('EEXIST');
    await folder.remove('link', seen.link);
    await folder.rename('a', seen.a, slot('b'), seen.b);
    await folder.publish(TEMPORARY, 'c');
    expect(tree()).toEqual({ b: 'aaa', c: 'new', 'dir/x': 'x', empty: null });
  });

  test('a file that appears under a free name stays', async () => {
    const { folder, onDisk, tree } = await onGuest();
    beforeGuestCall('rename', /./, () => fs.writeFileSync(onDisk('c'), 'theirs'));
    expect(await outcomeOf(folder.publish(TEMPORARY, 'c'))).toBe('EEXIST');
    expect(tree()).toEqual({ ...TREE, c: 'theirs' });
  });
});

describe("on the guest's disk", () => {
  test('a folder that is closed reaches nothing through the number that it had', async () => {
    const { folder, outer, enter, refusalOf } = await onGuest();
    const up = await enter(outer, 'up');
    await folder.close();
    const successor = await enter(up, 'top');
    await folder.close();
    expect(await refusalOf(() => folder.discard(TEMPORARY))).toBe('EBADF');
    expect(await outcomeOf(successor.confirm())).toBe('ok');
  });

  test('no descriptor stays open after a refusal, a failure or a flush', async () => {
    const { folder, seen, root } = await onGuest();
    const descriptors = () =>
      fs.readdirSync('/proc/self/fd').filter((fd) => {
        const path = `/proc/self/fd/${fd}`;
        return fs.existsSync(path) && fs.readlinkSync(path).startsWith(root);
      });
    const before = descriptors();
    expect(await outcomeOf(folder.enter('dir', seen.empty))).toBe('ESTALE');
    await (await folder.enter('dir', seen.dir)).during((entered) => entered.flushName('x', TEMPORARY));
    beforeGuestCall('fstat', /./, failWith('EIO'));
    expect(await outcomeOf(folder.enter('dir', seen.dir))).toBe('EIO');
    expect(descriptors()).toEqual(before);
  });

  test('a name is flushed through its folder, or where that cannot be, by a spare file', async () => {
    const { folder, onDisk, refusalOf } = await onGuest();
    const [spare, flushed] = ['.gw-0123456789-2', []];
    beforeGuestCalls('fsync', (path) => flushed.push(path));
    await folder.flushName('a', spare);
    beforeGuestCall('fsync', /top$/, failWith('EINVAL'));
    expect(await refusalOf(() => folder.flushName('a', spare))).toBe('ok');
    expect(flushed).toEqual([onDisk(), onDisk(spare)]);
    beforeGuestCall('fsync', /top$/, failWith('EIO'));
    expect(await refusalOf(() => folder.flushName('a', spare))).toBe('EIO');
  });

  test('an entry that cannot be examined is a problem of the listing, and never just left out', async () => {
    const { folder } = await onGuest();
    beforeGuestCall('lstat', /\/a$/, failWith('EIO'));
    beforeGuestCall('lstat', /\/b$/, (path) => fs.rmSync(path));
    for await (const { entries, problems } of folder.list())
      expect([entries.length, problems.map(({ code }) => code)]).toEqual([4, ['EIO']]);
  });

  test('a save is flushed before it gets its name, and the name after', async () => {
    const root = temporaryFolder();
    const flushed = [];
    beforeGuestCalls('fsync', (path) => flushed.push([path, readTree(root)]));
    const target = { volume: new LocalVolume(), path: join(root, 'f') };
    await writeAtomically(target, { mode: 0o644, name: TEMPORARY }, (file) => file.write(Buffer.from('new'), 0));
    expect(flushed).toEqual([
      [join(root, TEMPORARY), { [TEMPORARY]: 'new' }],
      [root, { f: 'new' }],
    ]);
  });

  test.each(['open', 'write', 'fsync', 'close'] as const)('a save whose %s fails changes nothing', async (call) => {
    const root = temporaryFolder({ f: 'old' });
    const target = { volume: new LocalVolume(), path: join(root, 'f') };
    const replacing = () => target.volume.lstat(target.path);
    beforeGuestCall(call, /\.gw-/, failWith('EIO'));
    const saving = writeAtomically(target, { mode: 0o644, replacing }, (file) => file.write(Buffer.from('new'), 0));
    await expect(saving).rejects.toMatchObject({ code: 'EIO', path: target.path });
    expect(readTree(root)).toEqual({ f: 'old' });
  });

  test('a file that failed to close never gets its name, and says whether it is gone', async () => {
    const { slot, seen, tree } = await onGuest();
    const staged = await StagedFile.create(slot('a'), 0o644, '.gw-0123456789-2');
    beforeGuestCall('close', /\.gw-/, failWith('EIO'));
    for (let tries = 0; tries < 2; tries++) expect(await outcomeOf(staged.commit(seen.a))).toBe('EIO');
    beforeGuestCall('unlink', /\.gw-/, failWith('EIO'));
    expect([await staged.discard(), await staged.discard(), tree()]).toEqual([false, true, TREE]);
  });
});
