import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '../support/window';

const numbered = (count: number) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`file ${index + 1}.txt`, '']));

test('shows a share beside the home folder, in natural order with folders first', async ({ browse }) => {
  const share = { 'b 10.txt': 'x', 'b 9.txt': 'xxx', 'Ä.md': 'xx', zoo: null, '.hidden': '' };
  const gangway = await browse({ share, home: { 'notes.txt': '' } });
  const { page, left, right } = gangway;
  await expect(left.names).toHaveText(['zoo', 'Ä.md', 'b 9.txt', 'b 10.txt']);
  await expect(right.names).toHaveText(['notes.txt']);
  await expect(page.getByRole('contentinfo')).toContainText('4 items, 1 hidden');
  await expect(page.getByRole('navigation')).toContainText(/share.*free/);
  await expect(page.getByText('Demo')).toHaveCount(0);
  await gangway.expectAccessible();

  await left.grid.getByRole('columnheader', { name: 'Size' }).click();
  await expect(left.names).toHaveText(['zoo', 'b 10.txt', 'Ä.md', 'b 9.txt']);
  await left.grid.getByRole('columnheader', { name: 'Size' }).click();
  await expect(left.names).toHaveText(['zoo', 'b 9.txt', 'Ä.md', 'b 10.txt']);
  await left.contextMenu(undefined, 'Sort By', 'Type');
  await expect(left.names).toHaveText(['zoo', 'b 10.txt', 'b 9.txt', 'Ä.md']);
  await page.keyboard.press('Control+H');
  await expect(left.name('.hidden')).toBeVisible();
});

test('goes in, back, forward and up, and finds its place again', async ({ browse }) => {
  const { page, left } = await browse({ share: { 'a/b/c.txt': '', 'z/last.txt': '', ...numbered(100) } });
  await left.open('a');
  await left.open('b');
  await expect(left.names).toHaveText(['c.txt']);
  await expect(page).toHaveTitle('b – Gangway');
  await left.root.getByRole('button', { name: 'Up', exact: true }).click();
  await expect(left.selectedNames).toHaveText(['b']);
  await left.root.getByRole('button', { name: 'Back' }).click();
  await left.expectAt('share:/a/b');
  await left.root.getByRole('button', { name: 'Forward' }).click();
  await left.expectAt('share:/a');
  await left.root.getByRole('button', { name: 'share' }).click();
  await left.expectAt('share:/');

  await page.keyboard.press('End');
  await page.keyboard.press('Alt+Home');
  await expect(left.root.getByText('This folder is empty')).toBeVisible();
  await page.keyboard.press('Alt+ArrowLeft');
  await expect(left.selectedNames).toHaveText(['file 100.txt']);
  await expect(left.name('file 100.txt')).toBeInViewport();
  await page.keyboard.press('Alt+ArrowUp');
  await left.root.getByRole('button', { name: /^share/ }).click();
  await left.expectAt('share:/');
});

test('takes a typed location, completes it, and says what is wrong with one', async ({ browse }) => {
  const gangway = await browse({ share: { 'Photos/2024/a.jpg': '', Projects: null }, home: { 'in/x': '' } });
  const { page, left, home } = gangway;
  const field = page.getByRole('combobox', { name: 'Location' });
  const type = async (text: string) => {
    await page.keyboard.press('Control+L');
    await field.fill(text);
  };
  await type('SHARE:/p');
  await expect(page.getByRole('option')).toHaveText(['Photos', 'Projects']);
  await gangway.expectAccessible();
  await gangway.review('path');
  await page.keyboard.press('Tab');
  await expect(page.getByRole('option')).toHaveText(['2024']);
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await left.expectAt('share:/Photos/2024');

  await type('../nowhere');
  await page.keyboard.press('Enter');
  await expect(left.root.getByRole('alert')).toContainText('It does not exist.');
  await field.fill('shore:/');
  await page.keyboard.press('Enter');
  await expect(left.root.getByRole('alert')).toContainText('The host has no share named shore. It offers share.');
  await field.fill('~/in/x');
  await page.keyboard.press('Enter');
  await left.expectAt(join(home, 'in'));
  await expect(left.selectedNames).toHaveText(['x']);
  await expect(left.grid).toBeFocused();
});

