// Development tools that we did not write, on a share that forbids links.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { mountedShare } from '../support/fuse';
import { writeTree } from '../support/host';
import { HOST_KINDS } from '../support/host-kinds';
import { linkFile } from '../support/link-files';

const GIT = 'git -c user.name=Test -c user.email=test@example.org -c advice.detachedHead=false';

const PACKAGES = {
  'tool/package/package.json': JSON.stringify({ name: 'tool', version: '1.0.0', bin: { greet: 'bin/greet.js' } }),
  'tool/package/bin/greet.js': '#!/usr/bin/env node\nconsole.log(require("../words"));\n',
  'tool/package/words.js': 'module.exports = "hello from " + require("local");\n',
};
const PROJECT = {
  'app/package.json': JSON.stringify({ name: 'app', workspaces: ['local'], scripts: { start: 'greet' } }),
  'app/local/package.json': JSON.stringify({ name: 'local', version: '1.0.0' }),
  'app/local/index.js': 'module.exports = "a workspace";\n',
};

const SERVER_AND_CLIENT = `
import os, socket, stat
server = socket.socket(socket.AF_UNIX); server.bind("app.sock"); server.listen()
if os.fork() == 0:
    client = socket.socket(socket.AF_UNIX); client.connect("app.sock"); client.send(b"ping"); os._exit(0)
print(server.accept()[0].recv(4).decode(), stat.S_ISSOCK(os.lstat("app.sock").st_mode))`;

describe.each(['Linux', 'Windows'] as const)('on a %s host', (kind) => {
  async function start(tree = {}) {
    const share = { symlinks: false };
    const mounted = await mountedShare({ ...HOST_KINDS[kind], share, tree, options: 'mfsymlinks,metadata' });
    const remount = () => mounted.server.stop().then(() => mounted.mount());
    return { ...mounted, remount };
  }

  test("npm installs a package and a workspace, and runs the package's command", async () => {
    const { sh, scratch, onDisk } = await start(PROJECT);
    writeTree(scratch, PACKAGES);
    const said = await sh(`tar czf tool.tgz -C tool package; cd $M/app
      npm install --offline --no-audit --no-fund --no-update-notifier --silent ~/tool.tgz
      node_modules/.bin/greet; npm start --no-update-notifier --silent`);
    expect(said).toBe('hello from a workspace\n'.repeat(2));
    expect(fs.readFileSync(onDisk('app/node_modules/.bin/greet'))).toEqual(linkFile('../tool/bin/greet.js'));
  });

  test('python3 makes a virtual environment, whose python runs after a remount', async () => {
    const { sh, point, remount, onDisk } = await start();
    await sh('cd $M; python3 -m venv --without-pip env');
    await remount();
    expect(await sh('cd $M; . env/bin/activate; python -c "import sys; print(sys.prefix)"')).toBe(`${point}/env\n`);
    expect(fs.readFileSync(onDisk('env/bin/python'))).toEqual(linkFile('python3'));
  });

  test('a Git checkout with links and executables stays clean, also after a remount', async () => {
    const { sh, remount } = await start();
    await sh(`git init -q origin; cd origin; mkdir src; echo text >src/a; printf '#!/bin/sh\\necho ran' >run; chmod +x run
      ln -s src/a file; ln -s src folder; ln -s nowhere dangling; git add .; ${GIT} commit -qm one
      ln -sf run file; rm folder; mkdir folder; echo b >folder/b; chmod +x src/a; git add .; ${GIT} commit -qm two
      git clone -q --no-hardlinks . $M/clone`);
    const state = 'cd $M/clone; git status --short; git config core.filemode; git config core.symlinks || true;';
    expect(await sh(`${state} ./file; ${GIT} checkout -q HEAD^; git status --short`)).toBe('true\nran\n');
    await remount();
    expect(await sh(`${state} cat file folder/a; test ! -x src/a; ./run`)).toBe('true\ntext\ntext\nran\n');
  });

  test('ssh-keygen accepts a key of mode 0600, and no other', async () => {
    const { sh, refusal, remount } = await start();
    await sh('ssh-keygen -q -t ed25519 -N "" -f $M/key');
    await remount();
    expect(await sh('stat -c %a $M/key; ssh-keygen -y -f $M/key')).toMatch(/^600\nssh-ed25519 /);
    expect(await refusal('chmod 644 $M/key; ssh-keygen -y -f $M/key </dev/null')).toContain('too open');
  });

  test('a server listens on a Unix socket, of which the host has nothing', async () => {
    const { sh, directory } = await start();
    expect(await sh(`cd $M; python3 -c '${SERVER_AND_CLIENT}'`)).toBe('ping True\n');
    expect(fs.readdirSync(directory)).toEqual([]);
  });

  test.runIf(process.getuid?.() === 0)('cp -a and tar keep owners, modes and times', async () => {
    const { sh, remount } = await start();
    await sh(`mkdir -p tree/d; cd tree; echo a >d/a; echo b >b; ln -s d/a l; mkfifo p
      chown 1001:1002 d/a p; chown 1003:1004 d b; chown -h 1005:1006 l; chmod 2750 d; chmod 4711 b; chmod 400 d/a
      touch -h -d @1000 d/a b l p d .; cd ..
      cp -a tree $M/copied; mkdir $M/unpacked; tar c -C tree . | tar x -C $M/unpacked`);
    await remount();
    await sh('cp -a $M/copied back');
    const describeTree = (top: string) => sh(`find ${top} -printf '%P %M %U:%G %Ts %l\\n' | sort`);
    const original = await describeTree('tree');
    for (const top of ['$M/copied', '$M/unpacked', 'back']) expect(await describeTree(top), top).toBe(original);
  });
});
