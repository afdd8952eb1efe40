<!-- A list of which one row is chosen: by a click, the arrows, or the first letters of its label. Only rows in sight are drawn. -->
<script setup lang="ts" generic="Row extends { label: string; heading?: string | undefined }">
import { useVirtualizer } from '@tanstack/vue-virtual';
import { computed, useId, useTemplateRef, watch } from 'vue';
import { fold } from '../browser/listing/names';

/** After this long a new letter begins a new name. */
const TYPING_PAUSE_MS = 1000;
const PAGE_ROWS = 8;
const [ROW_PX, HEADING_PX, MARGIN_PX] = [26, 28, 4];

/** `chosen` is an index, or -1. */
const { rows, chosen } = defineProps<{ rows: Row[]; chosen: number }>();
const emit = defineEmits<{ choose: [row: Row]; open: [row: Row] }>();

const id = useId();
let typed = { text: '', atMs: -Infinity, rows };

const scroller = useTemplateRef<HTMLElement>('scroller');

const headingAt = (index: number): string | undefined =>
  rows[index]?.heading === rows[index - 1]?.heading ? undefined : rows[index]?.heading;

const virtualizer = useVirtualizer(
  computed(() => ({
    count: rows.length,
    getScrollElement: () => scroller.value,
    estimateSize: (index: number) => ROW_PX + (headingAt(index) ? HEADING_PX : 0),
    // A new function has the sizes worked out anew, which other rows need even if they are as many.
    getItemKey: (index: number) => index,
    paddingStart: MARGIN_PX,
    paddingEnd: MARGIN_PX,
    overscan: PAGE_ROWS,
  })),
);
const drawn = computed(() =>
  virtualizer.value.getVirtualItems().flatMap(({ index, start }) => {
    const row = rows[index];
    return row ? { row, index, topPx: start, heading: headingAt(index) } : [];
  }),
);

watch(
  () => chosen,
  () => chosen >= 0 && virtualizer.value.scrollToIndex(chosen),
  { flush: 'post' },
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
  <div
    ref="scroller"
    role="listbox"
    tabindex="0"
    :aria-activedescendant="drawn.some(({ index }) => index === chosen) ? `${id}-${chosen}` : undefined"
    @keydown="onKey"
  >
    <div class="canvas" :style="{ height: `${virtualizer.getTotalSize()}px` }">
      <div v-for="{ row, index, topPx, heading } in drawn" :key="index" class="line" :style="{ top: `${topPx}px` }">
        <p v-if="heading" class="heading muted" :style="{ height: `${HEADING_PX}px` }" aria-hidden="true">
          {{ heading }}
        </p>
        <div
          :id="`${id}-${index}`"
          role="option"
          :style="{ height: `${ROW_PX}px` }"
          :aria-selected="index === chosen"
          :aria-posinset="index + 1"
          :aria-setsize="rows.length"
          @click="emit('choose', row)"
          @dblclick="emit('open', row)"
        >
          <slot :row />
        </div>
      </div>
    </div>
  </div>
</template>

<style scoped>
[role='listbox'] {
  overflow: hidden auto;
  /* A modal dialog lets text be selected, which a double click on a row would do. */
  user-select: none;
}

.canvas {
  position: relative;
}

.line {
  position: absolute;
  inset-inline: var(--space-1);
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
