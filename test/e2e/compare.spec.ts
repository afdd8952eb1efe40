import fs from 'node:fs';
import { join } from 'node:path';
import { readTree, writeTree } from '../support/host-folders';
import { expect, test } from '../support/window';
import { age, comparePanes } from '../support/window-compare';
import { inspect, onShare, topDialog } from '../support/window-documents';

const withoutTrash = (folder: string) =>
  Object.fromEntries(Object.entries(readTree(folder)).filter(([path]) => !path.startsWith('.Trash')));

test('lists the differences, takes choices by key and mouse, synchronises and undoes', async ({ browse }) => {
  const home = { 'same.txt': 'same', 'src/main.ts': 'old', 'notes.md': 'newer here', 'extra.log': 'x', 'odd/a': 'a' };
  const share = { 'same.txt': 'same', 'src/main.ts': 'newer', 'notes.md': 'old', odd: 'file' };
  const g = await browse({ home, share: { ...share, 'new/a.txt': 'aa', 'new/b.txt': 'b', 'node_modules/m.js': 'm' } });
  const { page } = g;
  for (const folder of [g.home, g.shareFolder]) age(folder, 'same.txt', 3);
  age(g.home, 'src/main.ts', 2);
  age(g.shareFolder, 'notes.md', 2);
  const { list, row, name, totals, expectRows } = await comparePanes(g);
  await expect(list).toBeFocused();
  await page.getByRole('button', { name: 'node_modules', exact: true }).click();
  await expectRows(
    'extra.log: Leave as it is',
    'new: Copy to the right',
    'notes.md: Copy to the right, over a newer file',
    'odd: Leave as it is',
    'src/main.ts: Copy to the right',
  );
  await page.getByRole('checkbox', { name: 'Remove extras' }).check();
  await expect(totals).toHaveText(['Copy 6 items, 15 B', 'Remove right: 2 items, 2 B']);

  await name('new').click();
  for (const key of ['Enter', 'ArrowDown']) {
    await page.keyboard.press(key);
    await expect(row('b.txt')).toBeVisible();
  }
  await page.keyboard.press('Space');
  await expect(row('new').getByRole('checkbox')).toBeChecked({ indeterminate: true });
  await row('notes.md').getByRole('button').click();
  await row('odd').getByRole('checkbox').click();
  await expectRows(
    'extra.log: Remove on the right',
    'new: Copy to the right',
    'a.txt: Leave as it is',
    'b.txt: Copy to the right',
    'notes.md: Copy to the left',
    'odd: Leave as it is',
    'src/main.ts: Copy to the right',
  );
  await inspect(g, 'compare');

  await page.keyboard.press('Control+Enter');
  await expect(topDialog(g)).toContainText('1 item will be removed from Home in this guest. What goes is kept in');
  await topDialog(g).getByRole('button', { name: 'Synchronise' }).click();
  // What was cleared stays cleared.
  await expectRows('new/a.txt: Leave as it is', 'odd: Leave as it is');
  const synced = { 'same.txt': 'same', 'src/main.ts': 'newer', 'notes.md': 'newer here', 'new/b.txt': 'b' };
  expect(readTree(g.home)).toEqual({ ...synced, 'odd/a': 'a' });
  expect(withoutTrash(g.shareFolder)).toEqual({ ...synced, odd: 'file', 'new/a.txt': 'aa', 'node_modules/m.js': 'm' });

  await expect(list).toBeFocused();
  await page.keyboard.press('Control+Z');
  await expect(row('extra.log')).toBeVisible();
  expect(readTree(g.home)).toEqual(home);
  expect(withoutTrash(g.shareFolder)).toMatchObject(share);
});

