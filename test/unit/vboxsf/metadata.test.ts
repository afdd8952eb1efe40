// What the option `metadata` does when the host, another process or a crash has a hand in it. For the rules of POSIX, see
// test/system/metadata-twin.test.ts.
import disk, { constants } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { DOS } from '../../../electron/shfl/protocol';
import { STATUS } from '../../../electron/shfl/status';
import { parseMountOptions } from '../../../electron/vboxsf/options/parse';
import { RENAME_NOREPLACE } from '../../../electron/vboxsf/types';
import { mountShare, namesIn, outcomeOf, readText, withFile, writeText } from '../../support/engine';
import { readTree } from '../../support/host';
import { dosBitsOf, HOST_KINDS } from '../../support/host-kinds';
import {
  give,
  inWords,
  mkfifo,
  mountWithMetadata,
  ownershipIn,
  shown,
  temporaryStoreHome,
} from '../../support/metadata';

const { O_CREAT, O_RDONLY, O_RDWR, O_WRONLY } = constants;

function passTime(ms: number) {
  vi.setSystemTime(Date.now() + ms);
  onTestFinished(() => void vi.useRealTimers());
}

const logIn = (store: string) => disk.readdirSync(store).map((name) => disk.readFileSync(join(store, name), 'utf8'));

describe.for(['Linux', 'Windows', 'macOS'] as const)('on a %s host', (kind) => {
  const mounted = (tree = {}, options = '') => mountWithMetadata({ ...HOST_KINDS[kind], tree, options });
  const UNKEPT = kind === 'Windows' ? '755 0:0' : '644 0:0';
  const writeOnHost = (path: string, text = 'new text') => (
    disk.writeFileSync(path, text),
    disk.chmodSync(path, 0o644)
  );

  test('what is kept outlasts the mount, follows renames, and wins over the options', async () => {
    const { fs, mount, anotherProcess } = await mounted({ 'd/e/f': '', 'd/plain': '' });
    await give(fs, 'd/e/f', 0o6750);
    await give(fs, 'd/e', 0o3770);
    await fs.rename('d/e/f', 'd/e/g');
    await fs.rename('d', 'moved');
    await mount.unmount();
    const later = (await anotherProcess('uid=5,gid=6,fmode=666,umask=027')).fs;
    const paths = ['moved/e/g', 'moved/e', 'moved/plain'];
    expect(await Promise.all(paths.map((path) => shown(later, path)))).toEqual(['6750 7:8', '3770 7:8', '640 5:6']);
  });

  test('the host gets no special bit, and Gangway is never locked out', async () => {
    const { fs, onDisk } = await mounted({ f: 'text', 'd/g': '' });
    await fs.chmod('f', 0o6010);
    await fs.chmod('d', 0o3000);
    await (await fs.open('new', O_WRONLY | O_CREAT, 0o4400)).close();
    if (kind === 'Windows') expect(['f', 'd', 'new'].filter((n) => dosBitsOf(onDisk(n)) & DOS.READ_ONLY)).toEqual([]);
    else expect(['f', 'd', 'new'].map((n) => disk.statSync(onDisk(n)).mode & 0o7777)).toEqual([0o610, 0o700, 0o600]);
  });

  test('a file that the host has made read-only shows so, until chmod lifts that', async () => {
    const { fs, onDisk } = await mounted({ f: '' });
    await give(fs, 'f', 0o660);
    disk.chmodSync(onDisk('f'), 0o440);
    expect(await shown(fs, 'f')).toBe('440 7:8');
    expect(ownershipIn(await fs.chmod('f', 0o600))).toBe('600 7:8');
  });

  test.for(['in place', 'by rename', 'by moving the old file aside'])('a save %s keeps it', async (how) => {
    const { fs, onDisk, anotherProcess } = await mounted({ f: 'old' });
    disk.utimesSync(onDisk('f'), 1e9, 1e9);
    await give(fs, 'f', 0o7710);
    if (how === 'in place') disk.writeFileSync(onDisk('f'), 'new text');
    else if (how === 'by rename') {
      writeOnHost(onDisk('f.tmp'));
      disk.renameSync(onDisk('f.tmp'), onDisk('f'));
    } else {
      disk.renameSync(onDisk('f'), onDisk('f~'));
      expect(await outcomeOf(fs.lstat('f'))).toBe('ENOENT');
      expect(await namesIn(fs, '/')).toEqual(['f~']);
      writeOnHost(onDisk('f'));
      disk.rmSync(onDisk('f~'));
    }
    expect([await shown(fs, 'f'), await shown((await anotherProcess()).fs, 'f')]).toEqual(['7710 7:8', '7710 7:8']);
  });

  test("set-id bits go at a chown and at a user's write, also after a save on the host", async () => {
    const { fs, mount, onDisk } = await mounted({ f: 'old', g: 'old' });
    await fs.chmod('/', 0o755);
    for (const name of ['f', 'g']) await give(fs, name, 0o6755);
    for (const name of ['f', 'g']) writeOnHost(onDisk(name));
    await writeText(fs, 'f', "root's own write");
    expect(await shown(fs, 'f')).toBe('6755 7:8');
    await writeText(mount.as({ credentials: { uid: 7, gids: [8] } }), 'f', "the owner's write");
    await fs.setattr('g', { owner: { uid: 9 } });
    expect([await shown(fs, 'f'), await shown(fs, 'g')]).toEqual(['755 7:8', '755 9:8']);
  });

  test.for(['lookup', 'listing'])('a deletion that a %s sees ends the owner at once, and the rest soon', async (by) => {
    const { fs, onDisk, clock, store, anotherProcess } = await mounted({ soon: '', late: '', 'd/f': '' });
    for (const path of ['soon', 'late', 'd/f', 'd']) await give(fs, path, 0o4700);
    for (const name of ['soon', 'late', 'd']) disk.rmSync(onDisk(name), { recursive: true });
    if (by === 'listing') await namesIn(fs, '/');
    else for (const name of ['soon', 'late', 'd']) await outcomeOf(fs.lstat(name));
    disk.mkdirSync(onDisk('d'));
    for (const path of ['soon', 'd/f']) writeOnHost(onDisk(path));
    expect([await shown(fs, 'soon'), await shown(fs, 'd/f')]).toEqual([expect.stringMatching(/ 0:0$/), UNKEPT]);
    expect((await fs.lstat('soon')).mode & 0o7000).toBe(0);

    passTime(2000);
    clock.advance(2000);
    await expect.poll(() => logIn(store).join(), { timeout: 30_000 }).toContain('"forget","path":"/late"');
    writeOnHost(onDisk('late'));
    expect(await shown((await anotherProcess()).fs, 'late')).toBe(UNKEPT);
  });

  test('an open file keeps its own, whoever takes its name', async () => {
    const { fs, anotherProcess } = await mounted({ f: '', g: '' });
    await give(fs, 'f', 0o600);
    await withFile(fs, 'f', O_RDWR, async (file) => {
      await fs.unlink('f');
      await writeText(fs, 'f', '');
      expect(ownershipIn(await file.stat())).toBe('600 7:8');
      expect(ownershipIn(await file.setattr({ mode: 0o4711 }))).toBe('4711 7:8');
      expect(await shown(fs, 'f')).toBe('666 0:0');
    });
    // Windows lets no other client replace what is open.
    if (kind === 'Windows') return;
    await give(fs, 'g', 0o640);
    await withFile(fs, 'g', O_RDONLY, async (file) => {
      await (await anotherProcess()).fs.rename('f', 'g');
      expect([await shown(fs, 'g'), ownershipIn(await file.stat())]).toEqual(['666 0:0', '640 7:8']);
    });
  });

  test('another process sees each change at its next call, whatever its ttl', async () => {
    const { fs, anotherProcess } = await mounted({ f: '' });
    const other = (await anotherProcess('ttl=60000')).fs;
    expect([await shown(other, 'f'), await outcomeOf(other.lstat('p'))]).toEqual([UNKEPT, 'ENOENT']);
    await Promise.all([fs.chmod('f', 0o600), other.setattr('f', { owner: { uid: 3 } }), mkfifo(fs, 'p')]);
    expect([await shown(other, 'f'), await shown(fs, 'f')]).toEqual(['600 3:0', '600 3:0']);
    expect(await shown(other, 'p')).toBe('640 0:0');
  });

  test.for(['before', 'after'] as const)('a rename that stops %s the host has acted loses nothing', async (stage) => {
    const { fs, host, anotherProcess } = await mounted({ 'd/key': '', old: '' });
    await give(fs, 'd/key', 0o600);
    await give(fs, 'old', 0o666, 1, 1);
    for (const [from, to] of [
      ['d', 'e'],
      ['e/key', 'old'],
    ]) {
      const held = host.holdCall('RENAME', stage);
      const renaming = fs.rename(from, to);
      await held.reached;
      const other = (await anotherProcess()).fs;
      await namesIn(other, '/');
      const key = (stage === 'before' ? from : to) + (from === 'd' ? '/key' : '');
      expect(await shown(other, key)).toBe('600 7:8');
      held.release();
      await renaming;
      await namesIn(other, '/');
    }
    expect(await shown(fs, 'old')).toBe('600 7:8');
  });

  test('a rename that the host refuses changes nothing', async () => {
    const { fs, host } = await mounted({ 'a/f': '', b: null });
    await Promise.all([give(fs, 'a/f', 0o600), give(fs, 'b', 0o1750, 1, 2)]);
    host.failCall({ name: 'RENAME', times: Infinity }, STATUS.DISK_FULL);
    expect(await outcomeOf(fs.rename('a', 'b'))).toBe('ENOSPC');
    expect([await shown(fs, 'a/f'), await shown(fs, 'b')]).toEqual(['600 7:8', '1750 1:2']);
  });

  test('special files are listed, moved, replaced and removed, and never reach the host', async () => {
    const { fs, directory } = await mounted({ d: null, f: 'goes', g: 'stays' });
    await mkfifo(fs, 'd/p');
    await fs.mknod('null', constants.S_IFCHR | 0o666, 0x103);
    expect(await namesIn(fs, '/')).toEqual(['d', 'f', 'g', 'null']);
    const refused = [fs.rmdir('d'), fs.mkdir('null'), mkfifo(fs, 'f'), fs.open('d/p', O_RDWR | O_CREAT)];
    refused.push(fs.rename('g', 'null', RENAME_NOREPLACE), fs.rename('null', 'g', RENAME_NOREPLACE));
    expect((await Promise.all(refused.map(outcomeOf))).join(' ')).toBe('ENOTEMPTY EEXIST EEXIST ENXIO EEXIST EEXIST');
    await fs.rename('d', 'e');
    await fs.rename('null', 'f');
    await fs.rename('g', 'e/p');
    expect(await fs.lstat('f')).toMatchObject({ mode: constants.S_IFCHR | 0o666, guestOnly: { rdev: 0x103 } });
    expect(readTree(directory)).toEqual({ 'e/p': 'stays' });
    for (const path of ['f', 'e/p']) await fs.unlink(path);
    await fs.rmdir('e');
    expect(await namesIn(fs, '/')).toEqual([]);
  });

  test("a host's file hides a special one, and neither is lost", async () => {
    const { fs, onDisk } = await mounted({}, 'ttl=60000');
    for (const name of ['p', 'q']) await mkfifo(fs, name);
    for (const name of ['p', 'q', 'r']) writeOnHost(onDisk(name));
    // The cache still shows the pipe.
    await fs.unlink('q');
    expect(await namesIn(fs, '/')).toEqual(['p', 'q', 'r']);
    expect([await readText(fs, 'p'), await shown(fs, 'p')]).toEqual(['new text', UNKEPT]);
    disk.rmSync(onDisk('p'));
    expect(await namesIn(fs, '/')).toEqual(['p', 'q', 'r']);
    expect((await fs.lstat('p')).mode).toBe(constants.S_IFIFO | 0o640);
  });

  test('spellings share a record exactly where the host takes them for one name', async () => {
    const { fs, anotherProcess } = await mounted({ 'Dir/Café': '', ...(kind === 'Linux' && { 'dir/café': '' }) });
    await give(fs, 'Dir/Café', 0o600);
    const other = (await anotherProcess()).fs;
    const spelling = kind === 'macOS' ? 'dir/café'.normalize('NFD') : 'dir/café';
    expect(await shown(other, spelling)).toBe(kind === 'Linux' ? UNKEPT : '600 7:8');
    await other.rename('Dir/Café', 'Dir/CAFÉ');
    await other.rename('Dir', 'DIR');
    const third = (await anotherProcess()).fs;
    for (const folder of ['/', 'DIR']) await namesIn(third, folder);
    expect(await shown(third, 'DIR/CAFÉ')).toBe('600 7:8');
  });
});

