import type { Locator } from '@playwright/test';
import { writeTree } from '../support/host-folders';
import { expect, test } from '../support/window';
import { chooseFromMenu } from '../support/window-pane';

const LONG = 'Annual report, as reviewed by the legal department and the board, final v12.pdf';

const styleOf = (element: Locator, property: string, pseudo?: string) =>
  element.evaluate((one, [name, part]) => getComputedStyle(one, part).getPropertyValue(name!), [property, pseudo]);

const widthOf = async (element: Locator) => Math.round((await element.boundingBox())!.width);

test('gives each kind of file a picture of its own, in the list and in the grid', async ({ browse }) => {
  const extensions = 'pdf docx xlsx pptx txt rs xcf flac mkv zip iso exe ttf unknown'.split(' ');
  const share = { ...Object.fromEntries(extensions.map((one) => [`a.${one}`, ''])), Music: null, plain: null };
  const { page, left } = await browse({ share });
  const pictures = () =>
    left.grid.locator('.file-icon').evaluateAll((icons) => new Set(icons.map(({ innerHTML }) => innerHTML)).size);
  await expect.poll(pictures).toBe(16);
  await page.keyboard.press('Control+2');
  await expect(left.grid.getByRole('columnheader')).toHaveCount(0);
  await expect.poll(pictures).toBe(16);
});

test('keeps the end of a name, Modified and the titles of tabs in a small window', async ({ browse }) => {
  const g = await browse({
    share: { [LONG]: '', [`${LONG} folder`]: null, Documents: null },
    home: { Documents: null },
  });
  const { page, left, right } = g;
  const drawn = (element: Locator) => () => styleOf(element, 'content', '::before');
  await g.resize([800, 600]);
  await expect.poll(drawn(left.name(LONG))).toMatch(/^"Annual.*….*12\.pdf"/);
  for (const { grid } of [left, right]) {
    await expect(grid.getByRole('columnheader')).toHaveText(['Name', 'Size', 'Modified']);
  }
  await page.getByRole('separator').focus();
  for (let step = 0; step < 6; step++) await page.keyboard.press('ArrowLeft');
  await expect(left.grid.getByRole('columnheader')).toHaveText(['Name', 'Modified']);
  await left.focus();
  await page.keyboard.press('Control+2');
  await expect.poll(drawn(left.name(LONG))).toMatch(/^"Annual.*\\a ….*v12\.pdf"/);

  await left.name('Documents').click({ button: 'middle' });
  await right.name('Documents').click({ button: 'middle' });
  await left.open(`${LONG} folder`);
  const tabs = page.getByRole('tab');
  await expect(tabs).toHaveText([`${LONG} folder`, 'Documents · share', 'Documents · guest']);
  await expect.poll(drawn(tabs.first().locator('[data-cut]'))).toMatch(/^"Annual.*….*folder"/);
  await expect.poll(drawn(left.root.locator('.last [data-cut]'))).toMatch(/^"An.*….*er"/);

  for (let count = 0; count < 3; count++) await page.keyboard.press('Control+T');
  await expect(tabs.last()).toBeInViewport({ ratio: 0.95 });
  await expect(tabs.nth(1).locator('[data-cut]')).toHaveAttribute('data-cut', '');
  await g.review('many-tabs');
  await page.getByRole('button', { name: 'All Tabs' }).click();
  await chooseFromMenu(page, ['Documents · guest']);
  await left.expectAt(`${g.home}/Documents`);
});

test('lets the user choose and size columns, by mouse and by keyboard', async ({ browse }) => {
  const g = await browse({ share: { a: 'a' } });
  const { page, left } = g;
  const headings = left.grid.getByRole('columnheader');
  const size = headings.filter({ hasText: 'Size' });
  await page.keyboard.press('F3');
  await expect(headings).toHaveText(['Name', 'Size', 'Type', 'Modified']);
  await size.click({ button: 'right' });
  await chooseFromMenu(page, ['Mode']);
  await expect(left.row('a')).toContainText('rw-');

  const { x, y, width } = (await size.boundingBox())!;
  await page.mouse.move(x, y + 10);
  await page.mouse.down();
  await page.mouse.move(x - 40, y + 10, { steps: 2 });
  await page.mouse.up();
  await expect.poll(() => widthOf(size)).toBe(width + 40);
  expect(await widthOf(left.row('a').getByRole('gridcell').nth(1))).toBe(width + 40);
  await expect(headings.first()).toHaveAttribute('aria-sort', 'ascending');

  await g.menu('View', 'Columns…');
  await expect(page.getByRole('checkbox', { name: 'Size' })).toBeFocused();
  for (const key of ['Tab', 'ArrowRight', 'ArrowRight', 'Tab', 'Space']) await page.keyboard.press(key);
  await g.expectAccessible();
  await g.review('columns');
  await page.keyboard.press('Escape');
  await expect(headings).toHaveText(['Name', 'Size', 'Modified', 'Mode']);
  expect(await widthOf(size)).toBe(width + 48);
});

