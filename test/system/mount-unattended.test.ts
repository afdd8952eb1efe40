// A mount with no window open: beside the command line, after a crash, and while it is away.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Settings } from '../../electron/settings/settings';
import { STATUS } from '../../electron/shfl/status';
import { mountLine, SOON } from '../support/fuse';
import { readTree, temporaryFolder } from '../support/host';
import { servicesOf } from '../support/mount-service';
import { guest, LONG_TTL } from '../support/window-mounts';

test('the command line takes a file only with all that a program has written, and the mount sees what it does', async () => {
  const { serve, point, start, host, cli, directory, sh } = await guest();
  await serve('-o', LONG_TTL, 'mount', 'share', point);
  const program = start(
    `exec perl -e '$| = 1; open F, ">", "$ENV{M}/f"; syswrite F, "first "; print "open\\n"; <STDIN>;
       syswrite F, "cached"; print "written\\n"; <STDIN>'`,
  );
  await program.said('open');
  host.failCall({ name: 'WRITE', times: Infinity }, STATUS.DISK_FULL);
  program.child.stdin.write('\n');
  await program.said('written');
  const out = temporaryFolder();
  const commands = [
    ['cat', 'share:/f'],
    ['cp', 'share:/f', join(out, 'copied')],
    ['mv', 'share:/f', join(out, 'moved')],
    ['rm', 'share:/f'],
  ];
  for (const outcome of await Promise.all(commands.map((words) => cli.run(...words))))
    expect(outcome).toMatchObject({ status: 1, stderr: expect.stringContaining('has not reached the host') });
  expect([readTree(directory), readTree(out)]).toEqual([{ f: 'first ' }, {}]);

  host.clearCallFaults();
  await sh('[ ! -e $M/g ]');
  expect(await cli.run('cp', 'share:/f', 'share:/g')).toMatchObject({ status: 0 });
  expect(await sh('stat -c %s $M/g; cat $M/g')).toBe('12\nfirst cached');
});

test('a service that crashes comes back by itself, but not one that is told to end', async () => {
  const { openWindow, home, usualPoint, eventually } = await guest({ tree: { f: 'text' } });
  const window = openWindow();
  await window.pathOf('/');
  await window.close();
  const [crashed] = servicesOf(home);
  process.kill(crashed, 'SIGKILL');
  await expect.poll(() => servicesOf(home), SOON).not.toContain(crashed);
  await eventually(`cat ${usualPoint}/f`).toBe('text');
  process.kill(servicesOf(home)[0], 'SIGTERM');
  await expect.poll(() => [servicesOf(home), mountLine(usualPoint)], SOON).toEqual([[], undefined]);
});

test("the switch's folder takes no file while its share is away", async () => {
  const { serve, home, point, host, spec } = await guest();
  const settings = new Settings(join(home, '.config/gangway'));
  const bareMode = () => expect.poll(() => (mountLine(point) ? 'mounted' : fs.statSync(point).mode & 0o777), SOON);
  fs.chmodSync(point, 0o750);
  await settings.updateShare('share', { fuse: true, mountAtStart: true, mountPoint: point });
  const first = await serve('mount', '--all');
  first.child.kill('SIGTERM');
  await first.ended;
  expect(fs.statSync(point).mode & 0o777).toBe(0o550);

  await serve('mount', '--all');
  host.removeShare(spec.name);
  await bareMode().toBe(0o550);
  await settings.updateShare('share', { fuse: false });
  await bareMode().toBe(0o750);
});

test('a login takes over from a service that is still waiting to end', async () => {
  const { serve, home, usualPoint, start, cli } = await guest();
  await new Settings(join(home, '.config/gangway')).updateShare('share', { fuse: true, mountAtStart: true });
  const old = await serve('mount', '--all');
  const user = start(`cd ${usualPoint}; echo inside; read`);
  await user.said('inside');
  old.child.kill('SIGTERM');
  await expect.poll(() => old.soFar().stderr, SOON).toContain('stays mounted until it is free');
  const next = cli.start('mount', '--all', '--while-needed');
  await expect.poll(() => next.soFar().stderr, SOON).toContain('Waiting for it');
  user.kill();
  await expect.poll(() => next.soFar().stderr, SOON).toContain('is mounted on');
});
