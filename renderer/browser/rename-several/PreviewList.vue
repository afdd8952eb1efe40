<!-- Old and new names side by side. Only the rows in sight exist. -->
<script setup lang="ts">
import { CircleAlert } from '@lucide/vue';
import { useVirtualizer } from '@tanstack/vue-virtual';
import { computed, useTemplateRef, watch } from 'vue';
import { formatName } from '../../core/format';
import { vCut } from '../../ui/cut';
import FileIcon from '../../ui/FileIcon.vue';
import type { Preview } from './preview';
import type { Subject } from './recipe';

const ROW_PX = 26;
const FAULTY_ROW_PX = 46;

const { subjects, preview, onlyFaults } = defineProps<{
  subjects: Subject[];
  preview: Preview | undefined;
  onlyFaults: boolean;
}>();

const scroller = useTemplateRef<HTMLElement>('scroller');
const faulty = computed(() => (onlyFaults && preview?.faults.size ? [...preview.faults.keys()] : undefined));
const count = computed(() => (faulty.value ?? subjects).length);
const entryAt = (position: number): number => faulty.value?.[position] ?? position;

const virtualizer = useVirtualizer(
  computed(() => ({
    count: count.value,
    getScrollElement: () => scroller.value,
    estimateSize: (position: number) => (preview?.faults.has(entryAt(position)) ? FAULTY_ROW_PX : ROW_PX),
    overscan: 6,
  })),
);
watch(
  () => [preview, onlyFaults],
  () => virtualizer.value.measure(),
);

const rows = computed(() =>
  virtualizer.value.getVirtualItems().flatMap(({ index: position, start, size }) => {
    const index = entryAt(position);
    const subject = subjects[index];
    const style = { transform: `translateY(${start}px)`, height: `${size}px` };
    const newName = preview?.newNames[index] ?? subject?.name ?? '';
    return subject ? { ...subject, position, style, newName, fault: preview?.faults.get(index) } : [];
  }),
);
</script>

<template>
  <div class="preview" role="table" aria-label="Preview" :aria-rowcount="count + 1">
    <div class="row head muted" role="row" aria-rowindex="1">
      <span role="columnheader">Now</span>
      <span role="columnheader">Afterwards</span>
    </div>
    <div ref="scroller" class="scroller" role="rowgroup" tabindex="0">
      <div class="rows" :style="{ height: `${virtualizer.getTotalSize()}px` }">
        <div
          v-for="{ name, isFolder, position, style, newName, fault } in rows"
          :key="position"
          class="row"
          :class="{ faulty: fault }"
          role="row"
          :aria-rowindex="position + 2"
          :style
        >
          <div class="name" role="cell">
            <FileIcon :name :type="isFolder ? 'directory' : 'file'" />
            <span v-cut>{{ formatName(name) }}</span>
          </div>
          <div class="name" :class="newName === name ? 'muted' : 'changed'" role="cell">
            <span v-cut>{{ formatName(newName) }}</span>
            <p v-if="fault" class="cause" :title="formatName(fault.cause)">
              <CircleAlert :size="14" aria-hidden="true" />
              <span class="truncate">{{ formatName(fault.cause) }}</span>
            </p>
          </div>
        </div>
      </div>
    </div>
  </div>
</template>

<style scoped>
.preview {
  display: flex;
  flex: 1;
  flex-direction: column;
  min-height: 110px;
  overflow: hidden;
  border: 1px solid var(--border);
  border-radius: var(--radius);
  background: var(--surface);
  container-type: inline-size;
}

.scroller {
  flex: 1 1 0;
  overflow: hidden auto;
}

.rows {
  position: relative;
}

.row {
  display: grid;
  /* Not a fraction of the row, which a scroll bar narrows. */
  grid-template-columns: calc(50cqw - 30px) minmax(0, 1fr);
  column-gap: var(--space-5);
  align-items: start;
  padding: 3px var(--space-2) 3px var(--space-3);
}

.head {
  flex: none;
  border-bottom: 1px solid var(--border);
  background: var(--surface-chrome);
  font-size: var(--font-size-small);
}

.rows .row {
  position: absolute;
  inset: 0 0 auto;
}

.name {
  display: flex;
  height: 20px;
  gap: var(--space-2);
  align-items: center;
}

.name > span {
  flex: 1;
}

.changed {
  color: var(--accent);
}

.faulty {
  border-bottom: 1px solid var(--surface);
  background: var(--danger-surface);
}

.faulty .changed {
  color: var(--danger);
}

.cause {
  position: absolute;
  inset: auto var(--space-2) var(--space-1) 15px;
  display: flex;
  gap: 11px;
  align-items: center;
  font-size: var(--font-size-small);
}
</style>
