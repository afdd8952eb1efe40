import fs, { constants } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { explain } from '../../../electron/base/explain';
import { STATUS } from '../../../electron/shfl/status';
import type { FileSystem } from '../../../electron/vboxsf/file-system';
import { parseMountOptions } from '../../../electron/vboxsf/options/parse';
import { mountShare, namesIn, outcomeOf, readText, withFile, writeText, type MountSetup } from '../../support/engine';
import { readTree } from '../../support/host';
import { HOST_KINDS } from '../../support/host-kinds';
import { writeOnHost } from '../../support/host-writer';
import { linkFile, STORING_LINKS } from '../../support/link-files';

const { O_CREAT, O_NOFOLLOW, O_RDONLY, O_TRUNC, O_WRONLY } = constants;

const start = (setup: MountSetup = {}) => mountShare({ ...STORING_LINKS, ...setup });

async function typesIn(engine: FileSystem, path = '/') {
  const types: Record<string, string> = {};
  for await (const { entries } of engine.list(path)) for (const { name, stat } of entries) types[name] = stat.type;
  return types;
}

const withBytes = (contents: Buffer, at: number, text: string) => (contents.write(text, at), contents);

describe('the format', () => {
  test('is written as the CIFS client and macOS write it', async () => {
    const { fs: engine, onDisk } = await start();
    await engine.symlink('abc', '/l');
    // The digest is from RFC 1321.
    expect(fs.readFileSync(onDisk('l'), 'latin1')).toBe(
      `XSym\n0003\n900150983cd24fb0d6963f7d28e17f72\nabc\n${' '.repeat(1020)}`,
    );
  });

  test('counts bytes, holds 1,024 of them, and refuses more before anything is made', async () => {
    const { fs: engine, directory } = await start();
    const longest = 'é'.repeat(512);
    expect(await engine.symlink(longest, '/l')).toMatchObject({ sizeBytes: 1024 });
    const refusal = await engine.symlink(`${longest}x`, '/m').catch(explain);
    expect(refusal).toMatchObject({ code: 'ENAMETOOLONG', cause: expect.stringMatching(/1025 bytes.*holds 1024/) });
    expect(readTree(directory, 'latin1')).toEqual({ l: linkFile(longest).toString('latin1') });
  });

  test('anything else of that size is a file, and keeps its bytes', async () => {
    const files = {
      plain: Buffer.alloc(1067, 'x'),
      mark: withBytes(linkFile('abc'), 0, 'x'),
      length: withBytes(linkFile('abc'), 5, '0004'),
      'length-in-hex': withBytes(linkFile('abc'), 5, '0x03'),
      'length-too-great': withBytes(linkFile('a'.repeat(1024)), 5, '1025'),
      digest: withBytes(linkFile('abc'), 41, '0'),
      text: withBytes(linkFile('abc'), 43, 'A'),
      short: linkFile('abc').subarray(0, -1),
      long: Buffer.concat([linkFile('abc'), Buffer.from(' ')]),
      empty: linkFile(''),
      nul: linkFile('a\0b'),
      latin1: linkFile(Buffer.from([0xe9])),
    };
    const links = { padded: withBytes(linkFile('abc'), 46, '\0\0\0'), full: linkFile('a'.repeat(1024)) };
    const { fs: engine } = await start({ tree: { ...files, ...links } });
    const types = await typesIn(engine);
    expect(
      Object.keys(types)
        .filter((name) => types[name] === 'symlink')
        .sort(),
    ).toEqual(['full', 'padded']);
    for (const [name, bytes] of Object.entries(files))
      expect(await readText(engine, name)).toBe(bytes.toString('latin1'));
  });
});

