// What the switch tells the desktop, and what is found out about the guest.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { autostartEntry, mayBeMended } from '../../../electron/app/mounting/desktop/autostart';
import { withGtkBookmarks, withKdePlaces } from '../../../electron/app/mounting/desktop/places';
import { editFile } from '../../../electron/app/mounting/desktop/text-files';
import { barrierToOthers } from '../../../electron/app/mounting/other-accounts';
import { ownCommand } from '../../../electron/app/mounting/own-command';
import { allowedFolders, refusalOf } from '../../../electron/fuse/confinement';
import { LocalVolume } from '../../../electron/volumes/guest/local-volume';
import { readTree, temporaryFolder } from '../../support/host';

test.each(['my $program', '100% "mine"'])(
  'GLib starts the autostart entry of %s with exactly its words',
  async (name) => {
    const folder = temporaryFolder();
    const [program, entry, said] = [name, 'entry.desktop', 'said'].map((file) => join(folder, file));
    fs.writeFileSync(program, `#!/bin/sh\nprintf '%s\\0' "$@" > ${said}.part; mv ${said}.part ${said}\n`, {
      mode: 0o755,
    });
    const words = ['--share', 'a=/it\'s "a" `b` $c \\d %f 日本', 'two\nExec=lines\t', '', '~;#'];
    fs.writeFileSync(entry, autostartEntry([program, ...words], 'key'));
    execFileSync('gio', ['launch', entry]);
    await expect.poll(() => fs.existsSync(said), { timeout: 30_000 }).toBe(true);
    expect(fs.readFileSync(said, 'utf8').split('\0').slice(0, -1)).toEqual(words);
  },
);

test("a starting window leaves alone an entry that is another host's, or that the user has turned off", () => {
  const entry = autostartEntry(['gangway'], 'key');
  const verdicts = [
    mayBeMended(entry, 'key'),
    mayBeMended(entry, 'other'),
    mayBeMended(`${entry}Hidden=true\n`, 'key'),
  ];
  expect(verdicts).toEqual([true, false, false]);
});

test('the command lasts, however Gangway is installed', () => {
  const appImage = { APPIMAGE: '/home/u/G.AppImage', APPDIR: '/tmp/.mount_G' };
  expect(ownCommand('cli', '/tmp/.mount_G/gangway-runtime', appImage)).toEqual(['/home/u/G.AppImage']);
  expect(ownCommand('cli', '/opt/Gangway/gangway-runtime', appImage)).toEqual(['/opt/Gangway/gangway']);
});

test("sidebars gain and lose our entries, and the user's stay as they were", () => {
  const places = [
    { share: 'a<&\n', point: '/mnt/a b' },
    { share: 'listed', point: '/home/u/Shares/listed' },
    { share: 'theirs', point: '/mnt/theirs' },
  ];
  const gtk = 'file:///caf\xe9\nfile:///mnt/theirs Mine\n';
  const withOurs = withGtkBookmarks(gtk.trimEnd(), places, '/home/u');
  expect(withOurs).toBe(`${gtk}file:///mnt/a%20b a<&  (shared folder)\n`);
  expect([places, []].map((now) => withGtkBookmarks(withOurs, now, '/home/u'))).toEqual([withOurs, gtk]);

  const kde = '<xbel>\n <bookmark href="x"/>\n <bookmark href="file:///mnt/theirs">\n </bookmark>\n</xbel>\n';
  const added = withKdePlaces(kde, places)!;
  expect(added.match(/(?<=<title>).*(?=<)/g)).toEqual(['a&#60;&#38; ', 'listed']);
  expect([places, []].map((now) => withKdePlaces(added, now))).toEqual([added, kde]);
  expect([withKdePlaces(undefined, places), withGtkBookmarks(undefined, [], '/')]).toEqual([undefined, undefined]);
});

test('an edit goes through a link, and starts again if the file changes meanwhile', async () => {
  const folder = temporaryFolder({ real: 'a\n', link: { link: 'real' } });
  await editFile(new LocalVolume(), join(folder, 'link'), (text) => {
    if (text === 'a\n') fs.appendFileSync(join(folder, 'real'), 'theirs\n');
    return `${text}ours\n`;
  });
  expect(readTree(folder)).toEqual({ real: 'a\ntheirs\nours\n', link: { link: 'real' } });
});

test('a folder that shuts other accounts out is named in the line that lets them in', async () => {
  const folder = temporaryFolder({ 'my home/Shares': null });
  fs.chmodSync(folder, 0o755);
  fs.chmodSync(join(folder, 'my home'), 0o750);
  const point = join(folder, 'my home/Shares/work');
  const barrier = await barrierToOthers(point, true);
  expect(barrier).toEqual({ kind: 'folder', command: `chmod o+x '${folder}/my home'` });
  execFileSync('sh', ['-c', barrier!.command!]);
  expect(await barrierToOthers(point, true)).toBeUndefined();
});

test("AppArmor's folders are read from the profile and the local rules, while it is enforced", async () => {
  const rule = (pattern: string) =>
    `  mount fstype=@{fuse_types} options=(nosuid,nodev) options in (ro,rw) -> ${pattern},\n`;
  const rules = ['@{HOME}/**/', '/mnt/{,**/}', '@{run}/user/@{uid}/**/', '/tmp/**/', '/tmp/x/*/'].map(rule).join('');
  const tree = {
    'sys/module/apparmor/parameters/enabled': 'Y\n',
    'etc/apparmor.d/fusermount3': `profile fusermount3 /usr/bin/fusermount3 {\n${rules}  umount /opt/**/,\n#${rule('/srv/')}}\n`,
    'etc/apparmor.d/local/fusermount3': rule('/data/www/'),
  };
  const folders = (await allowedFolders('/home/u', temporaryFolder(tree)))!;
  expect(folders).toEqual(['/home/u', '/mnt', `/run/user/${process.getuid!()}`, '/tmp', '/data/www']);
  expect(refusalOf('/mnt/work', folders)).toBeUndefined();
  expect(refusalOf('/srv/work', folders)).toMatchObject({ cause: expect.stringContaining('only in /home/u, /mnt') });
  for (const change of [
    { 'etc/apparmor.d/disable/fusermount3': '' },
    { 'sys/module/apparmor/parameters/enabled': 'N' },
  ])
    expect(await allowedFolders('/home/u', temporaryFolder({ ...tree, ...change }))).toBeUndefined();
});
