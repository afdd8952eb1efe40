<script setup lang="ts">
import { History } from '@lucide/vue';
import type { InterruptedJob } from '../../electron/ipc/contract/transfers';
import { formatSize, formatTime } from '../core/format';
import DrawerRow from './DrawerRow.vue';
import { useTransfers } from './store';
import { titleOfInterrupted } from './words';

const { job } = defineProps<{ job: InterruptedJob }>();
const words =
  job.request.kind === 'rename-several'
    ? { resume: 'Finish', discard: 'Take Back', hint: 'Give all of them their old names again.' }
    : { resume: 'Resume', discard: 'Clean Up', hint: 'Remove its unfinished files. What has arrived stays.' };
const transfers = useTransfers();
</script>

<template>
  <DrawerRow :icon="History" tone="warning" :title="titleOfInterrupted(job)">
    <p class="muted">
      Started {{ formatTime(job.startedAtMs) }}
      <template v-if="job.keptBytes > 0">· {{ formatSize(job.keptBytes) }} of unfinished files kept</template>
    </p>
    <template #buttons>
      <button type="button" class="button primary" @click="transfers.settleInterrupted(job, 'resume')">
        {{ words.resume }}
      </button>
      <button type="button" class="button" :title="words.hint" @click="transfers.settleInterrupted(job, 'discard')">
        {{ words.discard }}
      </button>
    </template>
  </DrawerRow>
</template>
