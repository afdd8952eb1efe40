// A Folder destroys only what its caller has seen, on every kind of volume.
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { STATUS } from '../../../electron/shfl/status';
import { isFolderGone } from '../../../electron/volumes/folder';
import { outcomeOf } from '../../support/engine';
import { readTree, writeTree } from '../../support/host';
import { startJobs } from '../../support/jobs';
import {
  age,
  atHostCall,
  editUnseen,
  replaceFile,
  swapForCopy,
  swapForLink,
  watchHostCalls,
} from '../../support/meddle';
import { CHANGES, onForeignDisk, onGuest, onShare, TEMPORARY } from './guarded-folder';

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
