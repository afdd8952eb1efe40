// The shortcuts of a mount's lookups, with a host that changes things at the worst moment.
import disk, { constants } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { STATUS } from '../../../electron/shfl/status';
import { lookAgain } from '../../../electron/vboxsf/look-again';
import { mountShare, namesIn, outcomeOf, writeText, type MountSetup } from '../../support/engine';
import { HOST_KINDS, makeJunction } from '../../support/host-kinds';

const { O_CREAT, O_EXCL, O_WRONLY } = constants;
const ROOT = { uid: 0, gids: [] };
const TTL_MS = 200;

const numbered = (count: number) => Array.from({ length: count }, (_, index) => `file${index}`);

async function mounted(setup: MountSetup) {
  const engine = await mountShare({ ...setup, tree: { folder: null, warm: null, ...setup.tree } });
  const { mount, fs } = engine;
  const inoOf = async (path: string) => {
    const { ino } = await fs.stat(path);
    mount.hold(ino);
    return ino;
  };
  /** As the mount answers the kernel: `ok`, or the errno. */
  async function lookUp(ino: number, path: string) {
    const cached = mount.findCached(ROOT, ino, path);
    return cached === undefined ? outcomeOf(fs.lstat({ ino, path })) : cached === 'absent' ? 'ENOENT' : 'ok';
  }
  /** Asks for enough absent names that listings will answer for the next. */
  async function beginRun() {
    const warm = await inoOf('/warm');
    await namesIn(fs, '/warm');
    for (const name of numbered(3)) await lookUp(warm, name);
  }
  return { ...engine, inoOf, lookUp, beginRun, folder: await inoOf('/folder') };
}

