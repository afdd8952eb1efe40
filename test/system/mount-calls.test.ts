// What coreutils cost the host on our mount, beside the recorded cost on the kernel's vboxsf.
import { randomBytes } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import recorded from '../fixtures/kernel-vboxsf.json';
import { mountedShare, SOON } from '../support/fuse';
import { writeTree, type Tree } from '../support/host';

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

/** The kernel's default ttl is 0. Where it was recorded with no other, the ttl changes only a lookup or two. */
function limitFor(id: string, options: string): number {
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
      expect(fileCalls, `${id} ${JSON.stringify(calls)}`).toBeLessThanOrEqual(limitFor(id, options));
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
