import { expect, test, vi } from 'vitest';
import { sentence } from '../../../electron/base/explain';
import { Trash } from '../../../electron/jobs/trash/trash';
import { LocalVolume } from '../../../electron/volumes/guest/local-volume';
import { temporaryFolder } from '../../support/host';

const SILENT = '/mnt/silent';

vi.mock('../../../electron/base/mount-table', async (original) => ({
  ...(await original<object>()),
  readMountTable: async () => [{ point: '/mnt/silent', type: 'nfs4' }],
}));

test('a mount that does not answer hides no other trash, and is not asked again meanwhile', async () => {
  const volume = new LocalVolume();
  let askedCount = 0;
  const resolve = ({ path }) =>
    path === SILENT ? new Promise<never>(() => askedCount++) : Promise.resolve({ volume, path });
  const trash = new Trash(resolve, temporaryFolder({ 'Trash/files/a': 'a', 'Trash/info': null }));
  for (let times = 0; times < 2; times++) {
    const { entries, problems } = await trash.list([]);
    expect(entries).toHaveLength(1);
    expect(problems.map(sentence)).toEqual([expect.stringMatching(/\/mnt\/silent.*does not answer/)]);
  }
  expect(askedCount).toBe(1);
});
