<!-- How many differences there are of each kind. Pressing some shows only those. -->
<script setup lang="ts">
import { computed, useTemplateRef } from 'vue';
import type { DifferenceKind, Overview } from '../../electron/ipc/contract/compare';
import { formatNumber } from '../core/format';
import type { Session } from './session';
import { KINDS } from './words';

const props = defineProps<{ session: Session; overview: Overview }>();
const emit = defineEmits<{ leave: [] }>();
const { filter } = props.session;
const field = useTemplateRef<HTMLInputElement>('field');

const kinds = computed(() =>
  (Object.keys(KINDS) as DifferenceKind[])
    .map((kind) => ({ kind, count: props.overview.kindCounts[kind] ?? 0, isChosen: filter.kinds.includes(kind) }))
    .filter(({ count, isChosen }) => count > 0 || isChosen),
);

function toggle(kind: DifferenceKind): void {
  filter.kinds = filter.kinds.includes(kind) ? filter.kinds.filter((other) => other !== kind) : [...filter.kinds, kind];
}

defineExpose({ focus: () => field.value?.select() });
</script>

<template>
  <div class="filters" role="group" aria-label="Show only">
    <button
      v-for="{ kind, count, isChosen } in kinds"
      :key="kind"
      type="button"
      class="button small quiet"
      :aria-pressed="isChosen"
      @click="toggle(kind)"
    >
      {{ KINDS[kind] }} <span class="count">{{ formatNumber(count) }}</span>
    </button>
    <input
      ref="field"
      v-model="filter.text"
      class="field"
      aria-label="Filter by name"
      placeholder="Filter by name"
      title="Part of a path, or a pattern such as *.png (Ctrl+F)"
      spellcheck="false"
      @keydown.down.prevent="emit('leave')"
      @keydown.enter.exact="emit('leave')"
      @keydown.escape="filter.text = ''"
    />
  </div>
</template>

<style scoped>
.filters {
  display: flex;
  flex: none;
  flex-wrap: wrap;
  gap: 2px;
  align-items: center;
  padding: var(--space-1) var(--space-3) var(--space-1) var(--space-1);
  border-bottom: 1px solid var(--border);
}

.button.quiet {
  gap: var(--space-1);
  padding: 0 7px;
  border-radius: 11px;
}

.button.quiet[aria-pressed='true'] {
  border-color: var(--accent);
  background: var(--selection);
}

.count {
  font-weight: 600;
}

.field {
  --control-height: 24px;
  flex: 1 1 104px;
  width: 0;
  max-width: 220px;
  margin-left: auto;
  padding-block: 0;
  font-size: var(--font-size-small);
}
</style>
