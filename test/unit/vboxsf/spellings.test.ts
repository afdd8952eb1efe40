// Names on hosts that take several spellings for one, alter some, and count length their own way.
import disk, { constants } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { STATUS } from '../../../electron/shfl/status';
import { RENAME_NOREPLACE } from '../../../electron/vboxsf/types';
import { mountShare, namesIn, outcomeOf, readText, withFile, writeText } from '../../support/engine';
import { readTree } from '../../support/host';
import { HOST_KINDS, makeBrokenName } from '../../support/host-kinds';

const { Linux, Windows, macOS } = HOST_KINDS;
const [COMPOSED, DECOMPOSED] = ['caf\u00e9', 'cafe\u0301'];

describe('the kind of host', () => {
  test.each([
    ['linux', Linux],
    ['windows', Windows],
    ['macos', macOS],
  ])('is found to be %s on a read-only share', async (kind, host) => {
    const { mount } = await mountShare({ ...host, share: { readOnly: true }, tree: { '1/notes': '' } });
    expect([await mount.findHostKind(), mount.share.caseSensitive]).toEqual([kind, kind === 'linux']);
  });

  test('stays unknown while the share is empty, and nothing is made to find it out', async () => {
    const { mount, fs, directory } = await mountShare(macOS);
    const before = disk.statSync(directory).mtimeMs;
    expect([await mount.findHostKind(), disk.statSync(directory).mtimeMs]).toEqual(['unknown', before]);
    await writeText(fs, '/a', '');
    expect(await mount.findHostKind()).toBe('macos');
  });

  test('is not macOS because a restore has made the share ignore case', async () => {
    const { mount, host } = await mountShare({ tree: { notes: '' } });
    host.restore();
    expect(await mount.findHostKind()).not.toBe('macos');
  });
});

describe.each([
  ['Windows', Windows, 'notes', 'NOTES'],
  ['Windows', Windows, 'été', 'ÉTÉ'],
  ['macOS', macOS, 'notes', 'NOTES'],
  ['macOS', macOS, COMPOSED, DECOMPOSED],
])('on %s, two spellings (%#)', (_, host, stored, other) => {
  const [one, two] = [`/${stored}`, `/${other}`];

  test('are one file, with what has not been written back, also after a listing', async () => {
    const { fs } = await mountShare({ ...host, tree: { [stored]: 'old' }, options: 'cache=readwrite' });
    await withFile(fs, two, constants.O_RDWR, async (file) => {
      await file.write(Buffer.from('newer'), 0);
      expect(await namesIn(fs, '/')).toEqual([stored]);
      for (const path of [one, two, one])
        expect(await fs.stat(path)).toMatchObject({ ino: file.opened.ino, sizeBytes: 5, nlink: 1 });
    });
  });

  test('both go with a rename or a removal, and both come with a creation', async () => {
    const { fs, directory } = await mountShare({ ...host, tree: { [stored]: 'old' }, options: 'ttl=60000' });
    await fs.stat(one);
    await fs.rename(two, '/backup');
    expect(await outcomeOf(fs.stat(one))).toBe('ENOENT');
    await writeText(fs, one, 'new');
    expect(await readText(fs, two)).toBe('new');
    await withFile(fs, one, constants.O_RDONLY, async () => {
      await fs.unlink(two);
      await writeText(fs, one, 'newest');
    });
    expect(readTree(directory)).toEqual({ backup: 'old', [stored]: 'newest' });
  });

  test.each([0, RENAME_NOREPLACE])('can be renamed into each other (flags %i)', async (flags) => {
    const tree = { [`a/${stored}`]: 'text', [`b/${stored}`]: null, [`c/${stored}/f`]: 'inner' };
    const { fs, directory } = await mountShare({ ...host, tree });
    for (const folder of ['/a', '/b', '/c']) await fs.rename(folder + one, folder + two, flags);
    expect(['a', 'b', 'c'].map((folder) => disk.readdirSync(join(directory, folder)))).toEqual([
      [other],
      [other],
      [other],
    ]);
    expect([await readText(fs, `/a${one}`), await readText(fs, `/c${one}/f`)]).toEqual(['text', 'inner']);
  });

  test.each([STATUS.SUCCESS, STATUS.ALREADY_EXISTS])('are renamed even if the host only answers %i', async (status) => {
    const { fs, directory, host: service } = await mountShare({ ...host, tree: { [stored]: 'text' } });
    service.failCall({ name: 'RENAME' }, status);
    await fs.rename(one, two);
    expect(readTree(directory)).toEqual({ [other]: 'text' });
  });
});

test.each([
  ['Windows', Windows, COMPOSED, DECOMPOSED],
  ['Windows', Windows, 'ı', 'i'],
  ['Windows', Windows, 'ſ', 's'],
  ['Linux', Linux, 'a', 'A'],
])('on %s, names that only other hosts fold stay apart (%#)', async (_, host, one, two) => {
  const { fs, directory } = await mountShare({ ...host, tree: { [one]: 'one', [two]: 'two' } });
  expect([await readText(fs, `/${one}`), await readText(fs, `/${two}`)]).toEqual(['one', 'two']);
  expect(await namesIn(fs, '/')).toEqual([one, two].sort());
  await fs.rename(`/${one}`, `/${two}`);
  expect(readTree(directory)).toEqual({ [two]: 'one' });
});

