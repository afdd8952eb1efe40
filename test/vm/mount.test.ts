// The mount as its users have it: an ordinary user, Debian's kernel and fusermount3, and the real /dev/vboxuser.
import { expect, test } from 'vitest';
import { fileCallsProgram } from '../support/fuse';
import { readTree, writeTree } from '../support/host-folders';
import { sharedGuest } from './rig/shared-guest';

const calls = fileCallsProgram();
const vm = sharedGuest({ programs: ['fusermount3', 'sqlite3'], files: { '/usr/bin/file-calls': calls } });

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
