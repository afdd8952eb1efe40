import { readTree } from '../support/host-folders';
import { expect, test } from '../support/window';
import { comparePanes } from '../support/window-compare';

test('a run can be stopped, and a checklist that a kept pair has overtaken changes nothing', async ({ launch }) => {
  // A small file that is under way would be finished.
  const large = 'a'.repeat(2 ** 23);
  const g = await launch({ share: { 'a.txt': large, 'b.log': 'b', 'Z.txt': 'z' }, home: {}, ownHost: {} });
  const { page } = g;
  const { list, expectRows } = await comparePanes(g);
  const synchronise = page.getByRole('button', { name: 'Synchronise', exact: true });
  await expect(list).toBeFocused();

  // A pattern that is still being typed is not overtaken by the run.
  await page.getByRole('textbox', { name: 'Pattern to leave out' }).fill('*.log');
  await synchronise.click();
  await expectRows('a.txt: Copy to the right', 'Z.txt: Copy to the right');
  expect(readTree(g.home)).toEqual({});

  const slow = g.host.holdCall({ name: 'CREATE', path: 'a.txt' });
  await synchronise.click();
  await expect(page.getByText('Synchronising…')).toBeVisible();
  await g.review('compare-running');
  await page.getByRole('tabpanel').getByRole('button', { name: 'Stop' }).click();
  // The engine has had the request to stop once it answers a later one.
  await page.getByRole('tab').first().click();
  await g.right.focus();
  await page.keyboard.press('Control+L');
  await page.keyboard.type(`${g.root}\n`);
  await g.right.expectAt(g.root);
  await page.getByRole('tab').last().click();
  slow.release();
  await expect(page.getByText(/^Stopped synchronising/).first()).toBeVisible();
  await expect(list).toContainText('a.txt');
  await g.review('compare-run-stopped');
  expect(Object.keys(readTree(g.home)).filter((name) => name !== 'Z.txt')).toEqual([]);

  await page.getByRole('tabpanel').getByRole('button', { name: 'Keep in Sync…' }).click();
  await g.review('pair-edit');
  await page.getByRole('button', { name: 'Start', exact: true }).click();
  await expect(page.getByRole('region', { name: 'Kept in sync' })).toContainText('In sync');
  await synchronise.click();
  await expect(page.getByText('No differences')).toBeVisible();
  await g.review('compare-overtaken');
  await expect(page.getByRole('tabpanel')).toContainText('Nothing was changed. The two folders have been synchronised');
  expect(Object.keys(readTree(g.home)).sort()).toEqual(['Z.txt', 'a.txt']);
});

test('a read-only share is copied from, and never to', async ({ launch }) => {
  const g = await launch({
    share: { a: 'a' },
    home: { b: 'b' },
    args: ({ hostWords }) => [...hostWords, '-o', 'ro'],
    ownHost: {},
  });
  const { page } = g;
  const { expectRows } = await comparePanes(g);
  const synchronise = page.getByRole('button', { name: 'Synchronise', exact: true });
  await page.getByRole('radio', { name: 'Update both' }).check();
  await expectRows('a: Copy to the right', 'b: Copy to the left');
  await synchronise.click();
  await expect(page.getByRole('region', { name: 'Messages' })).toContainText('“share” is read-only');
  expect(readTree(g.home)).toEqual({ b: 'b' });
  await page.getByRole('radio', { name: 'Update the right' }).check();
  await expectRows('a: Copy to the right', 'b: Leave as it is');
  await synchronise.click();
  await expectRows('b: Leave as it is');
  expect([readTree(g.home), readTree(g.shareFolder)]).toEqual([{ a: 'a', b: 'b' }, { a: 'a' }]);
});