test('turns many arrows at once, and leaves alone what is filtered out or has changed since', async ({ browse }) => {
  const logs = Object.fromEntries(Array.from({ length: 300 }, (_, index) => [`${1000 + index}.log`, '']));
  const g = await browse({ share: { ...logs, 'x.txt': 'left', 'y.txt': 'left' }, home: { 'x.txt': 'r', z: 'z' } });
  const { page } = g;
  age(g.home, 'x.txt', 1);
  const { list, row, totals, expectRows } = await comparePanes(g);
  await expect(list).toBeFocused();
  await page.keyboard.press('Control+A');
  await page.keyboard.press('ArrowLeft');
  await expect(totals).toHaveText(['Copy 2 items, 2 B']);
  await page.keyboard.press('ArrowRight');
  await page.keyboard.press('End');
  await expect(row('z')).toBeInViewport();
  await expect(totals).toHaveText(['Copy 302 items, 8 B']);
  expect(await list.getByRole('row').count()).toBeLessThan(60);

  await page.getByRole('button', { name: 'Only right 1' }).click();
  await expectRows('z: Leave as it is');
  await page.getByRole('textbox', { name: 'Filter by name' }).fill('*.txt');
  await page.getByRole('button', { name: 'Show All' }).click();
  await page.keyboard.type('.TXT');
  await expectRows('x.txt: Copy to the right', 'y.txt: Copy to the right');
  writeTree(g.home, { 'x.txt': 'edited meanwhile' });
  await page.getByRole('button', { name: 'Synchronise These' }).click();
  await expect(page.getByText('1 item could not be synchronised.')).toBeVisible();
  expect(readTree(g.home)).toEqual({ 'x.txt': 'edited meanwhile', 'y.txt': 'left', z: 'z' });
  await g.review('compare-failed');
  await page.getByRole('button', { name: 'Remove from List' }).first().click();
});

test('shows two texts side by side, and says why where it cannot', async ({ browse }) => {
  const code = Array.from({ length: 200 }, (_, line) => `const line${line} = ${line};\n`).join('');
  const huge = Buffer.alloc(5 * 2 ** 20);
  const g = await browse({
    share: { 'a.ts': code, 'b.txt': 'Grüße\n', 'c.bin': Buffer.alloc(64), 'd.iso': huge, e: { link: 'a.ts' } },
    home: {
      'a.ts': code.replace('= 7;', '= 700;').replace('= 190;', '= -1;'),
      'b.txt': Buffer.from('\ufeffGrüße\r\n', 'utf16le'),
      'c.bin': Buffer.alloc(64).fill(1, 63),
      'd.iso': huge,
      e: 'file',
    },
  });
  const { page } = g;
  for (const path of ['a.ts', 'b.txt', 'c.bin', 'd.iso']) age(g.home, path, 1);
  const { list, row, name } = await comparePanes(g);
  const dialog = topDialog(g);
  await expect(list).toBeFocused();
  await page.keyboard.press('Enter');
  await expect(dialog.getByRole('textbox', { name: 'Right' })).toContainText('const line7 = 700;');
  await expect(dialog).toContainText('1 of 2');
  await inspect(g, 'compare-texts');
  await dialog.getByRole('button', { name: 'Copy to the Left' }).click();
  await expect(row('a.ts').getByRole('button')).toHaveAccessibleName('Copy to the left, over a newer file');

  const expectVerdict = async (entry: string, verdict: string) => {
    await name(entry).dblclick();
    if (entry === 'd.iso') await dialog.getByRole('button', { name: 'Compare the Bytes' }).click();
    await expect(dialog).toContainText(verdict);
    await g.review(`compare-${entry}`);
    await page.keyboard.press('Escape');
  };
  await expectVerdict('b.txt', 'The left has UTF-8, LF, and the right has UTF-16 LE with BOM, CRLF.');
  await expectVerdict('c.bin', 'The size is the same, but the bytes differ.');
  await expectVerdict('d.iso', 'The bytes are the same on both sides.');
  await expectVerdict('e', 'The left has a link to “a.ts”, and the right has a file.');

  await page.getByRole('checkbox', { name: 'Compare the bytes' }).check();
  await expect(page.getByText('4 differences, 1 alike')).toBeVisible();
});

