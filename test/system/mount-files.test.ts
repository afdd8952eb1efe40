// What programs may expect of a file system, through the built command line.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { STATUS } from '../../electron/shfl/status';
import { fileCallsProgram, mountedShare, mountLine, SOON } from '../support/fuse';
import { readTree } from '../support/host';

const calls = fileCallsProgram();

describe.each(['cache=readwrite', 'cache=read', 'cache=strict', 'cache=none', 'ttl=0'])('with %s', (options) => {
  test('mappings, sendfile, appending, locks and unlinked files work', async () => {
    const names = ['map-shared', 'map-appending', 'map-private', 'sendfile', 'turn-appending', 'lock', 'unlinked'];
    const tree = Object.fromEntries(names.map((name) => [name, 'abcd']));
    const { sh, refusal, directory, host } = await mountedShare({ options, tree });
    const run = (name: string) => sh(`${calls} ${name} $M/${name}`);
    expect(await run('map-shared')).toBe('ABcd\nABcd\n');
    expect(await run('map-appending')).toBe('ABcd\nABcd\n');
    expect(await run('map-private')).toBe('Pbcd\nabcd\n');
    expect(await run('sendfile')).toBe('abcd');
    expect(await run('turn-appending')).toBe('');
    expect(await run('lock')).toBe('-1 0\n');
    expect(await run('unlinked')).toBe('0 links, 6 bytes\nabafte\n');
    expect(await refusal('flock $M/lock flock --verbose -n $M/lock true')).toContain('failed to get lock');
    await sh('cp /bin/true $M/program; $M/program; rm $M/program');
    await expect.poll(() => host.statistics().openHandles, SOON).toBe(0);
    const changed = { 'map-shared': 'ABcd', 'map-appending': 'ABcd', 'turn-appending': 'abcd+', unlinked: undefined };
    expect(readTree(directory)).toEqual({ ...tree, ...changed });
  });
});

describe('changes on the host', () => {
  test.for(['readwrite', 'none'])('show at the next open, whatever the ttl: cache=%s', async (cache) => {
    const { sh } = await mountedShare({ options: `ttl=600000,cache=${cache}`, tree: { f: 'four' } });
    const output = await sh(`
      cat $M/f; printf ' a longer text' > $S/f
      cat $M/f; printf ' the same size' > $S/f; touch -d 2020-01-01 $S/f
      cat $M/f; printf ' replaced' > $S/new; mv $S/new $S/f
      cat $M/f; rm $S/f; printf ' made again' > $M/f
      cat $S/f; rm $S/f; mkdir $S/f; cat $M/f 2>&1 | grep -o ' Is a directory' || true
      [ ! -e $M/late ]; touch $S/late; ls $M > /dev/null; cat $M/late`);
    expect(output).toBe('four a longer text the same size replaced made again Is a directory\n');
  });

  test('show in a stat at once with no ttl, and in a file that is open', async () => {
    const { sh } = await mountedShare({ options: 'ttl=0', tree: { f: 'a\n' } });
    const output = await sh(`
      exec 3< $M/f; cat <&3; stat -c %s $M/f
      echo b >> $S/f; stat -c %s $M/f; cat <&3
      rm $S/f; [ ! -e $M/f ]`);
    expect(output).toBe('a\n2\n4\nb\n');
  });

  test('cost nothing within the ttl, and show once a listing has seen them', async () => {
    const { sh, host } = await mountedShare({ options: 'ttl=600000', tree: { f: 'a', gone: '' } });
    await sh('stat $M/f $M/gone; printf bc >> $S/f; rm $S/gone');
    host.resetStatistics();
    expect(await sh('stat -c %s $M/f $M/gone')).toBe('1\n0\n');
    expect(host.statistics().fileCalls).toBe(0);
    await sh('ls $M');
    await expect.poll(() => sh('stat -c %s $M/f $M/gone 2> /dev/null || true'), SOON).toBe('3\n');
  });
});

