// How a command ends when it is sent a signal, and which signals leave it alone.
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { quoteForShell } from '../../electron/base/text';
import { builtCli, commandLine } from '../support/cli';
import { commandLineOnShare } from '../support/cli-share';
import { mountedShare, SOON } from '../support/fuse';
import { temporaryFolder } from '../support/host';

const local = { file: 'contents' };

test.each(['SIGINT', 'SIGTERM'] as const)(
  'a command dies of %s, so that a script sees why it ended',
  async (signal) => {
    const { start, host } = await commandLineOnShare({ local });
    const held = host.holdCall('WRITE');
    const copy = start('cp', 'file', 'share:/');
    await held.reached;
    copy.child.kill(signal);
    await expect.poll(() => copy.soFar().stderr, SOON).toContain('Stopping');
    held.release();
    expect(await copy.ended).toMatchObject({ status: null, signal });
  },
);

test('SIGTERM ends a command whose system call never returns', async () => {
  const { cli, point, host } = await mountedShare({ tree: local });
  const held = host.holdCall('READ');
  onTestFinished(() => held.release());
  const cat = cli.start('cat', join(point, 'file'));
  await held.reached;
  cat.child.kill('SIGTERM');
  expect(await cat.ended).toMatchObject({ signal: 'SIGTERM' });
}, 60_000);

test.each([
  ['SIGINT', { status: 0 }],
  ['SIGTERM', { status: 0 }],
  ['SIGHUP', { signal: 'SIGHUP' }],
] as const)('at %s gangway host removes its socket, and ends with %j', async (signal, ending) => {
  const { start, home } = await commandLine({ env: { GANGWAY_IGNORED_SIGNALS: '0' } });
  const host = start('host', '--socket', 'socket', '--share', 'work=.');
  await expect.poll(() => fs.existsSync(join(home, 'socket')), SOON).toBe(true);
  host.child.kill(signal);
  expect(await host.ended).toMatchObject(ending);
  expect(fs.existsSync(join(home, 'socket'))).toBe(false);
});

/** The packages' launcher, with this Node in the place of their runtime. */
async function launcher(): Promise<string> {
  const folder = temporaryFolder({
    gangway: fs.readFileSync('build/linux/gangway', 'utf8'),
    'gangway-runtime': { link: process.execPath },
    'resources/app.asar.unpacked/dist/gangway.cjs': { link: await builtCli() },
  });
  fs.chmodSync(join(folder, 'gangway'), 0o755);
  return quoteForShell(join(folder, 'gangway'));
}

const underNode = async () => [process.execPath, await builtCli()].map(quoteForShell).join(' ');

describe('a copy that a script has put in the background, with a terminal as its input', () => {
  test.each([
    ['goes on after SIGHUP under nohup', underNode, 'nohup', 'SIGHUP', 0],
    ["goes on after SIGHUP under the script's own trap", underNode, "trap '' HUP;", 'SIGHUP', 0],
    ['goes on after SIGHUP under a shell that nohup started', underNode, `nohup bash -c '"$@"' bash`, 'SIGHUP', 0],
    ['stops at SIGHUP otherwise', underNode, '', 'SIGHUP', 129],
    ['goes on after SIGHUP under nohup, in the packages', launcher, 'nohup', 'SIGHUP', 0],
    ['stops at SIGHUP otherwise, in the packages', launcher, '', 'SIGHUP', 129],
    ["goes on after the script's Ctrl-C, in the packages", launcher, '', 'SIGINT', 0],
  ] as const)('%s', async (_, program, prefix, signal, status) => {
    const { shell, host, cwd, directory, hostWord } = await commandLineOnShare({ local });
    const held = host.holdCall('WRITE');
    const copy = `${await program()} --host ${hostWord} cp file share:/`;
    const ended = shell(`${prefix} ${copy} </dev/ptmx & echo $! >pid; wait $!`);
    await held.reached;
    process.kill(Number(fs.readFileSync(join(cwd, 'pid'), 'utf8')), signal);
    held.release();
    expect((await ended).status).toBe(status);
    if (status === 0) expect(fs.readFileSync(join(directory, 'file'), 'utf8')).toBe(local.file);
  });
});

test("SIGINT ends a script's background mount and host, in the packages too", async () => {
  const { shell, home } = await commandLine();
  const gangway = await launcher();
  const { stdout } = await shell(`
    mkdir share point; trap 'fusermount3 -uzq point' EXIT
    ${gangway} host --socket socket --share work=share & host=$!
    until [ -S socket ]; do sleep 0.05; done
    ${gangway} --host unix:socket mount work point 2>said & mount=$!
    until grep -qs gangway: said; do sleep 0.05; done
    for pid in $mount $host; do kill -INT $pid; wait $pid; echo $?; done`);
  expect(stdout).toBe('0\n0\n');
  expect(fs.readFileSync('/proc/self/mounts', 'utf8')).not.toContain(home);
});