test('keeps both versions of a conflict, and asks before it empties a side', async ({ browse }) => {
  const g = await browse({ share: { 'plan.txt': 'host', 'a.txt': 'a' }, home: { 'plan.txt': 'the guest' } });
  const { page } = g;
  const { totals, expectRows } = await comparePanes(g);
  const synchronise = page.getByRole('button', { name: 'Synchronise', exact: true });
  await page.getByRole('radio', { name: 'Update both' }).check();
  await expectRows('a.txt: Copy to the right', 'plan.txt: Keep both');
  await synchronise.click();
  await expect(page.getByText('Both versions of 1 item were kept.')).toBeVisible();
  await expect(page.getByText('No differences')).toBeVisible();
  await inspect(g, 'compare-alike');
  const both = readTree(g.home);
  expect(Object.values(both).sort()).toEqual(['a', 'host', 'the guest']);
  expect(withoutTrash(g.shareFolder)).toEqual(both);

  for (const name of Object.keys(both)) fs.rmSync(onShare(g, name));
  await page.keyboard.press('Control+R');
  await expect(totals).toHaveText(['Remove right: 3 items, 14 B']);
  await synchronise.click();
  await expect(topDialog(g)).toContainText('Going on removes 3 of 3 files');
  await inspect(g, 'compare-stop');
  await page.keyboard.press('Enter');
  await expect(topDialog(g)).toHaveCount(0);
  expect(readTree(g.home)).toEqual(both);
  await synchronise.click();
  await topDialog(g).getByRole('button', { name: 'Synchronise Anyway' }).click();
  await expect(page.getByText('Both folders are empty.')).toBeVisible();

  await page.getByRole('button', { name: '.git', exact: true }).click();
  await page.getByRole('tabpanel').getByRole('button', { name: 'Keep in Sync…' }).click();
  await expect(topDialog(g).getByRole('radio', { name: 'Both ways' })).toBeChecked();
  await expect(topDialog(g).getByRole('button', { name: '.git', pressed: true })).toBeVisible();
  await expect(topDialog(g).getByRole('textbox', { name: 'Second folder' })).toHaveValue(g.home);
});

test('compares a folder with one inside it, but does not synchronise them', async ({ browse }) => {
  const g = await browse({ share: { 'a.txt': 'newer', 'backup/a.txt': 'old' } });
  age(g.shareFolder, 'backup/a.txt', 1);
  await g.right.focus();
  await g.page.keyboard.press('Control+L');
  await g.page.keyboard.type('share:/backup\n');
  await g.right.expectAt('share:/backup');
  const { row } = await comparePanes(g);
  await expect(row('a.txt')).toContainText('Left newer');
  await expect(g.page.getByText('so they cannot be synchronised')).toBeVisible();
  await expect(g.page.getByRole('button', { name: 'Synchronise', exact: true })).toBeDisabled();
});

test('can be stopped, marks what it could not list, explains a failure, and returns at the next start', async ({
  launch,
}) => {
  const g = await launch({
    share: { 'locked/secret': 's', 'a.txt': 'a', slow: null },
    home: { 'locked/mine': 'm', slow: null },
    heedsModes: true,
    ownHost: {},
  });
  const { page } = g;
  fs.chmodSync(join(g.home, 'locked'), 0);
  const slow = g.host.holdCall({ name: 'CREATE', path: 'slow' });
  const { row, expectRows } = await comparePanes(g);
  await expect(page.getByText('Comparing…')).toBeVisible();
  await g.review('compare-working');
  await page.keyboard.press('Escape');
  await expect(page.getByText('The comparison was stopped')).toBeVisible();
  slow.release();
  await page.getByRole('checkbox', { name: 'Remove extras' }).check();
  await page.getByRole('button', { name: 'Compare', exact: true }).click();
  await expectRows('a.txt: Copy to the right', 'locked: Leave as it is');
  await expect(row('locked').getByRole('checkbox')).toBeDisabled();
  await inspect(g, 'compare-unlisted');
  await page.getByRole('button', { name: 'Show Why' }).click();
  await expect(topDialog(g)).toContainText(join(g.home, 'locked'));

  const layout = join(g.env.XDG_STATE_HOME, 'gangway/layout.json');
  await expect(() => expect(fs.readFileSync(layout, 'utf8')).toMatch(/"deletesExtras": ?true/)).toPass();
  fs.chmodSync(g.home, 0o100);
  await page.reload();
  await expect(page.getByRole('checkbox', { name: 'Remove extras' })).toBeChecked();
  await expect(page.getByRole('alert').last()).toContainText(g.home);
  await g.review('compare-error');
  fs.chmodSync(g.home, 0o700);
  await page.getByRole('button', { name: 'Try Again' }).last().click();
  await expect(row('a.txt')).toBeVisible();
});
