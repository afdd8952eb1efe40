// The built command line on Linux's real vboxguest, and beside its real vboxsf. The tests share one boot.
import { createHash, randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { MiB } from '../../electron/base/units';
import type { CallMatch } from '../../electron/host/traffic/call-faults';
import { readTree, writeTree, type Tree } from '../support/host';
import { sharedGuest } from './rig/shared-guest';

const vm = sharedGuest();
const onHost = (path: string) => join(vm.directory, path);
const asRoot = (script: string) => vm.guest.run(script, { root: true });
const md5 = (bytes: Buffer) => createHash('md5').update(bytes).digest('hex');
const md5InGuest = async (path: string) => (await vm.guest.run(`md5sum <${path}`)).split(' ')[0];

const TREE: Tree = {
  'read me.txt': 'hello\n',
  'café/日本語/🌊.txt': 'deep',
  'café/nothing': '',
  'odd size.bin': randomBytes(300_001),
  empty: null,
  link: { link: 'read me.txt' },
  ...Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`many/${index}`, `file ${index}`])),
};

describe('a device that only root may open', () => {
  beforeAll(async () => {
    expect(await vm.guest.run('stat -c "%a %u" /dev/vboxuser')).toBe('600 0\n');
  });

  test('is explained to a user, who is never shown the demo', async () => {
    const { status, stdout, stderr } = await vm.guest.attempt('gangway shares');
    expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
    expect(stderr).toContain('/dev/vboxuser');
  });

  test('gets a udev rule for a group from doctor, which changes nothing', async () => {
    const { status, stdout } = await vm.guest.attempt('gangway doctor');
    expect(status).toBe(1);
    expect(stdout).toMatch(/KERNEL=="vboxuser".*GROUP=/);
    expect(stdout).toMatch(/every share/);
    expect(await vm.guest.run('stat -c "%a %u" /dev/vboxuser')).toBe('600 0\n');
  });
});

describe('an ordinary user on /dev/vboxuser', () => {
  beforeAll(async () => {
    await asRoot('chgrp user /dev/vboxuser; chmod 660 /dev/vboxuser');
    expect(await vm.guest.run('id -u')).toBe('1000\n');
  });

  test('copies a tree both ways', async () => {
    writeTree(onHost('tree'), TREE);
    await vm.guest.run('gangway cp -r share:/tree /tmp/tree; gangway cp -r /tmp/tree share:/tree-back');
    expect(await md5InGuest('"/tmp/tree/odd size.bin"')).toBe(md5(TREE['odd size.bin'] as Buffer));
    expect(readTree(onHost('tree-back'), 'hex')).toEqual(readTree(onHost('tree'), 'hex'));
    expect(vm.host.statistics().openHandles).toBe(0);
  });

  test('copies 64 MiB both ways, in a few calls that overlap', async () => {
    const bytes = randomBytes(64 * MiB);
    fs.writeFileSync(onHost('big'), bytes);
    vm.host.resetStatistics();
    const firstRead = vm.host.holdCall('READ');
    const secondRead = vm.host.holdCall('READ');
    void secondRead.reached.then(() => [firstRead, secondRead].forEach((read) => read.release()));

    await vm.guest.run('gangway cp share:/big /tmp/big; gangway cp /tmp/big share:/big-back; rm /tmp/big');
    expect(md5(fs.readFileSync(onHost('big-back')))).toBe(md5(bytes));
    expect(secondRead.hits).toBe(1);
    expect(vm.host.statistics().fileCalls).toBeLessThanOrEqual(2 * 32);
  });

  /** Stops and continues the command after the host has carried out a call, so that the driver drops the answer. */
  async function interrupted(match: CallMatch, command: string): Promise<string> {
    const { guest, host } = vm;
    const cancelledBefore = guest.device.cancelledCount;
    const call = host.holdCall(match, 'after');
    await guest.run(`rm -f status
      (set +e; ${command} >output 2>&1 & echo $! >pid; wait $!; echo $? >ending; mv ending status) &`);
    const patience = { timeout: 200_000, interval: 100 };
    await vi.waitFor(() => expect(call.hits).toBe(1), patience);
    await guest.run('kill -STOP $(cat pid)');
    await vi.waitFor(() => expect(guest.device.cancelledCount).toBeGreaterThan(cancelledBefore), patience);
    call.release();
    return guest.run('kill -CONT $(cat pid); until [ -e status ]; do sleep 0.2; done; cat output; exit $(cat status)');
  }

  test('finishes a copy whose WRITE is interrupted by SIGSTOP', async () => {
    fs.mkdirSync(onHost('stopped'));
    await vm.guest.run('head -c 1000000 /dev/urandom >/tmp/random');
    await interrupted('WRITE', 'gangway cp /tmp/random share:/stopped/');
    expect(fs.readdirSync(onHost('stopped'))).toEqual(['random']);
    expect(md5(fs.readFileSync(onHost('stopped/random')))).toBe(await md5InGuest('/tmp/random'));
  });

  test('sees that an interrupted RENAME was carried out, and does not repeat it', async () => {
    writeTree(onHost('moved'), { before: 'content' });
    vm.host.resetStatistics();
    await interrupted('RENAME', 'gangway mv share:/moved/before share:/moved/after');
    expect(readTree(onHost('moved'))).toEqual({ after: 'content' });
    expect(vm.host.statistics().calls.RENAME).toBe(1);
  });

  test('loses no entry to an interrupted LIST', async () => {
    writeTree(onHost('listed'), { a: '', b: '', c: '' });
    expect(await interrupted('LIST', 'gangway ls share:/listed')).toBe('a\nb\nc\n');
  });
});

