<script setup lang="ts">
import { History } from '@lucide/vue';
import type { InterruptedJob } from '../../electron/ipc/contract/transfers';
import { formatSize, formatTime } from '../core/format';
import DrawerRow from './DrawerRow.vue';
import { useTransfers } from './store';
import { titleOfInterrupted } from './words';

defineProps<{ job: InterruptedJob }>();
const transfers = useTransfers();
</script>

<template>
  <DrawerRow :icon="History" tone="warning" :title="titleOfInterrupted(job)">
    <p class="muted">
      Started {{ formatTime(job.startedAtMs) }}
      <template v-if="job.keptBytes > 0">· {{ formatSize(job.keptBytes) }} of unfinished files kept</template>
    </p>
    <template #buttons>
      <button type="button" class="button primary" @click="transfers.settleInterrupted(job, 'resume')">Resume</button>
      <button
        type="button"
        class="button"
        title="Remove its unfinished files. What has arrived stays."
        @click="transfers.settleInterrupted(job, 'discard')"
      >
        Clean Up
      </button>
    </template>
  </DrawerRow>
</template>
