import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { readTree, type Tree } from '../support/host-folders';
import { expect, test } from '../support/window';

const PROJECT: Tree = {
  'Résumé 日本語 🚢/notes.txt': 'one\r\ntwo\n',
  'Résumé 日本語 🚢/cafe\u0301/Ελληνικά/данные.bin': randomBytes(5 * 1024 * 1024 + 17),
  'Résumé 日本語 🚢/cafe\u0301/empty file': '',
  'Résumé 日本語 🚢/空': null,
  'Résumé 日本語 🚢/latest': { link: 'notes.txt' },
};

test('copies a nested folder with Unicode names into a share and out again', async ({ launch }) => {
  const g = await launch({ share: { inbox: null }, home: PROJECT });
  const name = 'Résumé 日本語 🚢';
  const original = readTree(join(g.home, name), 'base64');
  fs.mkdirSync(join(g.home, 'back'));

  await g.left.open('inbox');
  await g.left.expectAt('share:/inbox');
  await g.right.select(name);
  await g.page.getByRole('button', { name: 'Copy to Other Pane' }).click();
  await expect(g.page.getByText(`Copied “${name}” to inbox`)).toBeVisible();
  expect(readTree(join(g.shareFolder, 'inbox', name), 'base64')).toEqual(original);

  await g.right.goTo(join(g.home, 'back'));
  await g.left.select(name);
  await g.page.keyboard.press('F5');
  await expect(g.page.getByText(`Copied “${name}” to back`)).toBeVisible();
  expect(readTree(join(g.home, 'back', name), 'base64')).toEqual(original);
  await expect(g.right.names).toHaveText([name]);
});
