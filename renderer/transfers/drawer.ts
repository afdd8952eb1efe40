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
  transfers.isDrawerOpen = true;
  await nextTick();
  focusDrawer();
}
