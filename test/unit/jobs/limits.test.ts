import { expect, test } from 'vitest';
import { explain } from '../../../electron/base/explain';
import { listWithinLimit } from '../../../electron/jobs/limits';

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
