import fs from 'node:fs';
import { expect, test } from 'vitest';
import { linkInto } from '../../../electron/ipc/links';
import { startJobs } from '../../support/jobs';

test('links are relative in a share, absolute in the guest, and never cross between them', async () => {
  const tree = { 'a.txt': 'a', 'deep/er': null, shortcut: { link: 'deep/er' } };
  const { place, disk } = await startJobs({ tree, guest: { 'b.txt': 'b' } });
  const link = async (folder: string, source: string) => linkInto(await place(folder), await place(source));

  expect(await link('share:/shortcut', 'share:/a.txt')).toBe('a.txt');
  expect(fs.readlinkSync(disk('share:/deep/er/a.txt'))).toBe('../../a.txt');
  expect(await link('.', 'b.txt')).toBe('b (2).txt');
  expect(fs.readlinkSync(disk('b (2).txt'))).toBe(disk('b.txt'));
  await expect(link('.', 'share:/a.txt')).rejects.toMatchObject({ code: 'EXDEV' });
});
