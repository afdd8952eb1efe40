import fs from 'node:fs';
import { join } from 'node:path';
import { spawnHost } from '../support/host-process';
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

test('streams results from a slow host, stops when told, and draws only the rows in sight', async ({ launch }) => {
  let host: Awaited<ReturnType<typeof spawnHost>> | undefined;
  try {
    const g = await launch({
      prepare(g) {
        fs.mkdirSync(onShare(g, `top/${'d/'.repeat(400)}`), { recursive: true });
        for (let index = 0; index < 1000; index++) fs.writeFileSync(onShare(g, `top/hit ${index}`), '');
      },
      async args({ root, shareFolder }) {
        host = await spawnHost(join(root, 'host.sock'), [{ name: 'share', directory: shareFolder }], ['latency=50']);
        return ['--host', `unix:${host.socketPath}`];
      },
    });
    const { page } = g;
    await expect(g.left.name('top')).toBeVisible();
    await g.left.focus();
    await page.keyboard.press('Control+F');
    await page.getByRole('textbox', { name: 'Name' }).fill('hit');
    await expect(page.getByText('1,000 results so far…')).toBeVisible();
    await page.keyboard.press('Escape');
    await expect(page.getByText('1,000 results before it was stopped')).toBeVisible();
    let before;
    const isQuiet = async () => before === (before = (await host!.statistics()).calls.LIST);
    await expect.poll(isQuiet, { intervals: [400] }).toBe(true);

    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('End');
    await expect(page.getByRole('option', { selected: true })).toHaveAttribute('aria-posinset', '1000');
    expect(await page.getByRole('option').count()).toBeLessThan(60);
    await g.quit();
  } finally {
    await host?.stop();
  }
});