describe("beside the kernel's vboxsf", () => {
  const MODES = { file644: 0o644, file600: 0o600, file755: 0o755, file4755: 0o4755, dir700: 0o700, dir1777: 0o1777 };

  async function withKernelMount(options: string, script: string): Promise<string> {
    await asRoot(`mount -t vboxsf -o '${options}' share /mnt`);
    return asRoot(script).finally(() => asRoot('umount /mnt'));
  }

  beforeAll(async () => {
    await asRoot('chmod 666 /dev/vboxuser');
    writeTree(onHost('modes'), { link: { link: 'file644' } });
    for (const [name, mode] of Object.entries(MODES)) {
      writeTree(onHost('modes'), { [name]: name.startsWith('dir') ? null : name });
      fs.chmodSync(onHost(`modes/${name}`), mode);
    }
  });

  test.each([
    'uid=0,gid=0',
    'uid=1000,gid=1001,fmode=640,dmode=750',
    'uid=0x3e8,gid=010,fmask=0133,dmask=027',
    'uid=33,gid=1000,fmode=0777,dmode=0777,fmask=7,dmask=2',
  ])('both show the same owners, modes, sizes and times with %s', async (options) => {
    const kernelView = await withKernelMount(options, 'cd /mnt/modes; stat -c "%n %f %u:%g %s %Y" *');
    const entries = JSON.parse(await vm.guest.run(`gangway -o ${options} ls --json share:/modes`));
    const ourView = entries.map(
      ({ name, mode, uid, gid, size, mtimeMs }) =>
        `${name} ${mode.toString(16)} ${uid}:${gid} ${size} ${Math.floor(mtimeMs / 1000)}`,
    );
    expect(ourView).toHaveLength(Object.keys(MODES).length + 1);
    expect(ourView.sort()).toEqual(kernelView.trim().split('\n').sort());
  });

  test('each reads the bytes that the other wrote', async () => {
    await vm.guest.run('head -c 200001 /dev/urandom >/tmp/bytes; gangway cp /tmp/bytes share:/ours');
    await withKernelMount('uid=1000', 'cmp /mnt/ours /tmp/bytes; cp /tmp/bytes /mnt/kernels');
    await vm.guest.run('gangway cat share:/kernels >/tmp/bytes-back; cmp /tmp/bytes-back /tmp/bytes');
    expect(md5(fs.readFileSync(onHost('kernels')))).toBe(await md5InGuest('/tmp/bytes'));
  });

  test('the kernel copies, renames and removes a tree on the embedded host', async () => {
    writeTree(onHost('source'), TREE);
    await withKernelMount('uid=0', 'cd /mnt; cp -a source copy; mv copy renamed; cp -a source gone; rm -r gone');
    expect(readTree(onHost('renamed'), 'hex')).toEqual(readTree(onHost('source'), 'hex'));
    expect([fs.existsSync(onHost('copy')), fs.existsSync(onHost('gone'))]).toEqual([false, false]);
    expect(vm.host.statistics().openHandles).toBe(0);
  });
});

test('doctor names the driver when it is not loaded', async () => {
  await asRoot('rmmod vboxsf vboxguest');
  const { status, stdout } = await vm.guest.attempt('gangway doctor');
  expect(status).toBe(1);
  expect(stdout).toContain('modprobe vboxguest');
});
