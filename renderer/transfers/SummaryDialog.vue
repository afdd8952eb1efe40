<script setup lang="ts">
import { computed } from 'vue';
import { formatLocation } from '../../electron/ipc/contract/location';
import { groupProblems } from '../../electron/ipc/contract/problem-groups';
import type { JobSnapshot, Summary } from '../../electron/ipc/contract/transfers';
import { appWindow } from '../core/ipc';
import AppDialog from '../ui/AppDialog.vue';
import ProblemList from './ProblemList.vue';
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
    groupProblems(problems).flatMap(({ cause, remedy, problems: alike }) => [
      ...alike.map((one) => `${heading}: ${one.summary}${cause ? '' : ` ${one.cause}`}\n`),
      `  ${[cause, remedy].filter(Boolean).join(' ')}\n`,
    ]),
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
        <ProblemList :problems :count :aria-label="heading" />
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

.aside {
  margin-right: auto;
}
</style>