describe('the options', () => {
  test('give the owner and modes, and nls spells the names', async () => {
    const { sh, directory } = await mountedShare({
      options: 'uid=1234,gid=99,fmode=0666,dmode=0777,fmask=022,nls=iso8859-1',
      tree: { 'd/café': 'x', 'd/日本': '' },
    });
    expect(await sh(`stat -c '%a %u %g' $M/d $M/d/caf$'\\xe9'`)).toBe('777 1234 99\n644 1234 99\n');
    expect(await sh('ls -b $M/d')).toBe('caf\\351\n');
    await sh(`ln -s d/caf$'\\xe9' $M/$'\\xfc'; [ $(readlink $M/$'\\xfc') = d/caf$'\\xe9' ]`);
    expect(fs.readlinkSync(`${directory}/ü`)).toBe('d/café');
  });

  test('ro and noexec are enforced', async () => {
    const { refusal, sh, point } = await mountedShare({ options: 'ro,noexec,fmode=755', tree: { run: 'echo ran' } });
    expect(mountLine(point)).toMatch(/ fuse\.gangway rw,nosuid,nodev,noexec,/);
    expect(await refusal('touch $M/new')).toContain('Read-only file system');
    expect(await refusal('$M/run')).toContain('Permission denied');
    expect(await sh('sh $M/run')).toBe('ran\n');
  });

  test('a share that the host makes read-only cannot be written', async () => {
    const { refusal } = await mountedShare({ share: { readOnly: true }, tree: { f: '' } });
    for (const command of ['echo > $M/f', 'rm -f $M/f', 'mkdir $M/d', 'ln -s f $M/l'])
      expect(await refusal(command)).toContain('Read-only file system');
  });

  test('the mapped modes hold for every user that reaches the mount', async () => {
    const isRoot = process.getuid!() === 0;
    const as = (ids: string) => (isRoot ? `setpriv --regid=4000 ${ids}` : '');
    const options = `ttl=600000,uid=4001,gid=${isRoot ? 4002 : process.getgid!()},fmode=744,dmode=750`;
    const { sh, refusal } = await mountedShare({ options, tree: { 'd/f': 'true' } });
    const member = as('--reuid=4003 --groups=4002');
    expect(await sh(`${member} cat $M/d/f`)).toBe('true');
    for (const command of ['touch $M/d/new', 'truncate -s0 $M/d/f', 'rm -f $M/d/f', 'env $M/d/f'])
      expect(await refusal(`${member} ${command}`)).toContain('Permission denied');
    // Only a mount by root is open to other users, and only root can become them.
    if (!isRoot) return;
    expect(await refusal(`${as('--reuid=4004 --clear-groups')} cat $M/d/f`)).toContain('Permission denied');
    await sh(`${as('--reuid=4001 --clear-groups')} sh -c '$M/d/f; rm $M/d/f'`);
  });
});

test('the other calls act on the host, or say why not', async () => {
  const { sh, refusal, directory } = await mountedShare({ tree: { a: 'a', b: 'b', 'full/x': '' } });
  expect(
    await sh(`
      cd $M; mv -n a b || true; cat b; mv a b; cat b
      mkdir -p d/e; (cd d/e; mv $M/d $M/moved; echo here > f); rm -r moved/e; rmdir moved
      truncate -s 5G huge; printf end | dd of=huge bs=1 seek=5000000000 conv=notrunc status=none
      dd if=huge bs=1 skip=5000000000 count=3 status=none; stat -c ' %s' huge; rm huge
      TZ=UTC touch -d '1969-12-31 23:59:58.5' b; TZ=UTC stat -c %y b
      [ $(($(stat -fc '%b*%S' .))) = $(($(stat -fc '%b*%S' $S))) ]`),
  ).toBe('baend 5368709120\n1969-12-31 23:59:58.500000000 +0000\n');
  expect(readTree(directory)).toEqual({ b: 'a', 'full/x': '' });
  for (const [command, words] of Object.entries({
    'ln b hard': 'Operation not permitted',
    'mkfifo pipe': 'Operation not permitted',
    'rmdir full': 'Directory not empty',
    'fallocate -l 1M b': 'not supported',
    [`touch ${'n'.repeat(256)}`]: 'File name too long',
    "touch $'\\xff'": 'Invalid or incomplete multibyte',
  }))
    expect(await refusal(`cd $M; ${command}`)).toContain(words);
});

test('a time noted before closing a file is the time that it keeps', async () => {
  const { sh } = await mountedShare({ options: 'ttl=600000', tree: { f: 'abcd' } });
  await sh(`
    touch -d 2020-01-01 $S/f; mkfifo said; ${calls} write-and-stay $M/f > said & read < said
    before=$(stat -c %y $M/f); kill $!; wait; [ "$before" = "$(stat -c %y $S/f)" ]`);
});

test('on a Windows host a file may be used after it is unlinked, and leaves nothing', async () => {
  const { sh, directory } = await mountedShare({ windows: true, tree: { f: 'abcd' } });
  expect(await sh(`${calls} unlinked $M/f; ls -A $M`)).toBe('0 links, 6 bytes\nabafte\n');
  await expect.poll(() => readTree(directory), SOON).toEqual({});
});

test('a program that waits for a silent host can be stopped, and the mount goes on', async () => {
  const { sh, start, host } = await mountedShare({ tree: { slow: 'slow', other: 'other' } });
  for (const name of ['CREATE_LOOKUP', 'CREATE', 'READ'] as const) {
    const hold = host.holdCall({ name, path: 'slow' }, 'before');
    const cat = start('exec cat $M/slow');
    await hold.reached;
    cat.kill('SIGINT');
    expect(await cat.ended).toEqual({ status: null, output: '' });
    hold.release();
    await expect.poll(() => host.statistics().openHandles, SOON).toBe(0);
  }
  expect(await sh('cat $M/slow $M/other')).toBe('slowother');
});

test("the host's failures reach the program, and open files outlive a lost connection", async () => {
  const { sh, refusal, start, host, directory } = await mountedShare({ tree: { 'd/f': 'text' } });
  host.failCall({ name: 'LIST', times: Infinity }, STATUS.ACCESS_DENIED);
  expect(await refusal('ls $M/d')).toMatch(/reading directory.*(Permission denied|not permitted)/);
  host.clearCallFaults();
  expect(await sh('ls $M/d')).toBe('f\n');

  const writer = start('exec 3> $M/log; echo one >&3; echo waiting; read; echo two >&3');
  await writer.said('waiting');
  host.dropConnections();
  writer.child.stdin.end('\n');
  expect(await writer.ended).toMatchObject({ status: 0 });
  expect(readTree(directory).log).toBe('one\ntwo\n');
});
