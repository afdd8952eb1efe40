// The drawer takes the focus only when the user asks for it, and hands it back when it closes.
import { nextTick } from 'vue';
import { activePane } from '../browser/navigation';
import { useTransfers } from './store';

export const DRAWER_ID = 'transfers-drawer';

let opener: Element | null = null;

const drawerElement = (): HTMLElement | null => document.getElementById(DRAWER_ID);
const hasFocus = (): boolean => drawerElement()?.contains(document.activeElement) ?? false;

export function focusDrawer(): void {
  drawerElement()?.focus();
}

/** For something that the user must see. */
export function openDrawer(): void {
  Object.assign(useTransfers(), { isDrawerOpen: true, drawerClosesItself: false });
}

/** For work that takes a while. It closes again when that has gone well, unless the user has turned to it. */
export function openDrawerForNow(): void {
  const transfers = useTransfers();
  if (!transfers.isDrawerOpen) Object.assign(transfers, { isDrawerOpen: true, drawerClosesItself: true });
}

export function closeDrawer(): void {
  if (hasFocus()) {
    if (opener instanceof HTMLElement && opener.isConnected) opener.focus();
    if (hasFocus()) activePane()?.focus();
  }
  opener = null;
  useTransfers().isDrawerOpen = false;
}

export async function toggleDrawer(): Promise<void> {
  const transfers = useTransfers();
  if (transfers.isDrawerOpen) return closeDrawer();
  opener = document.activeElement;
  openDrawer();
  await nextTick();
  focusDrawer();
}
