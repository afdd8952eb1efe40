import { expect, test } from 'vitest';
import { LostWrites, lostWriteOf } from '../../../electron/app/lost-writes';
import { FsError } from '../../../electron/base/errors';
import { temporaryFolder } from '../../support/host';

const lossOf = (path: string) =>
  lostWriteOf({ kind: 'unwritten', sizeBytes: 1, error: new FsError('ENOSPC', { operation: 'write', path }) });

test('the record holds the latest hundred, counts the rest, and dismisses only what was seen', async () => {
  const folder = temporaryFolder();
  const [one, other] = [0, 1].map(() => new LostWrites(folder, (notice) => expect.fail(notice.message)));
  for (let index = 0; index < 103; index++) await (index % 2 ? one : other).add(lossOf(`s:/${index}`));
  const { writes, omitted } = await one.read();
  expect([writes.length, writes[0].path, writes[99].path, omitted]).toEqual([100, 's:/102', 's:/3', 3]);

  await other.add(lossOf('s:/late'));
  await one.dismiss({ ids: writes.map(({ id }) => id), omitted });
  expect((await other.read()).writes).toMatchObject([{ path: 's:/late' }]);
});
