// For the window's tests of transfers.
import type { Locator } from '@playwright/test';
import type { ShareSpec } from '../../electron/host/share-spec';
import type { Gangway } from './window';

export const drawerOf = ({ page }: Gangway): Locator => page.getByRole('region', { name: 'Transfers' });

export const button = (within: Locator, name: string): Locator => within.getByRole('button', { name, exact: true });

/** In a passing message or in the drawer, whichever the job's speed has led to. */
export const report = ({ page }: Gangway, title: string): Locator => page.getByText(title, { exact: true }).first();

/** With `ownHost`, before the window starts: offers the share on other terms. */
export function reshare({ host, shareFolder }: Gangway, terms: Partial<ShareSpec>): void {
  host.removeShare('share');
  host.addShare({ name: 'share', directory: shareFolder, ...terms });
}
