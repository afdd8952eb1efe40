// With change events on, the kernel has a mount with `ro` as writable, and only Gangway refuses.
import { expect, test } from 'vitest';
import { mountedShare } from '../support/fuse';
import { readTree } from '../support/host';
import { switchedOn } from '../support/window-mounts';

const isRoot = process.getuid!() === 0;

test.each([
  ['ro', { options: 'ro' }],
  ['ro and metadata', { options: 'ro,metadata' }],
  ['metadata on a read-only share', { options: 'metadata', share: { readOnly: true } }],
])('with %s, a program that asks is told that it cannot write', async (_, setup) => {
  const { sh } = await mountedShare({ ...setup, tree: { f: '', d: null } });
  expect(await sh('find $M -writable; find $M -readable | wc -l')).toBe('3\n');
});

test.runIf(isRoot)('with ro, a private pipe stays closed to other users', async () => {
  const { sh, refusal, server, mount } = await mountedShare({ options: 'metadata' });
  await sh('cd $M; chmod 755 .; mkfifo -m 644 private; mkfifo -m 666 public; mkfifo -m 600 own; chown 4001 own');
  await server.stop();
  await mount('ro,metadata');
  const open = (name: string) => `ls -l $M; setpriv --reuid=4001 --regid=4001 --clear-groups sh -c ': <> $M/${name}'`;
  expect(await refusal(open('private'))).toContain('Permission denied');
  for (const name of ['public', 'own']) await sh(open(name));
});

test('ro keeps what a program wrote before it was applied, and stops its descriptor afterwards', async () => {
  const { workspace, start, directory } = await switchedOn({ tree: { f: '........', source: 'source' } });
  const script = `import errno, mmap, os
fd, source = os.open("f", os.O_RDWR), os.open("source", os.O_RDONLY)
pages = mmap.mmap(fd, 0); os.pwrite(fd, b"cd", 2); pages[:2] = b"ab"
print("written", flush=True); input()
for call in (lambda: os.write(fd, b"x"), lambda: os.ftruncate(fd, 0), lambda: os.fchmod(fd, 0), lambda: os.utime(fd),
    lambda: os.copy_file_range(source, fd, 6)):
  try: call()
  except OSError as error: print(errno.errorcode[error.errno])
pages.close(); os.close(fd)`;
  const program = start(`cd $M; python3 -c '${script}'`);
  await program.said('written');
  await workspace.mounts.apply('share', 'ro');
  program.child.stdin.end('\n');
  expect(await program.ended).toEqual({ status: 0, output: `written\n${'EROFS\n'.repeat(5)}` });
  expect(readTree(directory)).toEqual({ f: 'abcd....', source: 'source' });
});
