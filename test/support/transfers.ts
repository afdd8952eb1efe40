// For the window's tests of transfers.
import type { Locator } from '@playwright/test';
import type { ShareSpec } from '../../electron/host/share-spec';
import type { Gangway } from './window';

export const drawerOf = ({ page }: Gangway): Locator => page.getByRole('region', { name: 'Transfers' });

export const button = (within: Locator, name: string): Locator => within.getByRole('button', { name, exact: true });

/** In a passing message or in the drawer, whichever the job's speed has led to. It may go on to say where a folder is. */
export function report({ page }: Gangway, title: string): Locator {
  const literal = title.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return page.getByText(new RegExp(`^${literal}( on .+| in this guest)?$`)).first();
}

/** Copies or moves the selection to the other pane, and agrees to that. */
export async function sendAcross({ page }: Pick<Gangway, 'page'>, keys: 'F5' | 'Shift+F5' = 'F5'): Promise<void> {
  await page.keyboard.press(keys);
  await button(page.getByRole('dialog'), keys === 'F5' ? 'Copy' : 'Move').press('Enter');
}

/** With `ownHost`, before the window starts: offers the share on other terms. */
export function reshare({ host, shareFolder }: Gangway, terms: Partial<ShareSpec>): void {
  host.removeShare('share');
  host.addShare({ name: 'share', directory: shareFolder, ...terms });
}
