import { randomBytes } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { commandLine } from '../support/cli';
import { commandLineOnShare } from '../support/cli-share';
import { readTree, temporaryFolder, writeTree } from '../support/host';

describe('getting in', () => {
  test('the demo is marked as one', async () => {
    const { ok, json, home } = await commandLine({ globals: ['--host', 'embedded'] });
    expect(await ok('shares')).toMatch(/^demo .*a demo/);
    expect(await json('shares')).toMatchObject([{ name: 'demo', writable: true, demo: true }]);
    const onDisk = readdirSync(join(home, '.local/share/gangway/demo')).sort();
    expect(await ok('ls', '-a', 'demo:/')).toBe(`${onDisk.join('\n')}\n`);
  });

  test('doctor finds a host well, then without shares, and changes nothing', async () => {
    const { ok, run, host, home } = await commandLineOnShare();
    expect(await ok('doctor')).toMatch(/Shares: +share\n[^]*All is well/);
    host.removeShare('share');
    expect(await run('doctor')).toMatchObject({ status: 1, stdout: expect.stringContaining('offers no shares') });
    expect(await run('shares', '--json')).toMatchObject({ status: 0, stdout: '[]\n' });
    expect(readdirSync(home)).toEqual([]);
  });

  test('a host that cannot be reached is explained by every command, and no demo stands in', async () => {
    const folder = temporaryFolder({ file: '' });
    const { run, home } = await commandLine();
    expect(await run('--host', `device:${folder}/file`, 'ls', 'demo:/')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('No VirtualBox guest driver answers'),
    });
    const { status, stdout } = await run('--host', `unix:${folder}/none`, 'doctor', '--json');
    expect([status, JSON.parse(stdout).diagnosis.kind]).toEqual([1, 'unreachable']);
    expect(Object.keys(readTree(home))).toEqual(['.local/state/gangway/gangway.log']);
  });

  test("a mistyped share is answered with the host's list", async () => {
    const { run } = await commandLineOnShare();
    expect(await run('ls', 'shar:/')).toMatchObject({ status: 1, stderr: expect.stringContaining('It offers share') });
  });

  test.each([
    [['lss'], 'Did you mean ls?'],
    [['ls'], 'missing required argument'],
    [['cp', 'a'], 'destination'],
    [['cp', '--on-conflict', 'ask', 'a', 'b'], 'Allowed choices'],
    [['ln', 'a', 'b'], '--symbolic'],
    [['chmod', '9', 'a'], 'octal'],
    [['-o', 'fmod=1', 'ls', '.'], 'Did you mean fmode?'],
    [['--host', 'tcp:1', 'shares'], 'no such host'],
  ])('%j is wrong usage', async (words, message) => {
    const { run } = await commandLine();
    expect(await run(...words)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  });
});