describe.for(Object.entries(HOST_KINDS))('on a %s host', ([kind, behaviour]) => {
  async function listedInRun(setup: MountSetup = {}) {
    const engine = await mounted({ ...behaviour, ...setup });
    await engine.beginRun();
    await namesIn(engine.fs, '/folder');
    return engine;
  }

  test('a listing answers for absent names until its own ttl is over, however late they are asked for', async () => {
    const { lookUp, folder, clock, onDisk, callsDuring } = await listedInRun();
    clock.advance(TTL_MS - 1);
    expect(await callsDuring(async () => expect(await lookUp(folder, 'new')).toBe('ENOENT'))).toEqual({});
    for (const name of ['new', 'other']) disk.writeFileSync(onDisk(`folder/${name}`), '');
    clock.advance(1);
    expect([await lookUp(folder, 'new'), await lookUp(folder, 'other')]).toEqual(['ok', 'ok']);
  });

  test('the ttl of a slow listing counts from its start', async () => {
    const { fs, host, lookUp, beginRun, folder, clock, onDisk } = await mounted(behaviour);
    await beginRun();
    const held = host.holdCall({ name: 'LIST', path: 'folder' }, 'after');
    const listing = namesIn(fs, '/folder');
    await held.reached;
    disk.writeFileSync(onDisk('folder/new'), '');
    clock.advance(TTL_MS);
    held.release();
    await listing;
    expect(await lookUp(folder, 'new')).toBe('ok');
  });

  test('a single name is put to the host, whatever a listing has said', async () => {
    const { lookUp, folder, fs, clock, onDisk } = await listedInRun();
    clock.advance(1000);
    await namesIn(fs, '/folder');
    disk.writeFileSync(onDisk('folder/new'), '');
    expect(await lookUp(folder, 'new')).toBe('ok');
  });

  test('each of many files that the host makes is found at once, though the lookups turn into a listing', async () => {
    const { lookUp, folder, onDisk } = await mounted(behaviour);
    for (const name of numbered(20)) {
      disk.writeFileSync(onDisk(`folder/${name}`), 'x');
      expect(await lookUp(folder, name), name).toBe('ok');
    }
  });

  test('filling a new folder takes no lookups, and the host still decides whether a name is free', async () => {
    const { fs, lookUp, beginRun, onDisk, callsDuring } = await mounted(behaviour);
    await beginRun();
    const { ino } = await fs.mkdir('/made');
    const calls = await callsDuring(async () => {
      for (const path of numbered(20)) {
        expect(await lookUp(ino, path)).toBe('ENOENT');
        await writeText(fs, { ino, path }, 'ours');
      }
    });
    expect(calls).toEqual({ CREATE: 20, WRITE: 20, CLOSE: 20 });

    disk.writeFileSync(onDisk('made/taken'), 'theirs');
    expect(await lookUp(ino, 'taken')).toBe('ENOENT');
    expect(await outcomeOf(fs.open({ ino, path: 'taken' }, O_WRONLY | O_CREAT | O_EXCL))).toBe('EEXIST');
    expect([await lookUp(ino, 'taken'), disk.readFileSync(onDisk('made/taken'), 'utf8')]).toEqual(['ok', 'theirs']);
  });

  test('a name that the host calls taken is found, though nobody has looked it up', async () => {
    const { fs, lookUp, folder, onDisk } = await listedInRun();
    disk.mkdirSync(onDisk('folder/taken'));
    expect(await outcomeOf(fs.mkdir('/folder/taken'))).toBe('EEXIST');
    expect(await lookUp(folder, 'taken')).toBe('ok');
  });

  test('a folder whose making got no answer is not taken to be empty', async () => {
    const { fs, host, lookUp, beginRun, onDisk } = await mounted(behaviour);
    await beginRun();
    disk.mkdirSync(onDisk('made'));
    disk.writeFileSync(onDisk('made/theirs'), '');
    host.loseAnswer('CREATE');
    expect(await lookUp((await fs.mkdir('/made')).ino, 'theirs')).toBe('ok');
  });

  test('a listing that fails, or that the cache cannot keep, denies no name', async () => {
    const tree = Object.fromEntries(numbered(300).map((name) => [`folder/${name}`, '']));
    for (const names of [20, 310, 10_000]) {
      const { fs, host, mount, beginRun, folder } = await mounted({ ...behaviour, tree, limits: { names } });
      await beginRun();
      if (names === 10_000) host.failCall({ name: 'LIST', nth: 2 }, STATUS.DEV_IO_ERROR);
      await outcomeOf(namesIn(fs, '/folder'));
      for (const name of numbered(30)) await outcomeOf(fs.lstat(`/${name}`));
      expect(numbered(300).filter((name) => mount.findCached(ROOT, folder, name) === 'absent')).toEqual([]);
    }
  });

  test('a name that the host may find under another spelling is put to the host', async () => {
    const tree = { 'folder/Notes': '', 'folder/e\u0301': '', 'folder/long file name.txt': '' };
    const { mount, lookUp, folder } = await listedInRun({ tree });
    for (const name of ['NOTES', 'Notes.', '\u00e9', 'LONGFI~1.TXT', 'a:b', 'nul', '.zfs'])
      expect(mount.findCached(ROOT, folder, name), name).not.toBe('absent');
    expect(await lookUp(folder, 'NOTES')).toBe(kind === 'Linux' ? 'ENOENT' : 'ok');
  });

  test('a name that the window has made shows at once', async () => {
    const { mount, lookUp, folder, onDisk } = await listedInRun();
    disk.writeFileSync(onDisk('folder/new'), '');
    await lookAgain(mount, ['/folder/new']);
    expect(await lookUp(folder, 'new')).toBe('ok');
  });

  test('with no ttl, the cache answers nothing', async () => {
    const { mount, folder } = await listedInRun({ options: 'ttl=0', tree: { 'folder/file': '' } });
    expect(['file', 'new'].map((name) => mount.findCached(ROOT, folder, name))).toEqual([undefined, undefined]);
  });

  test('while listings pay off, each folder takes one and no lookup, and what has changed shows', async () => {
    const folders = ['a', 'b', 'c'];
    const tree = Object.fromEntries(folders.flatMap((top) => numbered(20).map((name) => [`${top}/${name}`, 'x'])));
    const { lookUp, inoOf, clock, onDisk, callsDuring } = await mounted({ ...behaviour, tree });
    const [a, b, c] = await Promise.all(folders.map((name) => inoOf(`/${name}`)));
    const missing: string[] = [];
    const examine = (ino: number, count = 20) =>
      callsDuring(async () => {
        for (const name of numbered(count)) if ((await lookUp(ino, name)) !== 'ok') missing.push(name);
      });
    const oneListing = { CREATE: 1, LIST: 1, CLOSE: 1 };
    await examine(a);
    expect([await examine(b), await examine(c, 1)]).toEqual([oneListing, oneListing]);

    disk.rmSync(onDisk('b/file0'));
    clock.advance(TTL_MS);
    expect([await examine(b), missing]).toEqual([oneListing, ['file0']]);
    // Its listing was in vain.
    expect(await examine(c, 1)).toEqual({ CREATE_LOOKUP: 1 });
    clock.advance(1000);
    expect(await examine(a, 1)).not.toHaveProperty('LIST');
  });
});

