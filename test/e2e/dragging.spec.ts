import { join } from 'node:path';
import type { Locator } from '@playwright/test';
import { readTree } from '../support/host-folders';
import { report } from '../support/transfers';
import { expect, test, type Gangway } from '../support/window';
import { chooseFromMenu } from '../support/window-pane';

const badgeOf = ({ page }: Gangway) => page.locator('.drag-badge');

async function pickUp(g: Gangway, entry: Locator): Promise<void> {
  await entry.hover();
  const { x, y, width, height } = (await entry.boundingBox())!;
  await g.page.mouse.down();
  await g.page.mouse.move(x + width / 2 + 12, y + height / 2, { steps: 2 });
  await expect(badgeOf(g)).toBeVisible();
}

/** `down` runs from 0 at the top of the element to 1 at its bottom. */
async function holdOver({ page }: Gangway, target: Locator, down = 0.5): Promise<void> {
  const { x, y, width, height } = (await target.boundingBox())!;
  await page.mouse.move(x + width / 2, y + height * down);
}

async function drag(g: Gangway, entry: Locator, target: Locator, ...keys: string[]): Promise<void> {
  await pickUp(g, entry);
  for (const key of keys) await g.page.keyboard.down(key);
  await holdOver(g, target);
  await g.page.mouse.up();
  for (const key of keys) await g.page.keyboard.up(key);
}

test('copies between disks and moves within one, unless a key says otherwise', async ({ browse }) => {
  const g = await browse({ share: { a: 'a', b: 'b', c: 'c', d: 'd', box: null }, home: { e: 'e', shelf: null } });
  await g.left.select('a', 'b');
  await pickUp(g, g.left.name('a'));
  await holdOver(g, g.right.grid);
  await expect(g.right.root).toHaveAttribute('data-drop-target');
  await expect(badgeOf(g)).toHaveText(/2 items\s*Copy to Home/);
  await g.page.keyboard.down('Shift');
  await expect(badgeOf(g)).toContainText('Move to Home');
  await g.page.keyboard.up('Shift');
  await g.page.mouse.up();
  await expect(g.right.names).toHaveText(['shelf', 'a', 'b', 'e']);
  await expect(g.left.selectedNames).toHaveText(['a', 'b']);

  await drag(g, g.left.name('c'), g.right.grid, 'Shift');
  await expect(g.left.names).toHaveText(['box', 'a', 'b', 'd']);
  await drag(g, g.left.name('d'), g.left.row('box'));
  await expect(g.left.names).toHaveText(['box', 'a', 'b']);
  await drag(g, g.left.name('a'), g.left.row('box'), 'Control');
  await drag(g, g.left.name('b'), g.left.row('box'), 'Control', 'Shift');
  await drag(g, g.right.name('e'), g.right.row('shelf'));
  await expect(g.right.names).toHaveText(['shelf', 'a', 'b', 'c']);
  await drag(g, g.right.name('c'), g.left.grid, 'Alt');
  await expect(g.page.getByRole('menuitem', { name: 'Link Here' })).toBeDisabled();
  await chooseFromMenu(g.page, ['Move Here']);

  await expect.poll(() => readTree(g.home)).toEqual({ a: 'a', b: 'b', 'shelf/e': 'e' });
  expect(readTree(g.shareFolder)).toEqual({
    a: 'a',
    b: 'b',
    c: 'c',
    'box/a': 'a',
    'box/b': { link: '../b' },
    'box/d': 'd',
  });
  await expect(g.page.locator('[data-drop-target]')).toHaveCount(0);
});

test('drops on a path segment, the sidebar, a tab and the trash', async ({ browse }) => {
  const g = await browse({ share: { 'in/a': 'a', 'in/b': 'b', 'in/c': 'c', 'in/d': 'd', 'in/tabbed': null } });
  const sidebar = g.page.getByRole('navigation', { name: 'Places' });
  await g.left.goTo('share:/in');
  await g.left.name('tabbed').click({ button: 'middle' });

  await drag(g, g.left.name('a'), g.left.root.getByRole('button', { name: 'share', exact: true }));
  await expect(report(g, 'Moved “a” to share')).toBeVisible();
  await expect(g.left.names).toHaveText(['tabbed', 'b', 'c', 'd']);
  await drag(g, g.left.name('b'), sidebar.getByRole('button', { name: 'Home' }));
  await expect(report(g, 'Copied “b” to Home')).toBeVisible();
  await drag(g, g.left.name('c'), g.page.getByRole('tab', { name: 'tabbed' }));
  await expect(g.left.names).toHaveText(['tabbed', 'b', 'd']);
  await drag(g, g.left.name('d'), sidebar.getByRole('button', { name: 'Trash' }));
  await expect(report(g, 'Moved “d” to the trash')).toBeVisible();

  expect(readTree(g.home)).toEqual({ b: 'b' });
  expect(readTree(join(g.shareFolder, 'in'))).toEqual({ b: 'b', 'tabbed/c': 'c' });
  expect(readTree(g.shareFolder)).toMatchObject({ a: 'a', [`.Trash-${process.getuid?.()}/files/d`]: 'd' });
});

test('scrolls at the edge and opens a folder on hover', async ({ browse }) => {
  const folders = Object.fromEntries(Array.from({ length: 60 }, (_, index) => [`folder ${index + 1}/inner`, null]));
  const g = await browse({ share: folders, home: { 'a.txt': 'a' } });
  await pickUp(g, g.right.name('a.txt'));
  await expect(g.left.name('folder 60')).toHaveCount(0);
  await holdOver(g, g.left.grid, 0.995);
  await expect(g.left.row('folder 60')).toBeInViewport({ ratio: 1 });
  await holdOver(g, g.left.row('folder 55'));
  await g.left.expectAt('share:/folder 55');
  await g.review('drag');
  await g.page.mouse.up();
  await expect.poll(() => readTree(join(g.shareFolder, 'folder 55'))).toEqual({ 'a.txt': 'a', inner: null });
});

test('refuses a folder into itself, and Escape calls a drag off', async ({ browse }) => {
  const tree = { 'outer/inner': null, 'a.txt': 'a' };
  const g = await browse({ share: tree });
  await g.right.goTo('share:/outer');
  await pickUp(g, g.left.name('outer'));
  await holdOver(g, g.right.grid);
  await expect(badgeOf(g)).toContainText('A folder cannot go into itself');
  await expect(g.page.locator('[data-drop-target]')).toHaveCount(0);
  await g.page.mouse.up();

  await pickUp(g, g.left.name('a.txt'));
  await holdOver(g, g.right.grid);
  await g.page.keyboard.press('Escape');
  await expect(badgeOf(g)).toBeHidden();
  await g.page.mouse.up();

  // Jobs start in order, so once this one is done the drags have had their chance.
  await g.page.keyboard.press('Control+Shift+D');
  await expect(report(g, 'Copied “a.txt” to Home')).toBeVisible();
  expect(readTree(g.shareFolder)).toEqual(tree);
});
