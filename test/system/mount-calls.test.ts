// What coreutils cost the host on our mount, beside the recorded cost on the kernel's vboxsf.
import { randomBytes } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import recorded from '../fixtures/kernel-vboxsf.json';
import { mountedShare, SOON } from '../support/fuse';
import { writeTree, type Tree } from '../support/host';
import { HOST_KINDS } from '../support/host-kinds';

const numbered = (count: number) => Array.from({ length: count }, (_, index) => String(index).padStart(3, '0'));
const treeAt = (top: string): Tree =>
  Object.fromEntries(
    numbered(10).flatMap((folder) =>
      numbered(100).map((file) => [`${top}/dir${folder}/file${file}.bin`, randomBytes(4096)]),
    ),
  );

/** What shows that a workload did its work. The file `out` holds what it printed. */
const PROOFS: Record<string, string> = {
  W1: '[ $(grep -c "^-rw" out) = 1000 ]',
  W2: 'diff -r $S/tree tree',
  W3: 'diff -r tree $S/copy',
  W4: 'cmp $S/big.bin big.bin',
  W5: 'cmp big.bin $S/big2.bin',
  W6: 'cmp big.bin $S/big3.bin',
  W8: '[ $(wc -l < out) = 10 ]',
  W7: '[ ! -e $S/copy ]',
};

const kernelRun = (id: string, options: string) =>
  recorded.workloads.find((run) => run.id === id && run.options === options);

/** With a ttl that outlasts the work, the speed of the machine changes little. */
const BUDGETS: Record<string, number> = { W1: 7, W2: 3034, W3: 3034, W4: 36, W5: 36, W6: 17, W7: 1080, W8: 34 };

/** The kernel's default ttl is 0. Where it was recorded with no other, the ttl changes only a lookup or two. */
function limitFor(id: string, options: string): number {
  if (options === 'ttl=60000') return BUDGETS[id];
  const byDefault = kernelRun(id, '')!.total;
  if (options === '' && ['W1', 'W4', 'W5'].includes(id)) return Math.floor(byDefault / 100);
  // Our default lies between the recorded ttls, and is held to the stricter of the two.
  return kernelRun(id, options === '' ? 'ttl=1000' : options)?.total ?? byDefault;
}

describe('host calls of W1 to W8', () => {
  test.for(['', 'ttl=0', 'ttl=1000', 'ttl=60000'])('with the options "%s"', async (options, { annotate }) => {
    const { host, directory, sh, mount, server } = await mountedShare({ options });
    writeTree(directory, {
      ...Object.fromEntries(numbered(1000).map((name) => [`a/b/c/file${name}.txt`, name])),
      ...treeAt('tree'),
      'big.bin': Buffer.alloc(64 << 20, randomBytes(4099)),
    });
    await server.stop();

    const counts: string[] = [];
    for (const [id, proof] of Object.entries(PROOFS)) {
      const fresh = await mount();
      host.resetStatistics();
      await sh(`${kernelRun(id, '')!.command.replaceAll('SHARE', '$M').replaceAll('TMPFS', '.')} > out`);
      await expect.poll(() => host.statistics().openHandles, SOON).toBe(0);
      const { fileCalls, calls } = host.statistics();
      expect(await fresh.stop()).toMatchObject({ status: 0 });
      await sh(proof);
      // The first 100 closes of a run are checked, with three calls each. A stalled machine begins another run.
      const closeChecks = id === 'W3' ? 3 * (calls.INFORMATION ?? 0) : 0;
      expect(closeChecks).toBeLessThan(1000);
      expect(fileCalls - closeChecks, `${id} ${JSON.stringify(calls)}`).toBeLessThanOrEqual(limitFor(id, options));
      counts.push(`${id} ${fileCalls}`);
    }
    await annotate(counts.join(', '));
  });
});

test('a listing costs no more when the machine is so slow that the ttl runs out again and again', async () => {
  const tree = Object.fromEntries(numbered(1000).map((name) => [`a/b/c/file${name}.txt`, name]));
  const { host, sh } = await mountedShare({ tree, options: 'ttl=1' });
  host.resetStatistics();
  expect(await sh('ls -l $M/a/b/c | grep -c ^-rw')).toBe('1000\n');
  expect(host.statistics().fileCalls).toBeLessThanOrEqual(limitFor('W1', ''));
});

test('git status lists each folder twice, and looks few names up', async () => {
  const { host, directory, sh } = await mountedShare({ options: 'ttl=60000' });
  writeTree(directory, treeAt('repository'));
  await sh(`cd $S/repository; touch -d yesterday */*; git init -q; git add .`);
  host.resetStatistics();
  expect(await sh('git -C $M/repository --no-optional-locks status --porcelain | grep -c "^A "')).toBe('1000\n');
  const { fileCalls, calls } = host.statistics();
  expect(fileCalls, JSON.stringify(calls)).toBeLessThanOrEqual(135);
});

describe.for(Object.entries(HOST_KINDS))('setting the attributes of a new file on a %s host', ([kind, behaviour]) => {
  test('takes no further open, reaches the host at once, and spares a file that has taken the name', async () => {
    const { host, sh } = await mountedShare({ ...behaviour, options: 'ttl=60000' });
    await sh(
      'mkdir tree; for n in {1..10}; do echo $n > tree/$n; done; touch -d @1000000000 tree/*; tar -C tree -cf t.tar {1..10}',
    );
    host.resetStatistics();
    expect(await sh('tar -C $M -xpf t.tar; stat -c %Y $S/* | uniq')).toBe('1000000000\n');
    // One makes the file, and one checks its close.
    if (kind !== 'Windows') expect(host.statistics().calls.CREATE).toBe(20);

    // The shell has made the file and keeps it open, but `touch` means whatever has the name.
    const script =
      'exec 3> $M/f; mv $S/f $S/old; echo new > $S/f; touch -c -d @1000000000 $M/f; stat -c %Y $S/f $S/old';
    if (kind !== 'Windows') expect(await sh(script)).toMatch(/^1000000000\n(?!1000000000)/);
  });
});
