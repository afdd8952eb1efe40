import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { readTree, writeTree } from '../support/host-folders';
import { expect, test } from '../support/window';

const numbered = (prefix: string, count: number) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`${prefix}${index}`, '']));

test('shows what changes on the host, and holds the selection and the scroll', async ({ browse }) => {
  const { left, shareFolder } = await browse({ share: numbered('m', 300) });
  await left.grid.evaluate((grid) => grid.scrollTo(0, 2600));
  await left.select('m105', 'm106', 'm108');
  const before = await left.row('m105').boundingBox();

  writeTree(shareFolder, { ...numbered('a', 40), m108: 'now longer' });
  fs.rmSync(join(shareFolder, 'm106'));
  await expect(left.grid).toHaveAttribute('aria-rowcount', String(1 + 339));
  await expect(left.row('m108')).toContainText('10 B');
  await expect(left.selectedNames).toHaveText(['m105', 'm108']);
  expect(await left.row('m105').boundingBox()).toEqual(before);

  writeTree(shareFolder, { m106: 'another file' });
  await expect(left.row('m106')).toHaveAttribute('aria-selected', 'false');
});

test('says when the folder has gone, and shows it again when it is back', async ({ browse }) => {
  const gangway = await browse({ share: { 'work/a': '' } });
  const { left, shareFolder } = gangway;
  await left.open('work');
  await expect(left.names).toHaveText(['a']);
  fs.rmSync(join(shareFolder, 'work'), { recursive: true });
  await expect(left.root.getByRole('alert')).toContainText('It does not exist.');
  await gangway.expectAccessible();
  await gangway.review('folder-gone');
  writeTree(shareFolder, { 'work/b': '' });
  await expect(left.names).toHaveText(['b']);
  await expect(left.grid).toBeFocused();
});

test('follows shares that come, go and turn read-only, and is silent while hidden', async ({ launch }) => {
  const gangway = await launch({ ownHost: {}, share: { 'a.txt': 'text' } });
  const { page, app, left, host, shareFolder, home } = gangway;
  const sidebar = page.getByRole('navigation');

  host.addShare({ name: 'plain', directory: home });
  await expect(sidebar.getByRole('button', { name: /^plain/ })).toContainText('Not connected');
  host.removeShare('share');
  await expect(left.root.getByRole('alert')).toContainText('The host no longer offers share');
  await expect(sidebar.getByRole('button', { name: /^share/ })).toHaveCount(0);
  host.addShare({ name: 'share', directory: shareFolder, readOnly: true });
  await expect(left.names).toHaveText(['a.txt']);
  await expect(left.root.getByText('Read-only')).toBeVisible();
  await expect(sidebar.getByRole('img', { name: 'Read-only' })).toBeVisible();
  await left.name('a.txt').click({ button: 'right' });
  await expect(page.getByRole('menuitem', { name: 'Rename' })).toBeDisabled();
  await page.keyboard.press('Escape');
  await page.keyboard.press('Alt+ArrowUp');
  await gangway.review('shares');

  await sidebar.getByRole('button', { name: /^plain/ }).click();
  await left.expectAt('plain:/');
  await page.keyboard.press('Control+Shift+L');
  await page.getByLabel('Points to').fill('anywhere');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog')).toContainText('VBoxManage setextradata');
  await page.keyboard.press('Escape');
  expect(readTree(home)).toEqual({});

  await app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].hide());
  // Calls that were under way may still arrive. After them comes a silence longer than any poll's interval.
  await expect(async () => {
    host.resetStatistics();
    await sleep(2500);
    expect(host.statistics()).toMatchObject({ openHandles: 0 });
    expect(host.statistics().calls).toEqual({});
  }).toPass({ timeout: 20_000 });
  writeTree(home, { meanwhile: '' });
  await app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].show());
  await expect(left.names).toHaveText(['meanwhile']);
});
