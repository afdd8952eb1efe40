import { join } from 'node:path';
import { readTree } from '../support/host-folders';
import { button, drawerOf, sendAcross } from '../support/transfers';
import { expect, test } from '../support/window';

const ownHost = { windows: true };

test('asks for other names before a move starts, and undo brings the old ones back', async ({ launch }) => {
  const home = {
    'kit/12:30.txt': 'time',
    'kit/fine': 'fine',
    'kit/sub/why?': 'why',
    'kit/sub/nul': 'nul',
    'kit/sub/link': { link: '../12:30.txt' },
    'kit/sub/dangling': { link: 'gone.' },
  };
  const g = await launch({ ownHost, home });
  const question = g.page.getByRole('alertdialog');
  const field = question.getByRole('textbox');
  await g.right.select('kit');
  await sendAcross(g, 'Shift+F5');

  await expect(question).toContainText(/“12:30.txt” needs another name.*does not allow ":".*“12_30.txt”/);
  await expect(button(question, 'Replace Characters')).toBeFocused();
  await g.review('name');
  await field.fill('aux.txt');
  await expect(question).toContainText('for a device');
  await field.fill('FINE');
  await expect(question).toContainText('Another of these items has that name');
  await expect(button(question, 'Rename')).toBeDisabled();
  await g.expectAccessible();
  await g.review('name-refused');
  expect(readTree(g.shareFolder)).toEqual({});
  await field.fill('noon.txt');
  await expect(button(question, 'Rename')).toBeEnabled();
  await field.press('Enter');

  await question.getByLabel('Apply to all 2 such names').check();
  await button(question, 'Replace Characters').click();
  await expect(g.page.getByText(/3 renamed · 1 warning/)).toBeVisible();
  expect(readTree(join(g.shareFolder, 'kit'))).toEqual({
    'noon.txt': 'time',
    fine: 'fine',
    'sub/why_': 'why',
    'sub/nul_': 'nul',
    'sub/link': { link: '../noon.txt' },
    'sub/dangling': { link: 'gone.' },
  });

  if (!(await drawerOf(g).isVisible())) await g.menu('View', 'Transfers');
  await button(drawerOf(g), 'Details').click();
  await expect(g.page.getByRole('list', { name: 'Renamed' }).getByRole('listitem')).toHaveCount(3);
  await expect(g.page.getByRole('list', { name: 'Warnings' })).toContainText('leads through “gone.”');
  await g.review('summary-renamed');
  await button(g.page.getByRole('dialog'), 'Close').click();
  await button(drawerOf(g), 'Undo').click();
  await expect.poll(() => [readTree(g.home), readTree(g.shareFolder)]).toEqual([home, {}]);
});

test('offers a name that will do in a rename and for a new folder, and names the host', async ({ launch }) => {
  const g = await launch({ ownHost, share: { draft: 'data', what_: 'taken' } });
  const { page, left } = g;
  await left.select('draft');
  await page.keyboard.press('F2');
  await page.keyboard.type('what?\n');
  await expect(page.getByRole('alert')).toContainText(/does not allow "\?".*“what_ \(2\)”/);
  await g.review('rename-refused');
  await button(page.getByRole('alert'), 'Use “what_ (2)”').click();
  await expect(left.names).toHaveText(['what_', 'what_ (2)']);

  await page.keyboard.press('F2');
  const field = page.getByRole('textbox', { name: 'New name' });
  await field.fill('WHAT_');
  await expect(field).toHaveAccessibleDescription(/already exists/);
  await field.fill('What_ (2)');
  await field.press('Enter');
  await expect(left.names).toHaveText(['what_', 'What_ (2)']);

  await left.contextMenu(undefined, 'New Folder…');
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Name').fill('Acme Inc.');
  await expect(dialog.getByRole('alert')).toContainText('drops a dot');
  await page.keyboard.press('Enter');
  await g.expectAccessible();
  await g.review('new-folder-refused');
  await button(dialog, 'Use “Acme Inc_”').click();
  await page.keyboard.press('Enter');
  await expect(left.selectedNames).toHaveText(['Acme Inc_']);
  expect(readTree(g.shareFolder)).toEqual({ 'Acme Inc_': null, what_: 'taken', 'What_ (2)': 'data' });

  await g.menu('Share', 'Share Settings');
  await expect(page.getByRole('tabpanel')).toContainText(/System\s*Windows\s*Names\s*Letter case is ignored/);
  await g.review('host-kind');
});
