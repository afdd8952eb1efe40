import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import type { Locator } from '@playwright/test';
import { expect, test, type Gangway } from '../support/window';
import { textOnShare, topDialog } from '../support/window-documents';

/** The menu is the system's, so the test notes what is in it as it opens, and chooses with a real key. */
async function watchMenus(g: Gangway) {
  await g.app.evaluate(({ Menu }) => {
    const { popup } = Menu.prototype;
    Menu.prototype.popup = function (options) {
      const labels = this.items.map(({ label, enabled }) => (enabled ? label : `(${label})`).replace('&', '') || '|');
      this.once('menu-will-close', () => (globalThis.openMenu = undefined));
      popup.call(this, options);
      globalThis.openMenu = labels.join(' ');
    };
  });
  const openMenu = () => expect.poll(() => g.app.evaluate(() => globalThis.openMenu));
  return async (target: Locator, items: string | RegExp, key: string): Promise<void> => {
    await target.click({ button: 'right', position: { x: 12, y: 10 } });
    await openMenu().toBeDefined();
    expect(await g.app.evaluate(() => globalThis.openMenu)).toMatch(items);
    execFileSync('xdotool', ['key', key]);
    await openMenu().toBeUndefined();
  };
}

test('a right click gives Cut, Copy and Paste in the editor and in every field', async ({ launch }) => {
  const long = `first\r\n${'line\r\n'.repeat(3000)}`;
  const g = await launch({ share: { 'long.txt': long, 'word.txt': 'word' } });
  const { page } = g;
  const choose = await watchMenus(g);
  const editor = page.getByRole('textbox', { name: 'Text', exact: true });
  const clipboard = () => expect.poll(() => g.app.evaluate(({ clipboard }) => clipboard.readText()));

  await g.left.open('long.txt');
  await choose(editor, '(Undo) (Redo) | (Cut) (Copy) Paste | Select All', 'a');
  await expect(page.getByText('Line 3,002')).toBeVisible();
  await choose(editor, '(Undo) (Redo) | Cut Copy Paste | Select All', 't');
  await expect(editor).toHaveText('');
  await choose(editor, 'Undo (Redo) | (Cut) (Copy) Paste | (Select All)', 'u');
  await expect(editor).toContainText('first');
  await choose(editor, '(Undo) Redo', 'r');
  await expect(editor).toHaveText('');
  await choose(editor, 'Paste', 'p');
  await expect(editor).toContainText('line');
  await page.keyboard.type('last');
  await page.keyboard.press('Control+S');
  await expect.poll(() => textOnShare(g, 'long.txt')).toBe(`${long}last`);

  await test.step('in a modal dialog', async () => {
    await page.keyboard.press('Control+Shift+S');
    await choose(topDialog(g).getByRole('textbox', { name: 'Name' }), 'Cut Copy Paste', 'c');
    await clipboard().toBe('long');
    await page.keyboard.press('Escape');
    await page.keyboard.press('Control+W');
  });

  await test.step('in a preview, which cannot be changed', async () => {
    await g.left.select('word.txt');
    await page.keyboard.press('Space');
    await choose(topDialog(g).getByRole('textbox'), /^\(Copy\) \| Select All$/, 'Escape');
    await page.keyboard.press('Escape');
  });

  await test.step('in a name that is being changed', async () => {
    await page.keyboard.press('F2');
    const field = page.getByRole('textbox', { name: 'New name' });
    await choose(field, 'Cut Copy Paste', 'p');
    await expect(field).toHaveValue('long.txt');
    await choose(field, /^Undo/, 'u');
    await expect(field).toHaveValue('word.txt');
    await field.fill('renamed.txt');
    await page.keyboard.press('Enter');
    await expect.poll(() => fs.readdirSync(g.shareFolder)).toEqual(['long.txt', 'renamed.txt']);
  });
});