test('a crowd takes turns to have large folders listed, and those that stay in use hold up no other for long', async () => {
  const folders = ['a', 'b', 'c', 'd', 'e'];
  const tree = Object.fromEntries(folders.flatMap((top) => numbered(60).map((name) => [`${top}/${name}`, 'x'])));
  const { host, lookUp, inoOf, clock } = await mounted({ tree, options: 'ttl=1000' });
  const [a, ...crowd] = await Promise.all(folders.map((name) => inoOf(`/${name}`)));
  for (const name of numbered(20)) await lookUp(a, name);
  const answers = crowd.map((ino) => lookUp(ino, 'file0'));
  await Promise.all(answers.slice(0, 2));
  host.resetStatistics();
  for (let waitedMs = 0; waitedMs < 200; waitedMs += 20) {
    await new Promise(setImmediate);
    expect(host.statistics().calls).toEqual({});
    for (const ino of crowd.slice(0, 2)) await lookUp(ino, 'file30');
    clock.advance(20);
  }
  expect(await Promise.all(answers)).toEqual(['ok', 'ok', 'ok', 'ok']);
});

test('the cache answers nobody who may not search the folder', async () => {
  const { fs, mount, folder, beginRun } = await mounted({ options: 'uid=5,dmode=700', tree: { 'folder/file': '' } });
  await beginRun();
  await namesIn(fs, '/folder');
  const answers = (uid: number) => ['file', 'new'].map((name) => mount.findCached({ uid, gids: [uid] }, folder, name));
  expect([answers(6), answers(5)]).toEqual([
    [undefined, undefined],
    [expect.any(Number), 'absent'],
  ]);
});

test.for([
  ['a junction', HOST_KINDS.Windows, makeJunction],
  ['a link that the host follows', { options: 'follow_symlinks' }, (path, to) => disk.symlinkSync(to, path)],
] as const)('what is made by one path shows at once by the other, with %s', async ([, setup, makeAlias]) => {
  const { fs, lookUp, inoOf, beginRun, onDisk } = await mounted(setup);
  makeAlias(onDisk('alias'), 'folder');
  await beginRun();
  for (const [made, asked] of [
    ['alias', 'folder'],
    ['folder', 'alias'],
  ]) {
    await namesIn(fs, `/${asked}`);
    await writeText(fs, `/${made}/by-${made}`, '');
    expect(await lookUp(await inoOf(`/${asked}`), `by-${made}`)).toBe('ok');
  }
});

test.for(['open', 'unlink'])(
  'a listing that has served for %s is repeated at the first lookup after it',
  async (use) => {
    const tree = Object.fromEntries(numbered(40).map((name) => [`folder/${name}`, 'x']));
    const { fs, lookUp, folder, clock, callsDuring } = await mounted({ tree });
    await namesIn(fs, '/folder');
    clock.advance(TTL_MS - 1);
    for (const path of numbered(20)) {
      const where = { ino: folder, path };
      await (use === 'open' ? fs.open(where, 0).then((file) => file.close()) : fs.unlink(where));
    }
    clock.advance(1);
    const calls = await callsDuring(async () => {
      for (const name of numbered(40).slice(20)) expect(await lookUp(folder, name)).toBe('ok');
    });
    expect(calls).toEqual({ CREATE: 1, LIST: 1, CLOSE: 1 });
  },
);
