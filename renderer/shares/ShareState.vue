<!-- One line: whether a share is connected and, if so, how much room it has. -->
<script setup lang="ts">
import { computed } from 'vue';
import type { Share } from '../../electron/ipc/contract/shares';
import { formatSize } from '../core/format';
import { useShares } from './store';

const { share } = defineProps<{ share: Share }>();
const shares = useShares();

const text = computed(() => {
  const space = shares.freeSpace.get(share.name);
  if (shares.isCutOff) return 'Disconnected';
  if (!share.connected) return 'Not connected';
  return space ? `${formatSize(space.availableBytes)} free` : 'Connected';
});
</script>

<template>
  <span class="share-state"
    ><span class="dot" :class="{ lost: shares.isCutOff, connected: share.connected && !shares.isCutOff }" />{{
      text
    }}</span
  >
</template>

<style scoped>
.share-state {
  display: flex;
  gap: 5px;
  align-items: center;
}

.dot {
  width: 6px;
  height: 6px;
  border: 1px solid var(--text-muted);
  border-radius: 50%;
}

.dot.lost {
  border-color: var(--danger);
  background: var(--danger);
}

.dot.connected {
  border-color: var(--success);
  background: var(--success);
}
</style>
