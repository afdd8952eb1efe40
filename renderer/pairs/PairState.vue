<script setup lang="ts">
import { computed } from 'vue';
import type { PairView } from '../../electron/ipc/contract/pairs';
import { stateOf } from './words';

const { pair } = defineProps<{ pair: PairView }>();
const state = computed(() => stateOf(pair));
</script>

<template>
  <span class="pair-state"><span class="dot" :class="state.tone" />{{ state.text }}</span>
</template>

<style scoped>
.pair-state {
  display: flex;
  flex: none;
  gap: 5px;
  align-items: center;
}

.dot {
  width: 6px;
  height: 6px;
  border: 1px solid var(--tone, var(--text-muted));
  border-radius: 50%;
  background: var(--tone);
}

.good {
  --tone: var(--success);
}

.busy {
  --tone: var(--accent);
}

.warning {
  --tone: var(--warning);
}

.danger {
  --tone: var(--danger);
}
</style>
