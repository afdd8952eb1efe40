<!-- Stays above the list after a run that met conflicts or did not go as planned. -->
<script setup lang="ts">
import { X } from '@lucide/vue';
import { computed, defineAsyncComponent } from 'vue';
import type { JobSnapshot, Summary } from '../../electron/ipc/contract/transfers';
import { openDialog } from '../core/dialogs';
import { formatCount, formatName } from '../core/format';
import { hasDetails } from '../transfers/words';
import IconButton from '../ui/IconButton.vue';

const SummaryDialog = defineAsyncComponent(() => import('../transfers/SummaryDialog.vue'));

const { job } = defineProps<{ job: JobSnapshot & { summary: Summary } }>();
const emit = defineEmits<{ close: [] }>();

const news = computed(() => {
  const { failedCount, failures, sync } = job.summary;
  if (sync?.stops.length) return 'Nothing was changed: the folders are no longer as they were compared.';
  // A refusal of the whole run is no item.
  const [first] = failures;
  if (first?.operation === 'synchronise' && !sync?.changes.length)
    return `Nothing was changed. ${formatName(first.cause)}`;
  const conflictCount = sync?.conflicts.length ?? 0;
  const sentences = [
    conflictCount > 0 && `Both versions of ${formatCount(conflictCount, 'item')} were kept.`,
    failedCount > 0 && `${formatCount(failedCount, 'item')} could not be synchronised.`,
  ];
  return sentences.filter(Boolean).join(' ') || 'Not everything went as planned.';
});
</script>

<template>
  <div v-if="hasDetails(job.summary)" class="banner" :class="job.state === 'failed' ? 'danger' : 'warning'">
    <p role="status">{{ news }}</p>
    <button type="button" class="button small" @click="openDialog(SummaryDialog, { job })">Show Which</button>
    <IconButton class="small" :icon="X" label="Hide This Message" @click="emit('close')" />
  </div>
</template>

<style scoped>
p {
  flex: 1;
}
</style>
