import fs from 'node:fs';
import { join } from 'node:path';
import { readTree, writeTree } from '../support/host-folders';
import { expect, test } from '../support/window';

test('a pair is added, paused, asked about, undone and removed, and outlasts the window', async ({ launch }) => {
  const g = await launch({
    share: { project: null },
    home: { 'project/src/main.ts': 'old\n', 'project/node_modules/x': 'x' },
  });
  const [guest, host] = [join(g.home, 'project'), join(g.shareFolder, 'project')];
  const button = (name: string | RegExp) => g.page.getByRole('button', { name, exact: true });
  const section = () => g.page.getByRole('region', { name: 'Kept in sync' });
  const dialog = () => g.page.getByRole('dialog', { name: 'project', exact: true });

  await g.menu('Edit', 'Keep in Sync…');
  await g.page.getByLabel('First folder', { exact: true }).fill('~/project');
  await g.page.getByLabel('Second folder', { exact: true }).fill('~/project/src');
  await button('node_modules').click();
  await button('Start').click();
  await expect(g.page.getByRole('alert')).toContainText('one lies in the other');
  await g.review('pair-new');
  await g.expectAccessible();
  await button('Browse for Second folder').click();
  await g.page.getByRole('textbox', { name: 'Folder', exact: true }).fill('share:/project');
  await button('Choose').click();
  await expect(g.page.getByLabel('Second folder', { exact: true })).toHaveValue('share:/project');
  await button('Start').click();
  await expect(section()).toContainText('In sync');
  expect(readTree(host)).toEqual({ 'src/main.ts': 'old\n' });

  // Its runs are none of the user's jobs.
  await g.page.getByRole('button', { name: 'Main Menu' }).click();
  await g.page.getByRole('menuitem', { name: 'Edit' }).click();
  await expect(g.page.getByRole('menuitem', { name: /^Undo/ })).toBeDisabled();

  await g.quit();
  writeTree(guest, { 'src/main.ts': 'of the guest\n' });
  writeTree(host, { 'src/main.ts': 'of the host, and longer\n', 'a.txt': 'a', 'b.txt': 'b' });
  await g.start();
  await expect(section().getByRole('img', { name: '1 conflict' })).toBeVisible();
  await g.review('pair-sidebar');
  await section().getByRole('button').first().click();
  await g.review('pair-conflict');
  await g.expectAccessible();
  await button('Compare the Versions').click();
  await expect(g.page.getByRole('dialog').last()).toContainText('of the host, and longer');
  await g.page.keyboard.press('Escape');
  await button('Keep the one from this guest').click();
  const level = { 'src/main.ts': 'of the guest\n', 'a.txt': 'a', 'b.txt': 'b' };
  await expect.poll(() => readTree(host)).toEqual(level);
  await expect(dialog()).not.toContainText('1 conflict');

  await button('Pause').click();
  await expect(section()).toContainText('Paused');
  for (const name of fs.readdirSync(host)) fs.rmSync(join(host, name), { recursive: true });
  await button('Resume').click();
  await expect(dialog().getByRole('alert')).toContainText('share:/project is empty');
  await g.review('pair-stop');
  await g.expectAccessible();
  await button('Go On').click();
  await expect(dialog().getByRole('listitem').first()).toContainText('Removed 4 items');
  expect(readTree(guest)).toEqual({ 'node_modules/x': 'x' });
  await button('Undo…').first().click();
  await button('Undo and Pause').click();
  await expect(dialog()).toContainText('Undone');
  expect(readTree(guest)).toEqual({ ...level, 'node_modules/x': 'x' });

  await button('Remove…').click();
  await button('Remove Pair').click();
  await expect(section()).toBeHidden();
  await expect(dialog()).toBeHidden();
});
