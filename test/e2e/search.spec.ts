import fs from 'node:fs';
import { expect, test } from '../support/window';
import { inspect, onShare, pressButton } from '../support/window-documents';

test('finds by name, pattern and content, and the results open and lead to their folder', async ({ browse }) => {
  const g = await browse({
    share: {
      'a/deep/Cafe\u0301.txt': 'a needle',
      'a/café.md': 'hay',
      'b/wide.txt': Buffer.from('\ufeffNeedle', 'utf16le'),
    },
  });
  const { page } = g;
  const found = () =>
    expect.poll(async () => (await page.getByRole('option').locator('.name').allTextContents()).sort());
  await g.left.focus();
  await page.keyboard.press('Control+F');
  await expect(page.getByRole('textbox', { name: 'Name' })).toBeFocused();
  await g.review('search-empty');
  await page.keyboard.type('café');
  await found().toEqual(['Cafe\u0301.txt', 'café.md']);
  await page.getByRole('textbox', { name: 'Name' }).fill('*.txt');
  await page.getByRole('textbox', { name: 'Contains' }).fill('needle');
  await found().toEqual(['Cafe\u0301.txt', 'wide.txt']);
  await inspect(g, 'search');
  await page.getByRole('checkbox', { name: 'Match case' }).press('Space');
  await found().toEqual(['Cafe\u0301.txt']);

  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('textbox', { name: 'Text', exact: true })).toHaveText('a needle');
  await page.keyboard.press('Control+W');
  await expect(page.getByRole('listbox')).toBeFocused();
  await page.keyboard.press('Alt+ArrowUp');
  await g.left.expectAt('share:/a/deep');
  await expect(g.left.selectedNames).toHaveText(['Cafe\u0301.txt']);

  await page.getByRole('tab', { name: 'Search' }).click();
  await expect(page.getByRole('listbox')).toBeFocused();
  await page.keyboard.press('Shift+Delete');
  await pressButton(g, 'Delete');
  await expect(page.getByText('Nothing found')).toBeVisible();
  expect(fs.readdirSync(onShare(g, 'a/deep'))).toEqual([]);

  fs.renameSync(onShare(g, 'a'), onShare(g, 'moved'));
  await page.keyboard.press('Control+W');
  await g.left.focus();
  await page.keyboard.press('Control+F');
  await page.getByRole('textbox', { name: 'Name' }).fill('x');
  await expect(page.getByRole('alert')).toContainText('It does not exist.');
  await g.review('search-error');
});

test('streams results while the host is still at work, stops when told, and draws only the rows in sight', async ({
  launch,
}) => {
  const hits = Object.fromEntries(Array.from({ length: 1000 }, (_, index) => [`top/hit ${index}`, '']));
  const g = await launch({ share: { ...hits, 'top/slow/deeper/hit': '' }, ownHost: {} });
  const { page } = g;
  const slow = g.host.holdCall({ name: 'CREATE', path: 'top/slow' }, 'after');
  const deeper = g.host.holdCall({ name: 'CREATE', path: 'top/slow/deeper' }, 'after');
  await g.left.focus();
  await page.keyboard.press('Control+F');
  await page.getByRole('textbox', { name: 'Name' }).fill('hit');
  await expect(page.getByText('1,000 results so far…')).toBeVisible();
  await page.keyboard.press('Escape');
  await expect(page.getByText('1,000 results before it was stopped')).toBeVisible();

  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('End');
  await expect(page.getByRole('option', { selected: true })).toHaveAttribute('aria-posinset', '1000');
  expect(await page.getByRole('option').count()).toBeLessThan(60);
  slow.release();
  await expect.poll(() => g.host.statistics().openHandles).toBe(0);
  await g.quit();
  expect([slow.hits, deeper.hits]).toEqual([1, 0]);
});

test('finds what the filter would and text in any encoding, sorts, and opens the matching line', async ({ browse }) => {
  const g = await browse({
    share: {
      'résumé 10.txt': Buffer.from(
        `${'filler\r\n'.repeat(500)}Herr Müller, Köln\r\n${'more\r\n'.repeat(99)}`,
        'latin1',
      ),
      'old/Résumé 9.txt': Buffer.from('one\nFrau Mu\u0308ller', 'utf16le'),
      'other.bin': `${'\0'.repeat(101)}Müller`,
    },
  });
  const { page } = g;
  const names = page.getByRole('option').locator('.name');
  await g.left.focus();
  await page.keyboard.press('Control+F');
  await page.getByRole('textbox', { name: 'Name' }).fill('resume');
  await expect(names).toHaveText(['Résumé 9.txt', 'résumé 10.txt']);
  await page.getByRole('textbox', { name: 'Name' }).fill('');
  await page.getByRole('textbox', { name: 'Contains' }).fill('Müller');
  await expect(page.getByRole('option').locator('.detail')).toHaveText([
    'In binary data',
    /^2:\s*Frau Mu\u0308ller$/,
    /^501:\s*Herr Müller, Köln$/,
  ]);

  await names.last().click();
  await page.getByRole('button', { name: 'Sort by Size' }).click();
  await expect(names).toHaveText(['résumé 10.txt', 'other.bin', 'Résumé 9.txt']);
  await inspect(g, 'search-lines');
  await page.getByRole('button', { name: 'Sort by Size, descending' }).click();
  await expect(names).toHaveText(['Résumé 9.txt', 'other.bin', 'résumé 10.txt']);
  await page.keyboard.press('ArrowUp');
  await expect(page.getByRole('option', { selected: true })).toContainText('other.bin');
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await expect(page.getByText('Line 501, column 12')).toBeVisible();
  await expect(page.getByRole('textbox', { name: 'Text', exact: true }).getByText('Herr Müller')).toBeInViewport();
  await expect.poll(() => page.evaluate(() => getSelection()?.toString())).toBe('Müller');
});
