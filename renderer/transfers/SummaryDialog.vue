<script setup lang="ts">
import { computed } from 'vue';
import { formatLocation } from '../../electron/ipc/contract/location';
import type { JobSnapshot, Summary } from '../../electron/ipc/contract/transfers';
import { formatNumber } from '../core/format';
import { appWindow } from '../core/ipc';
import AppDialog from '../ui/AppDialog.vue';
import ProblemText from './ProblemText.vue';
import { detailOf, titleOf } from './words';

const { job } = defineProps<{ job: JobSnapshot & { summary: Summary } }>();
const emit = defineEmits<{ close: [choice?: 'retry'] }>();

const renamed = computed(() =>
  job.summary.renamed.map(({ source, name }) => ({
    summary: formatLocation(source),
    cause: `Arrived as “${name}”.`,
    remedy: '',
  })),
);

const groups = computed(() =>
  [
    { heading: 'Failed', problems: job.summary.failures, count: job.summary.failedCount },
    { heading: 'Skipped', problems: job.summary.skipped, count: job.summary.skippedCount },
    { heading: 'Warnings', problems: job.summary.warnings, count: job.summary.warnings.length },
    { heading: 'Renamed', problems: renamed.value, count: job.summary.renamedCount },
  ].filter(({ count }) => count > 0),
);

function copyList(): Promise<void> {
  const lines = groups.value.flatMap(({ heading, problems }) =>
    problems.map(({ summary, cause, remedy }) => `${heading}: ${summary} ${cause} ${remedy}\n`),
  );
  return appWindow.call('copyText', lines.join(''));
}
</script>

<template>
  <AppDialog :title="titleOf(job)" width="620px" flush @close="emit('close')">
    <div class="scroller" tabindex="0" role="group" aria-label="Summary">
      <p class="muted">{{ detailOf(job) }}</p>
      <template v-for="{ heading, problems, count } in groups" :key="heading">
        <h3>{{ heading }}</h3>
        <ul :aria-label="heading">
          <li v-for="(problem, index) in problems" :key="index"><ProblemText :problem /></li>
          <li v-if="count > problems.length" class="muted">And {{ formatNumber(count - problems.length) }} more.</li>
        </ul>
      </template>
    </div>
    <template #actions>
      <button type="button" class="button aside" @click="copyList">Copy List</button>
      <button type="button" class="button" autofocus @click="emit('close')">Close</button>
      <button v-if="job.canRetry" type="button" class="button primary" @click="emit('close', 'retry')">Retry</button>
    </template>
  </AppDialog>
</template>

<style scoped>
.scroller {
  padding: 0 var(--space-4) var(--space-2);
  overflow-y: auto;
}

h3 {
  margin: var(--space-3) 0 var(--space-1);
  font-weight: 600;
}

ul {
  margin: 0;
  padding: 0;
  list-style: none;
}

li {
  padding: var(--space-2) 0;
  border-top: 1px solid var(--border);
}

.aside {
  margin-right: auto;
}
</style>
