import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { exportMount } from '../../../electron/settings/export-mount';
import { findMountsInTable, findPastedMounts } from '../../../electron/settings/import-mounts';
import { parseMountOptions } from '../../../electron/vboxsf/options/parse';
import { temporaryFolder } from '../../support/host';
import { soundOptions } from '../../support/mount-options';

describe('import', () => {
  const WORK = { share: 'work', mountPoint: '/mnt/work', options: 'uid=1000,gid=1000' };

  test.each([
    'work /mnt/work vboxsf uid=1000,gid=1000 0 0',
    '\uFEFF  work\t/mnt/work\t\tvboxsf\tuid=1000,gid=1000\r\n',
    'work /mnt/work vboxsf uid=1000, gid=1000 0 0 # the project',
    '#work /mnt/work vboxsf uid=1000,gid=1000 0 0',
    'work\u00A0/mnt/work\u00A0vboxsf\u00A0uid=1000,gid=1000\u00A00\u00A00',
    'UUID=1 / ext4 defaults 0 1\n#old /mnt/old vboxsf ro 0 0\nwork /mnt/work vboxsf uid=1000,gid=1000 0 2',
    '\x1b[32mwork\x1b[0m /mnt/work vboxsf uid=1000,gid=1000 0 0 a remark',
    'work on /mnt/work type vboxsf (uid=1000,gid=1000)',
    '├─/mnt/work   work   vboxsf   uid=1000,gid=1000',
    'sudo mount -t vboxsf -o uid=1000,gid=1000 work /mnt/work',
    '$ sudo mount -t vboxsf work /mnt/work -o uid=1000, gid=1000',
    'root@box:~# mkdir -p /mnt/work && /sbin/mount.vboxsf -o uid=1000 -o gid=1000 work /mnt/work',
    '# mount --types=vboxsf --options "remount,uid=1000,gid=1000" \\\n  work /mnt/work',
    'sudo mount –t vboxsf –o uid=1000,gid=1000 “work” ‘/mnt/work’',
    '[Mount]\r\nWhat=work\r\nWhere = /mnt/work\r\nType=vboxsf\r\nOptions=uid=1000,gid=1000\r\n',
  ])('%j', (text) => expect(findPastedMounts(text)).toEqual([WORK]));

  test.each([
    [String.raw`My\040Files /mnt/caf\303\251 vboxsf defaults 0 0`, ['My Files', '/mnt/café', 'defaults']],
    ['"My Files" "/mnt/my files" vboxsf ro', ['My Files', '/mnt/my files', 'ro']],
    ['My Files /mnt/f vboxsf', ['My Files', '/mnt/f', '']],
    ['vboxsf /vboxsf vboxsf gid=vboxsf 0 0', ['vboxsf', '/vboxsf', 'gid=vboxsf']],
    ['mount -r -t vboxsf -o uid=$(id -u),gid=$GID,dmask=2 a ~/a', ['a', '~/a', 'ro,dmask=2']],
    ['mount -t vboxsf -o uid=$(id -u from-ldap) a /a', ['a', '/a', 'uid=from-ldap']],
    ['mount -t vboxsf -o uid=`id -u root`,gid=`getent group root | cut -d: -f3` a /a', ['a', '/a', 'uid=0,gid=0']],
    ['-o dmode=775, fmode=664', ['', '', 'dmode=775,fmode=664']],
  ])('%s', (text, [share, mountPoint, options]) => {
    expect(findPastedMounts(text)).toEqual([{ share, mountPoint, options }]);
  });

  test.each(['hello there', '/dev/sda1 / ext4 defaults 0 1', 'mount -t nfs a:/b /c', 'x'.repeat(70_000)])(
    'text %# is refused',
    (text) => expect(() => findPastedMounts(text)).toThrow(/read the pasted text/),
  );

  test('a file is read in UTF-8 or UTF-16, without its comments', async () => {
    const text = '\uFEFF# a /a vboxsf ro\r\nwork /mnt/work vboxsf uid=1000,gid=1000 0 0\r\n';
    const folder = temporaryFolder({
      a: text,
      b: Buffer.from(text, 'utf16le'),
      c: Buffer.from(text, 'utf16le').swap16(),
    });
    for (const name of 'abc') expect(await findMountsInTable(join(folder, name))).toEqual([WORK]);
    expect(await findMountsInTable(join(folder, 'none'))).toEqual([]);
  });

  test('a name in a legacy code page is reported, not guessed at', async () => {
    const folder = temporaryFolder({ fstab: Buffer.from('# für\nBücher /mnt/b vboxsf ro 0 0', 'latin1') });
    await expect(findMountsInTable(join(folder, 'fstab'))).rejects.toThrow('Line 2 is not UTF-8');
  });
});