describe('listing', () => {
  const tree = { 'b.txt': 'bee', '.hidden': '', 'dir/café.txt': '', 'dir/deep/x.c': '', link: { link: 'dir' } };

  test('ls, stat and df', async () => {
    const { ok, json, run, onDisk } = await commandLineOnShare({ tree });
    chmodSync(onDisk('b.txt'), 0o640);
    utimesSync(onDisk('b.txt'), 1e9, 1e9 + 0.5);
    expect(await ok('ls', 'share:')).toBe('b.txt\ndir\nlink\n');
    expect(await ok('ls', 'share:/link')).toBe('café.txt\ndeep\n');
    expect(await ok('ls', '-la', 'share:/')).toMatch(
      /\.hidden\n-rw-r----- .* 3 2001-09-09 01:46 b.txt\nd.*\nl.* link -> dir\n$/,
    );
    const file = { name: 'b.txt', type: 'file', size: 3, mode: 0o100640, uid: process.geteuid(), mtimeMs: 1e12 + 500 };
    expect(await json('ls', 'share:/')).toMatchObject([
      file,
      { type: 'directory' },
      { type: 'symlink', target: 'dir' },
    ]);
    expect(await json('stat', 'share:/link/../b.txt')).toMatchObject(file);
    expect(await ok('stat', 'share:/b.txt')).toContain('2001-09-09T01:46:40.500000000Z');
    expect((await run('stat', 'share:/b.txt/')).stderr).toContain('ENOTDIR');
    expect(await ok('df', 'share:')).toMatch(/^share +[\d.]+ .iB .*\d%$/m);
  });

  test('find prints paths as they were typed, and follows no link', async () => {
    const { ok } = await commandLineOnShare({ tree, local: { 'a:b/c': '' } });
    expect(await ok('find', 'share:/', '--name', '*.c')).toBe('share:/dir/deep/x.c\n');
    expect(await ok('find', 'share:/link/', '--name', '*.c')).toBe('share:/link/deep/x.c\n');
    expect(await ok('find', './a:b')).toBe('./a:b\n./a:b/c\n');
  });

  test('-o goes on top of the stored options, and is commented on', async () => {
    const { run, home } = await commandLineOnShare({ tree });
    const settings = { version: 1, shares: [{ name: 'share', options: 'gid=7,fmode=600' }] };
    writeTree(home, { '.config/gangway/settings.json': JSON.stringify(settings) });
    const { stdout, stderr } = await run('-o', 'fmode=044,nofail', 'stat', '--json', 'share:/b.txt');
    expect(JSON.parse(stdout)).toMatchObject({ gid: 7, mode: 0o100044 });
    expect(stderr).toMatch(/no effect here: nofail[^]*fmode=044 makes files/);
  });

  test.each([
    ['damaged', '{"version":1,"shares":[{"name":"share","options":"ro"}', 'It is damaged'],
    ['newer', '{"version":2,"shares":[{"name":"share","options":"ro"}]}', 'A newer Gangway wrote it'],
  ])('%s settings keep every share shut, run after run, until the user moves them away', async (_, text, cause) => {
    const { run, ok, shell, home, onDisk } = await commandLineOnShare({ tree, local: { own: 'own' } });
    writeTree(home, { '.config/gangway/settings.json': text });
    expect(await run('doctor')).toMatchObject({ status: 1, stdout: expect.stringContaining(cause) });
    const refusals = [await run('rm', 'share:/b.txt'), await run('rm', 'share:/b.txt')];
    for (const refusal of refusals)
      expect(refusal).toMatchObject({ status: 1, stderr: expect.stringContaining(cause) });
    expect(existsSync(onDisk('b.txt'))).toBe(true);
    expect(await ok('cat', 'own')).toBe('own');

    expect(refusals[0].stderr).toContain(join(home, '.config/gangway/settings.json'));
    await shell('mv ~/.config/gangway/settings.json ~');
    expect(await run('cat', 'share:/b.txt')).toMatchObject({ status: 0, stdout: 'bee', stderr: '' });
  });

  test('nls spells names going out and coming in; a local name is never mangled', async () => {
    const { run, shell, cwd } = await commandLineOnShare({ tree: { café: 'au lait', 日本: '' } });
    const listed = await run('-o', 'nls=iso8859-1', 'ls', 'share:/');
    expect([listed.status, listed.bytes.toString('latin1')]).toEqual([0, 'café\n']);
    expect((await shell(`gangway -o nls=iso8859-1 cat $'share:/caf\\xe9'`)).stdout).toBe('au lait');
    expect((await shell(`gangway cp share:/café $'caf\\xe9'`)).stderr).toContain('EILSEQ');
    expect(readdirSync(cwd)).toEqual([]);
  });

  test('control characters reach a pipe as they are, and never a terminal', async () => {
    const name = 'a\x1b]0;title\x07\n\u009b\u202eb';
    const { ok, json, onTerminal } = await commandLineOnShare({ tree: { [name]: '' } });
    expect(await ok('ls', 'share:/')).toBe(`${name}\n`);
    expect(await json('ls', 'share:/')).toMatchObject([{ name }]);
    const shown = String.raw`a\x1b]0;title\x07\x0a\u009b\u202eb`;
    expect((await onTerminal('ls', 'share:/').ended).stdout).toBe(`${shown}\r\n`);
    expect((await onTerminal('mkdir', `share:/${name}`).ended).stdout).toContain(shown);
  });
});

describe('cat', () => {
  test('reads to its end a file that gives no true size', async () => {
    const { ok } = await commandLine();
    const maps = await ok('cat', '/proc/self/smaps');
    expect(maps).toContain('[stack]');
    expect(maps).toMatch(/VmFlags:.*\n$/);
  });

  test('gives every byte, ends quietly when its reader does, and reports a full disk', async () => {
    const big = randomBytes(9 << 20);
    const { run, shell, host } = await commandLineOnShare({ tree: { big } });
    expect((await run('cat', 'share:/big')).bytes.equals(big)).toBe(true);
    expect(await shell('set -o pipefail; gangway cat share:/big | head -c 1 | wc -c')).toMatchObject({
      status: 0,
      stdout: '1\n',
      stderr: '',
    });
    expect(await shell('gangway cat share:/big >/dev/full')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('no space'),
    });
    expect(await run('cat', 'share:/')).toMatchObject({ status: 1, stderr: expect.stringContaining('EISDIR') });
    await expect.poll(() => host.statistics().openHandles).toBe(0);
  });
});
