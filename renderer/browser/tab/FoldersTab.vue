<script setup lang="ts">
import { useTemplateRef, watch } from 'vue';
import type { Tab } from '../../core/tabs';
import { otherPaneOf, type Folders } from '../pane/folders';
import PaneView from './PaneView.vue';
import { isAtLastStop } from './tab-key';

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

/** Tab goes round the two panes. Shift+Tab is left alone, and so reaches the rest of the window. */
function onTab(event: KeyboardEvent): void {
  const other = otherPaneOf(folders);
  if (!other || event.defaultPrevented || !isAtLastStop(event.currentTarget as Element)) return;
  event.preventDefault();
  other.focus();
}

/** A press on a pane's head takes no focus by itself, and the keys must not stay with the other pane. */
function onPress({ currentTarget }: MouseEvent, index: number): void {
  if (folders.activeIndex === index) return;
  folders.activeIndex = index;
  (currentTarget as Element).querySelector<HTMLElement>('[data-pane-focus]')?.focus();
}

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
      @mousedown.capture="onPress($event, index)"
      @keydown.tab.exact="onTab"
    />
  </div>
</template>

<style scoped>
.folders {
  display: flex;
  flex: 1;
  min-height: 0;
}

/* However the divider is set, a pane has room for a name and a date. */
.folders:not(:has(> .explaining)) > .pane {
  min-width: 232px;
}

.divider {
  z-index: 5;
  order: 1;
  width: 5px;
  margin: 0 -2px;
  border-inline: 2px solid transparent;
  background: var(--border) padding-box;
  cursor: col-resize;
}
</style>
