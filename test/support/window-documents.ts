// What the specs of the editor, preview, properties, search and Open With share.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, type Gangway } from './window';

export const onShare = (g: Gangway, name: string): string => join(g.shareFolder, name);

export const textOnShare = (g: Gangway, name: string): string => fs.readFileSync(onShare(g, name), 'utf8');

export const topDialog = (g: Gangway) => g.page.locator('dialog[open]').last();

/** Reaches a button by Tab alone, and presses it. */
export async function pressButton({ page }: Gangway, name: string): Promise<void> {
  const button = page.getByRole('button', { name, exact: true }).last();
  await expect(button).toBeVisible();
  for (let presses = 0; presses < 30 && !(await button.evaluate((it) => it === document.activeElement)); presses++) {
    await page.keyboard.press('Tab');
  }
  await expect(button).toBeFocused();
  await page.keyboard.press('Enter');
}

/** Checks a screen with axe, and pictures it if screenshots are asked for. */
export async function inspect(g: Gangway, name: string): Promise<void> {
  await g.expectAccessible();
  await g.review(name);
}
