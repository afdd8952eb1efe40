// Programs that list the trash or the disks step into each mount for a moment, most of all into a new one.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Settings } from '../../electron/settings/settings';
import { commandLine } from '../support/cli';
import { mountLine, SOON } from '../support/fuse';
import { temporaryFolder } from '../support/host';
import { guest } from '../support/window-mounts';

/** A PATH whose fusermount3 finds a visitor in the mount at every other unmount. */
function pathWithVisitor(): string {
  const folder = temporaryFolder();
  const real = execFileSync('sh', ['-c', 'command -v fusermount3'], { encoding: 'utf8' }).trim();
  const script = `#!/bin/sh
if [ "$1" = -u ] && /bin/mkdir "$0.visited" 2>&-; then cd "$3"; elif [ "$1" = -u ]; then /bin/rmdir "$0.visited"; fi
if [ "$PWD" = / ]; then exec ${real} "$@"; else (cd /; ${real} "$@"); exit; fi\n`;
  fs.writeFileSync(join(folder, 'fusermount3'), script, { mode: 0o755 });
  return `${folder}:${process.env.PATH}`;
}

test('a passing visitor keeps neither new flags nor an unmount from a mount', async () => {
  const { home, socket, usualPoint } = await guest();
  const cli = await commandLine({
    globals: ['--host', `unix:${socket}`],
    env: { HOME: home, PATH: pathWithVisitor() },
  });
  const settings = new Settings(join(home, '.config/gangway'));
  await settings.updateShare('share', { fuse: true, mountAtStart: true });
  const server = cli.start('mount', '--all');
  await expect.poll(() => server.soFar().stderr, SOON).toContain('is mounted on');
  await settings.updateShare('share', { options: 'ro,nowatch' });
  await expect.poll(() => mountLine(usualPoint), SOON).toContain(' ro,');
  server.child.kill('SIGTERM');
  expect(await server.ended).toMatchObject({ status: 0, stderr: expect.not.stringContaining('in use') });
});