test('a folder that the host has replaced unseen loses its owner and special bits', async () => {
  const { fs, onDisk } = await mountWithMetadata({ tree: { d: null, e: null } });
  await give(fs, 'd', 0o2750);
  disk.renameSync(onDisk('e'), onDisk('d'));
  expect(await shown(fs, 'd')).toBe('750 0:0');
});

test('chown asks nothing of the host', async () => {
  const { fs, callsDuring } = await mountWithMetadata({ tree: { f: '' }, options: 'ttl=60000' });
  await fs.chmod('f', 0o4755);
  expect(await callsDuring(() => fs.setattr('f', { owner: { uid: 7, gid: 8 } }))).toEqual({});
  expect(await shown(fs, 'f')).toBe('755 7:8');
});

test('a slow save keeps a plain mode too, and many deletions cost one listing', async () => {
  const gone = ['a', 'b', 'c'];
  const { fs, onDisk, callsDuring } = await mountWithMetadata({ tree: { key: '', a: '', b: '', c: '' } });
  for (const name of ['key', ...gone]) await fs.chmod(name, 0o400);
  for (const name of gone) disk.rmSync(onDisk(name));
  disk.renameSync(onDisk('key'), onDisk('key~'));
  const calls = await callsDuring(async () => {
    for (const name of ['key', ...gone]) await outcomeOf(fs.lstat(name));
  });
  passTime(3000);
  await namesIn(fs, '/');
  disk.writeFileSync(onDisk('key'), 'new');
  expect([await shown(fs, 'key'), calls.LIST]).toEqual(['400 0:0', 1]);
});

