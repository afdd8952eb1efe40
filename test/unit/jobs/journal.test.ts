import { expect, test } from 'vitest';
import { Journal } from '../../../electron/jobs/journal/journal';
import { listInterrupted } from '../../../electron/jobs/journal/recovery';
import { temporaryFolder } from '../../support/host';

test('listing unfinished transfers hides them neither from another listing nor from a resume', async () => {
  const home = { folder: temporaryFolder(), onNotice: (notice) => expect.fail(notice.message) };
  const item = { source: { share: null, path: '/a' }, target: { share: 'share', path: '/a' } };
  const running = await Journal.create(home, { kind: 'copy', items: [item], onConflict: 'fail' });
  await running.begin();
  expect([await listInterrupted(home), await Journal.adopt(home, running.tag)]).toEqual([[], undefined]);
  await running.release();

  const listings = () => Promise.all(Array.from({ length: 20 }, async () => (await listInterrupted(home)).length));
  expect(await listings()).toEqual(Array(20).fill(1));
  for (let round = 0; round < 20; round++) {
    const listing = listings();
    await Journal.readAll(home);
    const adopted = await Journal.adopt(home, running.tag);
    await Promise.all([listing, adopted?.release()]);
    expect(adopted).toBeDefined();
  }
});
