import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { explain } from '../../../electron/base/explain';
import { listInPages } from '../../../electron/ipc/listing-pages';
import { Job } from '../../../electron/jobs/work/job';
import { listWithinLimit } from '../../../electron/jobs/work/limits';
import { plan } from '../../../electron/jobs/plan/plan';
import { PlanEntries, toPlanEntry } from '../../../electron/jobs/plan/plan-entries';
import { LocalVolume } from '../../../electron/volumes/guest/local-volume';
import { temporaryFolder } from '../../support/host';

/** Making millions of real files takes minutes. */
async function countFolderOf(sizeEntries: number) {
  let offered = 0;
  async function* list() {
    while (offered < sizeEntries) {
      const entries = Array(Math.min(10_000, sizeEntries - offered));
      offered += entries.length;
      yield { entries, problems: [] };
    }
  }
  let taken = 0;
  const folder = { volume: { share: 'share', list }, path: '/huge' };
  try {
    for await (const { entries } of listWithinLimit(folder as never)) taken += entries.length;
    return { taken, offered };
  } catch (error) {
    return { taken, offered, cause: explain(error).cause };
  }
}

test('a folder of 2,000,000 entries is listed, and a larger one is read no further', async () => {
  const cause = 'The size of the folder is over the limit of 2,000,000 entries.';
  expect(await countFolderOf(2_000_000)).toEqual({ taken: 2_000_000, offered: 2_000_000 });
  expect(await countFolderOf(2_000_001)).toEqual({ taken: 2_000_000, offered: 2_000_001, cause });
  expect(await countFolderOf(Infinity)).toEqual({ taken: 2_000_000, offered: 2_010_000, cause });
});

/** A volume whose every folder holds as many files of one byte as its name says. */
function countedFolders() {
  const file = { name: 'f', stat: { type: 'file', sizeBytes: 1, mtimeNs: 0n } };
  const volume = {
    share: 'share',
    offered: 0,
    async *list(path: string) {
      for (let left = Number(path.slice(1)); left > 0; left -= 10_000) {
        volume.offered += Math.min(10_000, left);
        yield { entries: Array(Math.min(10_000, left)).fill(file), problems: [] };
      }
    },
  };
  return volume;
}

async function planFolders(...sizes: number[]) {
  const job = new Job({ kind: 'delete', sources: [] }, { interactive: false } as never, () => undefined);
  const volume = countedFolders();
  const folderAt = (path: string) => ({
    location: { share: 'share', path },
    enter: async (name: string) => folderAt(`/${name}`),
    list: () => volume.list(path),
    surelyHoldsMoreThan: async () => false,
    close: async () => undefined,
  });
  await job.eachItem(sizes.map(String), async (name) => {
    const entry = toPlanEntry({ name, stat: { type: 'directory' } as never });
    await plan(job, entry, { folder: folderAt('/') as never, name }, { keepsVersions: false });
    return true;
  });
  const { summary, totalEntries, totalBytes } = job.tally;
  return { cause: summary.failures[0]?.cause, offered: volume.offered, totalEntries, totalBytes };
}

test('a job may have 5,000,000 entries, and a larger one is refused in the middle of its folders', async () => {
  const planned = { cause: undefined, totalEntries: 5_000_000, totalBytes: 4_999_997 };
  expect(await planFolders(2_000_000, 2_000_000, 999_997)).toMatchObject(planned);
  const { cause, offered } = await planFolders(...Array(10).fill(2_000_000));
  expect(cause).toBe('The size of the job is over the limit of 5,000,000 entries.');
  expect(offered).toBeLessThanOrEqual(5_100_000);
});

test("a folder that is refused adds nothing to its job's totals", async () => {
  expect(await planFolders(2_000_001, 5)).toMatchObject({ cause: undefined, totalEntries: 7, totalBytes: 5 });
});

test('the window hears of the refusal without first taking all the entries', async () => {
  let pages = 0;
  const reading = async () => {
    for await (const page of listInPages({ volume: countedFolders(), path: '/2000001' } as never)) {
      pages += Math.sign(page.modes.length);
      await new Promise((resolve) => setImmediate(resolve));
    }
  };
  await expect(reading()).rejects.toMatchObject({ code: 'E2BIG' });
  expect(pages).toBe(1);
});

test('a folder of the guest is counted before it is examined, and its size in bytes convicts none', async () => {
  const names = Array.from({ length: 300 }, (_, index) => `a-name-of-some-length-${index}`);
  const folder = temporaryFolder(Object.fromEntries(names.map((name) => [name, ''])));
  const volume = new LocalVolume();
  expect(await volume.surelyHoldsMoreThan(folder, 299)).toBe(true);
  expect(await volume.surelyHoldsMoreThan(folder, 300)).toBe(false);
  for (const name of names) fs.rmSync(join(folder, name));
  expect(await volume.surelyHoldsMoreThan(folder, 1)).toBe(false);
  expect(await volume.surelyHoldsMoreThan(join(folder, 'absent'), 1)).toBe(false);
});

test('a plan gives back every name, type, size and version that it has packed', () => {
  const name = fc.oneof(fc.constantFrom('symlink x', '7 a', ' ', 'a\nb'), fc.string({ unit: 'binary', minLength: 1 }));
  const timeNs = fc.bigInt({ min: 1n, max: 2n ** 63n - 1n });
  const version = fc.record({
    type: fc.constantFrom('file', 'symlink', 'other'),
    hostId: fc.option(fc.record({ device: fc.nat(), inode: fc.bigInt({ min: 0n, max: 2n ** 64n - 1n }) }), {
      nil: undefined,
    }),
    sizeBytes: fc.maxSafeNat(),
    mtimeNs: fc.bigInt({ min: -(2n ** 93n), max: 2n ** 93n }),
    ctimeNs: timeNs,
    btimeNs: fc.option(timeNs, { nil: undefined }),
  });
  const entry = fc.record({ name: name.filter((text) => !text.includes('/')), version });
  fc.assert(
    fc.property(fc.array(fc.array(entry)), (batches) => {
      const entries = new PlanEntries();
      for (const batch of batches)
        entries.add(batch.map(({ name, version }) => ({ name, stat: { ...version, hostLinks: 1 } })) as never, true);
      const sizeOf = ({ type, sizeBytes }) => (type === 'file' ? sizeBytes : 0);
      expect([...entries.leaves()]).toEqual(
        batches.flat().map((one) => ({ ...one, type: one.version.type, sizeBytes: sizeOf(one.version) })),
      );
    }),
  );
});
