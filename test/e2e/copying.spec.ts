import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { readTree, type Tree } from '../support/host-folders';
import { button, drawerOf, report, sendAcross } from '../support/transfers';
import { expect, test } from '../support/window';

const PROJECT: Tree = {
  'Résumé 日本語 🚢/notes.txt': 'one\r\ntwo\n',
  'Résumé 日本語 🚢/cafe\u0301/Ελληνικά/данные.bin': randomBytes(5 * 1024 * 1024 + 17),
  'Résumé 日本語 🚢/cafe\u0301/empty file': '',
  'Résumé 日本語 🚢/空': null,
  'Résumé 日本語 🚢/latest': { link: 'notes.txt' },
};

test('copies a nested folder with Unicode names into a share and out again', async ({ browse }) => {
  const g = await browse({ share: { inbox: null }, home: { ...PROJECT, back: null } });
  const name = 'Résumé 日本語 🚢';
  const original = readTree(join(g.home, name), 'base64');

  await g.left.open('inbox');
  await g.left.expectAt('share:/inbox');
  await g.right.select(name);
  await g.page.getByRole('button', { name: 'Copy to Other Pane' }).click();
  await button(g.page.getByRole('dialog'), 'Copy').click();
  await expect(report(g, `Copied “${name}” to inbox`)).toBeVisible();
  expect(readTree(join(g.shareFolder, 'inbox', name), 'base64')).toEqual(original);

  await g.right.goTo(join(g.home, 'back'));
  await g.left.select(name);
  await sendAcross(g);
  await expect(report(g, `Copied “${name}” to back`)).toBeVisible();
  expect(readTree(join(g.home, 'back', name), 'base64')).toEqual(original);
  await expect(g.right.names).toHaveText([name]);
});

test('moves, copies to a chosen folder, downloads and undoes, by keyboard alone', async ({ browse }) => {
  const g = await browse({ share: { 'a.txt': 'a', 'b.txt': 'b', deep: null } });
  const { keyboard } = g.page;
  await g.left.focus();
  await keyboard.press('a');
  await sendAcross(g, 'Shift+F5');
  await expect(report(g, 'Moved “a.txt” to Home')).toBeVisible();
  expect([readTree(g.shareFolder), readTree(g.home)]).toEqual([{ 'b.txt': 'b', deep: null }, { 'a.txt': 'a' }]);
  await keyboard.press('Control+Z');
  await expect(report(g, 'Undid the change to “a.txt”')).toBeVisible();
  expect([readTree(g.shareFolder), readTree(g.home)]).toEqual([{ 'a.txt': 'a', 'b.txt': 'b', deep: null }, {}]);

  await expect(g.left.names).toHaveText(['deep', 'a.txt', 'b.txt']);
  await keyboard.press('End');
  await keyboard.press('Control+F5');
  const dialog = g.page.getByRole('dialog', { name: 'Copy “b.txt”' });
  await expect(dialog.getByRole('textbox')).toHaveValue(g.home);
  await keyboard.type('share:/a.txt\n');
  await expect(dialog.getByRole('alert')).toHaveText('“a.txt” is not a folder.');
  await keyboard.press('Control+L');
  await keyboard.type('share:/deep\n');
  await expect(report(g, 'Copied “b.txt” to deep')).toBeVisible();

  await keyboard.press('Control+Shift+D');
  await expect(report(g, 'Copied “b.txt” to Home')).toBeVisible();
  expect(readTree(g.home)).toEqual({ 'b.txt': 'b' });

  fs.writeFileSync(join(g.home, 'b.txt'), 'edited since');
  await keyboard.press('Control+Z');
  await expect(drawerOf(g).getByRole('alert')).toContainText('It has changed since it was made.');
  expect(readTree(g.home)).toEqual({ 'b.txt': 'edited since' });
  await keyboard.press('Control+Z');
  await expect.poll(() => readTree(g.shareFolder)).toEqual({ 'a.txt': 'a', 'b.txt': 'b', deep: null });
});

test('undoes a rename and a new folder, which the drawer does not list', async ({ browse }) => {
  const g = await browse({ share: { 'old.txt': 'text' } });
  const { keyboard } = g.page;
  await g.left.select('old.txt');
  await keyboard.press('F2');
  await g.left.grid.getByRole('textbox').fill('new.txt');
  await keyboard.press('Enter');
  await expect(g.left.names).toHaveText(['new.txt']);
  await keyboard.press('Control+Shift+N');
  await g.page.getByRole('dialog').getByRole('textbox').fill('made');
  await keyboard.press('Enter');
  await expect(g.left.names).toHaveText(['made', 'new.txt']);

  await keyboard.press('Control+J');
  await expect(drawerOf(g)).toBeFocused();
  await expect(drawerOf(g)).not.toContainText(/“(made|old.txt)”/);
  await keyboard.press('Escape');
  await expect(g.left.grid).toBeFocused();

  await g.menu('Edit', 'Undo New Folder');
  await expect(g.left.names).toHaveText(['new.txt']);
  await g.menu('Edit', 'Undo Rename');
  await expect(g.left.names).toHaveText(['old.txt']);
  expect(readTree(g.shareFolder)).toEqual({ 'old.txt': 'text' });
});

