<!-- What a sync would do, and the buttons that do it. -->
<script setup lang="ts">
import { computed } from 'vue';
import type { Action } from '../../electron/ipc/contract/compare';
import { keepInSync } from '../pairs/actions';
import type { Session } from './session';
import { ACTIONS, describeTotal, isRemoval } from './words';

const SHORT_LABELS: Partial<Record<Action, string>> = {
  'copy-to-right': 'Copy',
  'copy-to-left': 'Copy',
  'keep-both': 'Keep both of',
  'remove-left': 'Remove left:',
  'remove-right': 'Remove right:',
};

const props = defineProps<{ session: Session }>();
const { setup, state, filter } = props.session;

const totals = computed(() =>
  (Object.keys(SHORT_LABELS) as Action[]).flatMap((action) => {
    const total = state.overview?.totals[action];
    return total?.count ? { action, text: `${SHORT_LABELS[action] ?? ''} ${describeTotal(total)}` } : [];
  }),
);
const isFiltered = computed(() => filter.kinds.length > 0 || filter.text !== '');
</script>

<template>
  <div class="bar">
    <div class="totals" role="status" aria-label="Totals">
      <p v-for="{ action, text } in totals" :key="action" :class="{ 'error-text': isRemoval(action) }">
        <component :is="ACTIONS[action].icon" :size="14" role="img" :aria-label="ACTIONS[action].label" />{{ text }}
      </p>
      <p v-if="state.overview?.rowCount && totals.length === 0" class="muted">Nothing is ticked</p>
    </div>
    <button
      type="button"
      class="button"
      :disabled="state.phase === 'syncing' || state.overlaps"
      title="Save these folders as a pair that is synchronised whenever either changes"
      @click="keepInSync(setup)"
    >
      Keep in Sync…
    </button>
    <button
      type="button"
      class="button primary"
      :disabled="totals.length === 0 || state.overlaps"
      :title="isFiltered ? 'What is filtered out is left as it is (Ctrl+Enter)' : 'Ctrl+Enter'"
      @click="session.synchronise()"
    >
      {{ isFiltered ? 'Synchronise These' : 'Synchronise' }}
    </button>
  </div>
</template>

<style scoped>
.bar {
  display: flex;
  flex: none;
  gap: var(--space-2);
  align-items: center;
  min-height: 44px;
  padding: var(--space-1) var(--space-3);
  border-top: 1px solid var(--border);
}

.totals {
  display: flex;
  flex: 1;
  flex-wrap: wrap;
  gap: 0 var(--space-4);
  font-size: var(--font-size-small);
}

p {
  display: flex;
  gap: var(--space-1);
  align-items: center;
  white-space: nowrap;
}
</style>
