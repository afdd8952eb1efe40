// The command line, given guest paths that lead into a Gangway mount.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { MiB } from '../../electron/base/units';
import { commandLine } from '../support/cli';
import { mountedShare, mountPlace, SOON } from '../support/fuse';
import { startHostProcess, temporaryFolder } from '../support/host';

describe('cat ends when its output is appended to its input', () => {
  const sizeBytes = 9 * MiB;

  test.each([
    ['$S/f >>$S/f', 1],
    ['share:/f >>$S/f', 1],
    ['$M/f >>$M/f', 1],
    // Nothing shows that these are one file.
    ['share:/f >>$M/f', 2],
    ['$S/f >>$M/f', 2],
    ['$M/f >>$S/f', 2],
    ['share:/f | cat >>$S/f', 2],
  ])('cat %s', async (words, copies) => {
    const tree = { f: Buffer.alloc(sizeBytes, 'x') };
    const { cli, directory, point, onDisk } = await mountedShare({ tree, options: 'sync,ttl=0' });
    const { status, stderr } = await cli.shell(`ulimit -f 65536; S=${directory} M=${point}; gangway cat ${words}`);
    expect(fs.statSync(onDisk('f')).size).toBe(copies * sizeBytes);
    expect(status).toBe(copies === 1 ? 1 : 0);
    if (copies === 1) expect(stderr).toContain('It is also the output');
  });
});

test('listing a mount whose host is away gives that as the cause', async () => {
  const directory = temporaryFolder({ file: '' });
  const host = await startHostProcess([{ name: 'work', directory }]);
  const { point } = mountPlace(directory);
  const { start, run } = await commandLine();
  const mount = start('--host', `unix:${host.socketPath}`, 'mount', 'work', point);
  await expect.poll(() => mount.soFar().stderr, SOON).toContain('is mounted on');
  await host.stop();
  const { status, stderr } = await run('ls', point);
  expect(stderr).toMatch(/lost the connection to its host.*\(EHOSTDOWN\)/);
  expect(status).toBe(1);
});
