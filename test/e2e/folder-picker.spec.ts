import { readTree } from '../support/host-folders';
import { button } from '../support/transfers';
import { expect, test } from '../support/window';

test('Copy To opens folders on a double click, makes one, and is worked by keyboard', async ({ browse }) => {
  const share = { 'work/2024/spring': null, 'work/10 old': null, 'work/file': '', shortcut: { link: 'work' } };
  const g = await browse({ share, home: { 'a.txt': 'a' } });
  const { keyboard } = g.page;
  const dialog = g.page.getByRole('dialog');
  const path = dialog.getByRole('textbox', { name: 'Folder', exact: true });
  const folders = dialog.getByRole('listbox', { name: 'Folders' }).getByRole('option');
  const places = dialog.getByRole('listbox', { name: 'Places' });
  await g.right.contextMenu('a.txt', 'Copy To…');

  await expect(folders).toHaveText(['shortcut', 'work']);
  await folders.filter({ hasText: 'work' }).dblclick();
  await expect(folders).toHaveText(['10 old', '2024']);
  await expect(path).toHaveValue('share:/work');
  await expect(places.getByRole('option', { selected: true })).toHaveText('share');
  await keyboard.type('20');
  await expect(path).toHaveValue('share:/work/2024');
  await g.expectAccessible();
  await g.review('copy-to');
  await keyboard.press('Enter');
  await expect(folders).toHaveText(['spring']);

  await keyboard.press('Control+Shift+N');
  await keyboard.type('spring\n');
  await expect(dialog.getByRole('alert')).toContainText('already exists');
  await g.review('copy-to-new-folder');
  await keyboard.press('Escape');
  await keyboard.press('Backspace');
  await expect(path).toHaveValue('share:/work');
  await button(dialog, 'New Folder').click();
  await keyboard.type('autumn\n');
  await expect(dialog).toContainText('There are no folders in it.');
  await g.expectAccessible();
  await keyboard.press('Enter');
  await expect.poll(() => readTree(g.shareFolder)).toEqual({ ...share, 'work/autumn/a.txt': 'a' });

  await g.right.contextMenu('a.txt', 'Move To…');
  await places.getByRole('option', { name: 'Home' }).click();
  await expect(path).toHaveValue(g.home);
  await keyboard.press('Home');
  await folders.filter({ hasText: 'work' }).click();
  await button(dialog, 'Move').click();
  await expect.poll(() => readTree(g.home)).toEqual({});
  expect(readTree(g.shareFolder)['work/a.txt']).toBe('a');
});