test('selects by mouse and by rubber band', async ({ browse }) => {
  const { page, left } = await browse({ share: { a: '1', b: '22', c: '', d: '', e: '' } });
  await left.select('a', 'b');
  await expect(page.getByRole('contentinfo')).toContainText('2 of 5 selected (3 B)');
  await left.name('d').click({ modifiers: ['Shift'] });
  await expect(left.selectedNames).toHaveText(['b', 'c', 'd']);
  await left.name('c').click({ modifiers: ['Control'] });
  await expect(left.selectedNames).toHaveText(['b', 'd']);
  await left.name('d').click();
  await expect(left.selectedNames).toHaveText(['d']);

  const { x, y, height } = (await left.row('c').boundingBox())!;
  await page.mouse.move(x + 200, y + 6 * height);
  await page.mouse.down();
  await page.mouse.move(x + 100, y + height / 2, { steps: 3 });
  await page.mouse.up();
  await expect(left.selectedNames).toHaveText(['c', 'd', 'e']);
  await left.clickBlank();
  await expect(left.selectedNames).toHaveCount(0);
});

test('scrolls while the rubber band is held past the edge', async ({ browse }) => {
  const { page, left } = await browse({ share: numbered(200) });
  const { x, y } = (await left.row('file 1.txt').boundingBox())!;
  const grid = (await left.grid.boundingBox())!;
  await page.mouse.move(x + 200, y + 10);
  await page.mouse.down();
  await page.mouse.move(x + 180, grid.y + grid.height + 200, { steps: 3 });
  await expect(page.getByRole('contentinfo')).toContainText('200 of 200 selected');
  await page.mouse.up();
});

test('works by keyboard alone', async ({ browse }) => {
  const gangway = await browse({ share: { 'deep/inner.txt': '', apple: '', apricot: '', Éclair: '', fig: '' } });
  const { page, left, right } = gangway;
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await expect(left.grid).toBeFocused();
  await press('ArrowDown', 'ArrowDown', 'Shift+ArrowDown', 'Control+ArrowDown', 'Control+ArrowDown', 'Control+Space');
  await expect(left.selectedNames).toHaveText(['apple', 'apricot', 'fig']);
  await press('Control+Shift+I');
  await expect(left.selectedNames).toHaveText(['deep', 'Éclair']);
  await press('Escape', 'e');
  await expect(left.selectedNames).toHaveText(['Éclair']);
  await press('Home', 'a', 'a');
  await expect(left.selectedNames).toHaveText(['apricot']);
  await press('Control+A');
  await expect(left.selectedNames).toHaveCount(5);

  await press('Home', 'Shift+F10');
  await expect(page.getByRole('menuitem', { name: 'Open', exact: true })).toBeFocused();
  await gangway.expectAccessible();
  await gangway.review('context-menu');
  await press('Enter');
  await expect(left.names).toHaveText(['inner.txt']);
  await press('Backspace');
  await expect(left.selectedNames).toHaveText(['deep']);

  await press('Tab');
  await expect(right.grid).toBeFocused();
  await press('F6');
  await expect(left.grid).toBeFocused();
  await press('F10');
  await expect(page.getByRole('menuitem', { name: 'File' })).toBeFocused();
  await press('ArrowRight');
  await expect(page.getByRole('menuitem', { name: 'New Tab', exact: true })).toBeVisible();
  await gangway.review('main-menu');
  await press('Escape');
  await expect(left.grid).toBeFocused();

  await press('F1');
  await expect(page.getByRole('dialog', { name: 'Keyboard Shortcuts' })).toContainText(/Rename\s*F2/);
  await gangway.expectAccessible();
  await gangway.review('shortcuts');
  await press('Escape');
  await expect(left.grid).toBeFocused();
});

test('the main menu closes by its own button, and gives the focus back', async ({ browse }) => {
  const { page, left } = await browse();
  await page.getByRole('button', { name: 'Main Menu' }).click();
  await expect(page.getByRole('menu')).toBeVisible();
  await page.getByRole('button', { name: 'Main Menu' }).click();
  await expect(page.getByRole('menu')).toHaveCount(0);
  await expect(left.grid).toBeFocused();
});