describe.each(Object.entries(HOST_KINDS))('on %s', (_, kind) => {
  test('a link is made, followed, renamed, replaced and removed, and is there for the next mount', async () => {
    const { fs: engine, session, directory } = await start({ ...kind, tree: { 'd/f': 'text', g: 'g' } });
    expect(await engine.symlink('d', '/l')).toMatchObject({ type: 'symlink', mode: 0o120777, sizeBytes: 1 });
    await engine.symlink('l/f', '/m');
    await engine.rename('/m', '/g');
    const { fs: again } = await session.mount('share', parseMountOptions('mfsymlinks'));
    for (const view of [engine, again]) {
      expect([await readText(view, '/g'), await view.realpath('/g'), await view.readlink('/g')]).toEqual([
        'text',
        '/d/f',
        'l/f',
      ]);
      expect(await typesIn(view)).toEqual({ d: 'directory', g: 'symlink', l: 'symlink' });
      expect(await outcomeOf(view.open('/g', O_RDONLY | O_NOFOLLOW))).toBe('ELOOP');
      expect(await outcomeOf(view.rmdir('/l'))).toBe('ENOTDIR');
    }
    await writeText(again, '/g', 'new');
    for (const name of ['/g', '/l']) await again.unlink(name);
    expect(readTree(directory)).toEqual({ 'd/f': 'new' });
  });

  test('a link replaces nothing, even what the cache does not know of', async () => {
    const { fs: engine, onDisk, directory } = await start({ ...kind, tree: { known: 'k' } });
    await outcomeOf(engine.lstat('/late'));
    fs.writeFileSync(onDisk('late'), 'l');
    for (const name of ['/known', '/late']) expect(await outcomeOf(engine.symlink('x', name))).toBe('EEXIST');
    expect(readTree(directory)).toEqual({ known: 'k', late: 'l' });
  });

  test('a link that the host rewrites, empties or makes of a file is seen as what it is now', async () => {
    const { fs: engine, onDisk, clock } = await start({ ...kind, tree: { l: linkFile('a') } });
    const inos = new Set([(await engine.lstat('/l')).ino]);
    const rewrite = async (contents: Buffer | string, second: number) => {
      fs.writeFileSync(onDisk('l'), contents);
      fs.utimesSync(onDisk('l'), second, second);
      clock.advance(1000);
      const listed = (await typesIn(engine)).l;
      inos.add((await engine.lstat('/l')).ino);
      return [listed, await engine.readlink('/l').catch(({ code }) => code)];
    };
    expect(await rewrite(linkFile('b'), 1)).toEqual(['symlink', 'b']);
    expect(await rewrite('text', 2)).toEqual(['file', 'EINVAL']);
    expect(await rewrite(linkFile('c'), 3)).toEqual(['symlink', 'c']);
    expect(inos.size).toBe(4);
  });

  test('a file that has become a link within the ttl is not written to', async () => {
    const { fs: engine, onDisk, directory } = await start({ ...kind, tree: { l: 'file', target: 'old' } });
    const { ino } = await engine.lstat('/l');
    fs.writeFileSync(onDisk('l'), linkFile('target'));
    expect(await outcomeOf(engine.open({ ino }, O_WRONLY | O_TRUNC))).toBe('ESTALE');
    await writeText(engine, '/l', 'new');
    expect(readTree(directory)).toEqual({ l: linkFile('target').toString(), target: 'new' });
  });

  test('a file stays one while it is open, and for the program that wrote it', async () => {
    const { fs: engine, mount, onDisk, clock } = await start(kind);
    const typeOf = async (path: string) => (clock.advance(1000), (await engine.lstat(path)).type);
    for (const path of ['/copied', '/written']) {
      await withFile(engine, path, O_WRONLY | O_CREAT, async (file) => {
        if (path === '/written') mount.keepAsFile(file.opened.ino);
        await file.writeThrough(linkFile('x'), 0);
        expect(await typeOf(path)).toBe('file');
      });
    }
    expect([await typeOf('/copied'), await typeOf('/written')]).toEqual(['symlink', 'file']);
    fs.utimesSync(onDisk('written'), 1, 1);
    expect(await typeOf('/written')).toBe('symlink');
  });

  test('a link has times of its own, and no mode', async () => {
    const { fs: engine, onDisk } = await start({ ...kind, tree: { l: linkFile('f'), f: '' } });
    const { ino } = await engine.lstat('/l');
    await engine.setattr({ ino }, { mtimeNs: 5_000_000_000n });
    expect(await outcomeOf(engine.setattr({ ino }, { mode: 0o444 }))).toBe('ENOTSUP');
    expect(await engine.lstat('/l')).toMatchObject({ ino, type: 'symlink', mtimeNs: 5_000_000_000n });
    expect(fs.statSync(onDisk('f')).mtimeMs).not.toBe(5000);
  });

  test.each(['failCall', 'loseAnswer'] as const)('%s at any call leaves a whole link or nothing', async (fault) => {
    for (let nth = 1, hits = 1; hits > 0; nth++) {
      const { fs: engine, host, directory, session } = await start(kind);
      const planned = host[fault]({ nth }, STATUS.DEV_IO_ERROR);
      const outcome = await outcomeOf(engine.symlink('x', '/l'));
      // Windows neither renames nor removes a draft on which the fault has left a handle.
      const isHeld = kind.windows && host.statistics().openHandles > 0;
      const tree = readTree(directory);
      if (isHeld) expect(tree, `call ${nth}`).not.toHaveProperty('l');
      else if (outcome === 'ok' || 'l' in tree) expect(tree, `call ${nth}`).toEqual({ l: linkFile('x').toString() });
      else expect(tree, `call ${nth}`).toEqual({});
      if (fault === 'loseAnswer' && !isHeld) expect(outcome, `call ${nth}`).toBe('ok');
      expect(session.openHandles).toBe(0);
      ({ hits } = planned);
    }
  });
});

