import { Settings2 } from '@lucide/vue';
import { defineFeature } from '../core/feature';
import { useTabs } from '../core/tabs';
import { onShare } from '../shares/in-view';
import { settingsTab } from './tab';

export default defineFeature({
  tabKinds: [settingsTab],
  commands: [
    {
      id: 'share.settings',
      label: 'Share Settings',
      icon: Settings2,
      keys: ['Ctrl+,'],
      order: 890,
      ...onShare((share) => useTabs().show(settingsTab, { share, modified: false }, (open) => open.share === share)),
    },
  ],
});
