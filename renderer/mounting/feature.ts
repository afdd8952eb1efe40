import { Eject } from '@lucide/vue';
import { defineFeature } from '../core/feature';
import { formatName } from '../core/format';
import { showToast } from '../core/toasts';
import { onShare, shareInView } from '../shares/in-view';
import MountBadge from './MountBadge.vue';
import { mountingApi, useMounting } from './store';

async function unmount(share: string): Promise<void> {
  await mountingApi.call('turnOff', { share });
  showToast({ title: `${formatName(share)} is unmounted.` });
}

async function mountAtLogin(share: string): Promise<void> {
  await mountingApi.call('turnOn', { share });
  const { mountPoint } = await mountingApi.call('state', { share });
  showToast({ title: formatName(`${share} is mounted on ${mountPoint}, now and at every login.`) });
}

export default defineFeature({
  commands: [
    {
      id: 'share.mount-at-login',
      label: 'Mount Now and at Login',
      order: 10,
      checked: (target) => useMounting().isSwitchedOn(shareInView(target)?.name ?? ''),
      ...onShare((share) => (useMounting().isSwitchedOn(share) ? unmount(share) : mountAtLogin(share))),
    },
    {
      id: 'share.unmount',
      label: 'Unmount',
      icon: Eject,
      order: 11,
      visible(target) {
        const [mounting, share] = [useMounting(), shareInView(target)?.name ?? ''];
        return mounting.mountOf(share) !== undefined && !mounting.isSwitchedOn(share);
      },
      ...onShare(unmount),
    },
  ],
  shareBadges: [MountBadge],
  start: useMounting,
});
