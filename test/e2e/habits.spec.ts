// What hands that know other file managers expect.
import { readTree } from '../support/host-folders';
import { reshare } from '../support/transfers';
import { expect, test } from '../support/window';

test('Tab goes round the panes, and Shift+Tab reaches the rest of the window', async ({ browse }) => {
  const { page, left, right } = await browse({ share: { a: '' }, home: { b: '' } });
  await expect(left.grid).toBeFocused();
  for (const pane of [right, left, right, left]) {
    await page.keyboard.press('Tab');
    await expect(pane.grid).toBeFocused();
    await expect(pane.root).toHaveAttribute('aria-current', 'true');
  }
  await page.keyboard.press('Alt+S');
  await expect(left.root.locator('[data-pane-focus]')).toBeFocused();
  await page.keyboard.press('Tab');
  await expect(left.root.getByRole('button', { name: /^share/ })).toBeFocused();
  await page.keyboard.press('Tab');
  await expect(right.grid).toBeFocused();

  const unreached = new Set([
    page.getByRole('separator'),
    page.getByRole('navigation').getByRole('button', { name: 'Trash' }),
    page.getByRole('tab'),
    page.getByRole('button', { name: 'Main Menu' }),
    page.getByRole('contentinfo').getByRole('button', { name: 'Transfers' }),
  ]);
  for (let presses = 0; presses < 30 && unreached.size > 0; presses++) {
    await page.keyboard.press('Shift+Tab');
    for (const stop of unreached)
      if (await stop.evaluate((one) => one === document.activeElement)) unreached.delete(stop);
  }
  expect([...unreached].map(String)).toEqual([]);
});

test('the cursor lands on the entry after those that were deleted', async ({ browse }) => {
  const { page, left } = await browse({ share: Object.fromEntries([...'abcdefg'].map((name) => [name, ''])) });
  const cursor = left.grid.locator('.cursor .name');
  async function remove(names: string[], remaining: string): Promise<void> {
    await left.select(...names);
    await page.keyboard.press('Shift+Delete');
    await page.getByRole('alertdialog').getByRole('button', { name: 'Delete' }).click();
    await expect(left.names).toHaveText([...remaining]);
  }
  await remove(['b', 'c', 'd'], 'aefg');
  await expect(cursor).toHaveText('e');
  await expect(left.row('e')).toHaveCSS('outline-style', 'solid');
  await remove(['a', 'g'], 'ef');
  await expect(cursor).toHaveText('f');
});

test('a taken name gets a note at its field, and a free one', async ({ browse }) => {
  const g = await browse({ share: { 'a.txt': 'A', 'A.txt': 'big A', 'b.txt': 'B', box: null } });
  const { page, left } = g;
  const messages = page.getByRole('region', { name: 'Messages' });
  const field = page.getByRole('textbox', { name: 'New name' });
  await left.select('a.txt');
  await page.keyboard.press('F2');
  await field.fill('box');
  await expect(field).toHaveAccessibleDescription(/A folder with that name already exists/);
  await field.fill('A.txt');
  await field.press('Enter');
  await expect(field).toHaveAccessibleDescription(/A file with that name already exists/);
  await field.fill('b.txt');
  await expect(page.getByRole('alert')).toContainText('b (2).txt');
  await expect(messages).toHaveText('');
  await g.review('rename-taken');
  await field.press('Tab');
  await field.press('Enter');
  await expect(left.selectedNames).toHaveText(['b (2).txt']);

  for (const keys of ['Control+Shift+N', 'Control+N', 'Control+Shift+L']) {
    await page.keyboard.press(keys);
    const name = page.getByRole('dialog').getByLabel('Name');
    await name.fill('box');
    await expect(name).toHaveAccessibleDescription(/already exists.*box \(2\)/);
    await g.review('new-taken');
    await page.keyboard.press('Escape');
    await expect(name).toHaveCount(0);
  }
  expect(readTree(g.shareFolder)).toEqual({ 'b (2).txt': 'A', 'A.txt': 'big A', 'b.txt': 'B', box: null });
});

