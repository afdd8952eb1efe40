// What the guards do on the guest's disk, where an entry can be set aside.
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { isFolderGone } from '../../../electron/volumes/folder';
import { LocalVolume } from '../../../electron/volumes/guest/local-volume';
import { StagedFile, writeAtomically } from '../../../electron/volumes/staged-file';
import { outcomeOf } from '../../support/engine';
import { readTree, temporaryFolder, writeTree, type Tree } from '../../support/host';
import { beforeGuestCall, beforeGuestCalls, failWith, replaceFile, swapForLink } from '../../support/meddle';
import { CHANGES, onGuest, TEMPORARY, TREE } from './guarded-folder';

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
