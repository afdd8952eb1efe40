// What a replay of an event must never do.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { PROJECT } from '../../build/paths';
import { findRuntime } from '../../electron/cli/window/electron-runtime';
import type { Call } from '../../electron/fuse/events/order';
import { builtCli } from '../support/cli';
import { mountedShare, mountLine, mountPlace, SOON, unmountScript } from '../support/fuse';
import { readTree, temporaryFolder, writeTree } from '../support/host';
import { commandOf, inotifywait, replayersOf } from '../support/watching';

test.each([
  ['a read-only share', { share: { readOnly: true } }],
  ['a mount with ro', { options: 'ro' }],
])('on %s events come, programs are refused, and the host is only read', async (_, setup) => {
  const share = await mountedShare({ ...setup, tree: { edited: '', gone: '', saved: '', 'd/f': '' } });
  const { host, directory, onDisk, refusal } = share;
  const { until } = await inotifywait(share);
  host.resetStatistics();
  writeTree(directory, { edited: 'more', 'new/f': '', temporary: 'new' });
  fs.renameSync(onDisk('temporary'), onDisk('saved'));
  for (const name of ['gone', 'd']) fs.rmSync(onDisk(name), { recursive: true });
  const times = () => share.sh(`find $S -printf '%p %s %m %T@ %C@\n' -type f -printf '%A@\n'`);
  const before = await times();
  await until('CLOSE_WRITE edited', 'CLOSE_WRITE new/f', 'MOVED_TO saved', 'DELETE gone', 'DELETE,ISDIR d');
  expect(await times()).toBe(before);
  const isForLooking = (call: string) => /^(CREATE|CREATE_LOOKUP|LIST|CLOSE|QUERY_.*|(UN)?MAP_FOLDER)$/.test(call);
  expect(Object.keys(host.statistics().calls).filter((call) => !isForLooking(call))).toEqual([]);
  const changes = ['echo > $M/edited', 'touch $M/x', 'rm -f $M/edited', 'mkdir $M/x', 'mv $M/edited $M/x'];
  if ('options' in setup) changes.push('chown 1 $M/edited', 'ln $M/edited $M/x', 'mkfifo $M/x');
  for (const command of changes) expect(await refusal(command), command).toContain('Read-only file system');
});

test('the replayer runs only for a watcher, and either process may be killed at any moment', async () => {
  const share = await mountedShare();
  const { directory, host, point, server } = share;
  const pid = server.child.pid!;
  await share.sh('ls $M');
  expect(replayersOf(pid)).toEqual([]);
  const burst = (round: number) => Array.from({ length: 60 }, (_, index) => `${round}-${index}`);
  const watcher = await inotifywait(share);
  const writeBurst = (round: number) =>
    writeTree(directory, Object.fromEntries(burst(round).map((name) => [name, 'x'])));

  writeBurst(1);
  await once(watcher.child.stdout, 'data');
  process.kill(replayersOf(pid)[0], 'SIGKILL');
  const events = await watcher.until(...burst(1).map((name) => `CLOSE_WRITE ${name}`));
  expect(events.filter((event) => event.startsWith('CREATE'))).toHaveLength(60);

  watcher.kill();
  await expect.poll(() => replayersOf(pid), SOON).toEqual([]);
  expect(host.statistics().openHandles).toBe(0);

  const second = await inotifywait(share);
  for (const name of burst(1)) fs.rmSync(join(directory, name));
  writeBurst(2);
  await once(second.child.stdout, 'data');
  const [replayer] = replayersOf(pid);
  expect((await server.stop('SIGKILL')).signal).toBe('SIGKILL');
  await expect.poll(() => commandOf(replayer), SOON).toBe('');
  second.kill();
  await second.ended;
  await share.sh(unmountScript('$M'));
  expect([fs.readdirSync(point), fs.readdirSync(directory).sort()]).toEqual([[], burst(2).sort()]);
});

test('an event is replayed anew if a program moves its folder at that moment', async () => {
  const share = await mountedShare({ options: 'ttl=0', tree: { 'd/f': '' } });
  const { host, onDisk, sh, server } = share;
  const { until } = await inotifywait(share);
  fs.appendFileSync(onDisk('d/f'), 'first');
  await until('CLOSE_WRITE d/f');
  const [replayer] = replayersOf(server.child.pid!);
  process.kill(replayer, 'SIGSTOP');
  onTestFinished(() => void (commandOf(replayer) && process.kill(replayer, 'SIGCONT')));
  fs.appendFileSync(onDisk('d/f'), 'second');
  host.resetStatistics();
  await expect.poll(() => host.statistics().calls.LIST, SOON).toBeGreaterThan(3);
  await sh('mv $M/d $M/e');
  process.kill(replayer, 'SIGCONT');
  await until('CLOSE_WRITE e/f');
  expect(replayersOf(server.child.pid!)).toEqual([replayer]);
});

