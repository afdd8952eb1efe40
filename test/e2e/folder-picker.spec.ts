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

test('the picker reaches every folder of a large one, and draws only those in sight', async ({ browse }) => {
  const many = Object.fromEntries(Array.from({ length: 1100 }, (_, index) => [`many/${index}`, null]));
  const g = await browse({ share: { ...many, 'many/zebra': null }, home: { 'a.txt': 'a' } });
  const dialog = g.page.getByRole('dialog');
  const folders = dialog.getByRole('listbox', { name: 'Folders' }).getByRole('option');
  await g.right.contextMenu('a.txt', 'Copy To…');
  await folders.filter({ hasText: 'many' }).dblclick();
  await expect(folders.first()).toHaveText('0');
  await g.page.keyboard.press('z');
  await expect(dialog.getByRole('textbox', { name: 'Folder', exact: true })).toHaveValue('share:/many/zebra');
  await expect(folders.filter({ hasText: 'zebra' })).toBeInViewport();
  expect(await folders.count()).toBeLessThan(100);
  await g.expectAccessible();
  await g.review('copy-to-many');
  await g.page.keyboard.press('Escape');
});

test('Save As reads a path in the name as the path bar would', async ({ browse }) => {
  const g = await browse({ share: { 'a.txt': 'text' } });
  await g.left.open('a.txt');
  await g.page.locator('.cm-content').click();
  await g.page.keyboard.press('Control+Shift+S');
  await g.page.getByRole('textbox', { name: 'Name', exact: true }).fill('~/b.txt');
  await g.page.keyboard.press('Enter');
  await expect.poll(() => readTree(g.home)).toEqual({ 'b.txt': 'text' });
});
