// The window's side of a mount: one engine under both, in this process.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { FuseSwitch } from '../../electron/app/fuse-switch';
import { mountedPath } from '../../electron/app/mounted-path';
import { Workspace } from '../../electron/app/workspace';
import type { FsError } from '../../electron/base/errors';
import { appFolders } from '../../electron/base/xdg';
import { FuseMount } from '../../electron/fuse/fuse-mount';
import { Fusermount } from '../../electron/fuse/fusermount';
import { mountShare, namesIn, readText, withFile, writeText } from '../support/engine';
import { mountLine, mountPlace, SOON } from '../support/fuse';
import { readTree, serveHost, startHost, temporaryFolder, type Tree } from '../support/host';

/** Under this ttl the kernel looks again only when it is told to. */
const LONG_TTL = 'ttl=600000';

async function switchedOn(tree: Tree, options = LONG_TTL) {
  const started = startHost({ tree });
  const place = mountPlace(started.directory);
  const notices: FsError[] = [];
  const workspace = new Workspace({
    host: { kind: 'unix', path: await serveHost(started.host) },
    interactive: true,
    onNotice: (notice) => notices.push(notice),
    folders: appFolders({ HOME: temporaryFolder() }),
  });
  onTestFinished(() => workspace.close());
  const fuseSwitch = new FuseSwitch(workspace);
  await workspace.mounts.apply('share', options);
  await fuseSwitch.turnOn('share', place.point);
  const engine = workspace.mounts.get('share')!.mount.fs;
  const eventually = (script: string) => expect.poll(() => place.sh(`${script} 2>&1 || true`), SOON);
  return { ...started, ...place, workspace, fuseSwitch, notices, engine, eventually };
}

test('the window and the mount see each other, also in a file that stays open', async () => {
  const { engine, sh, start, eventually } = await switchedOn({ f: 'old\nold\n', 'd/g': '' });
  const reader = start('exec 3< $M/f; read line <&3; echo "first $line"; read; cat <&3');
  await reader.said('first old');
  await sh('ls -lR $M; [ ! -e $M/e ]');

  await withFile(engine, '/f', fs.constants.O_WRONLY, (file) => file.write(Buffer.from('new and longer\n'), 4));
  await engine.rename('/d', '/e');
  await engine.chmod('/e/g', 0o600);
  await eventually('stat -c %s $M/f').toBe('19\n');
  await eventually('cd $M; stat -c %a e/g d').toMatch(/^600\n.*No such file/);
  reader.child.stdin.end('\n');
  expect((await reader.ended).output).toBe('first old\nnew and longer\n');

  await start('exec 3> $M/e/g; mv $M/f $M/moved; echo unclosed >&3; echo done; read').said('done');
  expect(await readText(engine, '/e/g')).toBe('unclosed\n');
  expect(await namesIn(engine, '/')).toEqual(['e', 'moved']);
});

test('a name that the window removes or replaces is looked up again, also one that a program gave', async () => {
  const { engine, sh, eventually } = await switchedOn({ a: 'a', f: 'old', 'd/old': '', l: { link: 'old' } });
  await sh('ls -lR $M; mv $M/a $M/b');
  await engine.open('/f', fs.constants.O_RDONLY);
  await engine.rename('/b', '/c');
  for (const path of ['/f', '/d/old', '/l']) await engine.unlink(path);
  await engine.rmdir('/d');
  await engine.mkdir('/d');
  await engine.symlink('new', '/l');
  await writeText(engine, '/d/new', '');
  await writeText(engine, '/f', 'newer');
  await eventually('stat -c %s $M/f').toBe('5\n');
  expect(await sh('readlink $M/l; ls $M/d; cat $M/f')).toBe('new\nnew\nnewer');
  await eventually('cat $M/b').toContain('No such file');
});

test('notices do not deadlock against programs at work on the same names', async () => {
  const { engine, start, sh } = await switchedOn({ 'd/f': 'x'.repeat(300_000) });
  const programs = [1, 2, 3].map((n) =>
    start(`cd $M/d; for i in $(seq 15); do cat f > own${n}; ls -l > /dev/null 2>&1 || true; rm own${n}; done`),
  );
  let areDone = false;
  const ended = Promise.all(programs.map((program) => program.ended)).finally(() => (areDone = true));
  while (!areDone) {
    await withFile(engine, '/d/f', fs.constants.O_WRONLY, (file) => file.write(Buffer.from('y'), 0));
    await writeText(engine, '/d/brief', 'text');
    await engine.unlink('/d/brief');
  }
  expect(await ended).toEqual(programs.map(() => ({ status: 0, output: '' })));
  expect(await sh('ls $M/d; head -c2 $M/d/f')).toBe('f\nyx');
});