test('shows both sides of a conflict, and does what was chosen', async ({ browse }) => {
  const g = await browse({ share: { 'plan.txt': 'old' }, home: { 'plan.txt': 'the new plan' } });
  fs.utimesSync(join(g.shareFolder, 'plan.txt'), 0, new Date(2020, 5, 15));
  fs.utimesSync(join(g.home, 'plan.txt'), 0, new Date(2024, 5, 15));
  const dialog = g.page.getByRole('alertdialog', { name: '“plan.txt” already exists in share' });
  await g.right.select('plan.txt');

  await sendAcross(g);
  await expect(dialog.getByRole('group', { name: 'Existing' })).toContainText(/3 B.*2020(?!.*newer)/);
  await expect(dialog.getByRole('group', { name: 'Incoming' })).toContainText(/12 B larger.*2024.*newer/);
  await g.expectAccessible();
  await expect(button(dialog, 'Keep Both')).toBeFocused();
  await g.review('conflict');
  await g.page.keyboard.press('Escape');
  await expect(report(g, 'Stopped copying “plan.txt” to share')).toBeVisible();

  await sendAcross(g);
  await button(dialog, 'Skip').click();
  await expect(report(g, 'Skipped copying “plan.txt” to share')).toBeVisible();
  expect(readTree(g.shareFolder)).toEqual({ 'plan.txt': 'old' });

  await sendAcross(g);
  await expect(button(dialog, 'Keep Both')).toBeFocused();
  await g.page.keyboard.press('Enter');
  await expect.poll(() => readTree(g.shareFolder)).toEqual({ 'plan.txt': 'old', 'plan (2).txt': 'the new plan' });

  await sendAcross(g);
  await button(dialog, 'Replace').click();
  await expect.poll(() => readTree(g.shareFolder)['plan.txt']).toBe('the new plan');
});

test('merges folders, and applies one answer to all their files', async ({ browse }) => {
  const g = await browse({
    share: { 'site/stale': 'share', 'site/sub/stale': 'share', 'site/fresh': 'share', 'site/own': 'share' },
    home: { 'site/stale': 'home', 'site/sub/stale': 'home', 'site/fresh': 'home', 'site/extra': 'home' },
  });
  for (const path of ['share/site/stale', 'share/site/sub/stale', 'home/site/fresh'])
    fs.utimesSync(join(g.root, path), 0, 1e9);
  const dialog = g.page.getByRole('alertdialog');
  await g.right.select('site');
  await sendAcross(g);
  await button(dialog, 'Merge').click();
  await dialog.getByRole('checkbox', { name: 'Apply to all files' }).check();
  await button(dialog, 'Replace if Newer').click();

  await expect(report(g, 'Copied “site” to share')).toBeVisible();
  expect(readTree(join(g.shareFolder, 'site'))).toEqual({
    stale: 'home',
    'sub/stale': 'home',
    fresh: 'share',
    own: 'share',
    extra: 'home',
  });
});

test('cuts, copies and pastes between its own panes', async ({ launch }) => {
  // The clipboard mounts the share in the home folder, which a window that tests share could not then empty.
  const g = await launch({ share: { 'a.txt': 'a', 'b.txt': 'b', box: null } });
  const { keyboard } = g.page;
  await g.left.select('a.txt');
  await keyboard.press('Control+X');
  await expect(g.left.row('a.txt')).toHaveClass(/faded/);
  await keyboard.press('F6');
  await keyboard.press('Control+V');
  await expect(report(g, 'Moved “a.txt” to Home')).toBeVisible();
  await keyboard.press('Control+V');
  await expect(report(g, 'There are no files on the clipboard')).toBeVisible();

  await g.left.select('b.txt');
  await keyboard.press('Control+C');
  await keyboard.press('Control+V');
  await expect(g.left.names).toHaveText(['box', 'b.txt', 'b (2).txt']);
  await g.left.contextMenu('box', 'Paste into Folder');
  await expect(report(g, 'Copied “b.txt” to box')).toBeVisible();
  await g.left.goTo('share:/box');
  await keyboard.press('Control+Shift+V');
  await expect(g.left.selectedNames).toHaveText(['b (2).txt']);

  expect(Object.entries(readTree(g.home)).filter(([path]) => !path.startsWith('Shares'))).toEqual([['a.txt', 'a']]);
  expect(readTree(g.shareFolder)).toEqual({
    'b.txt': 'b',
    'b (2).txt': 'b',
    'box/b.txt': 'b',
    'box/b (2).txt': { link: '../b.txt' },
  });
});