test('a closed tab comes back where it stood, with its history and its place', async ({ browse }) => {
  const files = Object.fromEntries(Array.from({ length: 100 }, (_, index) => [`a/long/${index}`, '']));
  const { page, left } = await browse({ share: { ...files, b: null, 'note.txt': 'x' } });
  const tabs = page.getByRole('tab');
  for (const name of ['a', 'b']) await left.name(name).click({ button: 'middle' });
  await tabs.nth(1).click();
  await left.open('long');
  await left.expectAt('share:/a/long');
  await page.keyboard.press('End');
  await page.keyboard.press('Shift+ArrowUp');
  await page.keyboard.press('Control+W');
  await left.open('note.txt');
  await expect(tabs).toHaveText(['share', 'b', 'note.txt']);
  await page.keyboard.press('Control+W');
  await left.open('note.txt');
  await expect(tabs).toHaveCount(3);

  // The first finds its file open already.
  await page.keyboard.press('Control+Shift+T');
  await page.keyboard.press('Control+Shift+T');
  await expect(tabs).toHaveText(['share', 'long', 'b', 'note.txt']);
  await expect(left.selectedNames).toHaveText(['98', '99']);
  await expect(left.name('99')).toBeInViewport();
  await page.keyboard.press('Alt+ArrowLeft');
  await left.expectAt('share:/a');

  await page.keyboard.press('Control+F');
  await page.getByRole('tabpanel').getByLabel('Name', { exact: true }).fill('99');
  await page.keyboard.press('Control+W');
  await expect(tabs).toHaveCount(4);
  await page.keyboard.press('Control+Shift+T');
  await expect(page.getByRole('option')).toHaveText([/^99/]);
});

test('hides what Windows and macOS leave in folders, and still copies and deletes it', async ({ browse }) => {
  const litter = ['Thumbs.db', 'DESKTOP.INI', '.DS_Store', '._photo.raw', 'ehthumbs.db', '~$report.docx'];
  const album = Object.fromEntries([...litter, 'photo.raw', 'thumbs.db.txt'].map((name) => [`album/${name}`, name]));
  const g = await browse({ share: album });
  const { page, left, right } = g;
  await left.open('album');
  await expect(left.names).toHaveText(['photo.raw', 'thumbs.db.txt']);
  await expect(page.getByRole('contentinfo')).toContainText('2 items, 6 hidden');
  await page.keyboard.press('Control+H');
  await expect(left.names).toHaveCount(8);
  await page.keyboard.press('Control+H');

  await page.keyboard.press('Alt+ArrowUp');
  await left.contextMenu('album', 'Download');
  await expect(page.getByText(/^Copied “album”/).first()).toBeVisible();
  expect(readTree(g.home)).toEqual(album);
  await expect(right.names).toHaveText(['album']);
  await left.contextMenu('album', 'Delete Permanently…');
  await page.getByRole('alertdialog').getByRole('button', { name: 'Delete' }).click();
  await expect(left.names).toHaveCount(0);
  expect(readTree(g.shareFolder)).toEqual({});
});

test('a read-only share says why it cannot be changed', async ({ launch }) => {
  const g = await launch({
    ownHost: {},
    share: { a: 'a' },
    home: { b: 'b' },
    args: ({ hostWords }) => [...hostWords, '-o', 'ro'],
    prepare(one) {
      reshare(one, { readOnly: true });
      one.host.addShare({ name: 'writable', directory: one.shareFolder });
    },
  });
  const { page, left, right } = g;
  const message = page.getByRole('region', { name: 'Messages' }).getByRole('status');
  async function expectRefusal(what: string): Promise<void> {
    await expect(message, what).toContainText(/“share” is read-only.*The host shares it that way/);
    await page.keyboard.press('Escape');
    await expect(message).toHaveCount(0);
  }
  await expect(left.root.getByText('Read-only')).toBeVisible();
  await left.select('a');
  const changing = ['Delete', 'Shift+Delete', 'F2', 'Control+X', 'Control+V', 'Control+Shift+V', 'Shift+F5'];
  for (const keys of [...changing, 'Control+N', 'Control+Shift+N', 'Control+Shift+L']) {
    await page.keyboard.press(keys);
    await expectRefusal(keys);
  }
  const trash = page.getByRole('navigation').getByRole('button', { name: 'Trash' });
  for (const [from, entry, to] of [
    [right, 'b', left.grid],
    [left, 'a', trash],
  ] as const) {
    await from.name(entry).hover();
    await page.mouse.down();
    await from.grid.hover();
    await to.hover();
    await page.mouse.up();
    await expectRefusal(`dropping ${entry}`);
  }
  await page.keyboard.press('F2');
  await left.name('a').click({ button: 'right' });
  await expect(page.getByRole('menuitem', { name: 'Rename' })).toContainText('Read-only share');
  await g.review('read-only');
  await page.keyboard.press('Escape');
  await left.goTo('writable:/');
  await expect(left.root.getByText('Read-only')).toBeVisible();
  await page.keyboard.press('Control+N');
  await expect(message.last()).toContainText(/“writable” is read-only.*Share Settings/);
  expect(readTree(g.shareFolder)).toEqual({ a: 'a' });
});