test('a listing that began before another process made a file does not end its record', async () => {
  const { fs, host, anotherProcess } = await mountWithMetadata({ tree: { other: '' } });
  const maker = (await anotherProcess()).fs;
  const held = host.holdCall('LIST', 'after');
  const listing = namesIn(fs, '/');
  await held.reached;
  await maker.mkdir('new');
  await give(maker, 'new', 0o2700);
  held.release();
  expect([await listing, await shown(fs, 'new')]).toEqual([['other'], '2700 7:8']);
});

test('a listing too long for the cache shows what is kept', async () => {
  const names = Array.from({ length: 12 }, (_, index) => `f${index}`);
  const tree = Object.fromEntries(names.map((name) => [name, '']));
  const { fs } = await mountWithMetadata({ tree, limits: { names: 3 } });
  for (const name of names) await give(fs, name, 0o600);
  const listed = [];
  for await (const { entries } of fs.list('/')) listed.push(...entries.map(({ stat }) => ownershipIn(stat)));
  expect(listed).toEqual(names.map(() => '600 7:8'));
});

test('a read-only mount shows what is kept, and changes none of it', async () => {
  const { fs, anotherProcess } = await mountWithMetadata({ tree: { f: '' } });
  await Promise.all([give(fs, 'f', 0o600), mkfifo(fs, 'p')]);
  const ro = (await anotherProcess('ro')).fs;
  const changes = [give(ro, 'f', 0o777), give(ro, 'p', 0o777), mkfifo(ro, 'q'), ro.unlink('p'), ro.rename('p', 'q')];
  expect(new Set(await Promise.all(changes.map(outcomeOf)))).toEqual(new Set(['EROFS']));
  expect([await shown(ro, 'f'), await namesIn(ro, '/')]).toEqual(['600 7:8', ['f', 'p']]);
});

