// An ordinary user starts the window where user namespaces are forbidden. Only root can arrange that, for one process.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { quoteForShell } from '../../electron/base/text';
import { builtCli } from '../support/cli';
import { removeTree, writeTree } from '../support/host-folders';
import { isRoot, publicFolder } from '../support/shipped';

const AS_NOBODY = 'setpriv --reuid=65534 --regid=65534 --clear-groups';
const FORBID = 'echo 0 >/proc/sys/user/max_user_namespaces';

/** A checkout whose Electron only says that it was started. `sudo` runs its words as root, through a pipe. */
async function checkout() {
  const top = publicFolder();
  onTestFinished(() => removeTree(top));
  const project = join(top, "it's here");
  const programs = {
    "it's here/.cache/electron/electron": '#!/bin/sh\n[ "$1" = -p ] && exec cat "$HOME/label"\necho "started $*"',
    "it's here/.cache/electron/chrome-sandbox": '',
    'bin/sudo': '#!/bin/bash\nprintf "%q " "$@" >"$HOME/asked"; cat "$HOME/done"',
  };
  writeTree(top, { ...programs, label: 'unconfined' });
  const cli = await builtCli();
  for (const name of ['gangway.cjs', 'gangway-bundle.cjs'])
    fs.cpSync(join(cli, '..', name), join(top, "it's here/dist", name));
  for (const name of Object.keys(programs)) fs.chmodSync(join(top, name), 0o755);
  fs.copyFileSync(process.execPath, join(top, 'bin/node'), fs.constants.COPYFILE_FICLONE);
  execFileSync('mkfifo', ['asked', 'done'], { cwd: top });
  execFileSync('chown', ['-R', '65534:65534', top]);
  const helper = join(project, '.cache/electron/chrome-sandbox');

  /** `prepare` runs as root in namespaces of its own. With an `answer`, Gangway is on a terminal. */
  async function start(prepare: string, { answer = undefined as string | undefined, env = {} } = {}) {
    const gangway = `${AS_NOBODY} node ${quoteForShell(join(project, 'dist/gangway.cjs'))}`;
    const last = answer === undefined ? gangway : `script -qec ${quoteForShell(gangway)} /dev/null`;
    const script = `set -e; ${prepare}; exec ${last}`;
    const child = spawn('unshare', ['-U', 'sh', '-c', 'echo; read _; exec unshare -m sh -c "$0"', script], {
      cwd: top,
      env: { PATH: `${top}/bin:/usr/bin:/bin`, HOME: top, DISPLAY: ':none', ...env },
    });
    await once(child.stdout, 'data');
    for (const map of ['uid_map', 'gid_map']) fs.writeFileSync(`/proc/${child.pid}/${map}`, '0 0 65536');
    child.stdin.write('\n');
    let output = '';
    const hear = (chunk: Buffer) => {
      output += chunk;
      if (output.endsWith('[y/N] ') || /\[y\/N\] \S{3,6}$/.test(output)) child.stdin.write(`${answer}`);
    };
    child.stdout.on('data', hear);
    child.stderr.on('data', hear);
    const [status] = await once(child, 'close');
    return { status, output };
  }
  return { top, helper, start };
}

const refused = (words: RegExp) => ({ status: 1, output: expect.stringMatching(words) });
const started = { status: 0, output: expect.stringMatching(/started open\s*$/) };

describe.runIf(isRoot)('without user namespaces', () => {
  test('the start prints one command, after which the window starts with its sandbox', async () => {
    const { start, helper } = await checkout();
    expect(await start('true')).toEqual(started);
    const { status, output } = await start(FORBID);
    expect([status, output]).toEqual([1, expect.not.stringContaining('started')]);
    execFileSync('sh', ['-c', /^ {2}sudo (.*)$/m.exec(output)![1]]);
    expect(fs.statSync(helper)).toMatchObject({ uid: 0, mode: 0o104755 });
    expect(await start(FORBID)).toEqual(started);
  });

  test('on a terminal it offers to run the command, and does so only after a yes', async () => {
    const { start, top, helper } = await checkout();
    for (const answer of ['\r', 'n\r', '\x03', '\x04'])
      expect(await start(FORBID, { answer })).toEqual(refused(/Run it now/));
    expect(fs.statSync(helper).uid).toBe(65534);
    const root = spawn('bash', ['-c', 'eval "$(cat asked)"; : >done'], { cwd: top });
    onTestFinished(() => void root.kill());
    expect(await start(FORBID, { answer: 'y\r' })).toEqual(started);
  });

  test('on a disk that ignores setuid it names the setting instead', async () => {
    const { start } = await checkout();
    const nosuid = 'mount --bind "$HOME" "$HOME"; mount -o remount,bind,nosuid "$HOME"';
    expect(await start(`${FORBID}; ${nosuid}`)).toEqual(refused(/sudo sysctl -w user.max_user_namespaces=/));
  });

  test("Ubuntu's setting counts unless Electron has a profile, or the user does without the sandbox", async () => {
    const { start, top } = await checkout();
    const ubuntu =
      'mount -t tmpfs none /proc/sys/kernel; echo 1 >/proc/sys/kernel/apparmor_restrict_unprivileged_userns';
    expect(await start(ubuntu)).toEqual(refused(/sudo sh -c .*chmod 4755/));
    expect(await start(ubuntu, { env: { ELECTRON_DISABLE_SANDBOX: '1' } })).toEqual(started);
    fs.writeFileSync(join(top, 'label'), 'vscode (unconfined)');
    expect(await start(ubuntu)).toEqual(started);
  });
});