test('zooms each view by keys and by the wheel, and keeps its place', async ({ browse }) => {
  const share = Object.fromEntries(Array.from({ length: 200 }, (_, index) => [`file ${index}`, '']));
  const { page, left } = await browse({ share });
  const iconPx = () => widthOf(left.grid.locator('.file-icon').first());
  await page.keyboard.press('End');
  await page.keyboard.press('Control+=');
  await expect.poll(iconPx).toBe(26);
  await expect(left.name('file 199')).toBeInViewport();
  await left.grid.hover();
  await page.keyboard.down('Control');
  await page.mouse.wheel(0, -120);
  await page.keyboard.up('Control');
  await expect.poll(iconPx).toBe(32);
  await expect(left.name('file 199')).toBeInViewport();

  await page.keyboard.press('Control+2');
  await expect.poll(iconPx).toBe(64);
  for (let count = 0; count < 3; count++) await page.keyboard.press('Control+-');
  await expect.poll(iconPx).toBe(44);
  await page.keyboard.press('Control+0');
  await expect.poll(iconPx).toBe(64);
});

test('shows which pane is active, which side it is on, and the place that holds it', async ({ browse }) => {
  const g = await browse({ share: { 'Documents/deep/er': null }, home: { 'Documents/sub': null } });
  const { page, left, right } = g;
  const fillOf = ({ root }: typeof left) => styleOf(root.locator('.pane-header'), 'background-color');
  const current = page.getByRole('navigation').locator('[aria-current]');
  await left.goTo('share:/Documents/deep');
  await expect(current).toHaveText(/^share/);
  await expect(left.root.getByRole('group', { name: 'Path' })).toContainText('Host');
  await expect(right.root.getByRole('group', { name: 'Path' })).toContainText('Guest');
  const [hostFill, noFill] = [await fillOf(left), await fillOf(right)];
  await page.keyboard.press('Control+D');
  await left.open('er');
  await expect(current).toHaveText('deep');

  await right.root.getByText('Guest').click();
  await expect(right.grid).toBeFocused();
  expect(await fillOf(left)).toBe(noFill);
  expect([hostFill, noFill]).not.toContain(await fillOf(right));
  await right.goTo(`${g.home}/Documents/sub`);
  await expect(current).toHaveText(/^(Home|Documents)$/);

  await left.goTo('share:/Documents');
  await page.keyboard.press('Control+Shift+N');
  await expect(page.getByRole('dialog')).toContainText('In Documents on share');
});

test('opens a layout from before columns and zoom whole, and keeps those from then on', async ({ launch }) => {
  const pane = (share: string | null, path: string, view: string, column: string) => ({
    location: { share, path },
    view,
    order: { column, descending: true },
  });
  const g = await launch({
    share: { 'a/.dot': '', 'a/big': 'big', 'b/x': '' },
    home: { '1': '', '2': '' },
    prepare({ env, home }) {
      const panes = [pane('share', '/a', 'details', 'size'), pane(null, home, 'thumbnails', 'mode')];
      const tabs = [
        { kind: 'folders', state: { panes: [pane('share', '/b', 'details', 'name')], activeIndex: 0, split: 0.5 } },
        { kind: 'folders', state: { panes, activeIndex: 1, split: 0.6 } },
        { kind: 'trash', state: {} },
      ];
      const preferences = { showSidebar: false, showHidden: true };
      const layout = { version: 1, preferences, tabs, activeTab: 1, host: 'embedded:share' };
      writeTree(env.XDG_STATE_HOME, { 'gangway/layout.json': JSON.stringify(layout) });
    },
  });
  await expect(g.page.getByRole('tab')).toHaveText(['b', 'Home', 'Trash']);
  await expect(g.left.names).toHaveText(['big', '.dot']);
  await expect(g.right.names).toHaveText(['2', '1']);
  await expect(g.right.grid).toBeFocused();
  await expect(g.right.grid.getByRole('columnheader')).toHaveCount(0);
  await expect(g.page.getByRole('separator')).toHaveAttribute('aria-valuenow', '60');
  await expect(g.page.getByRole('navigation')).toHaveCount(0);
  await g.review('no-sidebar');

  await g.page.keyboard.press('Control++');
  await g.left.grid.getByRole('columnheader', { name: 'Size' }).click({ button: 'right' });
  await chooseFromMenu(g.page, ['Owner']);
  await expect(g.left.grid.getByRole('columnheader').last()).toHaveText('Owner');
  await g.requestClose();
  await g.ended();
  await g.start();
  await expect(g.left.grid.getByRole('columnheader').last()).toHaveText('Owner');
  expect(await widthOf(g.right.grid.locator('.file-icon').first())).toBe(96);
});
