<script setup lang="ts">
import { ArrowDownUp, CircleAlert } from '@lucide/vue';
import { computed } from 'vue';
import { formatCount } from '../core/format';
import { toggleDrawer } from './drawer';
import { isListed, useTransfers } from './store';
import { fractionOf } from './words';

const transfers = useTransfers();

const going = computed(() => transfers.active.filter(isListed));
const fraction = computed(
  () => going.value.reduce((sum, { progress }) => sum + (fractionOf(progress) ?? 0), 0) / going.value.length,
);
const needsAttention = computed(
  () => transfers.interrupted.length > 0 || transfers.ended.some(({ state }) => state === 'failed'),
);
</script>

<template>
  <button
    type="button"
    class="button small quiet"
    title="Transfers (Ctrl+J)"
    :aria-expanded="transfers.isDrawerOpen"
    @mousedown.prevent
    @click="toggleDrawer"
  >
    <CircleAlert v-if="needsAttention" :size="14" class="error-text" role="img" aria-label="Some did not finish." />
    <ArrowDownUp v-else :size="14" aria-hidden="true" />
    {{ going.length > 0 ? formatCount(going.length, 'transfer') : 'Transfers' }}
    <progress v-if="going.length > 0" :value="fraction" aria-hidden="true" />
  </button>
</template>

<style scoped>
progress {
  width: 56px;
}
</style>
