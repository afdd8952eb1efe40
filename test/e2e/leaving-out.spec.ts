import { readTree } from '../support/host-folders';
import { button } from '../support/transfers';
import { expect, test } from '../support/window';

const share = { 'app/main.js': 'm', 'app/run.log': 'l', 'app/node_modules/x/main.js': 'x', 'app/.git/HEAD': 'h' };

test('a copy leaves out what was clicked and what was typed', async ({ browse }) => {
  const gangway = await browse({ share });
  const { page, left, home } = gangway;
  await left.select('app');
  await page.keyboard.press('Control+F5');
  const dialog = page.getByRole('dialog');
  await button(dialog, '.git').click();
  await gangway.review('copy-to-leaving-out');
  await page.keyboard.press('Escape');

  await page.keyboard.press('F5');
  const pattern = dialog.getByRole('textbox', { name: 'Pattern to leave out' });
  await button(dialog, 'node_modules').click();
  await button(dialog, '.git').click();
  await pattern.fill('/build/');
  await pattern.press('Enter');
  await pattern.fill('./run.log');
  await button(dialog, 'Copy').press('Enter');
  await expect(dialog.getByRole('alert')).toContainText('begin with /');
  await gangway.expectAccessible();
  await gangway.review('copy-leaving-out');
  await pattern.fill('/run.log');
  await button(dialog, 'Copy').click();
  await expect(page.getByText('3 left out')).toBeVisible();
  expect(readTree(home)).toEqual({ 'app/main.js': 'm' });
});

test('a search leaves out node_modules at one click, and what a pasted .gitignore names', async ({ browse }) => {
  const gangway = await browse({ share });
  const { page, left } = gangway;
  await left.select('app');
  await page.keyboard.press('Control+F');
  await page.getByRole('search').getByLabel('Name', { exact: true }).fill('main');
  const hits = page.getByRole('option').filter({ hasText: 'main.js' });
  await expect(hits).toHaveCount(2);
  await button(page.getByRole('search'), 'node_modules').click();
  await expect(hits).toHaveCount(1);
  await gangway.review('search-leaving-out');

  // As Windows saves it, and with a line that git passes over.
  await gangway.app.evaluate(({ clipboard }) => clipboard.writeText('\uFEFFmain.js\r\n# Built\r\n./out\r\n'));
  await page.getByRole('textbox', { name: 'Pattern to leave out' }).press('Control+V');
  await expect(page.getByRole('alert')).toContainText('“./out” cannot be used');
  await expect(hits).toHaveCount(0);
});
