// A write that does not reach the host fails, or is announced, or both.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { STATUS } from '../../electron/shfl/status';
import { fileCallsProgram, mountedShare, SOON } from '../support/fuse';
import { readTree } from '../support/host';

const calls = fileCallsProgram();

test('on a full disk a redirection fails, also on a descriptor that was written before', async () => {
  const { sh, refusal, cli, server } = await mountedShare({ freeBytes: 4 });
  expect(await sh('exec 3> $M/log; echo one >&3; echo two 2>&1 >&3 || true')).toContain('No space left');
  expect(await refusal('echo text > $M/f')).toContain('No space left');
  await server.stop();
  expect(await cli.json('doctor')).toMatchObject({ lostWrites: [] });
});

test('data that is given up is announced by the mount, and by doctor until it is dismissed', async () => {
  const { sh, cli, server } = await mountedShare({ freeBytes: 0, tree: { f: 'a' } });
  const beganMs = Date.now();
  await sh(`${calls} write-twice $M/f`);
  const words = /Lost: +31 B written to share:\/f did not reach the host at [-\d :]+\. .*(full|space)/;
  expect((await server.stop()).stderr).toMatch(words);

  const { lostWrites } = await cli.json('doctor');
  expect(lostWrites).toMatchObject([{ path: 'share:/f', kind: 'unwritten', sizeBytes: 31, code: 'ENOSPC' }]);
  expect(lostWrites[0].timeMs).toBeGreaterThanOrEqual(beganMs);
  expect(await cli.ok('doctor')).not.toContain('All is well');
  expect(await cli.ok('doctor', '--dismiss')).toMatch(words);
  expect(await cli.ok('doctor')).toContain('All is well');
});

test('doctor reports a damaged record of losses, and leaves it where it is', async () => {
  const { cli } = await mountedShare();
  const record = join(cli.home, '.local/state/gangway/lost-writes.json');
  fs.mkdirSync(join(record, '..'), { recursive: true });
  fs.writeFileSync(record, '{"version":1,"writes":7}');
  expect(await cli.run('doctor')).toMatchObject({ status: 1, stdout: expect.stringContaining('It is damaged') });
  expect(fs.existsSync(record)).toBe(true);
});

test('a failed CLOSE fails the program where it can, and is announced either way', async () => {
  const { sh, refusal, cli, host, server } = await mountedShare({ tree: { source: 'text', both: 'a' } });
  host.failCall({ name: 'CLOSE', times: Infinity }, STATUS.DISK_FULL);
  expect(await sh('cat $M/source')).toBe('text');
  expect(await refusal('cp $S/source $M/copy')).toMatch(/failed to close.*No space left/);
  expect(await refusal('cp $M/source $M/within')).toMatch(/failed to close.*No space left/);
  expect(await refusal('dd if=$S/source of=$M/dd')).toMatch(/closing output file.*No space left/);
  await sh(`${calls} write-twice $M/both`);
  await server.stop();
  const lost = (path: string, sizeBytes: number) => ({ path: `share:/${path}`, kind: 'unconfirmed', sizeBytes });
  expect(await cli.json('doctor')).toMatchObject({
    lostWrites: [lost('both', 32), lost('dd', 4), lost('within', 4), lost('copy', 4)],
  });
});

test("closing one of a file's descriptors does not take the host's handle from the others", async () => {
  const { sh, host, directory } = await mountedShare();
  await sh(`
    exec 3> $M/a; echo one >&3; mv $S/a $S/b; /bin/echo two >&3; mv $S/b $S/c; echo three >&3
    exec 4> $M/d; (until [ -e go ]; do sleep 0.02; done; echo child >&4) &
    echo parent >&4; exec 4>&-; mv $S/d $S/e; touch go; wait $!`);
  await expect.poll(() => host.statistics().openHandles, SOON).toBe(0);
  expect(readTree(directory)).toEqual({ c: 'one\ntwo\nthree\n', e: 'parent\nchild\n' });
});

test('a failed CLOSE fails a copy of the same name, and a move keeps its source', async () => {
  const { sh, refusal, host } = await mountedShare();
  host.failCall({ name: 'CLOSE', times: Infinity }, STATUS.DISK_FULL);
  expect(await refusal('echo text > report; cp report $M/')).toMatch(/failed to close.*No space left/);
  expect(await refusal('echo text > only; mv only $M/')).toMatch(/failed to close.*No space left/);
  expect(await sh('cat only')).toBe('text\n');
});

test('a daemon keeps the log that it inherited, whatever the host does to it', async () => {
  const { sh, directory } = await mountedShare();
  await sh(`
    for log in rotated emptied grown; do
      sh -c 'exec >> $M/$0; ( (until [ -e go ]; do sleep 0.02; done; /bin/echo later) & ); echo started' $log
    done
    mv $S/rotated $S/old; : > $S/emptied; echo host >> $S/grown; touch go`);
  expect(readTree(directory)).toEqual({ old: 'started\nlater\n', emptied: 'later\n', grown: 'started\nhost\nlater\n' });
});

test('a move of many small files fails when the host starts to fail closes late in the run', async () => {
  const { sh, refusal, host } = await mountedShare();
  await sh('mkdir many; for n in $(seq 200); do echo text > many/$n; done');
  let closes = 0;
  host.failCall({ name: 'CLOSE', when: () => ++closes > 250, times: Infinity }, STATUS.DISK_FULL);
  expect(await refusal('mv many $M/')).toMatch(/failed to close.*No space left/);
  expect(await sh('ls many | wc -l')).toBe('200\n');
});
