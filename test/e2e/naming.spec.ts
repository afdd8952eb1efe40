import { readTree } from '../support/host-folders';
import { expect, test } from '../support/window';

test('renames in place, keeping the extension and the selection', async ({ browse }) => {
  const gangway = await browse({ share: { 'draft.tar.gz': 'data', 'other.txt': 'other' } });
  const { page, left, shareFolder } = gangway;
  await left.select('draft.tar.gz');
  await page.keyboard.press('F2');
  await gangway.expectAccessible();
  await gangway.review('rename');
  await page.keyboard.type('résumé 履歴');
  await page.keyboard.press('Enter');
  await expect(left.selectedNames).toHaveText(['résumé 履歴.tar.gz']);
  await expect(left.grid).toBeFocused();
  expect(readTree(shareFolder)).toEqual({ 'résumé 履歴.tar.gz': 'data', 'other.txt': 'other' });

  await page.keyboard.press('Control+Z');
  await expect(left.names).toHaveText(['draft.tar.gz', 'other.txt']);
  expect(readTree(shareFolder)).toEqual({ 'draft.tar.gz': 'data', 'other.txt': 'other' });
});

test('never renames over another entry, and keeps the refused name to be mended', async ({ browse }) => {
  const { page, right, home } = await browse({ home: { a: 'A', b: 'B', c: 'C' } });
  const field = page.getByRole('textbox', { name: 'New name' });
  await right.contextMenu('a', 'Rename');
  await field.fill('b');
  await field.press('Enter');
  await expect(page.getByRole('alert')).toContainText('already exists');
  await field.fill('x/y');
  await field.press('Enter');
  await expect(page.getByText('A name cannot contain a slash.')).toBeVisible();
  await field.press('Escape');
  await expect(field).toHaveCount(0);
  expect(readTree(home)).toEqual({ a: 'A', b: 'B', c: 'C' });

  await page.keyboard.press('F2');
  await field.fill('z');
  await right.select('c');
  await expect(right.names).toHaveText(['b', 'c', 'z']);
  await expect(right.selectedNames).toHaveText(['c']);
  expect(readTree(home)).toEqual({ z: 'A', b: 'B', c: 'C' });
});

test('makes a folder, a file and a link', async ({ browse }) => {
  const gangway = await browse({ share: { 'New Folder': null, 'taken.txt': 'mine' } });
  const { page, left, shareFolder } = gangway;
  const name = page.getByRole('dialog').getByLabel('Name');
  await page.keyboard.press('Control+Shift+N');
  await expect(name).toHaveValue('New Folder (2)');
  await page.keyboard.press('Enter');
  await expect(left.selectedNames).toHaveText(['New Folder (2)']);

  await left.contextMenu(undefined, 'New File…');
  await expect(name).toBeFocused();
  await page.keyboard.type('taken\n');
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('already exists');
  await gangway.expectAccessible();
  await gangway.review('new-file');
  await name.fill('fresh.txt');
  await page.getByRole('button', { name: 'Create' }).click();
  await expect(left.selectedNames).toHaveText(['fresh.txt']);

  await gangway.menu('File', 'New Link…');
  await expect(page.getByLabel('Points to')).toHaveValue('fresh.txt');
  await page.keyboard.type('shortcut\n');
  await expect(left.row('shortcut')).toContainText('→ fresh.txt');
  expect(readTree(shareFolder)).toEqual({
    'New Folder': null,
    'New Folder (2)': null,
    'taken.txt': 'mine',
    'fresh.txt': '',
    shortcut: { link: 'fresh.txt' },
  });
});
