<script setup lang="ts">
import { useTemplateRef, watch } from 'vue';
import type { Tab } from '../../core/tabs';
import type { Folders } from '../pane/folders';
import PaneView from './PaneView.vue';

const MIN_SPLIT = 0.25;

const { tab, active } = defineProps<{ tab: Tab<Folders>; active: boolean }>();
const folders = tab.state;
const root = useTemplateRef<HTMLElement>('root');

watch(
  () => active,
  () => {
    // The arrow keys walk along the tabs only as long as the focus stays on them.
    if (active && !document.activeElement?.matches('[role=tab]')) folders.panes[folders.activeIndex]?.focus();
  },
  { immediate: true },
);

function moveSplit(to: number): void {
  folders.split = Math.min(1 - MIN_SPLIT, Math.max(MIN_SPLIT, to));
}

function drag({ clientX, pointerId, target, type }: PointerEvent): void {
  if (!(target instanceof Element) || !root.value) return;
  const { left, width } = root.value.getBoundingClientRect();
  if (type === 'pointerdown') target.setPointerCapture(pointerId);
  else if (target.hasPointerCapture(pointerId)) moveSplit((clientX - left) / width);
}
</script>

<template>
  <div ref="root" class="folders">
    <PaneView
      v-for="(pane, index) in folders.panes"
      :key="pane.id"
      :pane
      :shown="active"
      :side="folders.panes.length === 1 ? undefined : index === 0 ? 'Left' : 'Right'"
      :current="index === folders.activeIndex"
      :style="{
        flex: folders.panes.length === 1 ? 1 : index === 0 ? folders.split : 1 - folders.split,
        order: 2 * index,
      }"
      @focusin="folders.activeIndex = index"
      @mousedown.capture="folders.activeIndex = index"
    />
    <div
      v-if="folders.panes.length === 2"
      class="divider"
      role="separator"
      tabindex="0"
      aria-label="Width of the left pane"
      aria-orientation="vertical"
      :aria-valuenow="Math.round(folders.split * 100)"
      @mousedown.prevent
      @pointerdown="drag"
      @pointermove="drag"
      @dblclick="moveSplit(0.5)"
      @keydown.left.exact.prevent="moveSplit(folders.split - 0.05)"
      @keydown.right.exact.prevent="moveSplit(folders.split + 0.05)"
    />
  </div>
</template>

<style scoped>
.folders {
  display: flex;
  flex: 1;
  min-height: 0;
}

.divider {
  z-index: 2;
  order: 1;
  width: 5px;
  margin: 0 -2px;
  border-inline: 2px solid transparent;
  background: var(--border) padding-box;
  cursor: col-resize;
}
</style>
