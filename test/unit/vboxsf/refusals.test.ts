// A refusal says why, in words that lead to the remedy.
import { execFileSync } from 'node:child_process';
import disk, { constants } from 'node:fs';
import { expect, test } from 'vitest';
import { explain, sentence } from '../../../electron/base/explain';
import { parseMountOptions } from '../../../electron/vboxsf/options/parse';
import { mountShare, namesIn, outcomeOf, readText, withFile, writeText } from '../../support/engine';
import { readTree } from '../../support/host';

const tree = { 'folder/file': 'data' };
const user = { credentials: { uid: 1000, gids: [1000, 33] } };
const wordsFor = (work) =>
  work.then(
    () => 'no error',
    (error) => sentence(explain(error)),
  );

async function mountFor(options) {
  const share = await mountShare({ tree, options });
  disk.chmodSync(share.directory, 0o755);
  return { ...share, fs: share.mount.as(user) };
}

test.each([
  ['uid=1000,fmode=0444', 'fmode=0444'],
  ['uid=1000,fmask=222', 'fmask=222'],
  ['uid=1000,umask=0277', 'umask=0277'],
  ['uid=1000,dmode=666', 'dmode=666'],
  ['uid=0,gid=0', 'uid=0'],
  ['uid=0,gid=33,fmode=660,fmask=020', 'fmask=020'],
  ['uid=0,fmode=444', 'uid=0,fmode=444'],
])('with %s a refused write names %s', async (options, blamed) => {
  const { fs } = await mountFor(options);
  await expect(writeText(fs, '/folder/file', 'x')).rejects.toMatchObject({
    code: 'EACCES',
    reason: { option: blamed },
  });
});

test("a refusal by the host's own mode blames no option, and ends when the host changes it", async () => {
  const { fs, onDisk } = await mountFor('uid=1000');
  disk.chmodSync(onDisk('folder/file'), 0o444);
  expect(await wordsFor(writeText(fs, '/folder/file', 'x'))).toMatch(/share:\/folder\/file.*0444.*comes from the host/);
  disk.chmodSync(onDisk('folder/file'), 0o644);
  expect(await outcomeOf(writeText(fs, '/folder/file', 'x'))).toBe('ok');
});

test('a refusal that comes from a folder on the way names that folder', async () => {
  const { fs, onDisk } = await mountFor('uid=1000');
  disk.chmodSync(onDisk('folder'), 0o555);
  expect(await wordsFor(fs.unlink('/folder/file'))).toContain('The folder share:/folder has mode 0555');
});

test('a member of the mapped group may write, and set times', async () => {
  const { fs } = await mountFor('uid=0,gid=33,dmode=770,fmode=660');
  await writeText(fs, '/folder/new', 'x');
  expect((await fs.setattr('/folder/new', { atimeNs: undefined, mtimeNs: 5000n })).mtimeNs).toBe(5000n);
});

test('a remount reaches cached inodes and open files; a failed one changes nothing', async () => {
  const { fs, mount, onDisk } = await mountShare({ tree });
  await withFile(fs, '/folder/file', constants.O_WRONLY, async (file) => {
    await file.write(Buffer.from('D'), 0);
    await expect(mount.remount(parseMountOptions('uid=7,nls=cp437'))).rejects.toMatchObject({ code: 'EINVAL' });
    expect((await fs.stat('/folder/file')).uid).toBe(process.getuid());
    await mount.remount(parseMountOptions('ro,gid=7,fmode=600'));
    expect(disk.readFileSync(onDisk('folder/file'), 'utf8')).toBe('Data');
    expect(await fs.stat('/folder/file')).toMatchObject({ gid: 7, mode: 0o100600 });
    expect(await wordsFor(file.write(Buffer.from('x'), 0))).toMatch(/option ro/);
  });
});

test('a share that has become read-only takes no link and no copy, though the host would let a link through', async () => {
  const { fs, host, spec, session, directory } = await mountShare({ tree });
  const [source, target] = [
    await fs.open('/folder/file', constants.O_RDONLY),
    await fs.open('/copy', constants.O_WRONLY | constants.O_CREAT),
  ];
  host.removeShare(spec.name);
  host.addShare({ ...spec, readOnly: true });
  expect(await wordsFor(fs.symlink('folder', '/link'))).toMatch(/shares share read-only/);
  await session.shares();
  expect(await outcomeOf(target.copyFrom(source, 0, 4))).toBe('EROFS');
  expect(readTree(directory)).toEqual({ ...tree, copy: '' });
});

test('a forbidden link gives the VBoxManage line, with the name quoted', async () => {
  const { fs } = await mountShare({ share: { name: "Ann's; files", symlinks: false } });
  expect(await wordsFor(fs.symlink('x', '/link'))).toContain(
    "VBoxManage setextradata VM_NAME 'VBoxInternal2/SharedFoldersEnableSymlinksCreate/Ann'\\''s; files' 1",
  );
});

test('a mistyped share lists the real ones', async () => {
  const { session, mount } = await mountShare();
  expect(await wordsFor(session.mount('shore', mount.options))).toMatch(/no share named shore\. It offers share\./);
});

