import { defineStore } from 'pinia';
import { shallowRef } from 'vue';
import type { LiveMount, mountingContract } from '../../electron/ipc/contract/mounting';
import { isSameShare } from '../../electron/ipc/contract/share-names';
import { connect } from '../core/ipc';

export const mountingApi = connect<typeof mountingContract>('mounting');

export const useMounting = defineStore('mounting', () => {
  const mounts = shallowRef<LiveMount[]>([]);
  mountingApi.on('mounts', undefined, (now) => (mounts.value = now));

  /** Where other programs see a share, if they do. */
  const pointOf = (name: string): string | undefined =>
    mounts.value.find(({ share }) => isSameShare(share, name))?.point;

  return { mounts, pointOf };
});