describe('export', () => {
  const request = {
    share: 'work',
    mountPoint: '/mnt/work/',
    options: 'defaults,nofail,tag=x,uid=root,gid=5,umask=22,iocharset=CP437,cache=read,dcachettl=50,maxiopages=8',
  };

  test("the kernel's driver gets none of Oracle's options", () => {
    const { text, notes } = exportMount({ ...request, driver: 'kernel', format: 'fstab' });
    expect(text).toBe(
      'work /mnt/work vboxsf defaults,nofail,rw,uid=0,gid=5,dmask=0022,fmask=0022,ttl=50,nls=cp437 0 0',
    );
    expect(notes.join()).toContain('tag=x, cache=read, dcachettl=50, maxiopages=8');
  });

  test("Oracle's gets them, and no nofail", () => {
    expect(exportMount({ ...request, driver: 'oracle', format: 'fstab' }).text).toBe(
      'work /mnt/work vboxsf defaults,noauto,x-systemd.automount,rw,uid=0,gid=5,dmask=0022,fmask=0022,dcachettl=50,inodettl=200,iocharset=cp437,cache=read,maxiopages=8 0 0',
    );
  });

  test.each(['kernel', 'oracle'] as const)('the %s driver is told nothing that only Gangway has', (driver) => {
    const { text, notes } = exportMount({ ...request, options: 'mfsymlinks,metadata,watch', driver, format: 'fstab' });
    expect(text).not.toMatch(/mfsymlinks|metadata|watch/);
    expect(notes.join()).toMatch(/drivers lack .*: change events, mfsymlinks, metadata/);
  });

  const FSTAB_WORDS = 'auto,nofail,user,sync,noatime,_netdev,x-systemd.required-by=multi-user.target';

  test("Oracle's helper gets no word that it refuses", () => {
    const { text, notes } = exportMount({ ...request, options: FSTAB_WORDS, driver: 'oracle', format: 'fstab' });
    expect(text).toMatch(/ vboxsf _netdev,noauto,x-systemd.automount,rw,uid=\d+,gid=\d+,ttl=200 0 0$/);
    expect(notes.join()).toContain('auto, nofail, user, sync, noatime');
  });

  test.each(['kernel', 'oracle'] as const)('systemd lets no boot depend on a line for the %s driver', (driver) => {
    for (const options of ['', 'auto', 'noauto', FSTAB_WORDS]) {
      const top = temporaryFolder({
        fstab: exportMount({ ...request, options, driver, format: 'fstab' }).text,
        out: null,
      });
      const env = { SYSTEMD_FSTAB: join(top, 'fstab'), SYSTEMD_PROC_CMDLINE: '' };
      execFileSync('/lib/systemd/system-generators/systemd-fstab-generator', Array(3).fill(join(top, 'out')), { env });
      const made = fs.readdirSync(join(top, 'out'), { recursive: true, encoding: 'utf8' });
      expect(made).toContain('mnt-work.mount');
      expect(made.filter((path) => path.endsWith('.requires/mnt-work.mount'))).toEqual([]);
      expect(made.some((path) => /\/mnt-work\.(auto)?mount$/.test(path))).toBe(options !== 'noauto');
    }
  });

  const awkward = {
    share: `#it's "a" $(b) 100%`,
    mountPoint: '/mnt/.a-b é\\c',
    options: 'uid=1,gid=2',
    driver: 'kernel',
  } as const;

  test("util-linux reads the line's names back", () => {
    const fstab = join(temporaryFolder({ fstab: `${exportMount({ ...awkward, format: 'fstab' }).text}\n` }), 'fstab');
    const read = execFileSync('findmnt', ['--tab-file', fstab, '--json'], {
      env: { ...process.env, LC_ALL: 'C.UTF-8' },
    });
    expect(JSON.parse(read.toString()).filesystems).toMatchObject([
      { source: awkward.share, target: awkward.mountPoint },
    ]);
  });

  test("a shell reads the command's names back", () => {
    const script = `sudo() { printf '%s\\n' "$@"; }; ${exportMount({ ...awkward, format: 'command' }).text}`;
    const words = execFileSync('sh', ['-c', script]).toString().trimEnd().split('\n');
    expect(words.slice(-3)).toEqual(['--', awkward.share, awkward.mountPoint]);
  });

  test('a unit is named after its mount point, and has no specifiers', () => {
    const { text, notes } = exportMount({ ...awkward, format: 'systemd' });
    expect(notes[0]).toContain(String.raw`/mnt-.a\x2db\x20\xc3\xa9\x5cc.mount`);
    expect(text).toContain(`What=#it's "a" $(b) 100%%\n`);
  });

  test.each(['relative', '/', '/a\nb', ''])('the mount point %j is refused', (mountPoint) => {
    expect(() => exportMount({ ...awkward, mountPoint, format: 'fstab' })).toThrow(/EINVAL/);
  });

  test('what is exported imports with the same names, owner and modes', () => {
    const name = fc.stringMatching(/^[a-z#'][a-z é%$#'\\;=-]{0,6}[a-z]$/);
    const [driver, format] = [fc.constantFrom('kernel', 'oracle'), fc.constantFrom('fstab', 'command', 'systemd')];
    fc.assert(
      fc.property(
        fc.record({ share: name, mountPoint: name.map((n) => `/${n}`), options: soundOptions, driver, format }),
        (asked) => {
          const [mount] = findPastedMounts(exportMount(asked).text);
          expect(mount).toMatchObject({ share: asked.share, mountPoint: asked.mountPoint });
          const { uid, gid, dmode, fmode, dmask, fmask, nls, readOnly, sync, exec } = parseMountOptions(asked.options);
          expect(parseMountOptions(mount.options)).toMatchObject({
            uid,
            gid,
            dmode,
            fmode,
            dmask,
            fmask,
            nls,
            readOnly,
            sync: sync && asked.driver === 'kernel',
            exec,
          });
        },
      ),
      { numRuns: 300 },
    );
  });
});

test('an exported line keeps the exec that lifts the noexec of user', () => {
  const request = { share: 'w', mountPoint: '/w', driver: 'kernel', format: 'fstab' } as const;
  expect(exportMount({ ...request, options: 'noauto,user,exec' }).text).toMatch(/,user,.*,exec /);
});
