import fs from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { refuse } from '../../../electron/host/refusal';
import { Windows } from '../../../electron/host/systems/windows/windows';
import { DOS } from '../../../electron/shfl/protocol';
import { STATUS } from '../../../electron/shfl/status';
import { mountShare, outcomeOf, readText, writeText } from '../../support/engine';
import { HOST_KINDS, makeCloudFolder, makeJunction } from '../../support/host-kinds';
import { leaveJunctionFor, makeProject } from '../../support/junctions';

async function start() {
  const mounted = await mountShare(HOST_KINDS.Windows);
  const engine = mounted.mount.fs;
  const typesIn = async (path: string) => {
    const types = {};
    for await (const { entries } of engine.list(path)) for (const { name, stat } of entries) types[name] = stat.type;
    return types;
  };
  return { ...mounted, ...makeProject(mounted.directory), engine, typesIn };
}

function alterLookups(alter: (found, path: string) => unknown) {
  const { lookUp } = Windows.prototype;
  const spy = vi.spyOn(Windows.prototype, 'lookUp').mockImplementation(function (this: Windows, client, at) {
    return alter(lookUp.call(this, client, at), at.path) as never;
  });
  onTestFinished(() => spy.mockRestore());
}

/** The reference leaves open what a lookup of a junction gives. */
const READINGS = {
  'its target': () => {},
  'its target, with the bit': () =>
    alterLookups((found, path) =>
      found && /node_modules.(pkg|@scope.(out|up))$/.test(path)
        ? { ...found, dos: found.dos | DOS.REPARSE_POINT }
        : found,
    ),
};

describe.each(Object.entries(READINGS))('where a lookup of a junction shows %s', (_name, arrange) => {
  test.each(['pkg', '@scope/out', '@scope/up', 'dangling', 'self'])('%s is unlinked like a link', async (name) => {
    const { engine, onDisk, expectTargetsWhole } = await start();
    arrange();
    const path = `/node_modules/${name}`;
    expect(await engine.lstat(path)).toMatchObject({ type: 'symlink', isJunction: true });
    expect(await outcomeOf(engine.rmdir(path))).toBe('ENOTDIR');
    await engine.unlink(path);
    expect(fs.lstatSync(onDisk(path), { throwIfNoEntry: false })).toBeUndefined();
    expectTargetsWhole();
  });

  test('a listing tells junctions from folders with the same bit', async () => {
    const { typesIn } = await start();
    arrange();
    const [link, folder] = ['symlink', 'directory'];
    const modules = { '@scope': folder, plain: folder, pkg: link, dangling: link, self: link };
    expect(await typesIn('/node_modules')).toEqual(modules);
    expect(await typesIn('/cloud')).toEqual({ 'a.txt': 'file', nested: folder, empty: folder });
  });
});

test('a listed junction can be removed where its lookup finds nothing, or fails', async () => {
  const { mount, onDisk, typesIn } = await start();
  alterLookups((found, path) =>
    path.endsWith('self') ? refuse(STATUS.ACCESS_DENIED) : path.endsWith('dangling') ? undefined : found,
  );
  expect(await typesIn('/node_modules')).toMatchObject({ self: 'symlink', dangling: 'symlink' });
  for (const name of ['self', 'dangling']) await mount.as({ maxAgeMs: 0 }).unlink(`/node_modules/${name}`);
  expect(fs.readdirSync(onDisk('node_modules'))).toEqual(['@scope', 'pkg', 'plain']);
});

test('paths lead through a junction, which has no text', async () => {
  const { engine, onDisk } = await start();
  expect(await readText(engine, '/node_modules/pkg/lib/deep.js')).toBe('deep');
  await writeText(engine, '/node_modules/pkg/new', 'new');
  expect(fs.readFileSync(onDisk('packages/pkg/new'), 'utf8')).toBe('new');
  expect((await engine.stat('/node_modules/pkg')).type).toBe('directory');
  expect(await outcomeOf(engine.stat('/node_modules/dangling'))).toBe('ENOENT');
  await expect(engine.readlink('/node_modules/pkg')).rejects.toThrow(/junction/);
});

test('a junction to a folder with the bit is a junction', async () => {
  const { engine, onDisk } = await start();
  makeJunction(onDisk('to-cloud'), 'cloud');
  fs.utimesSync(onDisk('cloud'), 1e9, 1e9);
  expect((await engine.lstat('/to-cloud')).type).toBe('symlink');
  expect((await engine.lstat('/cloud')).type).toBe('directory');
});

test('a folder that is moved away, with a junction left in its place, becomes a link', async () => {
  const { mount, onDisk } = await start();
  const fresh = mount.as({ maxAgeMs: 0 });
  await fresh.mkdir('/packages/new');
  await leaveJunctionFor(onDisk('packages'), onDisk('elsewhere'));
  expect((await fresh.lstat('/packages')).type).toBe('symlink');
});

test('a real folder that was taken for a junction loses nothing, and is a folder from then on', async () => {
  const { engine, onDisk } = await start();
  alterLookups((found) => found && { ...found, dos: found.dos & ~DOS.REPARSE_POINT });
  expect((await engine.lstat('/cloud')).type).toBe('symlink');
  expect(await outcomeOf(engine.unlink('/cloud'))).toBe('EISDIR');
  expect((await engine.lstat('/cloud')).type).toBe('directory');
  expect(fs.existsSync(onDisk('cloud/a.txt'))).toBe(true);
});

test('a junction is renamed itself, and replaced by anything but a folder', async () => {
  const { engine, onDisk, typesIn, expectTargetsWhole } = await start();
  await engine.rename('/node_modules/pkg', '/moved');
  expect(await outcomeOf(engine.rename('/cloud', '/moved'))).toBe('ENOTDIR');
  expect(await outcomeOf(engine.rename('/moved', '/cloud/empty'))).toBe('EISDIR');
  await engine.rename('/node_modules/@scope/out', '/moved');
  expect(await readText(engine, '/moved/index.js')).toContain('outside');
  await engine.rename('/cloud/a.txt', '/moved');
  expect(fs.readFileSync(onDisk('moved'), 'utf8')).toBe('a');
  expect(Object.keys(await typesIn('/'))).toEqual(['cloud', 'moved', 'node_modules', 'packages']);
  expectTargetsWhole();
});

test('a junction that is renamed onto itself, by another way, stays', async () => {
  const { engine } = await start();
  expect(await outcomeOf(engine.rename('/node_modules/@scope/up/pkg', '/node_modules/pkg'))).not.toBe('ok');
  expect(await readText(engine, '/node_modules/pkg/lib/deep.js')).toBe('deep');
});

test('an ordinary folder costs three more calls when it is first looked up, and none when it is listed', async () => {
  const tree = { 'a/x': null, 'b/x': null, 'b/y': null };
  const { mount, onDisk } = await mountShare({ ...HOST_KINDS.Windows, tree });
  const fresh = mount.as({ maxAgeMs: 0 });
  const cost = async (work: () => Promise<unknown>) => {
    const before = mount.statistics().calls;
    await work();
    return mount.statistics().calls - before;
  };
  const list = async () => {
    for await (const batch of mount.fs.list('/b')) expect(batch.entries).toHaveLength(2);
  };
  expect([await cost(() => fresh.lstat('/a')), await cost(() => fresh.lstat('/a'))]).toEqual([4, 1]);
  await fresh.lstat('/b');
  expect(await cost(list)).toBe(3);
  makeCloudFolder(onDisk('b/x'));
  expect([await cost(list), await cost(list)]).toEqual([7, 3]);
});
