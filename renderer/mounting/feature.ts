import { SquareTerminal } from '@lucide/vue';
import type { Location } from '../../electron/ipc/contract/location';
import { ask } from '../core/dialogs';
import { defineFeature } from '../core/feature';
import { formatName } from '../core/format';
import type { Target } from '../core/target';
import { showError } from '../core/toasts';
import MountBadge from './MountBadge.vue';
import { mountingApi, useMounting } from './store';

const folderOf = ({ count, first, folder }: Target): Location | undefined =>
  count === 1 && first?.isFolder ? first.location : folder;

async function offerToMount(share: string): Promise<boolean> {
  const { mountPoint, unavailable } = await mountingApi.call('state', { share });
  if (unavailable) {
    showError(unavailable);
    return false;
  }
  const choice = await ask({
    title: `Mount ${formatName(share)} for other programs?`,
    message: `A terminal needs it in a folder of the guest. It will be mounted on ${formatName(mountPoint)}, which you can change in the share's settings.`,
    choices: [{ value: 'mount', label: 'Mount and Open', look: 'primary' }],
  });
  if (choice) await mountingApi.call('turnOn', { share, mountPoint });
  return choice !== undefined;
}

async function openTerminal(folder: Location): Promise<void> {
  const { share } = folder;
  if (share === null || useMounting().pointOf(share) !== undefined || (await offerToMount(share)))
    await mountingApi.call('openTerminal', folder);
}

async function mayQuit(): Promise<boolean> {
  const inUse = await mountingApi.call('inUse');
  if (inUse.length === 0) return true;
  const facts = inUse.map(({ point, users }) => formatName(`${point} is in use by ${users}.`)).join(' ');
  const choice = await ask({
    title: 'Quit while a mounted share is in use?',
    message: `${facts} What has been written is saved, but programs can no longer reach the share.`,
    choices: [{ value: 'quit', label: 'Quit Anyway', look: 'danger' }],
  });
  return choice !== undefined;
}

export default defineFeature({
  commands: [
    {
      id: 'folder.terminal',
      label: 'Open Terminal Here',
      icon: SquareTerminal,
      keys: ['Shift+F4'],
      menu: 'File',
      order: 190,
      contexts: ['entry', 'background', 'share', 'place', 'bookmark'],
      enabled: (target) => folderOf(target) !== undefined,
      run(target) {
        const folder = folderOf(target);
        return folder && openTerminal(folder);
      },
    },
  ],
  shareBadges: [MountBadge],
  mayQuit,
});
