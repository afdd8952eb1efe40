import { defineStore } from 'pinia';
import { computed, reactive, shallowRef } from 'vue';
import { isSameShare } from '../../electron/ipc/contract/share-names';
import type { FreeSpace, Share, sharesContract, SharesStatus } from '../../electron/ipc/contract/shares';
import { connect } from '../core/ipc';

export const sharesApi = connect<typeof sharesContract>('shares');

export const useShares = defineStore('shares', () => {
  /** Undefined until the host has first answered. */
  const status = shallowRef<SharesStatus>();
  /** By the name of a connected share. */
  const freeSpace = reactive(new Map<string, FreeSpace>());
  /** The host was there, and is not now. */
  const isCutOff = shallowRef(false);
  sharesApi.on('cutOff', undefined, (now) => (isCutOff.value = now));
  let lastAsked = 0;

  const all = computed(() => status.value?.shares ?? []);
  const host = computed(() => status.value?.host);
  const isDemo = computed(() => status.value?.demo ?? false);

  /** The host ignores the case of a share's name. */
  const named = (name: string | null | undefined): Share | undefined =>
    name ? all.value.find((share) => isSameShare(share.name, name)) : undefined;

  async function measure(): Promise<void> {
    for (const { name } of all.value.filter(({ connected }) => connected)) {
      // A share that cannot be measured shows no figure, and its pane says what is wrong.
      const space = await sharesApi.call('freeSpace', { share: name, path: '/' }).catch(() => undefined);
      if (space) freeSpace.set(name, space);
      else freeSpace.delete(name);
    }
  }

  async function refresh(): Promise<void> {
    const asked = ++lastAsked;
    const answer = await sharesApi.call('status');
    // A host that is away has not taken its shares with it.
    if (isCutOff.value && answer.diagnosis && answer.diagnosis.kind !== 'no-shares') answer.shares = all.value;
    if (asked === lastAsked || !status.value) status.value = answer;
    if (asked !== lastAsked) return;
    void measure();
  }

  return { status, freeSpace, isCutOff, all, host, isDemo, named, measure, refresh };
});
