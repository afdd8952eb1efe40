import { defineStore } from 'pinia';
import { shallowRef } from 'vue';
import type { LiveMount, mountingContract, MountsStatus } from '../../electron/ipc/contract/mounting';
import { isSameShare } from '../../electron/ipc/contract/share-names';
import { connect } from '../core/ipc';

export const mountingApi = connect<typeof mountingContract>('mounting');

export const useMounting = defineStore('mounting', () => {
  const status = shallowRef<MountsStatus>({ mounts: [], atLogin: [] });
  mountingApi.on('status', undefined, (now) => (status.value = now));

  /** How other programs see a share, if they do. */
  const mountOf = (name: string): LiveMount | undefined =>
    status.value.mounts.find(({ share }) => isSameShare(share, name));

  const isSwitchedOn = (name: string): boolean => status.value.atLogin.some((share) => isSameShare(share, name));

  return { status, mountOf, isSwitchedOn };
});
