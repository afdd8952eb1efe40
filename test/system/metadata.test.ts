// The option `metadata` in separate processes: the mount, and the command line beside it.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandLine } from '../support/cli';
import { mountedShare, SOON } from '../support/fuse';
import { readTree, temporaryFolder } from '../support/host';
import { inotifywait } from '../support/watching';

const isRoot = process.getuid!() === 0;

test('the mount and the command line agree, also on Windows', async () => {
  const { sh, cli, directory } = await mountedShare({ windows: true, options: 'metadata,ttl=0', tree: { f: '' } });
  const gangway = (...words: string[]) => cli.ok('-o', 'metadata', ...words);
  await sh('cd $M; umask 027; mkdir d; chmod g+s d; mkfifo d/pipe; chmod 600 f');
  await gangway('chmod', 'u+xs', 'share:/f');
  await gangway('mv', 'share:/d', 'share:/e');
  expect(await sh('cd $M; stat -c "%a %F" f e e/pipe')).toBe('4700 regular empty file\n2750 directory\n640 fifo\n');
  expect(await gangway('ls', '-l', 'share:/e')).toMatch(/^prw-r----- .* pipe$/m);
  expect(await gangway('stat', 'share:/f')).toMatch(/Mode: +04700 \(-rws------\)\nHost mode: +0777/);
  expect(await sh('cd $M/e; echo through > pipe & cat $M/e/pipe; wait')).toBe('through\n');
  expect(readTree(directory)).toEqual({ f: '', e: null });
  await gangway('rm', '-r', 'share:/e');
  expect(await sh('ls $M')).toBe('f\n');
});

test.runIf(isRoot)('a device node cannot be opened, and a setuid program gains nothing', async () => {
  const { sh, refusal } = await mountedShare({ options: 'metadata' });
  await sh('cd $M; chmod 755 .; mknod null c 1 3; cp /usr/bin/id .; chmod 4711 id');
  expect(await sh('stat -c "%F %t,%T" $M/null')).toBe('character special file 1,3\n');
  expect(await refusal('cat $M/null')).toContain('Permission denied');
  expect(await sh('setpriv --reuid=4001 --regid=4001 --clear-groups $M/id -u')).toBe('4001\n');
});

test("a watcher hears of the host's changes and of another process's, and of the mount's own once", async () => {
  const mounted = await mountedShare({ options: 'metadata', tree: { f: '' } });
  const { sh, cli, onDisk } = mounted;
  const watcher = await inotifywait(mounted);
  await sh('cd $M; mkfifo pipe; chmod 4400 f');
  await watcher.hears('CREATE pipe', 'ATTRIB f');
  fs.appendFileSync(onDisk('f'), 'more');
  expect(await watcher.until('MODIFY f', 'CLOSE_WRITE f')).not.toContain('CREATE pipe');
  await cli.ok('-o', 'metadata', 'chmod', '600', 'share:/pipe');
  await watcher.until('ATTRIB pipe');
  await cli.ok('-o', 'metadata', 'mv', 'share:/pipe', 'share:/moved');
  await expect.poll(() => sh('stat -c "%n %a" $M/*'), SOON).toMatch(/f 4400\n.*moved 600\n$/);
  await cli.ok('-o', 'metadata', 'rm', 'share:/moved');
  await watcher.until('DELETE moved');
});

test("kill -9 between the host's rename and the store's loses nothing", async () => {
  const { sh, start, host, server, mount } = await mountedShare({ windows: true, options: 'metadata' });
  await sh('cd $M; mkdir d; touch d/key; chmod 600 d/key');
  const held = host.holdCall('RENAME', 'after');
  const moving = start('mv $M/d $M/e');
  await held.reached;
  await Promise.all([server.stop('SIGKILL'), moving.ended]);
  held.release();
  await mount();
  expect(await sh('ls $M; stat -c %a $M/e/key')).toBe('e\n600\n');
});

test('processes that write at once, through several compactions, lose none of each other', async () => {
  const { sh, cli, scratch } = await mountedShare({ windows: true, options: 'metadata,ttl=0' });
  const files = Object.fromEntries(Array.from({ length: 100 }, (_, index) => [`f${index}`, '']));
  const source = temporaryFolder(files);
  for (const name of Object.keys(files)) fs.chmodSync(join(source, name), 0o640);
  const churn = `import os, sys
p = sys.argv[1]
os.mkfifo(p)
while not os.path.exists('done'):
    for mode in range(512): os.chmod(p, mode)
for mode in range(1500): os.chmod(p, 0o604 + mode % 2)`;
  const churning = sh(`python3 -c "${churn}" $M/pipe`);
  await Promise.all(['a', 'b'].map((name) => cli.ok('-o', 'metadata', 'cp', '-r', source, `share:/${name}`)));
  fs.writeFileSync(join(scratch, 'done'), '');
  await churning;
  expect(await sh('stat -c %a $M/[ab]/* $M/pipe | uniq -c | xargs')).toBe('200 640 1 605\n');
});

test('two embedded shares of one name have a store each, and a share without the option has none', async () => {
  const { ok, home } = await commandLine();
  const [one, other] = [temporaryFolder({ f: '' }), temporaryFolder({ f: '' })];
  const modeIn = async (folder: string) =>
    JSON.parse(await ok('--share', `s=${folder}`, '-o', 'metadata', 'stat', '--json', 's:/f')).mode & 0o7000;
  await ok('--share', `s=${one}`, 'chmod', '4700', 's:/f');
  expect(fs.existsSync(join(home, '.local/share/gangway/metadata'))).toBe(false);
  await ok('--share', `s=${one}`, '-o', 'metadata', 'chmod', '4700', 's:/f');
  expect([await modeIn(other), await modeIn(one)]).toEqual([0, 0o4000]);
});