test('a link that is being written has another name, which only other mounts list', async () => {
  const { fs: engine, host, session, directory } = await start();
  const held = host.holdCall({ name: 'WRITE' });
  const making = engine.symlink('x', '/l');
  await held.reached;
  expect(fs.readdirSync(directory)).toEqual([expect.stringMatching(/^\.gangway-link-/)]);
  held.release();
  await making;
  const renaming = host.holdCall({ name: 'RENAME' });
  const second = engine.symlink('x', '/m');
  await renaming.reached;
  const other = await session.mount('share', parseMountOptions('mfsymlinks'));
  expect([await namesIn(engine, '/'), (await namesIn(other.fs, '/')).length]).toEqual([['l'], 2]);
  renaming.release();
  await second;
});

test('a link does not lead out of the share, and a loop ends', async () => {
  const tree = { up: linkFile('../x'), absolute: linkFile('/etc'), loop: linkFile('loop') };
  const { fs: engine } = await start({ tree });
  for (const path of ['/up', '/absolute/passwd'])
    await expect(engine.stat(path)).rejects.toMatchObject({ reason: { kind: 'link-leaves-share' } });
  expect(await outcomeOf(engine.stat('/loop'))).toBe('ELOOP');
});

test('a real link is made where the host allows it', async () => {
  const { fs: engine, host, directory } = await start({ windows: true, share: { symlinks: true } });
  await engine.symlink('x', '/real');
  await engine.symlink('a|b', '/unspellable');
  host.behaviour.linkPrivilege = false;
  await engine.symlink('x', '/unprivileged');
  expect(readTree(directory)).toEqual({
    real: { link: 'x' },
    unspellable: linkFile('a|b').toString(),
    unprivileged: linkFile('x').toString(),
  });
});

test.each([{ share: { symlinks: false } }, { windows: true, linkPrivilege: false }])(
  'the refusal without the option names it: %j',
  async (setup) => {
    const { fs: engine } = await mountShare(setup);
    expect(await engine.symlink('x', '/l').catch(explain)).toMatchObject({
      remedy: expect.stringContaining('mfsymlinks'),
    });
  },
);

test('a read-only share takes no link', async () => {
  const { fs: engine, directory } = await start({ options: 'mfsymlinks,ro' });
  expect([await outcomeOf(engine.symlink('x', '/l')), readTree(directory)]).toEqual(['EROFS', {}]);
});

test('the option takes effect at a remount, in both directions', async () => {
  const { fs: engine, mount } = await start({ options: '', tree: { l: linkFile('f'), f: 'text' } });
  const file = ['file', linkFile('f').toString()];
  for (const [options, expected] of [
    ['', file],
    ['mfsymlinks', ['symlink', 'text']],
    ['', file],
  ] as const) {
    await mount.remount(parseMountOptions(options));
    expect([(await typesIn(engine)).l, await readText(engine, '/l')]).toEqual(expected);
  }
});

