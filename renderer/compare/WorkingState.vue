<!-- Stands in for the list while the folders are being compared or synchronised. -->
<script setup lang="ts">
import { formatName } from '../core/format';
import { vCut } from '../ui/cut';
import StateView from '../ui/StateView.vue';

defineProps<{
  title: string;
  detail: string | undefined;
  current: string | undefined;
  fraction?: number | undefined;
}>();
const emit = defineEmits<{ stop: [] }>();
</script>

<template>
  <StateView loading :title aria-live="off">
    <progress v-if="fraction !== undefined" :value="fraction" aria-label="Progress" />
    <p class="line">{{ detail }}</p>
    <p v-cut class="line current">{{ formatName(current ?? '') }}</p>
    <template #actions><button type="button" class="button" @click="emit('stop')">Stop</button></template>
  </StateView>
</template>

<style scoped>
.line {
  min-height: 1lh;
  font-variant-numeric: tabular-nums;
}

.current {
  font-size: var(--font-size-small);
}
</style>
