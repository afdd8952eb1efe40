// Changes on the host, as programs that we did not write hear of them.
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { PROJECT } from '../../build/paths';
import { mountedShare, SOON } from '../support/fuse';
import { temporaryFolder, writeTree, type Tree } from '../support/host';
import { HOST_KINDS } from '../support/host-kinds';
import { commandOf, inotifywait, replayersOf } from '../support/watching';

/** Under this ttl nothing comes right by itself. */
const options = 'ttl=600000';
const written = (path: string) => [`MODIFY ${path}`, `CLOSE_WRITE ${path}`];

/** In one step, so that no look finds it half done. */
function putInPlace(path: string, tree: string | Tree) {
  const staged = join(temporaryFolder(), 'staged');
  if (typeof tree === 'string') fs.writeFileSync(staged, tree);
  else writeTree(staged, tree);
  fs.renameSync(staged, path);
}

describe.each(['Linux', 'Windows'] as const)('on a %s host that forbids links', (kind) => {
  const host = { ...HOST_KINDS[kind], share: { symlinks: false }, options };

  test('inotifywait -r hears each change as the right event, and once', async () => {
    const share = await mountedShare({ ...host, tree: { old: '', f: 'text', 'd/e/g': 'g' } });
    const { onDisk, sh } = share;
    await sh('cat $M/f $M/d/e/g');
    const { hears, until } = await inotifywait(share);

    // At once, before the watch can have been noticed.
    fs.rmSync(onDisk('old'));
    await hears('DELETE old');
    putInPlace(onDisk('new'), 'new');
    await hears('CREATE new', ...written('new'));
    fs.appendFileSync(onDisk('f'), ' and more');
    await hears(...written('f'));
    fs.renameSync(onDisk('f'), onDisk('renamed'));
    await hears('MOVED_FROM f', 'MOVED_TO renamed');
    expect(await sh('cat $M/renamed')).toBe('text and more');
    putInPlace(onDisk('renamed'), 'saved by rename');
    await hears('MOVED_TO renamed', ...written('renamed'));
    expect(await sh('cat $M/renamed')).toBe('saved by rename');
    fs.chmodSync(onDisk('renamed'), 0o444);
    await hears('ATTRIB renamed');

    fs.rmSync(onDisk('new'));
    putInPlace(onDisk('new'), { 'sub/leaf': 'leaf' });
    const tree = ['DELETE new', 'CREATE,ISDIR new', 'CREATE,ISDIR new/sub', 'CREATE new/sub/leaf'];
    tree.push(...written('new/sub/leaf'));
    expect((await until(...tree)).sort()).toEqual(tree.sort());
    fs.renameSync(onDisk('d'), join(temporaryFolder(), 'd'));
    await hears('DELETE d/e/g', 'DELETE_SELF d/e/', 'DELETE,ISDIR d/e', 'DELETE_SELF d/', 'DELETE,ISDIR d');

    await sh('cd $M; echo a > x; echo b >> x; mv x y; chmod 444 y; mkdir z; mv y z/; rm -f renamed');
    await until('DELETE renamed');
    for (const mark of ['z/mark', 'mark']) {
      putInPlace(onDisk(mark), 'mark');
      await hears(`CREATE ${mark}`, ...written(mark));
    }
  });

  test('Vite reloads after an edit on the host, in place or by rename', async () => {
    const page = '<script type="module" src="/main.js"></script>';
    const share = await mountedShare({ ...host, tree: { 'index.html': page, 'main.js': 'console.log("first")' } });
    const vite = join(PROJECT, 'node_modules/vite/bin/vite.js');
    const server = share.start(`NO_COLOR=1 exec '${process.execPath}' '${vite}' $M --host 127.0.0.1 --port 0`);
    let output = '';
    server.child.stdout.on('data', (chunk) => (output += chunk));
    await server.said('Local:');
    const address = /http:\S+/.exec(output)![0];
    const served = async () => (await fetch(`${address}main.js`)).text();
    const reloads = () => output.split('page reload main.js').length - 1;
    expect(await served()).toContain('first');
    const isWatched = () => share.sh(`cat /proc/${server.child.pid}/fdinfo/* 2>&1 | grep -c ^inotify || true`);
    await expect.poll(async () => Number(await isWatched()), SOON).toBeGreaterThanOrEqual(3);

    for (const [save, text] of [
      [fs.writeFileSync, 'second'],
      [putInPlace, 'third'],
      [fs.writeFileSync, 'fourth'],
    ] as const) {
      const before = reloads();
      save(share.onDisk('main.js'), `console.log("${text}")`);
      await expect.poll(reloads, SOON).toBeGreaterThan(before);
      await expect.poll(served, SOON).toContain(text);
    }
  });
});

