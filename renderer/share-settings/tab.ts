import { Settings2 } from '@lucide/vue';
import { defineAsyncComponent } from 'vue';
import { ask } from '../core/dialogs';
import { formatName } from '../core/format';
import { defineTabKind } from '../core/tabs';
import { targetOf } from '../core/target';

export interface SettingsTabState {
  share: string;
  /** The options in the form are not the stored ones. */
  modified: boolean;
}

export const settingsTab = defineTabKind<SettingsTabState>({
  name: 'share-settings',
  component: defineAsyncComponent(() => import('./ShareSettings.vue')),
  icon: () => Settings2,
  title: ({ share }) => `${formatName(share)} settings`,
  modified: ({ modified }) => modified,
  // Not writable: no command may paste into a folder that this tab does not show.
  target: ({ share }) => targetOf([], { share, path: '/' }, false),
  async mayClose({ share, modified }) {
    if (!modified) return true;
    const message = `The mount options of ${formatName(share)} have changes that are not applied.`;
    const choices = [{ value: 'discard', label: 'Discard', look: 'danger' } as const];
    return (await ask({ title: 'Discard the changes?', message, choices })) === 'discard';
  },
});
