// Work on a folder of the guest that holds a mounted share. It must never reach the host's files.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mountLine, SOON } from '../support/fuse';
import { readTree, temporaryFolder, writeTree } from '../support/host';
import { guest } from '../support/window-mounts';

const TREE = { a: 'one', 'd/b': 'two' };

async function mountedAtHome() {
  const setting = await guest({ tree: TREE });
  const window = setting.openWindow();
  await window.pathOf('/');
  writeTree(setting.home, { 'Shares/note': 'mine' });
  return { ...setting, ...window, holder: join(setting.home, 'Shares'), onHost: readTree(setting.directory) };
}

test('neither the command line nor the window deletes, moves or trashes it, and a copy leaves the share out', async () => {
  const { cli, workspace, holder, usualPoint, directory, onHost, home, sh } = await mountedAtHome();
  const refused = { status: 1, stderr: expect.stringMatching(/share is mounted/i) };
  const outcomes = await Promise.all([
    cli.run('rm', '-r', holder, usualPoint),
    cli.run('mv', holder, usualPoint, 'share:/d'),
    cli.run('mv', holder, join(home, 'renamed')),
  ]);
  expect(outcomes).toMatchObject([refused, refused, refused]);

  const source = { share: null, path: holder };
  for (const request of [
    { kind: 'trash', sources: [source] },
    { kind: 'delete', sources: [source] },
    { kind: 'rename', source, name: 'renamed' },
  ]) {
    const { summary } = await workspace.jobs.finished(workspace.jobs.add(request));
    expect(summary?.failures, request.kind).toMatchObject([{ cause: expect.stringContaining(usualPoint) }]);
  }
  expect([readTree(directory), fs.readdirSync(holder)]).toEqual([onHost, ['note', 'share']]);

  const out = temporaryFolder();
  expect(await cli.run('cp', '-r', holder, 'share:/backup')).toMatchObject(refused);
  expect(await sh('cd $S/backup; find . -type f')).toBe('./note\n');
  expect(await cli.run('cp', '-r', usualPoint, out)).toMatchObject({ status: 0 });
  expect(await cli.run('rm', '-r', join(usualPoint, 'd'))).toMatchObject({ status: 0 });
  expect(readTree(out)).toMatchObject({ 'share/d/b': 'two' });
});

test('a mount that another program carries off, as into the trash, is taken from there and put back', async () => {
  const { holder, home, usualPoint, start, eventually, directory } = await mountedAtHome();
  const writer = start(`exec 3> ${usualPoint}/open; echo open; read; printf late >&3`);
  await writer.said('open');
  fs.renameSync(holder, join(home, 'trashed'));
  await expect.poll(() => mountLine(join(home, 'trashed/share')), SOON).toBeUndefined();
  writer.child.stdin.end('\n');
  await eventually(`cat ${usualPoint}/open`).toBe('late');
  expect(readTree(directory)).toMatchObject(TREE);
});

test('a plain mount that has been carried off is unmounted where it is', async () => {
  const { serve, home } = await guest();
  writeTree(home, { 'before/mnt': null });
  const server = await serve('mount', 'share', join(home, 'before/mnt'));
  fs.renameSync(join(home, 'before'), join(home, 'after'));
  server.child.kill('SIGTERM');
  expect([(await server.ended).status, mountLine(join(home, 'after/mnt'))]).toEqual([0, undefined]);
});