test('beside follow_symlinks, the host follows real links and stored ones are still links', async () => {
  const tree = { real: { link: 'f' }, f: 'text' };
  const { fs: engine } = await start({ options: 'mfsymlinks,follow_symlinks', tree });
  await engine.symlink('real', '/stored');
  expect(await typesIn(engine)).toEqual({ f: 'file', real: 'file', stored: 'symlink' });
  expect([await engine.readlink('/stored'), await readText(engine, '/stored')]).toEqual(['real', 'text']);
});

test('a file that cannot be read is listed as a file, and is not opened on that guess', async () => {
  const { fs: engine, host, directory } = await start({ tree: { l: linkFile('f') } });
  const failing = host.failCall({ name: 'READ', times: Infinity }, STATUS.DEV_IO_ERROR);
  expect(await typesIn(engine)).toEqual({ l: 'file' });
  expect(await outcomeOf(engine.open('/l', O_WRONLY | O_TRUNC))).toBe('EIO');
  failing.release();
  expect([await typesIn(engine), readTree(directory)]).toEqual([{ l: 'symlink' }, { l: linkFile('f').toString() }]);
});

test('on Windows, a size that is listed late neither hides a link nor makes one', async () => {
  const { fs: engine, host } = await start({ windows: true, tree: { grown: linkFile('f'), late: '', f: 'text' } });
  await writeOnHost(host, '/grown', 'more');
  await writeOnHost(host, '/late', linkFile('f'));
  expect(await typesIn(engine)).toMatchObject({ grown: 'file' });
  expect([await readText(engine, '/late'), (await engine.lstat('/late')).type]).toEqual(['text', 'symlink']);
  expect(await typesIn(engine)).toEqual({ f: 'file', grown: 'file', late: 'symlink' });
});

test('on Windows, a scanner that holds a link for a moment does not make it a file', async () => {
  const { fs: engine, host, onDisk } = await start({ windows: true, tree: { l: linkFile('f') } });
  host.holdFile(onDisk('l'), { deniesRead: true, refusals: 2 });
  expect(await typesIn(engine)).toEqual({ l: 'symlink' });
});

test('links are found in a folder that is too large for the cache', async () => {
  const tree = Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`d/${index}`, linkFile('x')]));
  const { fs: engine } = await start({ tree, limits: { names: 5 } });
  expect(Object.values(await typesIn(engine, '/d'))).toEqual(Array(30).fill('symlink'));
});

describe.each([{}, { windows: true }])('calls, on %j', (kind) => {
  const numbered = (prefix: string, count: number, contents: Buffer | string) =>
    Object.fromEntries(Array.from({ length: count }, (_, index) => [`${prefix}${index}`, contents]));
  const tree = { ...numbered('file', 100, 'x'), ...numbered('link', 20, linkFile('x')), same: Buffer.alloc(1067) };

  test.each(['ttl=0', 'ttl=200'])('with %s a listing reads only files of that size, and each once', async (ttl) => {
    const { fs: engine, callsDuring, clock } = await start({ ...kind, tree, options: `mfsymlinks,${ttl}` });
    const listing = { CREATE: 1, LIST: expect.any(Number), CLOSE: 1 };
    expect(await callsDuring(() => typesIn(engine))).toEqual({ ...listing, CREATE: 22, READ: 21, CLOSE: 22 });
    clock.advance(10_000);
    expect(await callsDuring(() => typesIn(engine))).toEqual(listing);
  });

  test('lookups of other names read no link, nor is one read that we made or renamed', async () => {
    const { fs: engine, callsDuring, clock } = await start({ ...kind, tree });
    const calls = await callsDuring(async () => {
      for (let index = 0; index < 20; index++) await engine.lstat(`/file${index}`);
      await engine.symlink('x', '/made');
      await engine.rename('/made', '/renamed');
      clock.advance(10_000);
      expect(await engine.readlink('/renamed')).toBe('x');
    });
    expect([calls.LIST, calls.READ]).toEqual([expect.any(Number), undefined]);
  });
});
