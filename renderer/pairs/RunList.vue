<script setup lang="ts">
import { ref, shallowRef } from 'vue';
import type { PairView, Run } from '../../electron/ipc/contract/pairs';
import { ask } from '../core/dialogs';
import { formatName, formatNumber, formatShortTime } from '../core/format';
import type { Explanation } from '../core/ipc';
import ProblemList from '../transfers/ProblemList.vue';
import { pairsApi } from './store';
import { describeChange, describeRun } from './words';

const { pair } = defineProps<{ pair: PairView }>();

const isUndoing = ref(false);
const failures = shallowRef<Explanation[]>([]);

/** The list moves as runs come in, so the question names the one that was hit. */
async function undo(run: Run): Promise<void> {
  const choice = await ask({
    title: 'Undo this run, and pause the pair?',
    message: `${describeRun(pair, run)}. Once you resume the pair, it syncs whatever differs then.`,
    choices: [{ value: 'undo', label: 'Undo and Pause', look: 'primary' }],
  });
  if (!choice) return;
  isUndoing.value = true;
  failures.value = await pairsApi.call('undo', { id: pair.id, runId: run.id }).finally(() => (isUndoing.value = false));
}
</script>

<template>
  <section v-if="failures.length > 0" role="alert">
    <h3 class="error-text">Not undone</h3>
    <ProblemList :problems="failures" />
  </section>
  <section>
    <h3>Latest runs</h3>
    <p v-if="pair.runs.length === 0" class="muted">No run has changed anything since Gangway was opened.</p>
    <ul v-else class="rows">
      <li v-for="run in pair.runs" :key="run.id">
        <span class="muted time">{{ formatShortTime(run.endedAtMs, 'digits') }}</span>
        <details v-if="run.changeCount > 1" class="what">
          <summary>{{ describeRun(pair, run) }}</summary>
          <p v-for="change in run.changes" :key="change.action + change.path" class="change selectable">
            {{ formatName(describeChange(pair, change)) }}
          </p>
          <p v-if="run.changeCount > run.changes.length" class="change muted">
            And {{ formatNumber(run.changeCount - run.changes.length) }} more.
          </p>
        </details>
        <p v-else class="what">{{ describeRun(pair, run) }}</p>
        <button
          v-if="run.undo === 'possible'"
          type="button"
          class="button small"
          :disabled="isUndoing"
          @click="undo(run)"
        >
          Undo…
        </button>
        <span v-else-if="run.undo === 'done'" class="badge">Undone</span>
        <ProblemList v-if="run.warnings.length > 0" class="warnings" :problems="run.warnings" />
      </li>
    </ul>
  </section>
</template>

<style scoped>
section .rows > li {
  flex-wrap: wrap;
  align-items: baseline;
}

.warnings {
  flex-basis: 100%;
  font-size: var(--font-size-small);
}

.warnings :deep(li) {
  padding-block: 0;
  border: 0;
}

.time {
  flex: none;
  font-variant-numeric: tabular-nums;
}

.what {
  flex: 1;
  min-width: 0;
  overflow-wrap: anywhere;
}

.change {
  margin-left: 14px;
  font-size: var(--font-size-small);
}
</style>