test('a refusal names the mode and the owner', async () => {
  const { fs, mount } = await mountWithMetadata({ tree: { f: '' } });
  await Promise.all([fs.chmod('/', 0o755), give(fs, 'f', 0o600)]);
  const error = await readText(mount.as({ credentials: { uid: 9, gids: [9] } }), 'f').catch(inWords);
  expect(error).toContain('It has mode 0600, owner 7 and group 8.');
});

test('a remount turns the option off and on', async () => {
  const { fs, mount } = await mountWithMetadata({ tree: { f: '' }, options: 'ttl=60000' });
  await Promise.all([give(fs, 'f', 0o4600), mkfifo(fs, 'p')]);
  const seen = async () => [await shown(fs, 'f'), await outcomeOf(fs.lstat('p'))];
  await mount.remount({ ...mount.options, metadata: false });
  expect(await seen()).toEqual(['600 0:0', 'ENOENT']);
  await mount.remount({ ...mount.options, metadata: true });
  expect(await seen()).toEqual(['4600 7:8', 'ok']);
});

test('without the option there is no store, and with it ordinary work takes no further call', async () => {
  const storeHome = temporaryStoreHome();
  const { mount, fs, callsDuring } = await mountShare({ storeHome, options: 'ttl=60000' });
  const work = async (top: string) => {
    await fs.mkdir(top);
    await writeText(fs, `${top}/a`, 'text');
    await fs.chmod(`${top}/a`, 0o600);
    await fs.rename(`${top}/a`, `${top}/b`);
    await namesIn(fs, top);
    await fs.unlink(`${top}/b`);
  };
  const without = await callsDuring(() => work('one'));
  expect([await outcomeOf(mkfifo(fs, 'p')), disk.existsSync(storeHome.folder)]).toEqual(['EPERM', false]);
  await mount.remount(parseMountOptions('ttl=60000,metadata'));
  expect(await callsDuring(() => work('two'))).toEqual(without);
});
