import fs from 'node:fs';
import { readTree } from '../support/host-folders';
import { button, drawerOf, report } from '../support/transfers';
import { expect, test, type Gangway } from '../support/window';

async function openDialog({ page }: Gangway) {
  await page.keyboard.press('Control+A');
  await page.keyboard.press('F2');
  const dialog = page.getByRole('dialog');
  await expect(dialog.getByRole('status')).toHaveText('No name changes yet.');
  const field = (name: string) => dialog.getByRole('textbox', { name, exact: true });
  return {
    dialog,
    field,
    verdict: dialog.getByRole('status'),
    newNames: dialog.locator('[role=cell]:nth-child(2) > span'),
  };
}

test('swaps names in one step of undo, and an editor stays with its file', async ({ browse }) => {
  const before = { 'a-b.txt': 'first', 'b-a.txt': 'second', 'notes.md': 'notes' };
  const gangway = await browse({ share: before });
  const { page, left, shareFolder } = gangway;
  await left.select('a-b.txt');
  await page.keyboard.press('F4');
  await expect(page.locator('.cm-content')).toBeFocused();
  await page.keyboard.type('edited ');
  await page.getByRole('tab').first().click();
  await left.select('notes.md');

  const { dialog, field, verdict, newNames } = await openDialog(gangway);
  await dialog.getByLabel('Regular expression').check();
  await field('Find').fill('(\\w)-(\\w)');
  await field('Replace with').fill('$2-$1');
  await expect(newNames).toHaveText(['b-a.txt', 'a-b.txt', 'notes.md']);
  await expect(verdict).toHaveText('2 of 3 names will change.');
  await gangway.review('rename-several');
  await page.keyboard.press('Enter');
  await expect(report(gangway, 'Renamed 2 items')).toBeVisible();
  expect(readTree(shareFolder)).toEqual({ ...before, 'a-b.txt': 'second', 'b-a.txt': 'first' });
  await expect(page.getByRole('tab').last()).toContainText('b-a.txt');
  await expect(left.selectedNames).toHaveCount(3);

  await page.keyboard.press('Control+Z');
  await expect(page.getByRole('tab').last()).toContainText('a-b.txt');
  expect(readTree(shareFolder)).toEqual(before);
  await page.keyboard.press('Control+Y');
  await expect(page.getByRole('tab').last()).toContainText('b-a.txt');
  await left.select('b-a.txt');
  await page.keyboard.press('F2');
  await page.getByRole('textbox', { name: 'New name' }).fill('single.txt');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('tab').last()).toContainText('single.txt');
  await page.getByRole('tab').last().click();
  await page.keyboard.press('Control+S');
  await expect
    .poll(() => readTree(shareFolder))
    .toEqual({ 'a-b.txt': 'second', 'single.txt': 'edited first', 'notes.md': 'notes' });
});

test('previews thousands, and gives up an expression that never ends', async ({ browse }) => {
  const names = Array.from({ length: 2000 }, (_, index) => `${'a'.repeat(40)}-${index}`);
  const gangway = await browse({ share: Object.fromEntries(names.map((name) => [name, ''])) });
  const { page, left } = gangway;
  await expect(left.grid).toHaveAttribute('aria-rowcount', '2001');
  await left.select(names[0]);
  const { dialog, field, verdict, newNames } = await openDialog(gangway);
  await dialog.getByLabel('Regular expression').check();
  await field('Find').fill('(a+)+$');
  await expect(verdict).toContainText('takes too long');
  await field('Find').fill('^.*');
  await field('Replace with').fill('photo');
  await button(dialog, 'Add a Number').click();
  await expect(verdict).toHaveText('2,000 of 2,000 names will change.');
  await expect(newNames.first()).toHaveText('photo 0001');
  expect(await newNames.count()).toBeLessThan(40);
  await page.keyboard.press('Escape');
});

test('marks what a Windows host would refuse, and offers to take back what a kill has cut short', async ({
  launch,
}) => {
  const share = { '.Hidden.txt': '', 'a1.txt': '1', 'a2.txt': '2', 'aux1.txt': '3', 'b.txt': '4' };
  const gangway = await launch({ share, ownHost: { windows: true } });
  await gangway.left.select('a1.txt');
  const { dialog, field, verdict } = await openDialog(gangway);
  await dialog.getByLabel('Regular expression').check();
  await field('Find').fill('\\d');
  await expect(verdict).toHaveText('3 names cannot be used.');
  await expect(dialog.getByRole('row').nth(1)).toContainText('“a2.txt” would get that name too.');
  await expect(dialog.getByRole('row').nth(3)).toContainText('Windows keeps the name AUX');
  await gangway.expectAccessible();
  await gangway.review('rename-several-faults');
  await field('Find').press('Enter');
  await field('Find').fill('^b');
  await field('Replace with').fill('.HIDDEN');
  await dialog.getByLabel('Show only these').check();
  await expect(dialog.getByRole('row')).toContainText([
    'Now',
    '“.Hidden.txt” is there, which counts as the same name.',
  ]);

  await field('Find').fill('');
  await dialog.getByLabel('Letter case').selectOption('UPPER CASE');
  const held = gangway.host.holdCall({ name: 'RENAME' }, 'after');
  await field('Find').press('Enter');
  await held.reached;
  await gangway.kill();
  held.release();
  expect(fs.readdirSync(gangway.shareFolder).join()).toContain('(renaming ');

  await gangway.start();
  await expect(drawerOf(gangway)).toContainText(/Renaming 4 items in .* was interrupted/);
  await gangway.review('rename-several-interrupted');
  await button(drawerOf(gangway), 'Take Back').click();
  await expect(report(gangway, 'Undid the change to 4 items')).toBeVisible();
  expect(readTree(gangway.shareFolder)).toEqual(share);
});
