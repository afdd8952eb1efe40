import fs from 'node:fs';
import { join } from 'node:path';
import { readTree, removeTree } from '../support/host-folders';
import { button, report } from '../support/transfers';
import { expect, test } from '../support/window';

const SHARE_TRASH = `.Trash-${process.getuid?.()}`;

test('trashes on a share and in the guest, restores, and empties, by keyboard alone', async ({ browse }) => {
  const g = await browse({ share: { 'album/song.ogg': 'song', 'notes.txt': 'notes' }, home: { 'draft.md': 'draft' } });
  const { keyboard } = g.page;
  const guestTrash = join(g.env.XDG_DATA_HOME, 'Trash');
  removeTree(guestTrash);

  await g.left.focus();
  await keyboard.press('Control+A');
  await keyboard.press('Delete');
  await expect(report(g, 'Moved 2 items to the trash')).toBeVisible();
  expect(readTree(join(g.shareFolder, SHARE_TRASH, 'files'))).toEqual({
    'album/song.ogg': 'song',
    'notes.txt': 'notes',
  });
  await keyboard.press('F6');
  await keyboard.press('d');
  await keyboard.press('Delete');
  await expect(report(g, 'Moved “draft.md” to the trash')).toBeVisible();
  expect(readTree(join(guestTrash, 'files'))).toEqual({ 'draft.md': 'draft' });

  await keyboard.press('Alt+T');
  const list = g.page.getByRole('listbox', { name: 'Trash' });
  await expect(list.locator('.name')).toHaveCount(3);
  await expect(list).toBeFocused();
  await keyboard.press('Home');
  const names = await list.locator('.name').allTextContents();
  for (let row = 0; row < names.indexOf('album'); row++) await keyboard.press('ArrowDown');
  await expect(list.getByRole('option', { selected: true })).toContainText(/album\s*share:\//);
  await g.expectAccessible();
  await g.review('trash');
  await keyboard.press('Enter');
  await expect(list.locator('.name')).toHaveCount(2);
  expect(readTree(join(g.shareFolder, 'album'))).toEqual({ 'song.ogg': 'song' });

  await keyboard.press('Home');
  await keyboard.press('Delete');
  await button(g.page.getByRole('alertdialog', { name: /^Delete “(draft.md|notes.txt)” permanently/ }), 'Delete').press(
    'Enter',
  );
  await expect(list.locator('.name')).toHaveCount(1);
  await g.page.getByRole('button', { name: 'Empty Trash…' }).press('Enter');
  await button(g.page.getByRole('alertdialog'), 'Empty Trash').press('Enter');
  await expect(g.page.getByText('The trash is empty')).toBeVisible();
  await g.review('trash-empty');
  for (const trash of [guestTrash, join(g.shareFolder, SHARE_TRASH)])
    expect(readTree(trash)).toEqual({ files: null, info: null });
});

test('undoes a trashing, and deletes for good only when told twice', async ({ browse }) => {
  const g = await browse({ share: { 'keep.txt': 'keep', 'tree/leaf': 'leaf' } });
  const { keyboard } = g.page;
  await g.left.contextMenu('keep.txt', 'Move to Trash');
  await expect(g.left.names).toHaveText(['tree']);
  await keyboard.press('Control+Z');
  await expect(g.left.names).toHaveText(['tree', 'keep.txt']);
  removeTree(join(g.shareFolder, SHARE_TRASH));

  await g.left.select('tree');
  const dialog = g.page.getByRole('alertdialog', { name: 'Delete “tree” permanently?' });
  await keyboard.press('Shift+Delete');
  await expect(button(dialog, 'Cancel')).toBeFocused();
  await keyboard.press('Enter');
  await keyboard.press('Shift+Delete');
  await expect(dialog).toBeVisible();
  expect(fs.existsSync(join(g.shareFolder, 'tree/leaf'))).toBe(true);
  await button(dialog, 'Delete').click();
  await expect(report(g, 'Deleted “tree”')).toBeVisible();
  expect(readTree(g.shareFolder)).toEqual({ 'keep.txt': 'keep' });
});

test('says beforehand that the delete is permanent where there can be no trash', async ({ browse }) => {
  const g = await browse({ share: { [SHARE_TRASH]: 'a file is in the way', 'a.txt': 'a' } });
  await g.left.select('a.txt');
  await g.page.keyboard.press('Delete');
  const dialog = g.page.getByRole('alertdialog', { name: 'Delete “a.txt” permanently?' });
  await expect(dialog).toContainText('There is no trash on its disk');
  await g.review('no-trash');
  expect(readTree(g.shareFolder)['a.txt']).toBe('a');
  await button(dialog, 'Delete').click();
  await expect.poll(() => fs.readdirSync(g.shareFolder)).toEqual([SHARE_TRASH]);
});
