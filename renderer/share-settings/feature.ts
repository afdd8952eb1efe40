import { Plug, Settings2, Unplug } from '@lucide/vue';
import type { Command } from '../core/commands';
import { defineFeature } from '../core/feature';
import { useTabs } from '../core/tabs';
import type { Target } from '../core/target';
import { sharesApi, useShares } from '../shares/store';
import { settingsApi } from './api';
import { settingsTab } from './tab';

/** The share in view: the active pane's, the other pane's, or else the only one there is. */
function shareOf({ folder, otherFolder }: Target) {
  const shares = useShares();
  return shares.named(folder?.share ?? otherFolder?.share) ?? (shares.all.length === 1 ? shares.all[0] : undefined);
}

const onShare = (action: (share: string) => unknown): Pick<Command, 'menu' | 'contexts' | 'enabled' | 'run'> => ({
  menu: 'Share',
  contexts: ['share'],
  enabled: (target) => shareOf(target) !== undefined,
  run(target) {
    const share = shareOf(target);
    return share && action(share.name);
  },
});

export default defineFeature({
  tabKinds: [settingsTab],
  commands: [
    {
      id: 'share.mount',
      label: 'Mount',
      icon: Plug,
      order: 800,
      visible: (target) => !shareOf(target)?.mounted,
      ...onShare((share) => sharesApi.call('mount', { share })),
    },
    {
      id: 'share.unmount',
      label: 'Unmount',
      icon: Unplug,
      order: 801,
      visible: (target) => shareOf(target)?.mounted === true,
      ...onShare((share) => settingsApi.call('unmount', { share })),
    },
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
