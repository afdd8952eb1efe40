// Two engines on one share: the window's in this process, and that of the process which serves the mount.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { STATUS } from '../../electron/shfl/status';
import { readText, withFile, writeText } from '../support/engine';
import { mountLine } from '../support/fuse';
import { readTree, temporaryFolder } from '../support/host';
import { HOST_KINDS } from '../support/host-kinds';
import { switchedOn } from '../support/window-mounts';

/** Only the first write after an open goes straight to the host. A shell's `>&3` would close a descriptor after each. */
const writer = (name: string) =>
  `exec perl -e '$| = 1; open F, ">", "$ENV{M}/${name}"; syswrite F, "first "; print "open\\n"; <STDIN>;
     syswrite F, "cached"; print "written\\n"; <STDIN>'`;

test('the window reads and moves a file only with all that a program has written to it', async () => {
  const { engine, start, workspace, host, directory } = await switchedOn({ tree: { 'd/other': '' } });
  const write = async (name: string, before = () => {}) => {
    const program = start(writer(name));
    await program.said('open');
    before();
    program.child.stdin.write('\n');
    await program.said('written');
  };
  const out = temporaryFolder();
  const moveOut = (path: string) => {
    const items = [{ source: { share: 'share', path }, target: { share: null, path: join(out, 'moved') } }];
    return workspace.jobs.finished(workspace.jobs.add({ kind: 'move', items, onConflict: 'fail' }));
  };
  await write('read');
  expect(await readText(engine, '/read')).toBe('first cached');

  await write('d/f', () => void host.failCall({ name: 'WRITE', times: Infinity }, STATUS.DISK_FULL));
  for (const act of [() => readText(engine, '/d/f'), () => engine.unlink('/d/f'), () => engine.rename('/d', '/e')])
    await expect(act()).rejects.toMatchObject({ code: 'EBUSY' });
  await expect(engine.rename('/read', '/d/f')).rejects.toMatchObject({ code: 'EBUSY', operation: 'replace' });
  expect((await moveOut('/d/f')).state).not.toBe('done');
  await engine.unlink('/d/other');
  expect([readTree(directory)['d/f'], readTree(out)]).toEqual(['first ', {}]);

  host.clearCallFaults();
  expect((await moveOut('/d/f')).state).toBe('done');
  expect(readTree(out)).toEqual({ moved: 'first cached' });
});

test('what the window has changed is current behind the path that it hands out, whatever the ttl', async () => {
  const { engine, sh, start, pathOf, eventually } = await switchedOn({ tree: { f: 'old\nold\n', 'd/g': '' } });
  const reader = start('exec 3< $M/f; read line <&3; echo "first $line"; read; cat <&3');
  await reader.said('first old');
  await sh('ls -lR $M; [ ! -e $M/e ]; [ ! -e $M/new ]');

  await writeText(engine, '/new', 'saved');
  expect(await sh(`cat ${await pathOf('/new')}`)).toBe('saved');
  await withFile(engine, '/f', fs.constants.O_WRONLY, (file) => file.write(Buffer.from('new and longer\n'), 4));
  await engine.chmod('/d/g', 0o600);
  await eventually('stat -c %s%a $M/f $M/d/g').toMatch(/^19644\n0600\n/);
  await engine.rename('/d', '/e');
  await eventually('cd $M; stat -c %a e/g d').toMatch(/^600\n.*No such file/);
  reader.child.stdin.end('\n');
  expect((await reader.ended).output).toBe('first old\nnew and longer\n');
});

test('on Windows, the window names the program that holds a file through the mount', async () => {
  const { engine, start } = await switchedOn({ tree: { 'd/f': '' }, ...HOST_KINDS.Windows });
  const user = start('exec 3< $M/d/f; echo open; read');
  await user.said('open');
  const named = { reason: { cause: expect.stringContaining(`in use by bash (${user.child.pid})`) } };
  await expect(engine.rename('/d', '/e')).rejects.toMatchObject(named);
  await expect(engine.unlink('/d/f')).rejects.toMatchObject(named);
});

test('applied options reach what the kernel has cached, and the flags of the mount', async () => {
  const { workspace, sh, refusal, point, start, notices, pathOf } = await switchedOn({
    tree: { f: 'true', gone: '', café: '' },
  });
  await sh('ls -l $M; rm $S/gone');
  await workspace.mounts.apply('share', 'ttl=0,fmode=751');
  expect(await sh('stat -c %a $M/f; $M/f; [ ! -e $M/gone ]')).toBe('751\n');

  let user = start('cd $M; echo inside; read');
  await user.said('inside');
  await workspace.mounts.apply('share', 'ro,noexec,fmode=751');
  expect(await refusal('touch $M/new')).toContain('Read-only file system');
  expect(await refusal('$M/f')).toContain('Permission denied');
  await expect(workspace.mounts.apply('share', 'nls=ascii')).rejects.toMatchObject({ code: 'EBUSY' });
  expect((await workspace.settings.share('share')).options).toBe('ro,noexec,fmode=751');
  user.kill();
  await user.ended;
  await workspace.mounts.apply('share', 'ro,nowatch');
  expect(mountLine(point)).toContain(' ro,');
  expect(notices).toEqual([]);

  user = start('cd $M; echo inside; read');
  await user.said('inside');
  await workspace.mounts.apply('share', 'rw');
  expect(notices).toMatchObject([{ code: 'EBUSY', operation: 'remount' }]);
  user.kill();
  await user.ended;
  await workspace.mounts.apply('share', 'nls=iso8859-1');
  expect(await sh('ls -b $M')).toBe('caf\\351\nf\n');
  expect([await pathOf('/'), await pathOf('/café')]).toEqual([point, undefined]);
});

test('a mount that cannot move stays where it was, and a guest path in it leads to the share', async () => {
  const { mounting, workspace, point, sh, scratch } = await switchedOn({ tree: { 'd/f': 'text' } });
  for (const unfit of [temporaryFolder({ f: '' }), 'relative', join(workspace.folders.config, 'inside'), `${point}/d`])
    await expect(mounting.turnOn('share', unfit)).rejects.toMatchObject({ operation: 'mount on' });
  expect(await sh('cat $M/d/f')).toBe('text');
  expect(await workspace.settings.share('share')).toMatchObject({ fuse: true, mountPoint: point });

  const volume = workspace.mounts.get('share');
  const resolve = (path: string) => workspace.resolve({ share: null, path });
  fs.symlinkSync('mnt/d', `${scratch}/link`);
  fs.symlinkSync(`${point}/../link`, `${scratch}/further`);
  for (const path of [`${point}/d/f`, `${scratch}/link/f`, `${scratch}/further/f`]) {
    const place = await resolve(path);
    expect([place.volume === volume, place.path]).toEqual([true, '/d/f']);
  }
  // The link itself stays the guest's, so that deleting it deletes no more.
  expect((await resolve(`${scratch}/link`)).volume).toBe(workspace.local);
  // Only the engine gives a generation.
  for await (const { entries } of workspace.local.list(`${scratch}/link`))
    expect(entries).toMatchObject([{ name: 'f', stat: { generation: expect.any(Number) } }]);
});
