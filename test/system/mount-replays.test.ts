// What a replay of an event must never do.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import type { Call } from '../../electron/fuse/events/order';
import { builtCli } from '../support/cli';
import { mountedShare, mountLine, SOON } from '../support/fuse';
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
  expect(Object.keys(host.statistics().calls).sort()).toEqual(['CLOSE', 'CREATE', 'CREATE_LOOKUP', 'LIST']);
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
  await share.sh('fusermount3 -u $M');
  expect([fs.readdirSync(point), fs.readdirSync(directory).sort()]).toEqual([[], burst(2).sort()]);
});

test('a burst of events does not keep the mount busy', async () => {
  const share = await mountedShare();
  const watcher = share.start('inotifywait -m -e create $M');
  await watcher.said('established');
  writeTree(share.directory, Object.fromEntries(Array.from({ length: 2000 }, (_, index) => [`f${index}`, ''])));
  await watcher.said('CREATE');
  const { status, stderr } = await share.server.stop();
  expect([status, stderr.includes('in use'), mountLine(share.point)]).toEqual([0, false, undefined]);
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
  expect([replayersOf(share.server.child.pid!), share.host.statistics().calls]).toEqual([[], {}]);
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
