<!-- What one side has under a row's name. -->
<script setup lang="ts">
import { computed } from 'vue';
import type { Row, Side } from '../../../electron/ipc/contract/compare';
import { formatCount, formatShortTime, formatSize, formatTime } from '../../core/format';
import { TYPE_NAMES } from '../words';

const { row, side } = defineProps<{ row: Row; side: Side }>();

const facts = computed(() => {
  const entry = row[side];
  if (!entry) return undefined;
  const { type, sizeBytes, mtimeMs } = entry;
  const isWhole = type === 'directory' && row.innerCount > 0;
  return {
    what: type === 'file' || (isWhole && row.kind !== 'other-type') ? formatSize(sizeBytes) : TYPE_NAMES[type],
    when: isWhole ? formatCount(row.innerCount, 'item') : formatShortTime(mtimeMs),
    title: `Modified ${formatTime(mtimeMs)}`,
  };
});
</script>

<template>
  <span
    class="facts"
    :class="{ newer: row.kind === `${side}-newer`, doomed: row.action === `remove-${side}` }"
    role="gridcell"
    :title="facts?.title"
  >
    <span class="size">{{ facts?.what }}</span> <span>{{ facts?.when }}</span>
  </span>
</template>