test('on Linux, two hard links that differ in case are two names', async () => {
  const { fs, directory } = await mountShare({ tree: { a: 'text' } });
  disk.linkSync(join(directory, 'a'), join(directory, 'A'));
  expect((await fs.stat('/a')).ino).not.toBe((await fs.stat('/A')).ino);
});

test.each([
  ['longfilename.txt', 'LONGFI~1.TXT'],
  ['ⓐ', 'Ⓐ'],
])('on Windows, nothing reaches %s as %s', async (stored, other) => {
  const tree = { [stored]: 'text', new: 'new', 'OWN~1.TXT': 'own' };
  const { fs, directory } = await mountShare({ ...Windows, tree });
  await fs.stat(`/${stored}`);
  for (const mistake of [() => writeText(fs, `/${other}`, ''), () => fs.rename('/new', `/${other}`)])
    expect(await outcomeOf(mistake())).toBe('EINVAL');
  expect([await readText(fs, '/own~1.txt'), readTree(directory)]).toEqual(['own', tree]);
});

describe('a name that Windows would alter or take for a device', () => {
  const tree = { foo: 'foo', x: 'x', 'x.': 'dotted', 'd/f': 'f', 'd./f': 'dotted', 'aux.c': 'aux', empty: null };

  test.each(
    Object.entries({
      'writing foo.': (fs) => writeText(fs, '/foo.', 'new'),
      'writing "foo "': (fs) => writeText(fs, '/foo ', 'new'),
      'writing nul': (fs) => writeText(fs, '/nul', 'new'),
      'making Inc.': (fs) => fs.mkdir('/Inc.'),
      'linking as link.': (fs) => fs.symlink('x', '/link.'),
      'renaming onto foo.': (fs) => fs.rename('/x', '/foo.'),
      'renaming onto NUL.txt': (fs) => fs.rename('/x', '/NUL.txt'),
      'reading a stored x.': (fs) => readText(fs, '/x.'),
      'reading a stored aux.c': (fs) => readText(fs, '/aux.c'),
      'removing a stored x.': (fs) => fs.unlink('/x.'),
      'renaming a stored x.': (fs) => fs.rename('/x.', '/y'),
      'changing a stored x.': (fs) => fs.chmod('/x.', 0o444),
      'removing below d.': (fs) => fs.unlink('/d./f'),
      'writing below d.': (fs) => writeText(fs, '/d./f', 'new'),
      'moving into d.': (fs) => fs.rename('/x', '/d./x'),
    }),
  )('is refused: %s', async (_, mistake) => {
    const { fs, directory } = await mountShare({ ...Windows, tree });
    await expect(mistake(fs)).rejects.toMatchObject({
      code: 'EINVAL',
      reason: { cause: expect.stringMatching(/^Windows/) },
    });
    expect(readTree(directory)).toEqual(tree);
  });

  test('is not found unless it is stored, and a folder of such a name can be listed', async () => {
    const { fs } = await mountShare({ ...Windows, tree });
    expect([await outcomeOf(fs.unlink('/foo.')), await namesIn(fs, '/d.')]).toEqual(['ENOENT', ['f']]);
  });
});

test('on Windows, a name of 255 characters can be made, read, renamed and removed', async () => {
  const [long, other] = [`/${'語'.repeat(255)}`, `/${'é'.repeat(255)}`];
  const { fs } = await mountShare(Windows);
  await writeText(fs, long, 'text');
  await fs.rename(long, other);
  expect([await readText(fs, other), await namesIn(fs, '/')]).toEqual(['text', [other.slice(1)]]);
  await fs.unlink(other);
  expect([await namesIn(fs, '/'), await outcomeOf(writeText(fs, `${long}x`, ''))]).toEqual([[], 'ENAMETOOLONG']);
});

test('on Windows, a listing gets past a broken name, and says once that it may not be whole', async () => {
  const names = ['a', 'n', 'mz', 'zz', 'z語', 'zebra', '語'.repeat(40)];
  const tree = Object.fromEntries(names.map((name) => [`d/${name}`, '']));
  const { fs, directory, session } = await mountShare({ ...Windows, tree });
  makeBrokenName(join(directory, 'd/m'));
  const batches = [];
  for await (const batch of fs.list('/d')) batches.push(batch);
  expect(batches.flatMap(({ entries }) => entries.map(({ name }) => name)).sort()).toEqual(names.sort());
  expect(batches.flatMap(({ problems }) => problems)).toMatchObject([{ code: 'EILSEQ' }]);
  expect([batches.at(-1)?.endsEarly, session.openHandles]).toEqual([true, 0]);
});