test('a watcher of a single file hears of it, follows it through the guest, and reads the new contents', async () => {
  const share = await mountedShare({ options, tree: { 'a/f': 'old', 'b/other': '', log: 'one\n' } });
  const { onDisk, sh, start } = share;
  const { hears } = await inotifywait(share, 'a/f');
  fs.appendFileSync(onDisk('a/f'), 'er');
  await hears(...written('a/f'));
  await sh('mv $M/a/f $M/b/f');
  await hears('MOVE_SELF a/f');
  fs.appendFileSync(onDisk('b/f'), ' still');
  await hears(...written('a/f'));
  putInPlace(onDisk('b/f'), 'new');
  await hears('ATTRIB a/f', 'DELETE_SELF a/f');

  const script = `const fs = require("fs"), path = process.env.M + "/log", fd = fs.openSync(path);
    const read = () => { const bytes = Buffer.alloc(3); fs.readSync(fd, bytes, 0, 3, 0); console.log("read " + bytes) };
    fs.watch(path, read); read()`;
  const reader = start(`'${process.execPath}' -e '${script}'`);
  await reader.said('read one');
  fs.writeFileSync(onDisk('log'), 'two', { flag: 'r+' });
  await reader.said('read two');
  reader.kill();
  expect((await reader.ended).output.match(/read one/g)).toHaveLength(1);
});

test('a folder that was never listed misses nothing from the moment of its watch', async () => {
  const share = await mountedShare({ options, tree: { 'd/edited': '', 'd/still': '' } });
  const { until } = await inotifywait(share, 'd');
  putInPlace(share.onDisk('d/new'), 'new');
  fs.appendFileSync(share.onDisk('d/edited'), 'more');
  expect((await until('CREATE d/new', ...written('d/new'), ...written('d/edited'))).join()).not.toContain('still');
});

test('on Windows, events go on while a program uses another spelling of the folder', async () => {
  const share = await mountedShare({ ...HOST_KINDS.Windows, options, tree: { 'src/f': '' } });
  const { until } = await inotifywait(share, '-r SRC');
  fs.appendFileSync(share.onDisk('src/f'), 'edit');
  expect(await until(...written('SRC/f'))).toHaveLength(2);
});

test('a program in a folder that is announced keeps its path and its right to work there', async () => {
  const share = await mountedShare({ options, tree: { 'd/f': '' } });
  const { hears } = await inotifywait(share, '.');
  const pid = share.server.child.pid!;
  putInPlace(share.onDisk('mark'), { f: '' });
  await hears('CREATE,ISDIR mark');
  const [replayer] = replayersOf(pid);
  process.kill(replayer, 'SIGSTOP');
  onTestFinished(() => void (fs.existsSync(`/proc/${replayer}`) && process.kill(replayer, 'SIGCONT')));
  fs.mkdirSync(share.onDisk('new'));
  const inside = share.start('cd $M/new; echo inside; read; /bin/pwd; mkdir sub');
  await inside.said('inside');
  process.kill(replayer, 'SIGCONT');
  await hears('CREATE,ISDIR new');
  inside.child.stdin.end('\n');
  expect(await inside.ended).toEqual({ status: 0, output: `inside\n${share.point}/new\n` });
});

test('a recursive watcher hears of all in a folder that the host renames or moves, and goes on watching it', async () => {
  const share = await mountedShare({ options, tree: { 'a/b/f': 'f', other: null } });
  const { until } = await inotifywait(share);
  for (const [from, to] of [
    ['a', 'renamed'],
    ['renamed', 'other/moved'],
  ]) {
    fs.renameSync(share.onDisk(from), share.onDisk(to));
    await until(`DELETE,ISDIR ${from}`, `CREATE,ISDIR ${to}`, `CREATE,ISDIR ${to}/b`, ...written(`${to}/b/f`));
    fs.appendFileSync(share.onDisk(`${to}/b/f`), 'edit');
    await until(...written(`${to}/b/f`));
  }
});

test('events go on when a folder above the mount is renamed', async () => {
  const share = await mountedShare({ options, pointName: 'above/mnt', tree: { f: '' } });
  const { hears } = await inotifywait(share);
  const [above, renamed] = ['above', 'renamed'].map((name) => join(share.scratch, name));
  fs.renameSync(above, renamed);
  onTestFinished(() => fs.renameSync(renamed, above));
  fs.appendFileSync(share.onDisk('f'), 'edit');
  await hears(...written('f'));
});

test('a program that follows a new folder hears of all in it, though another was there first', async () => {
  const share = await mountedShare({ options: 'ttl=0' });
  const { host, onDisk, server } = share;
  const follower = await inotifywait(share);
  putInPlace(onDisk('mark'), 'mark');
  await follower.hears('CREATE mark', ...written('mark'));
  const [replayer] = replayersOf(server.child.pid!);
  process.kill(replayer, 'SIGSTOP');
  onTestFinished(() => void (commandOf(replayer) && process.kill(replayer, 'SIGCONT')));
  // A removal is told first, and so holds the announcement back until the other program's watches are found.
  fs.rmSync(onDisk('mark'));
  putInPlace(onDisk('new'), { 'sub/f': 'f' });
  await inotifywait(share, '-r new');
  host.resetStatistics();
  await expect.poll(() => host.statistics().calls.LIST, SOON).toBeGreaterThan(3);
  process.kill(replayer, 'SIGCONT');
  const events = [
    'DELETE mark',
    'CREATE,ISDIR new',
    'CREATE,ISDIR new/sub',
    'CREATE new/sub/f',
    ...written('new/sub/f'),
  ];
  expect((await follower.until(...events)).sort()).toEqual(events.sort());
});
