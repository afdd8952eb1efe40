// What the commands of the Share menu act on.
import type { Share } from '../../electron/ipc/contract/shares';
import type { Command } from '../core/commands';
import type { Target } from '../core/target';
import { useShares } from './store';

/** The active pane's share, the other pane's, or else the only one there is. */
export function shareInView({ folder, otherFolder }: Target): Share | undefined {
  const shares = useShares();
  return shares.named(folder?.share ?? otherFolder?.share) ?? (shares.all.length === 1 ? shares.all[0] : undefined);
}

export const onShare = (
  action: (share: string) => unknown,
): Pick<Command, 'menu' | 'contexts' | 'enabled' | 'run'> => ({
  menu: 'Share',
  contexts: ['share'],
  enabled: (target) => shareInView(target) !== undefined,
  run(target) {
    const share = shareInView(target);
    return share && action(share.name);
  },
});
