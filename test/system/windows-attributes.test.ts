// Programs on the mount of a Windows share, whose listings lag and whose modes are made up.
import { expect, test } from 'vitest';
import { DOS } from '../../electron/shfl/protocol';
import { mountedShare } from '../support/fuse';
import { dosBitsOf, setDosBits } from '../support/host-kinds';
import { writeOnHost } from '../support/host-writer';

process.umask(0o022);

test.for(['', 'ttl=5000'])('what was just compiled, unpacked or touched runs, with "%s"', async (options) => {
  const { sh } = await mountedShare({ windows: true, options, tree: { 'a.c': 'int main(void) { return 0; }' } });
  const output = await sh(`
    printf '#!/bin/sh\\necho configured\\n' > configure; chmod 755 configure; tar -cf source.tar configure
    cd $M; cc a.c && ./a.out
    tar -xf ~/source.tar; ./configure; touch configure; ./configure
    cp -p configure again; chmod 700 again; ./again`);
  expect(output).toBe('configured\n'.repeat(3));
});

test('a listing does not cut a file that is being written', async () => {
  const { sh } = await mountedShare({ windows: true, options: 'ttl=5000' });
  const output = await sh(`
    cd $M; exec 3>>log; echo one >&3; ls -l >/dev/null; stat -c %s log; echo two >&3; ls -l >/dev/null; cat log
    sqlite3 db 'create table t(x)' 'insert into t values (zeroblob(99999))' '.system ls -l >/dev/null' \\
      'insert into t select * from t' '.system ls -l >/dev/null' 'pragma integrity_check' 'select count(*) from t'`);
  expect(output).toBe('4\none\ntwo\nok\n2\n');
});

test('files that a host program is writing are read whole after a listing', async () => {
  const tree = { 'd/empty': '', 'd/cat': 'a', 'd/cp': 'a', 'd/tar': 'a' };
  const { sh, host } = await mountedShare({ windows: true, options: 'ttl=5000', tree });
  for (const path of Object.keys(tree)) await writeOnHost(host, path, 'bc');
  const output = await sh(`
    ls -l $M/d >/dev/null; cat $M/d/cat; cp $M/d/cp .; cat cp; tar -C $M/d -cf - empty tar | tar -xOf -`);
  expect(output).toBe('abc' + 'abc' + 'bc' + 'abc');
});

test.each([
  ['rw', '755 755'],
  ['fmask=0', '777 755'],
  ['fmode=660,dmode=770', '660 770'],
])('with %s, what mv takes out of the mount has the modes %s', async (options, modes) => {
  const { sh } = await mountedShare({ windows: true, options, tree: { 'd/key': 'secret' } });
  expect(await sh('mv $M/d .; echo $(stat -c %a d/key d)')).toBe(`${modes}\n`);
});

test('chmod and touch keep the DOS bits, and a chmod that does nothing fails only on the command line', async () => {
  const { sh, cli, onDisk } = await mountedShare({ windows: true, tree: { f: '' } });
  const bits = DOS.HIDDEN | DOS.SYSTEM | DOS.ARCHIVE;
  setDosBits(onDisk('f'), bits);
  const output = await sh('cd $M; for mode in 600 a-w u+w; do chmod $mode f; touch -c f; stat -c %a f; done');
  expect(output).toBe('755\n555\n755\n');
  const chmod = (mode: string) => cli.start('chmod', mode, 'share:/f').ended;
  expect(await chmod('600')).toMatchObject({ status: 1, stderr: expect.stringContaining('kept the mode') });
  expect(await chmod('400')).toMatchObject({ status: 0, stderr: expect.stringContaining('555') });
  expect(await chmod('+w')).toMatchObject({ status: 0, stderr: '' });
  expect(dosBitsOf(onDisk('f'))).toBe(bits);
});