test('a Windows host is quoted on the character, the length and the program in the way', async () => {
  const { fs, host, onDisk, directory } = await mountShare({ tree, windows: true });
  expect(await wordsFor(writeText(fs, '/a:b', ''))).toContain('does not allow ":"');
  expect(await wordsFor(fs.mkdir(`/${'é'.repeat(256)}`))).toContain('256 characters long, and the limit is 255');
  expect(await wordsFor(fs.stat('a/'.repeat(2048)))).toContain('path is 4096 bytes long');
  await writeText(fs, '/draft', 'new');
  host.holdFile(onDisk('folder/file'));
  expect(await wordsFor(fs.rename('/draft', '/folder/file'))).toMatch(/has it open/);
  expect(readTree(directory)).toEqual({ ...tree, draft: 'new' });
});

test('a folder that only looks empty says so; one bad name hides no other', async () => {
  const { fs, onDisk } = await mountShare({ tree: { ...tree, odd: null } });
  const withBytes = (folder, bytes) => Buffer.concat([Buffer.from(onDisk(`${folder}/`)), Buffer.from(bytes)]);
  disk.writeFileSync(withBytes('odd', [0xff]), '');
  expect(await wordsFor(fs.rmdir('/odd'))).toMatch(/names that it cannot show/);
  expect(await wordsFor(fs.rmdir('/folder'))).toMatch(/is not empty/);

  disk.writeFileSync(withBytes('folder', [0xed, 0xa0, 0x80]), '');
  for (const name of ['a', 'z']) disk.writeFileSync(onDisk(`folder/${name}`), '');
  const problems = [];
  for await (const batch of fs.list('/folder')) problems.push(...batch.problems.map(({ code }) => code));
  expect([await namesIn(fs, '/folder'), problems]).toEqual([['a', 'file', 'z'], ['EILSEQ']]);
});

test('a name that nls cannot spell is reported, and cannot be used', async () => {
  const { fs } = await mountShare({ tree: { café: '', 日本: '' }, options: 'nls=iso8859-1' });
  for await (const { entries, problems } of fs.list('/')) {
    expect([entries.map(({ name }) => name), problems.map(({ path }) => path)]).toEqual([['café'], ['share:/日本']]);
  }
  expect(await wordsFor(fs.stat('/日本'))).toContain('cannot be spelt in iso8859-1');
});

test('a pipe is never opened, so the host does not hang', async () => {
  const { fs, onDisk, callsDuring } = await mountShare();
  execFileSync('mkfifo', [onDisk('pipe')]);
  const calls = await callsDuring(async () => {
    expect(await wordsFor(readText(fs, '/pipe'))).toMatch(/pipe, socket or device/);
    expect([await outcomeOf(writeText(fs, '/pipe', '')), await outcomeOf(fs.chmod('/pipe', 0o600))]).toEqual([
      'ENXIO',
      'ENOTSUP',
    ]);
  });
  expect(calls).not.toHaveProperty('CREATE');
});

test('a file that the host swaps for a link is not truncated through it', async () => {
  const { fs, onDisk } = await mountShare({ tree: { file: 'data', precious: 'keep' } });
  await fs.stat('/file');
  disk.rmSync(onDisk('file'));
  disk.symlinkSync(onDisk('precious'), onDisk('file'));
  expect(await wordsFor(writeText(fs, '/file', ''))).toMatch(/outside the share/);
  expect(disk.readFileSync(onDisk('precious'), 'utf8')).toBe('keep');
});

test('a folder that the host swaps for a link is not listed through it; one swapped for a folder is', async () => {
  const { fs, onDisk } = await mountShare({ tree: { linked: null, swapped: null, 'other/child': '' } });
  await namesIn(fs, '/');
  disk.renameSync(onDisk('other'), onDisk('swapped'));
  disk.rmdirSync(onDisk('linked'));
  disk.symlinkSync(onDisk('swapped'), onDisk('linked'));
  expect(await wordsFor(namesIn(fs, '/linked'))).toMatch(/outside the share/);
  expect(await namesIn(fs, '/swapped')).toEqual(['child']);
});

test('with follow_symlinks the host resolves links, beside a mount that does not', async () => {
  const { fs, session, onDisk } = await mountShare({ tree });
  disk.symlinkSync(onDisk('folder/file'), onDisk('link'));
  const following = (await session.mount('share', parseMountOptions('follow_symlinks'))).fs;
  expect([(await following.lstat('/link')).type, (await fs.lstat('/link')).type]).toEqual(['file', 'symlink']);
  expect([await following.readlink('/link'), await outcomeOf(following.readlink('/folder/file'))]).toEqual([
    onDisk('folder/file'),
    'EINVAL',
  ]);
  await withFile(following, '/link', constants.O_RDONLY, (source) =>
    withFile(fs, '/copy', constants.O_WRONLY | constants.O_CREAT, (copy) => copy.copyFrom(source, 0, 100)),
  );
  expect(await readText(fs, '/copy')).toBe('data');
});
