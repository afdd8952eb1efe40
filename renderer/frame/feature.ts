import { Info, Keyboard } from '@lucide/vue';
import { defineAsyncComponent } from 'vue';
import type { noticesContract } from '../../electron/ipc/contract/notices';
import { openMainMenu, type Command } from '../core/commands';
import { openDialog } from '../core/dialogs';
import { defineFeature, features } from '../core/feature';
import { appWindow, connect } from '../core/ipc';
import { useTabs } from '../core/tabs';
import { dismissToast, showError, toasts } from '../core/toasts';
import { saveLayout, usePreferences } from './layout';

const ShortcutsDialog = defineAsyncComponent(() => import('./ShortcutsDialog.vue'));
const AboutDialog = defineAsyncComponent(() => import('./AboutDialog.vue'));

let askingToQuit = false;

async function quit(): Promise<void> {
  if (askingToQuit) return;
  askingToQuit = true;
  try {
    for (const { mayQuit } of features) if ((await mayQuit?.()) === false) return;
    await saveLayout();
    await appWindow.call('quit');
  } finally {
    askingToQuit = false;
  }
}

const commands: Command[] = [
  {
    id: 'tab.close',
    label: 'Close Tab',
    keys: ['Ctrl+W'],
    menu: 'File',
    order: 1010,
    run() {
      const tabs = useTabs();
      return tabs.active && tabs.close(tabs.active);
    },
  },
  {
    id: 'tab.reopen',
    label: 'Reopen Closed Tab',
    keys: ['Ctrl+Shift+T'],
    menu: 'File',
    order: 1015,
    enabled: () => useTabs().canReopen,
    run: () => useTabs().reopen(),
  },
  { id: 'window.quit', label: 'Quit', keys: ['Ctrl+Q'], menu: 'File', order: 1090, run: quit },
  ...[
    { id: 'tab.next', label: 'Next Tab', keys: ['Ctrl+Tab', 'Ctrl+PageDown'], by: 1 },
    { id: 'tab.previous', label: 'Previous Tab', keys: ['Ctrl+Shift+Tab', 'Ctrl+PageUp'], by: -1 },
  ].map(({ by, ...named }): Command => ({
    ...named,
    menu: 'Go',
    order: 1020,
    enabled: () => useTabs().all.length > 1,
    run: () => useTabs().step(by),
  })),
  {
    id: 'view.sidebar',
    label: 'Sidebar',
    keys: ['F9'],
    menu: 'View',
    order: 1030,
    checked: () => usePreferences().showSidebar,
    run: () => usePreferences().$patch((state) => void (state.showSidebar = !state.showSidebar)),
  },
  {
    id: 'window.dismiss',
    label: 'Dismiss Messages',
    keys: ['Escape'],
    menu: 'View',
    order: 1040,
    visible: () => toasts.length > 0,
    run: () => [...toasts].forEach(({ id }) => dismissToast(id)),
  },
  {
    id: 'window.menu',
    label: 'Main Menu',
    keys: ['F10'],
    menu: 'Help',
    order: 1000,
    keyOnly: true,
    run: () => openMainMenu(document.querySelector('#main-menu') ?? document.body),
  },
  {
    id: 'help.shortcuts',
    label: 'Keyboard Shortcuts',
    icon: Keyboard,
    keys: ['F1', 'Ctrl+?'],
    menu: 'Help',
    order: 1010,
    run: () => openDialog(ShortcutsDialog),
  },
  {
    id: 'help.about',
    label: 'About Gangway',
    icon: Info,
    menu: 'Help',
    order: 1020,
    run: async () => openDialog(AboutDialog, await appWindow.call('about')),
  },
];

export default defineFeature({
  commands: commands.map((command) => ({ ...command, whileTyping: true })),
  start() {
    appWindow.on('closeRequested', undefined, () => void quit());
    connect<typeof noticesContract>('notices').on('raised', undefined, showError);
  },
});