test('a burst of events does not keep the mount busy', async () => {
  const share = await mountedShare();
  const watcher = share.start('inotifywait -m -e create $M');
  await watcher.said('established');
  writeTree(share.directory, Object.fromEntries(Array.from({ length: 600 }, (_, index) => [`f${index}`, ''])));
  await watcher.said('CREATE');
  const { status, stderr } = await share.server.stop();
  expect([status, stderr.includes('in use'), mountLine(share.point)]).toEqual([0, false, undefined]);
});

test('a replay keeps what a program has written to a mapping, also where the kernel checks modes', async () => {
  const share = await mountedShare({ options: 'metadata', tree: { f: '.'.repeat(8192), 'd/g': '' } });
  const { until } = await inotifywait(share);
  const script = `import mmap, sys; f = open(sys.argv[1], "r+b"); m = mmap.mmap(f.fileno(), 0); m[:4] = b"ours"
print("written", flush=True); input(); print(m[:4], m[4096:4102]); m.close()`;
  const program = share.start(`python3 -c '${script}' $M/f`);
  await program.said('written');
  const fd = fs.openSync(share.onDisk('f'), 'r+');
  fs.writeSync(fd, 'theirs'.padEnd(5000, '.'), 4096);
  fs.closeSync(fd);
  fs.rmSync(share.onDisk('d'), { recursive: true });
  await until('CLOSE_WRITE f', 'DELETE d/g', 'DELETE,ISDIR d');
  program.child.stdin.end('\n');
  expect((await program.ended).output).toContain("b'ours' b'theirs'");
  await expect.poll(() => fs.readFileSync(share.onDisk('f'), 'latin1'), SOON).toMatch(/^ours\.{4092}theirs\.{4994}$/);
});

test("the replayer starts under Electron's Node too, as the packages run it", async () => {
  const directory = temporaryFolder({ 'app.asar': '' });
  const place = mountPlace(directory);
  const words = [findRuntime(PROJECT)!.executable, await builtCli()].map((path) => `'${path}'`).join(' ');
  await place.start(`ELECTRON_RUN_AS_NODE=1 exec ${words} --share s=$S mount s $M`).said('is mounted on');
  const { until } = await inotifywait(place);
  fs.appendFileSync(join(directory, 'app.asar'), 'edit');
  expect(await until('CLOSE_WRITE app.asar')).toContain('MODIFY app.asar');
});

test('with nowatch the kernel knows of ro, and a watcher starts nothing', async () => {
  const share = await mountedShare({ options: 'ro,nowatch', tree: { f: '' } });
  expect(mountLine(share.point)).toContain(' ro,');
  const other = await mountedShare();
  const [, { until }] = await Promise.all([inotifywait(share), inotifywait(other)]);
  share.host.resetStatistics();
  for (const name of ['first', 'second']) {
    writeTree(other.directory, { [name]: '' });
    await until(`CREATE ${name}`);
  }
  expect([replayersOf(share.server.child.pid!), share.host.statistics().fileCalls]).toEqual([[], 0]);
});

test("an order does nothing on the guest's disk, or on a mount that did not give it", async () => {
  const tree = { f: 'text', d: null };
  const share = await mountedShare({ tree });
  const local = temporaryFolder(tree);
  const replayer = fork(join(dirname(await builtCli()), 'replayer.cjs'), { execArgv: [] });
  onTestFinished(() => void replayer.kill());
  await once(replayer, 'message');
  const calls: Call[] = [
    { kind: 'touch' },
    { kind: 'unlink', name: 'f' },
    { kind: 'rmdir', name: 'd' },
    { kind: 'mkdir', name: 'new' },
    { kind: 'rename', from: 'f', name: 'g' },
  ];
  for (const path of [local, share.point]) {
    for (const call of calls) {
      replayer.send({ path, proof: 123_456_789_012, call });
      expect((await once(replayer, 'message'))[0]).toEqual({ isDone: false });
    }
  }
  expect([readTree(local), readTree(share.directory)]).toEqual([tree, tree]);
});
