<!-- A list of which one row is chosen: by a click, the arrows, or the first letters of its label. -->
<script setup lang="ts" generic="Row extends { label: string; heading?: string | undefined }">
import { useId, watch } from 'vue';
import { fold } from '../browser/listing/names';

/** After this long a new letter begins a new name. */
const TYPING_PAUSE_MS = 1000;
const PAGE_ROWS = 8;

/** `chosen` is an index, or -1. */
const { rows, chosen } = defineProps<{ rows: Row[]; chosen: number }>();
const emit = defineEmits<{ choose: [row: Row]; open: [row: Row] }>();

const id = useId();
let typed = { text: '', atMs: -Infinity, rows };

watch(
  () => chosen,
  () => document.getElementById(`${id}-${chosen}`)?.scrollIntoView({ block: 'nearest' }),
);

function findByLetters({ key, timeStamp }: KeyboardEvent): number {
  const before = timeStamp - typed.atMs < TYPING_PAUSE_MS && typed.rows === rows ? typed.text : '';
  typed = { text: before + fold(key), atMs: timeStamp, rows };
  const index = rows.findIndex(({ label }) => fold(label).startsWith(typed.text));
  return index < 0 ? chosen : index;
}

function onKey(event: KeyboardEvent): void {
  if (event.ctrlKey || event.altKey || event.metaKey) return;
  const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: PAGE_ROWS, PageUp: -PAGE_ROWS, End: Infinity, Home: -Infinity };
  const step = (steps as Record<string, number>)[event.key];
  if (step === undefined && !/^.$/u.test(event.key)) return;
  event.preventDefault();
  const row = rows[step === undefined ? findByLetters(event) : Math.max(0, Math.min(rows.length - 1, chosen + step))];
  if (row) emit('choose', row);
}
</script>

<template>
  <div role="listbox" tabindex="0" :aria-activedescendant="chosen < 0 ? undefined : `${id}-${chosen}`" @keydown="onKey">
    <template v-for="(row, index) in rows" :key="index">
      <p v-if="row.heading !== rows[index - 1]?.heading" class="heading muted" aria-hidden="true">{{ row.heading }}</p>
      <div
        :id="`${id}-${index}`"
        role="option"
        :aria-selected="index === chosen"
        @click="emit('choose', row)"
        @dblclick="emit('open', row)"
      >
        <slot :row />
      </div>
    </template>
  </div>
</template>

<style scoped>
[role='listbox'] {
  padding: var(--space-1);
  overflow: hidden auto;
}

.heading {
  padding: var(--space-2) var(--space-2) 2px;
  font-size: var(--font-size-small);
  font-weight: 600;
}

[role='option'] {
  display: flex;
  gap: var(--space-2);
  align-items: center;
  height: 26px;
  padding: 0 var(--space-2);
  border-radius: var(--space-1);
}

[role='option']:hover {
  background: var(--hover);
}

[role='option'][aria-selected='true'] {
  background: var(--selection);
}
</style>
