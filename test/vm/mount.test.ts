// The mount as its users have it: an ordinary user, Debian's kernel and fusermount3, and the real /dev/vboxuser.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fileCallsProgram } from '../support/fuse';
import { readTree, writeTree } from '../support/host-folders';
import { sharedGuest } from './rig/shared-guest';

const calls = fileCallsProgram();
const vm = sharedGuest({
  programs: ['fusermount3', 'sqlite3', 'inotifywait'],
  files: { '/usr/bin/file-calls': calls },
});

const mount = (options: string) => `
  rm -f status; : > log
  (gangway -o ${options} mount share mnt 2> log & echo $! > pid; wait $!; echo $? > status) > /dev/null 2>&1 &
  until [ -s log ]; do sleep 0.2; done; cat log`;
const UNMOUNT =
  'kill $(cat pid); until [ -s status ]; do sleep 0.2; done; cat status; grep gangway /proc/mounts || true';

test('an ordinary user mounts a share, and sqlite3 works on it in WAL mode', async () => {
  const { guest, host, directory } = vm;
  await guest.run('chmod 666 /dev/vboxuser; insmod /modules/fuse.ko; chmod 666 /dev/fuse', { root: true });
  await guest.run('mkdir mnt');
  expect(await guest.run(mount('rw'))).toContain('share: is mounted on /home/user/mnt');
  expect(await guest.run('grep gangway /proc/mounts')).toMatch(/ rw,nosuid,nodev,.*user_id=1000,group_id=\d+ /);
  const rows = 'insert into t select randomblob(4000) from generate_series(1, 200)';
  expect(await guest.run(`sqlite3 mnt/db 'pragma journal_mode=wal; create table t(x); ${rows}'`)).toBe('wal\n');
  expect(await guest.run(`sqlite3 mnt/db 'pragma integrity_check; select count(*) from t'`)).toBe('ok\n200\n');
  expect(await guest.run('stat -c %u mnt/db')).toBe('1000\n');
  expect(await guest.run(UNMOUNT)).toBe('0\n');
  expect(Object.keys(readTree(directory))).toEqual(['db']);
  expect(host.statistics().openHandles).toBe(0);
});

test('with cache=none, mappings work on this kernel too, and a crash leaves nothing in the way', async () => {
  const { guest, directory } = vm;
  writeTree(directory, { f: 'abcd' });
  await guest.run(`${mount('rw')}; kill -9 $(cat pid); while ls mnt; do sleep 0.2; done`);
  expect(await guest.run(mount('cache=none,ttl=600000'))).toContain('is mounted on');
  expect(await guest.run('file-calls map-shared mnt/f; file-calls map-private mnt/f')).toBe('ABcd\nABcd\nPBcd\nABcd\n');
  expect(readTree(directory, 'latin1').f).toBe('ABcd');
  expect(await guest.run(UNMOUNT)).toBe('0\n');
});

test('on this kernel too, sendfile gives the whole of a file that has grown or shrunk', async () => {
  const { guest, directory } = vm;
  expect(await guest.run(mount('ttl=600000'))).toContain('is mounted on');
  for (const text of ['short', 'longer'.repeat(2000), 'less']) {
    writeTree(directory, { changing: text });
    expect(await guest.run('file-calls read-by-sendfile mnt/changing > out; cat out')).toBe(text);
  }
  expect(await guest.run(UNMOUNT)).toBe('0\n');
});

test('an ordinary user hears of changes on the host, on a mount that lets nobody write', async () => {
  const { guest, directory } = vm;
  writeTree(directory, { 'w/edited': 'old', 'w/saved': 'old', 'w/d/gone': '' });
  expect(await guest.run(mount('ro,uid=0,fmode=444,dmode=555,ttl=600000'))).toContain('is mounted on');
  await guest.run(`cd mnt/w; cat edited saved
    inotifywait -mr -e create,delete,close_write,moved_to --format '%e %w%f' . > ~/events 2> ~/said &
    echo $! > ~/watcher; until grep -q established ~/said; do sleep 0.2; done`);
  writeTree(directory, { 'w/edited': 'longer', 'w/new/leaf': '', temporary: 'by rename' });
  fs.renameSync(join(directory, 'temporary'), join(directory, 'w/saved'));
  fs.rmSync(join(directory, 'w/d'), { recursive: true });
  const events = [
    ...['CLOSE_WRITE,CLOSE ./edited', 'MOVED_TO ./saved', 'CLOSE_WRITE,CLOSE ./saved'],
    ...['DELETE ./d/gone', 'DELETE,ISDIR ./d'],
    ...['CREATE,ISDIR ./new', 'CREATE ./new/leaf', 'CLOSE_WRITE,CLOSE ./new/leaf'],
  ];
  const heard = async () => (await guest.run('cat events')).split('\n');
  await expect.poll(heard, { timeout: 240_000, interval: 1000 }).toEqual(expect.arrayContaining(events));
  expect(await guest.run('cat mnt/w/edited mnt/w/saved')).toBe('longerby rename');
  expect((await guest.attempt('touch mnt/w/edited')).stderr).toContain('Read-only file system');
  expect(await guest.run(`kill $(cat watcher); ${UNMOUNT}`)).toBe('0\n');
});
