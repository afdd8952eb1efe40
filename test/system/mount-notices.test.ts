// A change that did not come through the kernel, with the engine and the mount in this process.
import fs from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { FuseMount } from '../../electron/fuse/fuse-mount';
import { Fusermount } from '../../electron/fuse/fusermount';
import { mountShare, namesIn, readText, withFile, writeText } from '../support/engine';
import { mountPlace, SOON } from '../support/fuse';
import type { Tree } from '../support/host';
import { LONG_TTL } from '../support/window-mounts';

async function mountedHere(tree: Tree) {
  const { mount, directory, host } = await mountShare({ tree, options: LONG_TTL });
  const place = mountPlace(directory);
  const fuse = await FuseMount.start(await Fusermount.find(), mount, place.point, { onProblem: expect.fail });
  onTestFinished(() => fuse.forceUnmount());
  const eventually = (script: string) => expect.poll(() => place.sh(`${script} 2>&1 || true`), SOON);
  return { ...place, host, engine: mount.fs, eventually };
}

test('the engine and the kernel see each other, also in a file that stays open', async () => {
  const { engine, sh, start, eventually } = await mountedHere({ f: 'old\nold\n', 'd/g': '' });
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

test('a name that the engine removes or replaces is looked up again, also one that a program gave', async () => {
  const { engine, sh, eventually } = await mountedHere({ a: 'a', f: 'old', 'd/old': '', l: { link: 'old' } });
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
  const { engine, start, sh } = await mountedHere({ 'd/f': 'x'.repeat(300_000) });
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

test('a thread of our own that enters the mount is not kept waiting for ever', async () => {
  const { host, point } = await mountedHere({ f: 'text' });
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