test('a remount reaches what the kernel has cached, and the flags of the mount', async () => {
  const { workspace, sh, refusal, point, start, notices } = await switchedOn({ f: 'true', gone: '' });
  await sh('ls -l $M; rm $S/gone');
  await workspace.mounts.apply('share', 'ttl=0,fmode=751');
  expect(await sh('stat -c %a $M/f; $M/f; [ ! -e $M/gone ]')).toBe('751\n');

  const user = start('cd $M; echo inside; read');
  await user.said('inside');
  await workspace.mounts.apply('share', 'ro,noexec,fmode=751');
  expect(await refusal('touch $M/new')).toContain('Read-only file system');
  expect(await refusal('$M/f')).toContain('Permission denied');
  user.kill();
  await user.ended;
  await workspace.mounts.apply('share', 'ro');
  expect(mountLine(point)).toContain(' ro,');
  expect(notices).toEqual([]);

  await start('cd $M; echo inside; read').said('inside');
  await workspace.mounts.apply('share', 'rw');
  expect(notices).toMatchObject([{ code: 'EBUSY', operation: 'remount' }]);
});

test('the mount follows the share, which a program in it keeps mounted until quit', async () => {
  const { workspace, point, start, sh, directory } = await switchedOn({ café: '' });
  const pathOf = (path: string) => mountedPath(workspace.mounts.ownMounts, { share: 'SHARE', path });
  expect(pathOf('/café')).toBe(`${point}/café`);
  await workspace.mounts.apply('share', 'nls=iso8859-1');
  expect(await sh('ls -b $M')).toBe('caf\\351\n');
  expect([pathOf('/'), pathOf('/café')]).toEqual([point, undefined]);

  await workspace.mounts.unmount('share');
  expect([mountLine(point), pathOf('/')]).toEqual([undefined, undefined]);
  await workspace.mounts.mount('share');
  await start('exec 3> $M/log; echo kept >&3; echo done; read').said('done');
  await expect(workspace.mounts.unmount('share')).rejects.toMatchObject({ code: 'EBUSY' });
  await workspace.close();
  expect(mountLine(point)).toBeUndefined();
  expect(readTree(directory).log).toBe('kept\n');
});

test('a mount that cannot move stays where it was', async () => {
  const { fuseSwitch, workspace, point, sh } = await switchedOn({ f: 'text' });
  for (const unfit of [temporaryFolder({ f: '' }), 'relative', join(workspace.folders.config, 'inside')])
    await expect(fuseSwitch.turnOn('share', unfit)).rejects.toMatchObject({ operation: 'mount on' });
  expect(await sh('cat $M/f')).toBe('text');
  expect(await workspace.settings.share('share')).toMatchObject({ fuse: true, mountPoint: point });
});

test('a guest path goes straight to the engine, also through a link', async () => {
  const { workspace, point, scratch } = await switchedOn({ 'd/f': 'text' });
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

test('a thread of our own that enters the mount is not kept waiting for ever', async () => {
  const { host, point } = await switchedOn({ f: 'text' });
  const hold = host.holdCall({ name: 'CREATE_LOOKUP', path: 'f' }, 'before');
  await expect(fs.promises.stat(`${point}/f`)).rejects.toMatchObject({ errno: -35 });
  hold.release();
  expect((await fs.promises.stat(`${point}/f`)).size).toBe(4);
});

test('the kernel is made to forget inodes beyond the limit', async () => {
  const tree = Object.fromEntries(Array.from({ length: 300 }, (_, index) => [`d/${index}`, '']));
  const { mount, directory } = await mountShare({ tree, options: LONG_TTL, limits: { names: 10 } });
  const { point, sh } = mountPlace(directory);
  const fuse = await FuseMount.start(await Fusermount.find(), mount, point, { onProblem: expect.fail, maxNodes: 50 });
  onTestFinished(() => fuse.forceUnmount());
  expect(await sh('ls -l $M/d | grep -c ^-')).toBe('300\n');
  await expect.poll(() => mount.statistics().inodes, SOON).toBeLessThanOrEqual(50 + 10);
  await fuse.unmount();
  expect(mount.statistics().inodes).toBeLessThanOrEqual(1 + 1 + 10);
});
