<!-- The free space where the active pane is. -->
<script setup lang="ts">
import { computed, shallowRef, watch } from 'vue';
import type { FreeSpace } from '../../../electron/ipc/contract/shares';
import { formatSize } from '../../core/format';
import { sharesApi, useShares } from '../../shares/store';
import { activePane } from '../navigation';

const shares = useShares();
const location = computed(() => activePane()?.location);
const onGuest = shallowRef<FreeSpace>();

watch(
  [location, () => activePane()?.loading === false && activePane()?.listing?.rowSet.shown.value.totalCount],
  async ([folder], _before, onCleanup) => {
    if (folder?.share !== null) return;
    const controller = new AbortController();
    onCleanup(() => controller.abort());
    const space = await sharesApi.call('freeSpace', folder, controller.signal).catch(() => undefined);
    if (!controller.signal.aborted) onGuest.value = space;
  },
  { immediate: true },
);

const space = computed(() => {
  const share = location.value?.share;
  return share === null ? onGuest.value : shares.freeSpace.get(shares.named(share)?.name ?? '');
});
</script>

<template>
  <span v-if="space && space.totalBytes > 0">{{ formatSize(space.availableBytes) }} free</span>
</template>
