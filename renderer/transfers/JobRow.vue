<script setup lang="ts">
import {
  ArrowDownUp,
  Ban,
  CircleAlert,
  CircleCheck,
  CircleHelp,
  CirclePause,
  Clock,
  FolderSearch,
  Pause,
  Play,
  CircleX,
  Redo2,
  Undo2,
  Unplug,
  X,
} from '@lucide/vue';
import { computed, defineAsyncComponent } from 'vue';
import type { JobSnapshot } from '../../electron/ipc/contract/transfers';
import { reveal } from '../browser/navigation';
import { openDialog } from '../core/dialogs';
import { formatName } from '../core/format';
import { vCut } from '../ui/cut';
import IconButton from '../ui/IconButton.vue';
import { transfersApi } from './api';
import DrawerRow from './DrawerRow.vue';
import ProblemText from './ProblemText.vue';
import { isAsking, useQuestions } from './questions';
import { useTransfers } from './store';
import { detailOf, fractionOf, hasDetails, mainFailureOf, titleOf } from './words';

const MARKS = {
  queued: { icon: Clock, tone: 'text-muted' },
  running: { icon: ArrowDownUp, tone: 'accent' },
  paused: { icon: CirclePause, tone: 'text-muted' },
  asking: { icon: CircleHelp, tone: 'warning' },
  disconnected: { icon: Unplug, tone: 'warning' },
  done: { icon: CircleCheck, tone: 'success' },
  failed: { icon: CircleAlert, tone: 'danger' },
  cancelled: { icon: Ban, tone: 'text-muted' },
} as const;

const SummaryDialog = defineAsyncComponent(() => import('./SummaryDialog.vue'));

const { job } = defineProps<{ job: JobSnapshot }>();
const transfers = useTransfers();
const questions = useQuestions();

/** Of a job that has ended, only the latest says at length what went wrong. */
const failure = computed(() =>
  job.summary && job.id === transfers.ended[0]?.id ? mainFailureOf(job.summary) : undefined,
);
const isPaused = computed(() => job.state === 'paused');
const result = computed(() => (['copy', 'move', 'restore'].includes(job.kind) ? job.summary?.results[0] : undefined));

const control = (action: 'pause' | 'resume' | 'cancel') => transfersApi.call('control', { id: job.id, action });

async function showSummary(): Promise<void> {
  if (await openDialog<'retry'>(SummaryDialog, { job })) await transfers.retry(job);
}
</script>

<template>
  <DrawerRow v-bind="MARKS[job.state]" :title="titleOf(job)" :brief="job.summary && !failure">
    <progress v-if="!job.summary" :value="fractionOf(job.progress) ?? 0" aria-label="Progress" />
    <p class="figures muted">
      <span class="detail truncate">{{ detailOf(job) }}</span>
      <span v-if="job.state === 'disconnected'" class="truncate current">Waiting for the host to come back</span>
      <span v-else-if="job.progress.current" v-cut class="current">{{ formatName(job.progress.current) }}</span>
    </p>
    <ProblemText v-if="failure" :problem="failure" role="alert" />
    <template v-if="job.summary" #buttons>
      <button v-if="hasDetails(job.summary)" type="button" class="button" @click="showSummary">Details</button>
      <button v-if="job.canRetry" type="button" class="button" @click="transfers.retry(job)">Retry</button>
      <IconButton
        v-if="result && job.state === 'done'"
        :icon="FolderSearch"
        label="Show in Folder"
        @click="reveal(result)"
      />
      <IconButton v-if="job.canUndo" :icon="Undo2" label="Undo" @click="transfersApi.call('undo', { id: job.id })" />
      <IconButton v-if="job.redoKind" :icon="Redo2" label="Redo" @click="transfersApi.call('redo', { id: job.id })" />
      <IconButton :icon="X" label="Remove from List" @click="transfers.clear([job])" />
    </template>
    <template v-else #buttons>
      <button v-if="isAsking(job)" type="button" class="button" @click="questions.show(job)">Answer…</button>
      <IconButton
        v-if="job.state !== 'disconnected'"
        :icon="isPaused ? Play : Pause"
        :label="isPaused ? 'Resume' : 'Pause'"
        @click="control(isPaused ? 'resume' : 'pause')"
      />
      <IconButton :icon="CircleX" label="Cancel" @click="control('cancel')" />
    </template>
  </DrawerRow>
</template>

<style scoped>
.figures {
  min-width: 0;
  display: flex;
  gap: var(--space-4);
  justify-content: space-between;
}

.current {
  flex: 1 1 0;
  text-align: right;
}
</style>
