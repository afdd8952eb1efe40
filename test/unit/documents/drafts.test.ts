import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Drafts } from '../../../electron/documents/text/drafts';
import { readTree, temporaryFolder } from '../../support/host';

const location = { share: 'work', path: '/a.txt' };
const format = { encoding: 'shift_jis', byteOrderMark: false, spellings: { 纊: 'ed40' } } as const;
const draft = { location, base: 'ab', format, text: 'one\r\n\udcff纊\r' };

/** As version 1 wrote it. Every later release must open this. */
const NAME = '1b889a5260f2a2884de219239ba78a8f.json';
const VERSION_1 = String.raw`{"version":1,"location":{"share":"work","path":"/a.txt"},"base":"ab",
  "format":{"encoding":"shift_jis","byteOrderMark":false,"spellings":{"纊":"ed40"}},"text":"one\r\n\udcff纊\r"}`;

function draftsIn(folder: string) {
  const notices: string[] = [];
  return { drafts: new Drafts(folder, ({ message }) => notices.push(message)), notices };
}

test('a draft is private, and is found whole by the next run until it is discarded', async () => {
  const folder = join(temporaryFolder(), 'drafts');
  expect(await draftsIn(folder).drafts.locations()).toEqual([]);
  await draftsIn(folder).drafts.keep(draft);
  expect(fs.statSync(join(folder, NAME)).mode & 0o777).toBe(0o600);

  const { drafts } = draftsIn(folder);
  expect([await drafts.locations(), await drafts.read(location)]).toEqual([[location], draft]);
  expect(await drafts.read({ ...location, share: null })).toBeUndefined();
  await Promise.all([drafts.keep(draft), drafts.discard(location)]);
  expect(await drafts.locations()).toEqual([]);
});

test('opens a draft of version 1', async () => {
  expect(await draftsIn(temporaryFolder({ [NAME]: VERSION_1 })).drafts.read(location)).toEqual(draft);
});

test.each([
  ['newer', VERSION_1.replace('"version":1', '"version":2')],
  ['damaged', VERSION_1.slice(0, -9)],
])('a %s draft is reported and never overwritten', async (kind, stored) => {
  const folder = temporaryFolder({ [NAME]: stored });
  const { drafts, notices } = draftsIn(folder);
  expect(await drafts.locations()).toEqual([]);
  await Promise.allSettled([drafts.keep(draft), drafts.discard(location)]);
  expect(notices[0]).toContain(kind);
  expect(Object.values(readTree(folder))).toContain(stored);
});