test('filters as one types, and acts only on what is shown', async ({ browse }) => {
  const gangway = await browse({ share: { ['Cafe\u0301.txt']: '', 'cake.md': '', 'tea.txt': '' } });
  const { page, left } = gangway;
  await left.select('cake.md');
  await page.keyboard.press('/');
  await page.getByRole('textbox', { name: 'Filter' }).pressSequentially('café');
  await expect(left.names).toHaveText(['Cafe\u0301.txt']);
  await expect(page.getByRole('contentinfo')).toContainText('1 of 3 items');
  await page.getByRole('textbox', { name: 'Filter' }).fill('*.txt');
  await expect(left.names).toHaveText(['Cafe\u0301.txt', 'tea.txt']);
  await page.getByRole('textbox', { name: 'Filter' }).fill('coffee');
  await expect(left.root.getByText('No name matches')).toBeVisible();
  await gangway.review('filter');
  await page.keyboard.press('Escape');
  await expect(left.names).toHaveCount(3);
  await expect(left.grid).toBeFocused();
});

test('has tabs that keep their own folder, and one pane or two', async ({ browse }) => {
  const { page, left, right } = await browse({ share: { 'a/1': '', 'b/2': '' } });
  const tabs = page.getByRole('tab');
  await left.name('a').click({ button: 'middle' });
  await left.contextMenu('b', 'Open in New Tab');
  await expect(tabs).toHaveText(['share', 'a', 'b']);
  await expect(left.names).toHaveText(['2']);
  await expect(right.root).toHaveCount(0);
  await page.keyboard.press('F3');
  await expect(right.root.getByText('This folder is empty')).toBeVisible();
  await page.keyboard.press('Control+Shift+Tab');
  await expect(left.names).toHaveText(['1']);
  await expect(left.grid).toBeFocused();
  await page.keyboard.press('Control+W');
  await expect(tabs).toHaveText(['share', 'b']);
  await page.keyboard.press('Control+W');
  await page.keyboard.press('Control+W');
  await expect(left.names).toHaveText(['a', 'b']);
});

test('shows where links lead, and never follows one out of the share', async ({ browse }) => {
  const share = { 'real/x': '', near: { link: 'real' }, out: { link: '/etc' }, void: { link: 'nothing' } };
  const gangway = await browse({ share });
  const { page, left } = gangway;
  await expect(left.row('out')).toContainText('outside the share');
  await expect(left.row('void')).toContainText('broken');
  await expect(left.names).toHaveText(['near', 'real', 'out', 'void']);
  await left.open('out');
  await expect(page.getByRole('alert')).toContainText('It is a link to /etc, which is outside the share.');
  await gangway.expectAccessible();
  await gangway.review('links');
  await left.open('near');
  await expect(left.names).toHaveText(['x']);
});

test('draws only the rows in sight, as details and as thumbnails', async ({ browse }) => {
  const gangway = await browse({ share: numbered(5000) });
  const { page, left } = gangway;
  await expect(left.grid).toHaveAttribute('aria-rowcount', '5001');
  expect(await left.names.count()).toBeLessThan(80);
  await left.grid.evaluate((grid) => grid.scrollTo(0, grid.scrollHeight / 2));
  await left.select('file 2510.txt');
  await page.keyboard.press('Control+2');
  await expect(left.grid.getByRole('columnheader')).toHaveCount(0);
  await expect(left.name('file 2510.txt')).toBeInViewport();
  await page.keyboard.press('ArrowRight');
  await expect(left.selectedNames).toHaveText(['file 2511.txt']);
  await page.keyboard.press('End');
  await expect(left.name('file 5000.txt')).toBeInViewport();
  expect(await left.names.count()).toBeLessThan(80);
  await gangway.expectAccessible();
  await gangway.review('thumbnails');
});

test('shows any name as text, and tells of one that is not UTF-8', async ({ browse }) => {
  const markup = '<img src=x onerror=alert(1)>';
  const gangway = await browse({ home: { [markup]: '', 'two\nlines': '', 'photo\u202egpj.sh': '' } });
  const { page, right, home } = gangway;
  fs.writeFileSync(Buffer.concat([Buffer.from(`${home}/caf`), Buffer.from([0xe9])]), '');
  await expect(right.names).toHaveText([markup, 'photo\ufffdgpj.sh', 'two↵lines']);
  await right.root.getByRole('button', { name: 'Details' }).click();
  await expect(page.getByRole('dialog')).toContainText('not valid UTF-8');
  await gangway.review('bad-names');
});

test("takes a user's .asar file for a file", async ({ browse }) => {
  const { left, right } = await browse({ share: { 'app.asar': 'no archive' }, home: { 'lib.asar': 'nor this one' } });
  await expect(left.row('app.asar')).toContainText('10 B');
  await expect(right.row('lib.asar')).toContainText('12 B');
});
